//! A graph's edges as a matroid, for forests and connected subgraphs.

mod forest;
mod subgraph;

use strongly_rayleigh::{IndependentSet, Matroid};
use ust_graph::Graph;
use ust_graph::sys::CompressedRows;

use self::forest::Forest;
use self::subgraph::Deletions;

/// The matroid of a graph's edges, by their ids. Its independent sets are the forests, and its
/// spanning sets are the subgraphs that leave every component connected. An id of weight zero holds
/// no element, and is in no set of the matroid or of its dual.
///
/// A test of a forest takes amortised O(log n) time, on a link-cut tree. A test of a subgraph searches
/// from both ends of an edge for another way between them, which is quick unless the subgraph is nearly
/// a tree. For the bases, use [`TreeSampler`](crate::TreeSampler), which is exact and far quicker.
///
/// ```
/// use ust_local::strongly_rayleigh::{MatroidWalk, Sets};
/// use ust_local::{Graph, GraphicMatroid};
///
/// let triangle = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 1.0)])?;
/// let forests = MatroidWalk::new(GraphicMatroid::new(&triangle), Sets::Independent)?;
/// assert!(forests.sample_batch(7, 0..100)?.iter().all(|forest| forest.len() < 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphicMatroid {
    vertices: usize,
    ends: Vec<[u32; 2]>,
    /// By id, whether it has weight. A loop may.
    is_element: Vec<bool>,
    /// At each vertex, the other end and the id of each edge.
    neighbours: CompressedRows<(u32, u32)>,
}

impl GraphicMatroid {
    /// Copies the graph's shape. The weights are for the walk to be given.
    pub fn new(graph: &Graph) -> Self {
        let mut ends = vec![[0; 2]; graph.id_bound()];
        for edge in graph.edges() {
            ends[edge.id] = [edge.source as u32, edge.target as u32];
        }
        let half_edges = graph.edges().flat_map(|edge| {
            [(edge.source, edge.target), (edge.target, edge.source)]
                .map(|(from, to)| (from, (to as u32, edge.id as u32)))
        });
        let vertices = graph.vertex_count();
        let has_weight = |id| graph.edge(id).is_some_and(|edge| edge.weight > 0.0);
        let is_element = (0..graph.id_bound()).map(has_weight).collect();
        Self { vertices, ends, is_element, neighbours: CompressedRows::new(vertices, half_edges) }
    }
}

impl Matroid for GraphicMatroid {
    fn ground_size(&self) -> usize {
        self.ends.len()
    }

    fn has_element(&self, element: usize) -> bool {
        self.is_element[element]
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Forest::new(self.vertices, &self.ends))
    }

    fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Deletions::new(self.vertices, &self.ends, &self.neighbours))
    }
}
