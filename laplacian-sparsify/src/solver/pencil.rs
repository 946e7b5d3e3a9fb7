//! A number t with L_Z ⪰ t·L_H, proved except with a chosen probability, and with no solves.
//!
//! The least ratio of the two energies is first estimated from above. Conjugate gradients then run
//! on A = L_Z − t·L_H, for a slightly smaller t, from Gaussian currents. While every direction has
//! positive curvature, the residual is p(A) times the start, for a polynomial with p(0) = 1 and
//! only positive roots. Such a p shrinks no eigenvector whose eigenvalue is zero or less. So if A
//! had one, the residual could fall below δ only if the start's standard normal share of it were
//! below δ, which has probability under δ.

use std::ops::ControlFlow;

use rand::Rng;
use ust_graph::{Graph, Seed};

use super::Solver;
use super::lists::Entry;
use crate::Error;
use crate::linalg::conjugate_gradients::{self, System};
use crate::linalg::dense::{add_multiple, dot};
use ust_graph::sys::CompressedRows;

/// Rounding keeps a residual from falling far below this, so a smaller δ takes several runs.
const LEAST_RESIDUAL: f64 = 1e-10;

/// Each attempt starts from the direction that refuted the last, so two or three nearly always do.
const ATTEMPTS: u32 = 10;

/// A poor estimate costs only another attempt, so the search for one is cut short here.
const ESTIMATE_ITERATIONS: usize = 100;

/// How far below the estimate a claim lies, as a share of it. A smaller margin leaves A nearer to
/// singular, and the iterations grow as the root of the spectrum's width over the margin.
#[derive(Clone, Copy)]
pub(crate) enum Margin {
    /// For a step of the walk, where 8% was measured to balance iterations against steps.
    Wide,
    /// For a sparsifier, whose whole spectrum may lie within 1% of 1.
    Narrow,
}

/// The least ratio found so far, which is at least the true one.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub least: f64,
    /// The ratio of random potentials: about the middle of the spectrum.
    typical: f64,
    margin: Margin,
}

impl Estimate {
    fn margin(&self) -> f64 {
        match self.margin {
            Margin::Wide => 0.08,
            // A hundredth of the spectrum's width, and well above what rounding does to an energy.
            Margin::Narrow => (0.02 * (1.0 - self.least / self.typical)).clamp(1e-5, 0.008),
        }
    }
}

/// A Laplacian in a solver's unit, with each edge stored once, at its source.
#[derive(Clone, Debug)]
pub(crate) struct Form(CompressedRows<Entry>);

/// Two Laplacians, and a solver whose graph has the components of `upper`.
pub(crate) struct Pencil<'a> {
    pub solver: &'a Solver,
    /// L_Z.
    pub upper: &'a Form,
    /// L_H.
    pub lower: &'a Form,
}

enum Verdict {
    Positive,
    /// Potentials whose ratio is at most t.
    Refuted(Vec<f64>),
    Undecided,
}

/// Potentials, with their currents under each Laplacian.
struct Probe {
    potentials: Vec<f64>,
    upper: Vec<f64>,
    lower: Vec<f64>,
}

impl Form {
    pub fn new(graph: &Graph, solver: &Solver) -> Self {
        let entries = graph.edges().map(|edge| {
            let value = solver.scale.apply(edge.weight);
            (edge.source, Entry { index: edge.target as u32, value })
        });
        Self(CompressedRows::new(graph.vertex_count(), entries))
    }

    /// Adds `factor` times the currents of these potentials, and returns `factor` times their energy.
    /// Summed by edges, that has no cancellation, however far apart the weights are.
    fn add_currents(&self, factor: f64, potentials: &[f64], currents: &mut [f64]) -> f64 {
        let mut energy = 0.0;
        let currents = &mut currents[..potentials.len()];
        for (vertex, &own) in potentials.iter().enumerate() {
            let mut outflow = 0.0;
            for &Entry { index, value } in self.0.of(vertex) {
                let drop = own - potentials[index as usize];
                let flow = factor * value * drop;
                energy += flow * drop;
                outflow += flow;
                currents[index as usize] -= flow;
            }
            currents[vertex] += outflow;
        }
        energy
    }
}

