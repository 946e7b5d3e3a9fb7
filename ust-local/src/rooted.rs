use ust_graph::Edge;

/// For each vertex of a forest, the edge to its parent, with the vertex as its `source`.
///
/// Each tree hangs from the first of `roots` that it has, or else from its smallest vertex.
pub(crate) fn hang(
    vertices: usize,
    edges: impl Iterator<Item = Edge>,
    roots: impl Iterator<Item = usize>,
) -> Vec<Option<Edge>> {
    let edges = Vec::from_iter(edges);
    // The half-edges at a vertex form a list. Half-edge 2i is at the source of edge i.
    let (mut first, mut next) = (vec![None; vertices], Vec::with_capacity(2 * edges.len()));
    for end in edges.iter().flat_map(|edge| [edge.source, edge.target]) {
        next.push(first[end].replace(next.len() as u32));
    }
    let (mut parents, mut seen, mut stack) = (vec![None; vertices], vec![false; vertices], vec![]);
    for root in roots.chain(0..vertices) {
        stack.extend((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(target) = stack.pop() {
            for half in std::iter::successors(first[target], |&half| next[half as usize]) {
                let edge = edges[half as usize / 2];
                let source = edge.source ^ edge.target ^ target;
                if !std::mem::replace(&mut seen[source], true) {
                    parents[source] = Some(Edge { source, target, ..edge });
                    stack.push(source);
                }
            }
        }
    }
    parents
}
