//! Sums over all vertices, by Hutchinson's estimator of a trace.
//!
//! Let x be the potentials of Gaussian currents along the edges, so that x(u) − x(v) has the variance R(u, v).
//! For masses μ that sum to 1, let V(v) be the variance of x(v) − Σ μ·x. Then Σ μ(u)·R(u, v) = V(v) + Σ μ·V.
//!
//! Given all other potentials, x(v) is its neighbours' mean plus noise of variance 1/d(v). That part is taken
//! exactly, and on an expander it is nearly all.

use rayon::prelude::*;
use ust_graph::{Graph, Seed};

use super::Sketcher;
use crate::linalg::block::{Block, LANES};
use crate::linalg::conjugate_gradients::add_products;
use crate::linalg::scale::Scale;
use crate::resistance::pairs::factor_if_quicker;
use crate::{Error, Solver, kemeny_constant};

/// The blocks of columns in a round. Their spread then tells the error well enough.
const BLOCKS: u64 = 4;

/// The part of ε that is left to the solves.
const SOLVER_SHARE: f64 = 0.1;

/// The exact factor is used if it takes no longer than this many solves.
const SOLVES_OF_A_SKETCH: usize = 64;

/// Independent samples of one number.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: f64,
    sum: f64,
    squares: f64,
}

impl Tally {
    fn add(&mut self, sample: f64) {
        self.count += 1.0;
        self.sum += sample;
        self.squares += sample * sample;
    }

    fn mean(self) -> f64 {
        self.sum / self.count
    }

    fn standard_error(self) -> f64 {
        ((self.squares / self.count - self.mean().powi(2)).max(0.0) / (self.count - 1.0)).sqrt()
    }
}

impl Sketcher {
    /// As [`Factor::resistance_sums`](crate::Factor::resistance_sums), each within ε.
    ///
    /// For this and the other totals, the exact factor is used where it is predicted to be quicker. Otherwise
    /// the error is **measured**, not proved: samples are added until several of their standard errors, as
    /// many as δ asks of a normal law, lie within ε.
    ///
    /// # Errors
    /// ε or δ is outside (0, 1), or a solve fails.
    pub fn resistance_sums(&self, graph: &Graph) -> Result<Vec<f64>, Error> {
        self.sums(graph, true)
    }

    /// As [`Factor::kirchhoff_index`](crate::Factor::kirchhoff_index), within ε.
    ///
    /// # Errors
    /// As [`Sketcher::resistance_sums`].
    pub fn kirchhoff_index(&self, graph: &Graph) -> Result<f64, Error> {
        Ok(self.sums(graph, false)?.iter().fold(0.0, |total, sum| total + sum / 2.0))
    }

    /// As [`kemeny_constant`], within ε.
    ///
    /// # Errors
    /// As [`Sketcher::resistance_sums`].
    pub fn kemeny_constant(&self, graph: &Graph) -> Result<f64, Error> {
        self.projection()?;
        if graph.components().count() > 1 || factor_if_quicker(graph, SOLVES_OF_A_SKETCH).is_some()
        {
            return kemeny_constant(graph);
        }
        let degrees = Scale::of(graph).degrees(graph);
        let volume: f64 = degrees.iter().sum();
        let masses = Vec::from_iter(degrees.iter().map(|degree| degree / volume));
        let means = self.mean_resistances(graph, &masses, false)?;
        Ok(degrees.iter().zip(means).map(|(degree, mean)| degree * mean / 2.0).sum())
    }

    /// [`Factor::ln_tree_count`](crate::Factor::ln_tree_count) plus `shift`, within a relative ε of that sum.
    /// It is stochastic Lanczos quadrature on what an approximate Cholesky factor leaves.
    ///
    /// # Errors
    /// As [`Sketcher::resistance_sums`], or the sum is so near 0 that no relative error can be met.
    pub fn ln_tree_count(&self, graph: &Graph, shift: f64) -> Result<f64, Error> {
        Ok(self.ln_tree_count_with_error(graph, shift)?.0)
    }

    /// The same, and the most by which it is **measured** to be off. That is 0 if a factor was quicker.
    ///
    /// # Errors
    /// As [`Sketcher::ln_tree_count`].
    pub fn ln_tree_count_with_error(&self, graph: &Graph, shift: f64) -> Result<(f64, f64), Error> {
        /// An error that is still too large after so many probes would need very many more.
        const MOST_PROBES: u64 = 4096;
        /// A sum whose sign is still unknown after so many is too near 0.
        const PROBES_FOR_THE_SIGN: f64 = 64.0;
        const PROBES_A_ROUND: u64 = 16;
        self.projection()?;
        if let Some(factor) = factor_if_quicker(graph, SOLVES_OF_A_SKETCH) {
            return Ok((factor.ln_tree_count() + shift, 0.0));
        }
        let solver = Solver::new(graph, self.seed);
        let seed = Seed::new(self.seed).purpose("probe");
        let mut tally = Tally::default();
        for first in (0..MOST_PROBES).step_by(PROBES_A_ROUND as usize) {
            let probes = (first..first + PROBES_A_ROUND).into_par_iter();
            let probes =
                probes.map(|number| solver.probe_ln_determinant(&mut seed.index(number).rng()));
            probes.collect::<Result<Vec<_>, _>>()?.into_iter().for_each(|sample| tally.add(sample));
            let estimate = solver.rough_ln_determinant() + tally.mean() + shift;
            let doubt = self.standard_errors(1) * tally.standard_error();
            if doubt <= self.epsilon * (estimate.abs() - doubt) {
                return Ok((estimate, doubt));
            }
            let last_doubt = doubt * (tally.count / MOST_PROBES as f64).sqrt();
            let is_hopeless = last_doubt > self.epsilon * (estimate.abs() + doubt);
            if is_hopeless || tally.count >= PROBES_FOR_THE_SIGN && doubt > estimate.abs() {
                break;
            }
        }
        let expected =
            "a larger one: the logarithm of the count is too near 0 for such a relative error";
        Err(Error::Parameter { name: "epsilon", value: self.epsilon, expected })
    }