impl Pencil<'_> {
    /// A t such that L_Z ⪰ t·L_H, except with probability `failure`.
    ///
    /// # Errors
    /// As [`Pencil::estimate`] and [`Pencil::prove`].
    pub fn least_ratio(&self, failure: f64, seed: Seed) -> Result<f64, Error> {
        self.prove(self.estimate(Margin::Wide, seed)?, failure, seed)
    }

    /// # Errors
    /// The weights are out of the solver's range.
    pub fn estimate(&self, margin: Margin, rng: Seed) -> Result<Estimate, Error> {
        if !self.solver.preconditioner.is_in_range() {
            return Err(Error::Range { task: "a certificate", decades: 300 });
        }
        let currents = self.solver.gaussian_currents(&mut rng.purpose("estimate").rng());
        let start = self.probe(self.preconditioned(&currents).0);
        let typical = start.ratio();
        Ok(self.descend(start, Estimate { least: typical, typical, margin }))
    }

    /// A t a little below the estimate, or below whatever refutes that.
    ///
    /// # Errors
    /// No attempt reached a verdict.
    pub fn prove(&self, mut estimate: Estimate, failure: f64, seed: Seed) -> Result<f64, Error> {
        let mut rng = seed.rng();
        let mut widening = 1.0;
        for attempt in 1..=ATTEMPTS {
            let margin = (widening * estimate.margin()).min(0.5);
            let claim = (1.0 - margin) * estimate.least;
            // The attempts' chances of a false verdict add up to less than `failure`.
            match self.test(claim, failure / f64::from(1 << attempt), &mut rng) {
                Verdict::Positive => return Ok(claim),
                Verdict::Refuted(below) => {
                    estimate =
                        self.descend(self.probe(below), Estimate { least: claim, ..estimate })
                }
                // A walk has a better way out: another preconditioner.
                Verdict::Undecided if matches!(estimate.margin, Margin::Wide) => break,
                Verdict::Undecided => widening *= 8.0,
            }
        }
        Err(Error::NotConverged { iterations: self.solver.iteration_limit, excess: f64::INFINITY })
    }

    /// Lowers the Rayleigh quotient by nonlinear conjugate gradients, until it hardly falls.
    fn descend(&self, mut point: Probe, mut estimate: Estimate) -> Estimate {
        let mut ratios = vec![point.ratio()];
        let size = point.potentials.len();
        let (mut direction, mut last_gradient) = (vec![0.0; size], vec![0.0; size]);
        let mut last_energy = f64::INFINITY;
        while ratios.len() < ESTIMATE_ITERATIONS && !has_settled(&ratios, estimate.margin()) {
            let mut gradient = point.upper.clone();
            add_multiple(&mut gradient, -ratios[ratios.len() - 1], &point.lower);
            let (mut next, energy) = self.preconditioned(&gradient);
            // Polak and Ribière's choice.
            let keep = ((energy - dot(&next, &last_gradient)) / last_energy).max(0.0);
            add_multiple(&mut next, keep, &direction);
            let line = self.probe(next);
            let step = point.best_step(&line);
            if !step.is_finite() {
                break;
            }
            point.advance(step, &line);
            ratios.push(point.ratio());
            estimate.least = estimate.least.min(point.ratio()).max(0.0);
            (direction, last_gradient, last_energy) = (line.potentials, gradient, energy);
        }
        Estimate { least: estimate.least.min(ratios[0]).max(0.0), ..estimate }
    }

    fn test(&self, claim: f64, failure: f64, rng: &mut impl Rng) -> Verdict {
        let runs = (failure.ln() / LEAST_RESIDUAL.ln()).ceil().clamp(1.0, 40.0);
        for _ in 0..runs as u32 {
            let mut test = Definiteness { pencil: self, claim, goal: failure.powf(runs.recip()) };
            let mut currents = self.solver.gaussian_currents(rng);
            match conjugate_gradients::solve(&mut test, currents.as_chunks_mut().0) {
                Verdict::Positive => {}
                other => return other,
            }
        }
        Verdict::Positive
    }

    /// Approximate potentials of these currents, and their energy.
    fn preconditioned(&self, currents: &[f64]) -> (Vec<f64>, f64) {
        let mut potentials = currents.to_vec();
        let [energy] = self.solver.preconditioner.apply(potentials.as_chunks_mut().0);
        (potentials, energy)
    }

    fn probe(&self, potentials: Vec<f64>) -> Probe {
        let [upper, lower] = [self.upper, self.lower].map(|form| {
            let mut currents = vec![0.0; potentials.len()];
            form.add_currents(1.0, &potentials, &mut currents);
            currents
        });
        Probe { potentials, upper, lower }
    }
}

