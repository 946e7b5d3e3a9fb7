use petgraph::unionfind::UnionFind;
use ust_graph::Edge;

use crate::Error;

/// For each vertex of a forest, its neighbour on the way to the root, and `None` for a root. Loops are left out.
///
/// Each tree hangs from the first of `roots` that it has, or else from its smallest vertex.
///
/// # Errors
/// A root or an end is not below `vertices`, or the edges hold a cycle.
pub fn parents(
    vertices: usize,
    edges: impl IntoIterator<Item = Edge>,
    roots: &[usize],
) -> Result<Vec<Option<usize>>, Error> {
    let edges = Vec::from_iter(edges.into_iter().filter(|edge| edge.source != edge.target));
    let ends = edges.iter().flat_map(|edge| [edge.source, edge.target]);
    if let Some(vertex) = ends.chain(roots.iter().copied()).find(|&vertex| vertex >= vertices) {
        return Err(Error::Vertex { vertex, vertices });
    }
    ust_graph::sys::memory::check("the parents", (vertices as u64).saturating_mul(80))?;
    let mut trees = UnionFind::<usize>::new(vertices);
    if let Some(edge) = edges.iter().find(|edge| !trees.union(edge.source, edge.target)) {
        return Err(Error::Edge {
            edge: edge.id,
            reason: "closes a cycle, so these edges are no forest",
        });
    }
    let upward = hang(vertices, edges.into_iter(), roots.iter().copied());
    Ok(upward.iter().map(|edge| edge.map(|edge| edge.target)).collect())
}

/// For each vertex of a forest, the edge to its parent, with the vertex as its `source`.
///
/// Each tree hangs from the first of `roots` that it has, or else from its smallest vertex.
pub(crate) fn hang(
    vertices: usize,
    edges: impl Iterator<Item = Edge>,
    roots: impl Iterator<Item = usize>,
) -> Vec<Option<Edge>> {
    let edges = Vec::from_iter(edges);
    let (mut upward, tops) = peel(vertices, &edges);
    let mut is_rooted = vec![false; vertices];
    for root in roots.chain(0..vertices) {
        if !std::mem::replace(&mut is_rooted[tops[root] as usize], true) {
            // The pointers on the way from the new root to the old one turn round.
            let mut vertex = root as u32;
            let mut from_below = None;
            while let Some(Pointer { parent, edge }) =
                std::mem::replace(&mut upward[vertex as usize], from_below)
            {
                (from_below, vertex) = (Some(Pointer { parent: vertex, edge }), parent);
            }
        }
    }
    let as_edge = |(source, pointer): (usize, Option<Pointer>)| {
        pointer.map(|Pointer { parent, edge }| Edge {
            source,
            target: parent as usize,
            ..edges[edge as usize]
        })
    };
    upward.into_iter().enumerate().map(as_edge).collect()
}

#[derive(Clone, Copy, Default)]
struct Pointer {
    parent: u32,
    /// Its place among the edges.
    edge: u32,
}

/// Points each leaf to its neighbour and takes it off, until one vertex of each tree is left. Also
/// returns that vertex for each.
fn peel(vertices: usize, edges: &[Edge]) -> (Vec<Option<Pointer>>, Vec<u32>) {
    // A vertex keeps the exclusive or of its pointers, so a leaf knows its last one.
    let mut left = vec![(0u32, Pointer::default()); vertices];
    let toggle = |sum: &mut Pointer, parent: usize, edge: u32| {
        (sum.parent, sum.edge) = (sum.parent ^ parent as u32, sum.edge ^ edge)
    };
    for (place, edge) in (0..).zip(edges) {
        for (own, other) in [(edge.source, edge.target), (edge.target, edge.source)] {
            left[own].0 += 1;
            toggle(&mut left[own].1, other, place);
        }
    }
    let (mut upward, mut order) = (vec![None; vertices], Vec::with_capacity(edges.len()));
    for mut leaf in 0..vertices {
        while let (1, pointer) = left[leaf] {
            let parent = pointer.parent as usize;
            (upward[leaf], left[leaf].0) = (Some(pointer), 0);
            order.push((leaf as u32, pointer.parent));
            left[parent].0 -= 1;
            toggle(&mut left[parent].1, leaf, pointer.edge);
            leaf = parent;
        }
    }
    let mut tops = Vec::from_iter(0..vertices as u32);
    order.into_iter().rev().for_each(|(leaf, parent)| tops[leaf as usize] = tops[parent as usize]);
    (upward, tops)
}
