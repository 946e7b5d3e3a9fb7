use ust_graph::Graph;

use crate::rooted::hang;

/// For each vertex, the lightest edge on its best path to the heart of its component. The
/// reciprocal is a rough resistance. The heart's own is infinite.
///
/// The heart is found by undoing Kruskal's merges, always into the larger part, so that no trap can
/// pass for it.
pub(crate) fn bottlenecks(graph: &Graph) -> Vec<f64> {
    let vertices = graph.vertex_count();
    let forest = Vec::from_iter(graph.maximum_forest().into_iter().filter_map(|id| graph.edge(id)));
    // With union by size, the leader of a set is its heart.
    let (mut leaders, mut sizes) = (Vec::from_iter(0..vertices), vec![1u32; vertices]);
    for edge in &forest {
        let [a, b] = [edge.source, edge.target].map(|end| leader(&leaders, end));
        let (larger, smaller) = if sizes[a] >= sizes[b] { (a, b) } else { (b, a) };
        leaders[smaller] = larger;
        sizes[larger] += sizes[smaller];
    }
    let hearts = (0..vertices).filter(|&vertex| leaders[vertex] == vertex);
    let upward = hang(vertices, forest.into_iter(), hearts);
    let (mut least, mut path) = (vec![0.0; vertices], Vec::new());
    for mut vertex in 0..vertices {
        while let Some(edge) = upward[vertex].filter(|_| least[vertex] == 0.0) {
            path.push(edge);
            vertex = edge.target;
        }
        if upward[vertex].is_none() {
            least[vertex] = f64::INFINITY;
        }
        for edge in path.drain(..).rev() {
            least[edge.source] = edge.weight.min(least[edge.target]);
        }
    }
    least
}

fn leader(leaders: &[usize], mut vertex: usize) -> usize {
    while leaders[vertex] != vertex {
        vertex = leaders[vertex];
    }
    vertex
}
