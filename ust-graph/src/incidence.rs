use crate::Run;

/// An undirected edge. Its weight is a conductance: heavier edges are likelier in a random tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// Its id, which never changes.
    pub id: usize,
    /// One end.
    pub source: usize,
    /// The other end.
    pub target: usize,
    /// Its weight.
    pub weight: f64,
}

/// The edges at a vertex: all that a distributed algorithm may know of a graph.
///
/// The graph may be stored ([`Graph`](crate::Graph)), computed on demand
/// ([`ComputedGraph`](crate::ComputedGraph)), or held only for some of its vertices.
pub trait Incidence: Sync {
    /// The number of vertices in the whole graph.
    fn vertex_count(&self) -> usize;

    /// Visits the edges at `vertex` in ascending order of `(target, id)`, with `vertex` as their
    /// `source`.
    ///
    /// Loops and edges of weight zero are left out. Both ends of an edge must see the same id and
    /// weight, on every call.
    fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge));

    /// Visits those edges at `source` that lead to `target`, in ascending order of id. By default
    /// it looks at all of them.
    fn for_each_edge_between(&self, source: usize, target: usize, mut visit: impl FnMut(Edge)) {
        self.for_each_edge_at(source, |edge| {
            if edge.target == target {
                visit(edge);
            }
        });
    }

    /// As [`Incidence::for_each_edge_at`], but a run of edges may first be offered to `absorb`, and
    /// is not visited if that returns true.
    ///
    /// This is for the crates of this workspace only. It may change in any release.
    #[doc(hidden)]
    #[inline]
    fn scan_edges_at<S>(
        &self,
        vertex: usize,
        state: &mut S,
        absorb: impl Fn(&mut S, Run<'_>) -> bool,
        mut visit: impl FnMut(&mut S, Edge),
    ) {
        drop(absorb);
        self.for_each_edge_at(vertex, |edge| visit(state, edge));
    }
}
