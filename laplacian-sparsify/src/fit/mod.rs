//! Weights with given edge marginals. With θ as their logarithms and z as the targets, they
//! maximise the concave function Σ z·θ − ln Σ_T ∏ w, whose gradient is z less the marginals.

mod clusters;
mod face;
mod newton;
mod polytope;
mod problem;
mod search;

use ust_graph::Graph;

use self::problem::Problem;
use self::search::Search;
use crate::Error;
use crate::error::check_fraction;

/// The weights whose random spanning tree has given edge probabilities.
///
/// Of all laws on trees with those marginals, theirs has the greatest entropy. On the boundary of
/// the spanning-tree polytope, as where a target is 1, no finite weights are exact, but they come as
/// close as is asked. Below about 10⁻⁷ the search may stall there. A disconnected graph has a tree in each component.
///
/// It is Newton's method by conjugate gradients, in the memory of a [`Factor`](crate::Factor). Sets of
/// vertices that every tree must span are fitted apart. The
/// error is checked against exact marginals. That few iterations reach it is measured, not proved.
///
/// ```
/// use laplacian_sparsify::{Factor, Fit, Graph};
///
/// let targets = Graph::from_edges(3, [(0, 1, 0.9), (1, 2, 0.6), (0, 2, 0.5)])?;
/// let fit = Fit::new(&targets, 1e-9)?;
/// assert!((Factor::new(fit.graph())?.edge_probabilities()[0] - 0.9).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fit {
    graph: Graph,
    error: f64,
    iterations: usize,
}

impl Fit {
    /// Fits the marginals that `targets` has as its weights, each within this relative tolerance.
    ///
    /// # Errors
    /// The tolerance is outside (0, 1), the targets have the [wrong sum](Error::TargetSum), some
    /// vertices are [overfull](Error::Overfull), the search [stalls](Error::NotFitted), or as
    /// [`Factor::new`](crate::Factor::new).
    pub fn new(targets: &Graph, tolerance: f64) -> Result<Self, Error> {
        check_fraction("the tolerance", tolerance)?;
        polytope::check_sum(targets, tolerance)?;
        let problem = Problem::new(targets)?;
        let mut search = Search::new(tolerance);
        let point = search.run(&problem)?;
        let graph = targets.reweighted(|edge| point.logs[edge.id].exp())?;
        Ok(Self { graph, error: problem.error(&point), iterations: search.iterations })
    }

    /// The same edges and ids with the fitted weights, of which the largest is 1.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The largest relative error of a marginal.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The number of Newton steps taken.
    pub fn iterations(&self) -> usize {
        self.iterations
    }
}
