use crate::Edge;
use crate::sys::CompressedRows;

/// An edge as one of its ends stores it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HalfEdge {
    pub target: u32,
    pub id: u32,
    pub weight: f64,
}

/// Each vertex's half-edges, sorted by `(target, id)`.
pub(crate) fn adjacency(
    vertices: usize,
    edges: impl Iterator<Item = Edge> + Clone,
) -> CompressedRows<HalfEdge> {
    let halves = edges.flat_map(|Edge { id, source, target, weight }| {
        let towards = |end: usize| HalfEdge { target: end as u32, id: id as u32, weight };
        [(source, towards(target)), (target, towards(source))]
    });
    let mut rows = CompressedRows::new(vertices, halves);
    rows.sort_each_by_key(|half| (half.target, half.id));
    rows
}

impl HalfEdge {
    #[inline]
    pub fn seen_from(&self, source: usize) -> Edge {
        Edge { id: self.id as usize, source, target: self.target as usize, weight: self.weight }
    }
}

/// The part of a sorted row that leads to one vertex.
pub(crate) fn leading_to(row: &[HalfEdge], target: usize) -> impl Iterator<Item = &HalfEdge> {
    let first = row.partition_point(|half| (half.target as usize) < target);
    row[first..].iter().take_while(move |half| half.target as usize == target)
}
