pub(crate) mod adjacency;
pub(crate) mod components;
pub(crate) mod convert;

use self::adjacency::{HalfEdge, adjacency, leading_to};
use crate::scan::Insight;
use crate::sys::{CompressedRows, Lazy};
use crate::{Components, Edge, Error, Incidence};

/// Vertices and half-edges are numbered in 32 bits.
pub(crate) const SIZE_LIMIT: usize = i32::MAX as usize;

/// A weighted undirected multigraph whose weights are all finite and not negative.
///
/// Vertices are `0..vertex_count()`, and an edge's id is its position in the input. Loops and
/// edges of weight zero keep their ids but are otherwise absent, since no spanning tree has them.
///
/// It takes 16 bytes an edge, and 32 more once [`Incidence`] is used.
#[derive(Clone, Debug)]
pub struct Graph {
    vertices: usize,
    ends: Vec<[u32; 2]>,
    weights: Vec<f64>,
    present: usize,
    adjacency: Lazy<CompressedRows<HalfEdge>>,
}

impl Graph {
    /// Builds a graph from `(source, target, weight)` triples.
    ///
    /// # Errors
    /// An end is not below `vertices`, a weight is negative or not finite, there are 2³¹ or
    /// more vertices or edges, or they would not fit in memory.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        check_size("vertices", vertices)?;
        let edges = edges.into_iter();
        let expected = check_size("edges", edges.size_hint().0)?;
        // Whatever is done with a graph takes a few words for each vertex.
        crate::sys::memory::check("the graph", 16 * (vertices + expected) as u64)?;
        let mut ends = crate::sys::table_with_capacity(expected);
        let mut weights = crate::sys::table_with_capacity(expected);
        for (edge, (source, target, weight)) in edges.enumerate() {
            check_size("edges", edge + 1)?;
            if source.max(target) >= vertices {
                return Err(Error::Vertex { edge, vertex: source.max(target), vertices });
            }
            if !(0.0..f64::INFINITY).contains(&weight) {
                return Err(Error::Weight { edge, weight });
            }
            ends.push([source as u32, target as u32]);
            weights.push(weight);
        }
        Ok(Self::from_valid(vertices, ends, weights))
    }

    pub(crate) fn from_valid(vertices: usize, ends: Vec<[u32; 2]>, weights: Vec<f64>) -> Self {
        let present = ends.iter().zip(&weights).filter(|&(&[u, v], &w)| u != v && w > 0.0).count();
        Self { vertices, ends, weights, present, adjacency: Lazy::new() }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of edges, leaving out loops and edges of weight zero.
    pub fn edge_count(&self) -> usize {
        self.present
    }

    /// One more than the largest id: the length of a table indexed by edge id.
    pub fn id_bound(&self) -> usize {
        self.ends.len()
    }

    /// The edge with this id, even if it is a loop or has weight zero.
    #[inline]
    pub fn edge(&self, id: usize) -> Option<Edge> {
        let [source, target] = self.ends.get(id)?.map(|end| end as usize);
        Some(Edge { id, source, target, weight: self.weights[id] })
    }

    /// The edges in order of id, leaving out loops and edges of weight zero.
    #[inline]
    pub fn edges(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.records().filter(|edge| edge.source != edge.target && edge.weight > 0.0)
    }

    #[inline]
    pub(crate) fn records(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.ends.iter().zip(&self.weights).enumerate().map(|(id, (&[u, v], &weight))| Edge {
            id,
            source: u as usize,
            target: v as usize,
            weight,
        })
    }

    #[inline]
    fn row(&self, vertex: usize) -> &[HalfEdge] {
        self.adjacency.get_or_init(|| adjacency(self.vertices, self.edges())).of(vertex)
    }

    /// The connected components, in near-linear time.
    pub fn components(&self) -> Components {
        Components::new(self.vertices, self.edges().map(|edge| (edge.source, edge.target)))
    }

    /// The same edges and ids with other weights. Absent edges stay absent.
    ///
    /// # Errors
    /// A new weight is negative or not finite.
    pub fn reweighted(&self, mut weight: impl FnMut(Edge) -> f64) -> Result<Self, Error> {
        let edges = self.records().map(|edge| {
            let present = edge.source != edge.target && edge.weight > 0.0;
            (edge.source, edge.target, if present { weight(edge) } else { 0.0 })
        });
        Self::from_edges(self.vertices, edges)
    }

    /// The graph without its ids of weight zero, such as records that were merged away. The others keep their
    /// order, and are numbered from 0.
    #[must_use]
    pub fn renumbered(&self) -> Self {
        let kept = self.ends.iter().zip(&self.weights).filter(|&(_, &weight)| weight > 0.0);
        let (ends, weights) = kept.unzip();
        Self::from_valid(self.vertices, ends, weights)
    }

    /// The ids of a spanning forest of the largest total weight, heaviest edge first.
    ///
    /// Ties go to the smaller id. Kruskal's algorithm, O(m log m).
    pub fn maximum_forest(&self) -> Vec<usize> {
        let mut order: Vec<_> =
            self.edges().map(|edge| (!edge.weight.to_bits(), edge.id)).collect();
        order.sort_unstable();
        let mut sets = petgraph::unionfind::UnionFind::<u32>::new(self.vertices);
        let ids = order.into_iter().map(|(_, id)| id);
        ids.filter(|&id| sets.union(self.ends[id][0], self.ends[id][1])).collect()
    }
}

impl Incidence for Graph {
    fn vertex_count(&self) -> usize {
        self.vertices
    }

    fn insight(&self) -> Insight<'_> {
        Insight::OURS
    }

    #[inline]
    fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge)) {
        self.row(vertex).iter().map(|half| half.seen_from(vertex)).for_each(visit);
    }

    fn for_each_edge_between(&self, source: usize, target: usize, visit: impl FnMut(Edge)) {
        let row = if source < self.vertices { self.row(source) } else { &[] };
        leading_to(row, target).map(|half| half.seen_from(source)).for_each(visit);
    }
}

pub(crate) fn check_size(what: &'static str, count: usize) -> Result<usize, Error> {
    if count > SIZE_LIMIT {
        Err(Error::TooLarge { what, count, limit: SIZE_LIMIT })
    } else {
        Ok(count)
    }
}
