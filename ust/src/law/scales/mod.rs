//! Undirected graphs whose weights lie too far apart for one factor, or for floats at all.
//!
//! An edge hardly feels edges that are far lighter, and sees far heavier ones only as short circuits. By the
//! transfer-current theorem, an edge e moves the probability of an edge f by at most w(e)/w(f). So the law is
//! taken one *band* of log-weights at a time, each with a margin of its neighbours, in a graph that floats hold.

mod minors;
mod sampling;

use foldhash::HashMap;
use ust_graph::Graph;

pub(super) use self::minors::Minors;
pub(crate) use self::sampling::BandSampler;
use crate::Error;

/// Beyond a margin of this many nepers, the effects of all pairs among 2³¹ edges add up to less than rounding.
const MARGIN: f64 = 80.0;

/// With a margin on each side, a band spans 10²⁷⁸, which a factor takes.
const WIDTH: f64 = 480.0;

#[derive(Clone, Copy, Debug)]
struct LogEdge {
    id: usize,
    ends: [usize; 2],
    ln_weight: f64,
}

/// The edges of a graph, heaviest first. They have these log-weights by id, or else their own weights.
fn heaviest_first(graph: &Graph, ln_weights: Option<&[f64]>) -> Vec<LogEdge> {
    let mut edges = Vec::from_iter(graph.edges().map(|edge| LogEdge {
        id: edge.id,
        ends: [edge.source, edge.target],
        ln_weight: ln_weights.map_or_else(|| edge.weight.ln(), |logs| logs[edge.id]),
    }));
    edges.sort_by(|a, b| b.ln_weight.total_cmp(&a.ln_weight));
    edges
}

/// Whether the edges that hold a graph together lie further below its heaviest than one band reaches.
pub(super) fn needs_bands(graph: &Graph) -> bool {
    let weights = graph.edges().map(|edge| edge.weight);
    let least = weights.clone().fold(0.0, f64::max) * (-WIDTH - 2.0 * MARGIN).exp();
    // The first test saves sorting the edges of an ordinary graph.
    weights.into_iter().any(|weight| weight < least) && bottleneck(graph) < least
}

/// The lightest weight in the heaviest forest. No tree can do without an edge that light.
pub(crate) fn bottleneck(graph: &Graph) -> f64 {
    let lightest = graph.maximum_forest().pop().and_then(|id| graph.edge(id));
    lightest.map_or(f64::INFINITY, |edge| edge.weight)
}

/// A graph with these edges in this order, on only the vertices that they touch, with weights in the unit e^`top`.
fn band_graph(edges: &[LogEdge], top: f64) -> Result<Graph, Error> {
    let mut numbers = HashMap::default();
    let mut number = |vertex: usize| {
        let next = numbers.len();
        *numbers.entry(vertex).or_insert(next)
    };
    // An edge below the margin is there only for its resistance, and any negligible weight serves.
    let weight = |edge: &LogEdge| (edge.ln_weight - top).max(-WIDTH - MARGIN).exp();
    let triples = Vec::from_iter(
        edges.iter().map(|edge| (number(edge.ends[0]), number(edge.ends[1]), weight(edge))),
    );
    Ok(Graph::from_edges(numbers.len(), triples)?)
}
