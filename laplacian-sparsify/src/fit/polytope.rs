//! Proofs that no law on trees comes within the tolerance of some targets.

use ust_graph::petgraph::unionfind::UnionFind;
use ust_graph::{Edge, Graph};

use crate::Error;

/// Marginals sum to the number of edges in a tree.
pub(super) fn check_sum(targets: &Graph, tolerance: f64) -> Result<(), Error> {
    let sum = targets.edges().fold(0.0, |sum, edge| sum + edge.weight);
    let edges = targets.vertex_count() - targets.components().count();
    if sum.is_finite() && (sum - edges as f64).abs() <= tolerance * sum {
        return Ok(());
    }
    Err(Error::TargetSum { sum, edges })
}

/// Among s vertices a tree has at most s − 1 edges. The weights inside a set that asks for more grow
/// without bound, so it turns up as Kruskal's algorithm joins the heaviest edges.
pub(super) fn check_heavy_sets(targets: &Graph, logs: &[f64], tolerance: f64) -> Result<(), Error> {
    let mut sets = UnionFind::<usize>::new(targets.vertex_count());
    // For each set, the edges that a tree can have there, less the least that its targets allow.
    let mut room = vec![0.0; targets.vertex_count()];
    for edge in heaviest_first(targets, logs) {
        let [a, b] = [edge.source, edge.target].map(|end| sets.find_mut(end));
        let before = if sets.union(a, b) { room[a] + room[b] + 1.0 } else { room[a] };
        let joined = sets.find_mut(a);
        room[joined] = before - edge.weight * (1.0 - tolerance);
        if room[joined] < 0.0 {
            let inside = |vertex| sets.find(vertex) == joined;
            let vertices = (0..targets.vertex_count()).filter(|&vertex| inside(vertex)).collect();
            let within = targets.edges().filter(|edge| inside(edge.source) && inside(edge.target));
            return Err(Error::Overfull { vertices, sum: within.map(|edge| edge.weight).sum() });
        }
    }
    Ok(())
}

/// The edges in Kruskal's order under these log-weights.
pub(super) fn heaviest_first(graph: &Graph, logs: &[f64]) -> Vec<Edge> {
    let mut edges = Vec::from_iter(graph.edges());
    edges.sort_unstable_by(|a, b| logs[b.id].total_cmp(&logs[a.id]));
    edges
}
