use crate::Edge;

/// An edge as one of its ends stores it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HalfEdge {
    pub target: u32,
    pub id: u32,
    pub weight: f64,
}

/// Compressed rows of half-edges, each sorted by `(target, id)`.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    starts: Vec<usize>,
    halves: Vec<HalfEdge>,
}

impl Adjacency {
    pub fn new(vertices: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        let mut starts = vec![0; vertices + 1];
        for edge in edges.clone() {
            starts[edge.source + 1] += 1;
            starts[edge.target + 1] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let mut halves = vec![HalfEdge::default(); starts[vertices]];
        let mut next = starts.clone();
        for Edge { id, source, target, weight } in edges {
            for (from, to) in [(source, target), (target, source)] {
                halves[next[from]] = HalfEdge { target: to as u32, id: id as u32, weight };
                next[from] += 1;
            }
        }
        for row in starts.windows(2) {
            halves[row[0]..row[1]].sort_unstable_by_key(|half| (half.target, half.id));
        }
        Self { starts, halves }
    }

    #[inline]
    pub fn row(&self, vertex: usize) -> &[HalfEdge] {
        &self.halves[self.starts[vertex]..self.starts[vertex + 1]]
    }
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
