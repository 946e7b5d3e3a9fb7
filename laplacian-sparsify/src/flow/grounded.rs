//! Potentials in a graph with a ground in each component, for many vectors of currents.

use ust_graph::sys::Lazy;
use ust_graph::{Components, Graph};

use super::TOLERANCE;
use super::injections::Injections;
use super::solution::{Iterations, ROUNDING, Solution};
use crate::cholesky::Halves;
use crate::linalg::scale::Scale;
use crate::resistance::pairs::operations_of_solves;
use crate::{Error, Factor, Plan};

/// A factor is made at once if it costs no more than this many solves by iterations.
const EXPECTED_SOLVES: usize = 16;

/// Weights and potentials are in the unit of [`Scale::of`].
#[derive(Debug)]
pub(super) struct Grounded {
    pub graph: Graph,
    pub components: Components,
    /// By component.
    grounds: Vec<usize>,
    /// If a factor is dear, it is made only once these fall short.
    iterations: Option<Iterations>,
    factor: Lazy<Result<Factor, Error>>,
    halves: Lazy<Option<Halves>>,
    /// The highest potential when a unit enters at every vertex.
    highest: Lazy<f64>,
    /// A bound on that which takes no solve. It is finite if every vertex with edges has one to the ground.
    ceiling: f64,
}

impl Grounded {
    /// `ground` is that of its own component. Any other has its first vertex.
    pub fn new(graph: Graph, ground: usize) -> Result<Self, Error> {
        let components = graph.components();
        let mut grounds = Vec::from_iter(components.first_vertices());
        grounds[components.of(ground)] = ground;
        let (factor, iterations) =
            match Plan::checked(&graph, operations_of_solves(&graph, EXPECTED_SOLVES), &grounds) {
                Ok(plan) => (Ok(plan.factor()?).into(), None),
                Err(_) => (Lazy::new(), Some(Iterations::new(&graph, &grounds)?)),
            };
        let ceiling = weakest_tie(&graph, ground).recip();
        Ok(Self {
            graph,
            components,
            grounds,
            iterations,
            factor,
            halves: Lazy::new(),
            highest: Lazy::new(),
            ceiling,
        })
    }

    fn factor(&self) -> Result<&Factor, Error> {
        let make = || Plan::checked(&self.graph, u64::MAX, &self.grounds)?.factor();
        self.factor.get_or_race(make).as_ref().map_err(Clone::clone)
    }

    /// The factor, if it is the quicker way.
    pub fn ready_factor(&self) -> Option<&Factor> {
        self.iterations.is_none().then(|| self.factor().ok()).flatten()
    }

    /// A solve by that factor. One of a single lane is shared between two threads.
    pub fn solve_lanes<const N: usize>(&self, factor: &Factor, rows: &mut [[f64; N]]) {
        if N == 1
            && let Some(halves) = self.halves.get_or_race(|| factor.halves())
        {
            factor.solve_in_halves(halves, rows.as_flattened_mut());
        } else {
            factor.solve_lanes(rows);
        }
    }

    /// Whether what cancels in a solve by that factor is sure to be lost beside the `largest_potential`. It is at most a
    /// rounding of the potentials that the currents' sizes would give.
    pub fn is_sound(&self, factor: &Factor, largest_current: f64, largest_potential: f64) -> bool {
        let highest = || {
            let potentials = factor.grounded_potentials(&vec![1.0; self.graph.vertex_count()]);
            potentials.into_iter().fold(0.0, f64::max)
        };
        let is_lost =
            |highest: f64| ROUNDING * largest_current * highest <= TOLERANCE * largest_potential;
        largest_current == 0.0
            || is_lost(self.ceiling)
            || is_lost(*self.highest.get_or_race(highest))
    }

    /// By vertex, each with its error bounded. A ground takes what the rest of its component leaves.
    pub fn checked_potentials(
        &self,
        currents: Vec<f64>,
        imbalance: f64,
    ) -> Result<Vec<f64>, Error> {
        let injections = Injections::at_grounds(
            currents,
            self.components.clone(),
            self.grounds.clone(),
            imbalance,
        )?;
        let iterated = self
            .iterations
            .as_ref()
            .and_then(|ready| Solution::by_iterations(&self.graph, ready, &injections).ok());
        let solution = match iterated.filter(|solution| solution.is_known(&injections)) {
            Some(solution) => solution,
            None => Solution::potentials_by_factor(&self.graph, self.factor()?, &injections),
        };
        if !solution.is_known(&injections) {
            return Err(Error::Cancellation);
        }
        Ok(solution.potentials.into_iter().map(|potential| potential * injections.unit).collect())
    }
}

/// The least scaled weight to the ground, among the other vertices that have edges. No current enters the highest vertex
/// from its neighbours, so at most its own unit leaves it by that weight.
fn weakest_tie(graph: &Graph, ground: usize) -> f64 {
    let mut ties = vec![None; graph.vertex_count()];
    for edge in graph.edges() {
        for (end, other) in [(edge.source, edge.target), (edge.target, edge.source)] {
            *ties[end].get_or_insert(0.0) += if other == ground { edge.weight } else { 0.0 };
        }
    }
    ties[ground] = None;
    Scale::of(graph).apply(ties.into_iter().flatten().fold(f64::MAX, f64::min))
}
