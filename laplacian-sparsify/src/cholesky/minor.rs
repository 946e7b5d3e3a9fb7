use ust_graph::Graph;

use super::order::NONE;
use crate::Error;
use ust_graph::sys::CompressedRows;

/// The graph with each vertex merged into the nearest of `size` evenly numbered centres.
///
/// A minor has no larger treewidth, so what its elimination costs is about a lower bound.
pub(super) fn minor(
    graph: &Graph,
    neighbours: &CompressedRows<u32>,
    size: usize,
) -> Result<Graph, Error> {
    let vertices = graph.vertex_count();
    let mut queue = Vec::from_iter((0..size).map(|centre| centre * (vertices / size)));
    let mut homes = vec![NONE; vertices];
    queue.iter().zip(0..).for_each(|(&centre, home)| homes[centre] = home);
    let mut done = 0;
    while let Some(&vertex) = queue.get(done) {
        for neighbour in neighbours.of(vertex).iter().map(|&neighbour| neighbour as usize) {
            if homes[neighbour] == NONE {
                homes[neighbour] = homes[vertex];
                queue.push(neighbour);
            }
        }
        done += 1;
    }
    // A component with no centre has one home too, so its edges vanish with the other loops.
    let ends = graph.edges().map(|edge| (homes[edge.source] as usize, homes[edge.target] as usize));
    Ok(Graph::from_edges(size, ends.filter(|(u, v)| u != v).map(|(u, v)| (u, v, 1.0)))?)
}
