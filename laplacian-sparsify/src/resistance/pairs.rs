use rayon::prelude::*;
use ust_graph::{Graph, Seed};

use crate::error::check_pair;
use crate::{Error, Factor, Plan, Solver};

/// A graph with fewer edges is eliminated in no time, whatever its shape.
const SOLVE_FROM: usize = 20_000;

/// A solve takes about as long as this many of an elimination's operations for each edge.
const OPERATIONS_PER_EDGE: f64 = 1500.0;

/// Up to this many solves of an expander take less time than finding an order of elimination.
const FEW: usize = 16;

/// The resistances of these pairs to ten digits or more, by whichever is predicted to be quicker: a
/// [`Factor`], or a solve for each pair. The error of a solve is bounded afterwards, and one that
/// falls short, as it may where weights lie far apart, is replaced by the factor.
///
/// ```
/// let cycle = "cycle:4".parse::<ust_graph::Generator>()?.graph()?;
/// let found = laplacian_sparsify::resistances(&cycle, &[(0, 2)])?;
/// assert!((found[0] - 1.0).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A vertex is not in the graph, or as [`Factor::new`] if solves do not serve.
pub fn resistances(graph: &Graph, pairs: &[(usize, usize)]) -> Result<Vec<f64>, Error> {
    match resistances_within(graph, pairs)? {
        Some(found) => Ok(found),
        None => Factor::new(graph)?.resistances(pairs),
    }
}

/// None if only a long elimination would do.
fn resistances_within(graph: &Graph, pairs: &[(usize, usize)]) -> Result<Option<Vec<f64>>, Error> {
    pairs.iter().try_for_each(|&(u, v)| check_pair(u, v, graph.vertex_count()))?;
    if graph.edge_count() < SOLVE_FROM {
        return Ok(None);
    }
    let by_solves = |solver: Solver| {
        pairs.par_iter().map(|&(u, v)| solver.resistance(u, v).ok()).collect::<Option<Vec<_>>>()
    };
    if pairs.len() <= FEW
        && let Some(found) = Solver::of_expander(graph, Seed::new(0))?.and_then(by_solves)
    {
        return Ok(Some(found));
    }
    if let Some(factor) = factor_if_quicker(graph, pairs.len()) {
        return factor.resistances(pairs).map(Some);
    }
    Ok(by_solves(Solver::quickest(graph, Seed::new(0))?))
}

/// The exact factor, if it is predicted to be quicker than this many solves.
pub(crate) fn factor_if_quicker(graph: &Graph, solves: usize) -> Option<Factor> {
    Plan::within(graph, operations_of_solves(graph, solves)).and_then(Plan::factor).ok()
}

/// The operations of an elimination that takes as long as this many solves.
pub(crate) fn operations_of_solves(graph: &Graph, solves: usize) -> u64 {
    // The preconditioner costs as much as a few solves.
    (OPERATIONS_PER_EDGE * graph.edge_count().max(SOLVE_FROM) as f64 * (solves + 4) as f64) as u64
}