    /// How many standard errors hold this many answers. One more than a normal law asks for covers the error
    /// of the standard errors themselves.
    fn standard_errors(&self, answers: usize) -> f64 {
        1.0 + (2.0 * (answers as f64 / self.failure).ln()).sqrt()
    }

    fn sums(&self, graph: &Graph, needs_each: bool) -> Result<Vec<f64>, Error> {
        self.projection()?;
        let vertices = graph.vertex_count();
        if graph.components().count() > 1 {
            return Ok(vec![f64::INFINITY; vertices]);
        } else if let Some(factor) = factor_if_quicker(graph, SOLVES_OF_A_SKETCH) {
            return Ok(factor.resistance_sums());
        }
        let means =
            self.mean_resistances(graph, &vec![1.0 / vertices as f64; vertices], needs_each)?;
        let scale = Scale::of(graph);
        Ok(means.into_iter().map(|mean| scale.apply(mean * vertices as f64)).collect())
    }

    /// Σ μ(u)·R(u, v) for each v, scaled. Their mean under μ is within ε, and with `needs_each` all of them are.
    fn mean_resistances(
        &self,
        graph: &Graph,
        masses: &[f64],
        needs_each: bool,
    ) -> Result<Vec<f64>, Error> {
        let seed = Seed::new(self.seed).purpose("totals");
        let solver = Solver::quickest(graph, seed)?;
        let degrees = Scale::of(graph).degrees(graph);
        let allowed = self.epsilon * (1.0 - SOLVER_SHARE)
            / self.standard_errors(if needs_each { masses.len() } else { 1 });
        let is_settled = |tally: &Tally| tally.standard_error() <= allowed * tally.mean();
        // The samples are tallied in the unit of the first, so that their squares stay in range.
        let mut unit = None;
        let mut each = vec![Tally::default(); masses.len()];
        let mut whole = Tally::default();
        for first in (0..).step_by(BLOCKS as usize) {
            let block = |number: u64| {
                // An error of η in the energy norm moves a variance by at most about 2η of itself.
                let error = self.epsilon * SOLVER_SHARE / 2.0;
                let potentials =
                    solver.gaussian_potentials(graph, error, &mut seed.index(number).rng())?;
                Ok(variances(graph, &degrees, masses, &potentials))
            };
            for block in (first..first + BLOCKS)
                .into_par_iter()
                .map(block)
                .collect::<Result<Vec<_>, Error>>()?
            {
                let shared = weighted_sum(masses, &block);
                let unit = *unit.get_or_insert(shared[0]);
                shared.iter().for_each(|shared| whole.add(shared / unit));
                for (tally, own) in each.iter_mut().zip(block) {
                    (0..LANES).for_each(|lane| tally.add((own[lane] + shared[lane]) / unit));
                }
            }
            if !whole.mean().is_finite() {
                return Err(Error::Range { task: "a sketch of a total", decades: 100 });
            } else if is_settled(&whole) && (!needs_each || each.iter().all(is_settled)) {
                break;
            }
        }
        Ok(each.into_iter().map(|tally| tally.mean() * unit.unwrap_or(1.0)).collect())
    }
}

/// An unbiased sample of V(v) from each column.
fn variances(graph: &Graph, degrees: &[f64], masses: &[f64], potentials: &[Block]) -> Vec<Block> {
    let scale = Scale::of(graph);
    let mut samples = vec![[0.0; LANES]; degrees.len()];
    for edge in graph.edges() {
        for (own, other) in [(edge.source, edge.target), (edge.target, edge.source)] {
            add_products(
                &mut samples[own],
                [scale.apply(edge.weight) / degrees[own]; LANES],
                potentials[other],
            );
        }
    }
    let centre = weighted_sum(masses, potentials);
    for (vertex, sample) in samples.iter_mut().enumerate() {
        let mass = masses[vertex];
        for (lane, of_neighbours) in sample.iter_mut().enumerate() {
            let of_others = centre[lane] - mass * potentials[vertex][lane];
            let mean = (1.0 - mass) * *of_neighbours - of_others;
            *of_neighbours = mean * mean + (1.0 - mass).powi(2) / degrees[vertex];
        }
    }
    samples
}

fn weighted_sum(masses: &[f64], rows: &[Block]) -> Block {
    let mut sum = [0.0; LANES];
    masses.iter().zip(rows).for_each(|(&mass, &row)| add_products(&mut sum, [mass; LANES], row));
    sum
}