/// One run of conjugate gradients on L_Z − claim·L_H. Only the residual is of interest.
struct Definiteness<'a> {
    pencil: &'a Pencil<'a>,
    claim: f64,
    /// The δ below which the residual must fall.
    goal: f64,
}

impl System<1> for Definiteness<'_> {
    type Outcome = Verdict;

    fn multiply(
        &mut self,
        direction: &[[f64; 1]],
        currents: &mut [[f64; 1]],
    ) -> ControlFlow<Verdict, [f64; 1]> {
        let direction = direction.as_flattened();
        let currents = currents.as_flattened_mut();
        currents.fill(0.0);
        let curvature = self.pencil.upper.add_currents(1.0, direction, currents)
            + self.pencil.lower.add_currents(-self.claim, direction, currents);
        if curvature <= 0.0 {
            ControlFlow::Break(Verdict::Refuted(direction.to_vec()))
        } else if curvature.is_finite() {
            ControlFlow::Continue([curvature])
        } else {
            ControlFlow::Break(Verdict::Undecided)
        }
    }

    fn precondition(&self, residual: &mut [[f64; 1]]) -> [f64; 1] {
        self.pencil.solver.preconditioner.apply(residual)
    }

    fn judge(
        &mut self,
        iteration: usize,
        _: &[[f64; 1]],
        [energy]: [f64; 1],
    ) -> ControlFlow<Verdict> {
        if energy <= self.goal * self.goal {
            ControlFlow::Break(Verdict::Positive)
        } else if iteration == self.pencil.solver.iteration_limit {
            ControlFlow::Break(Verdict::Undecided)
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Probe {
    fn ratio(&self) -> f64 {
        dot(&self.potentials, &self.upper) / dot(&self.potentials, &self.lower)
    }

    /// The α that gives `self` + α·`line` the least ratio: where its derivative, which has the
    /// sign of a quadratic in α, crosses zero upwards.
    fn best_step(&self, line: &Self) -> f64 {
        let products =
            |a: &Self, b: &Self| (dot(&a.potentials, &b.upper), dot(&a.potentials, &b.lower));
        let own = products(self, self);
        let mixed = products(self, line);
        let far = products(line, line);
        let cross = |a: (f64, f64), b: (f64, f64)| a.0 * b.1 - a.1 * b.0;
        let square = cross(far, mixed);
        let linear = cross(far, own);
        let constant = cross(mixed, own);
        -2.0 * constant / (linear + (linear * linear - 4.0 * square * constant).sqrt())
    }

    fn advance(&mut self, step: f64, line: &Self) {
        add_multiple(&mut self.potentials, step, &line.potentials);
        add_multiple(&mut self.upper, step, &line.upper);
        add_multiple(&mut self.lower, step, &line.lower);
    }
}

/// Whether the last three iterations together gained under an eighth of the margin.
fn has_settled(ratios: &[f64], margin: f64) -> bool {
    matches!(ratios, [.., before, _, _, last] if *last >= (1.0 - margin / 8.0) * before)
}
