//! A number t with L_Z ⪰ t·L_H, proved except with a chosen probability, and with no solves.
//!
//! The least ratio of the two energies is first estimated from above. Conjugate gradients then run
//! on A = L_Z − t·L_H, for a slightly smaller t, from Gaussian currents. While every direction has
//! positive curvature, the residual is p(A) times the start, for a polynomial with p(0) = 1 and
//! only positive roots. Such a p shrinks no eigenvector whose eigenvalue is zero or less. So if A
//! had one, the residual could fall below δ only if the start's standard normal share of it were
//! below δ, which has probability under δ.

use rand::Rng;
use ust_graph::{Graph, Seed};

use super::Solver;
use super::lists::Entry;
use crate::Error;
use crate::groups::Groups;

/// The share of the estimate that is proved. A larger one saves steps of a walk, but leaves A
/// nearly singular, and the iterations grow as 1/√(1 − share).
const PROVED_SHARE: f64 = 0.92;

/// Rounding keeps a residual from falling far below this, so a smaller δ takes several runs.
const LEAST_RESIDUAL: f64 = 1e-10;

const ATTEMPTS: u32 = 8;
const ESTIMATE_ITERATIONS: usize = 100;

/// A Laplacian in a solver's unit, with each edge stored once, at its source.
#[derive(Clone, Debug)]
pub(crate) struct Form(Groups<Entry>);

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
        Self(Groups::new(graph.vertex_count(), entries))
    }

    /// Adds `factor` times the currents of these potentials.
    fn add_currents(&self, factor: f64, potentials: &[f64], currents: &mut [f64]) {
        let currents = &mut currents[..potentials.len()];
        for (vertex, &own) in potentials.iter().enumerate() {
            let mut outflow = 0.0;
            for &Entry { index, value } in self.0.of(vertex) {
                let flow = factor * value * (own - potentials[index as usize]);
                outflow += flow;
                currents[index as usize] -= flow;
            }
            currents[vertex] += outflow;
        }
    }
}

impl Pencil<'_> {
    /// A t such that L_Z ⪰ t·L_H, except with probability `failure`.
    ///
    /// # Errors
    /// The weights are out of the solver's range, or no attempt reached a verdict.
    pub fn least_ratio(&self, failure: f64, coins: Seed) -> Result<f64, Error> {
        if !self.solver.preconditioner.is_in_range() {
            return Err(Error::Range { task: "a certificate", decades: 300 });
        }
        let mut rng = coins.rng();
        let start = self.preconditioned(&self.solver.gaussian_currents(&mut rng)).0;
        let mut claim = PROVED_SHARE * self.descend(start);
        for attempt in 1..=ATTEMPTS {
            match self.test(claim, failure / f64::from(1 << attempt), &mut rng) {
                Verdict::Positive => return Ok(claim),
                Verdict::Refuted(below) => claim = PROVED_SHARE * self.descend(below).min(claim),
                Verdict::Undecided => break,
            }
        }
        Err(Error::NotConverged { iterations: self.solver.iteration_limit, excess: f64::INFINITY })
    }

    /// Lowers the ratio of energies by nonlinear conjugate gradients, until it hardly falls.
    fn descend(&self, start: Vec<f64>) -> f64 {
        let mut point = self.probe(start);
        let mut ratios = vec![point.ratio()];
        let size = point.potentials.len();
        let (mut direction, mut last_gradient) = (vec![0.0; size], vec![0.0; size]);
        let mut last_energy = f64::INFINITY;
        while ratios.len() < ESTIMATE_ITERATIONS && !has_settled(&ratios) {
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
            (direction, last_gradient, last_energy) = (line.potentials, gradient, energy);
        }
        ratios.into_iter().fold(f64::INFINITY, f64::min).max(0.0)
    }

    fn test(&self, claim: f64, failure: f64, rng: &mut impl Rng) -> Verdict {
        let runs = (failure.ln() / LEAST_RESIDUAL.ln()).ceil().clamp(1.0, 40.0);
        for _ in 0..runs as u32 {
            match self.run(claim, failure.powf(runs.recip()), rng) {
                Verdict::Positive => {}
                other => return other,
            }
        }
        Verdict::Positive
    }

    /// Conjugate gradients on L_Z − claim·L_H. Only the residual is of interest.
    fn run(&self, claim: f64, goal: f64, rng: &mut impl Rng) -> Verdict {
        let mut residual = self.solver.gaussian_currents(rng);
        let (mut direction, mut energy) = self.preconditioned(&residual);
        let mut currents = vec![0.0; residual.len()];
        for _ in 0..self.solver.iteration_limit {
            if energy <= goal * goal {
                return Verdict::Positive;
            }
            currents.fill(0.0);
            self.upper.add_currents(1.0, &direction, &mut currents);
            self.lower.add_currents(-claim, &direction, &mut currents);
            let curvature = dot(&direction, &currents);
            if curvature <= 0.0 {
                return Verdict::Refuted(direction);
            } else if !curvature.is_finite() {
                break;
            }
            add_multiple(&mut residual, -energy / curvature, &currents);
            let (mut next, next_energy) = self.preconditioned(&residual);
            add_multiple(&mut next, next_energy / energy, &direction);
            (direction, energy) = (next, next_energy);
        }
        Verdict::Undecided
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

impl Probe {
    fn ratio(&self) -> f64 {
        dot(&self.potentials, &self.upper) / dot(&self.potentials, &self.lower)
    }

    /// The α that gives `self` + α·`line` the least ratio: where its derivative, which has the
    /// sign of a quadratic in α, crosses zero upwards.
    fn best_step(&self, line: &Self) -> f64 {
        let products =
            |a: &Self, b: &Self| (dot(&a.potentials, &b.upper), dot(&a.potentials, &b.lower));
        let (own, mixed, far) = (products(self, self), products(self, line), products(line, line));
        let cross = |a: (f64, f64), b: (f64, f64)| a.0 * b.1 - a.1 * b.0;
        let (square, linear, constant) = (cross(far, mixed), cross(far, own), cross(mixed, own));
        -2.0 * constant / (linear + (linear * linear - 4.0 * square * constant).sqrt())
    }

    fn advance(&mut self, step: f64, line: &Self) {
        add_multiple(&mut self.potentials, step, &line.potentials);
        add_multiple(&mut self.upper, step, &line.upper);
        add_multiple(&mut self.lower, step, &line.lower);
    }
}

/// Whether the last three iterations together gained under 1%.
fn has_settled(ratios: &[f64]) -> bool {
    matches!(ratios, [.., before, _, _, last] if *last >= 0.99 * before)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_multiple(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}
