use ust_graph::Edge;

/// A spanning tree or forest that every vertex knows.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    edges: Vec<Edge>,
    ids: Vec<usize>,
    exact: bool,
}

impl Tree {
    pub(crate) fn new(edges: Vec<Edge>, exact: bool) -> Self {
        Self { ids: edges.iter().map(|edge| edge.id).collect(), edges, exact }
    }

    /// The ids of its edges, ascending.
    pub fn ids(&self) -> &[usize] {
        &self.ids
    }

    /// Whether it has the edge with this id, in O(log n) time.
    pub fn contains(&self, id: usize) -> bool {
        self.ids.binary_search(&id).is_ok()
    }

    /// Its edges in order of id, each from its smaller end.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + Clone + '_ {
        self.edges.iter().copied()
    }

    /// The ids of its edges, without the rest.
    pub fn into_ids(self) -> Vec<usize> {
        self.ids
    }

    /// Whether its law is exact up to rounding, and not only within ε. Only
    /// [`Schedule::GatherAll`](crate::Schedule::GatherAll) makes such trees.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}
