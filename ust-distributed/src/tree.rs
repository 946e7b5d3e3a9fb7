use ust_graph::Edge;

/// A spanning tree or forest that every vertex knows.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub(crate) edges: Vec<Edge>,
    pub(crate) exact: bool,
}

impl Tree {
    /// Its edges in order of id, each from its smaller end.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + Clone + '_ {
        self.edges.iter().copied()
    }

    /// The ids of its edges, ascending.
    pub fn into_ids(self) -> Vec<usize> {
        self.edges().map(|edge| edge.id).collect()
    }

    /// Whether its law is exact up to rounding, and not only within ε. Only
    /// [`Schedule::GatherAll`](crate::Schedule::GatherAll) makes such trees.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}
