//! What it takes to leave the degrees out of a sketch.

use ust_graph::Graph;

use crate::linalg::block::{Block, LANES};

/// The reciprocal of each vertex's degree.
pub(crate) fn inverse_degrees(graph: &Graph) -> Vec<f64> {
    let mut degrees = vec![0.0; graph.vertex_count()];
    for edge in graph.edges() {
        degrees[edge.source] += edge.weight;
        degrees[edge.target] += edge.weight;
    }
    degrees.into_iter().map(f64::recip).collect()
}

/// For each vertex, the weighted mean of its neighbours' potentials.
pub(crate) fn neighbour_means(
    graph: &Graph,
    inverse_degrees: &[f64],
    potentials: &[Block],
) -> Vec<Block> {
    let mut means = vec![[0.0; LANES]; potentials.len()];
    for edge in graph.edges() {
        for (own, other) in [(edge.source, edge.target), (edge.target, edge.source)] {
            let share = edge.weight * inverse_degrees[own];
            (0..LANES).for_each(|lane| means[own][lane] += share * potentials[other][lane]);
        }
    }
    means
}
