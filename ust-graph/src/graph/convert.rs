use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeIndexable, EdgeRef, IntoEdgeReferences, NodeIndexable};

use crate::{Error, Graph};

impl Graph {
    /// Copies a petgraph graph. Node and edge indices become vertices and edge ids.
    ///
    /// Each edge keeps its source and target, which matter only to directed trees. In a
    /// `StableGraph`, a removed edge becomes an absent one and a removed node an isolated vertex.
    ///
    /// ```
    /// use petgraph::graph::UnGraph;
    /// use ust_graph::Graph;
    ///
    /// let roads = UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (1, 2, 4.0)]);
    /// let graph = Graph::from_petgraph(&roads, |edge| *edge.weight())?;
    /// assert_eq!(graph.edge(1).map(|edge| edge.weight), Some(4.0));
    /// # Ok::<(), ust_graph::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Graph::from_edges`].
    pub fn from_petgraph<G>(
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + NodeIndexable + EdgeIndexable,
    {
        let mut edges = vec![(0, 0, 0.0); graph.edge_bound()];
        let vertex = |node| NodeIndexable::to_index(&graph, node);
        for edge in graph.edge_references() {
            edges[EdgeIndexable::to_index(&graph, edge.id())] =
                (vertex(edge.source()), vertex(edge.target()), weight(edge));
        }
        Self::from_edges(graph.node_bound(), edges)
    }

    /// A petgraph copy whose edge indices are the ids, so it has the loops and zero weights too.
    pub fn to_petgraph(&self) -> UnGraph<(), f64> {
        let mut copy = UnGraph::with_capacity(self.vertex_count(), self.id_bound());
        for _ in 0..self.vertex_count() {
            copy.add_node(());
        }
        for edge in self.records() {
            copy.add_edge(NodeIndex::new(edge.source), NodeIndex::new(edge.target), edge.weight);
        }
        copy
    }
}
