use petgraph::graph::{NodeIndex, UnGraph};
use ust_graph::{Edge, Graph};

use crate::rooted::parents;
use crate::{Error, Method};

/// A spanning tree or forest of a graph, and how it was drawn.
#[derive(Clone, Debug)]
pub struct Tree<'g> {
    pub(crate) graph: &'g Graph,
    pub(crate) ids: Vec<usize>,
    pub(crate) method: Method,
}

/// Trees are equal if they have the same edges, however they were drawn.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.edges().eq(other.edges())
    }
}

impl Eq for Tree<'_> {}

impl std::hash::Hash for Tree<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.ids.hash(state);
    }
}

impl Tree<'_> {
    /// The ids of its edges, ascending. For a graph made from petgraph's, they are edge indices.
    pub fn ids(&self) -> &[usize] {
        &self.ids
    }

    /// The ids of its edges, without the borrow of the graph.
    pub fn into_ids(self) -> Vec<usize> {
        self.ids
    }

    /// Whether it has the edge with this id, in O(log n) time.
    pub fn contains(&self, id: usize) -> bool {
        self.ids.binary_search(&id).is_ok()
    }

    /// Its edges, in order of id.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + Clone + '_ {
        self.ids.iter().map(|&id| self.graph.edge(id).expect("the ids are this graph's"))
    }

    /// The method that made it, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether its law is exact up to rounding, and not only within ε.
    pub fn is_exact(&self) -> bool {
        self.method != Method::LinkCut
    }

    /// Each vertex's neighbour on the way to the root, and `None` for the root.
    ///
    /// Each tree of a forest hangs from the first of `roots` that it has, or else from its
    /// smallest vertex.
    ///
    /// # Errors
    /// A root is not in the graph.
    pub fn parents(&self, roots: &[usize]) -> Result<Vec<Option<usize>>, Error> {
        parents(self.graph.vertex_count(), self.edges(), roots)
    }

    /// A copy with the graph's vertices and weights. Its edge i is `ids()[i]`.
    pub fn to_petgraph(&self) -> UnGraph<(), f64> {
        let mut copy = UnGraph::with_capacity(self.graph.vertex_count(), self.ids.len());
        for _ in 0..self.graph.vertex_count() {
            copy.add_node(());
        }
        for edge in self.edges() {
            copy.add_edge(NodeIndex::new(edge.source), NodeIndex::new(edge.target), edge.weight);
        }
        copy
    }
}
