use ust_graph::{Edge, Graph};

use crate::NearGraph;

/// A tree of a [`Run`](crate::Run)'s latest batch.
#[derive(Clone, Copy, Debug)]
pub struct Tree<'a> {
    ids: &'a [usize],
    edges: Edges<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Edges<'a> {
    In(&'a Graph),
    Listed(&'a [Edge]),
}

impl<'a> Tree<'a> {
    pub(super) fn in_graph(graph: &'a Graph, ids: &'a [usize]) -> Self {
        Self { ids, edges: Edges::In(graph) }
    }

    /// The ids of its edges, ascending.
    pub fn ids(self) -> &'a [usize] {
        self.ids
    }

    /// Its edges, in order of id. Those of a [`LogGraph`](crate::LogGraph) have the weights of its shape.
    pub fn edges(self) -> impl ExactSizeIterator<Item = Edge> + Clone + 'a {
        (0..self.ids.len()).map(move |place| match self.edges {
            Edges::In(graph) => graph.edge(self.ids[place]).expect("the ids are this graph's"),
            Edges::Listed(edges) => edges[place],
        })
    }
}

/// A tree that has its edges with it, since its graph may not be stored.
#[derive(Debug)]
pub(super) struct ListedTree {
    ids: Vec<usize>,
    edges: Vec<Edge>,
}

impl ListedTree {
    /// The edges must be in order of id.
    pub fn new(edges: impl IntoIterator<Item = Edge>) -> Self {
        let edges = Vec::from_iter(edges);
        Self { ids: edges.iter().map(|edge| edge.id).collect(), edges }
    }

    /// The ids must ascend.
    pub fn of(near: &NearGraph, ids: &[usize]) -> Self {
        Self::new(ids.iter().filter_map(|&id| near.edge(id)))
    }

    pub fn view(&self) -> Tree<'_> {
        Tree { ids: &self.ids, edges: Edges::Listed(&self.edges) }
    }
}
