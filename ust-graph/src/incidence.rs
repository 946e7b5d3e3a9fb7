use std::sync::Arc;

use crate::scan::{EdgeRun, Insight};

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
    /// weight, on every call. The census of `bcc-model` refuses a graph that breaks these rules.
    ///
    /// # Panics
    /// It may, if the vertex is not in the graph.
    fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge));

    /// Visits those edges at `source` that lead to `target`, in ascending order of id. By default
    /// it looks at all of them. A vertex that is not in the graph has none.
    fn for_each_edge_between(&self, source: usize, target: usize, mut visit: impl FnMut(Edge)) {
        if source >= self.vertex_count() {
            return;
        }
        self.for_each_edge_at(source, |edge| {
            if edge.target == target {
                visit(edge);
            }
        });
    }

    /// What is known of it beyond its edges.
    ///
    /// This is for the crates of this workspace only. It may change in any release.
    #[doc(hidden)]
    fn insight(&self) -> Insight<'_> {
        Insight::default()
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
        absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
        mut visit: impl FnMut(&mut S, Edge),
    ) {
        drop(absorb);
        self.for_each_edge_at(vertex, |edge| visit(state, edge));
    }
}

macro_rules! through_pointers {
    ($($pointer:ty: [$($bounds:tt)*]),*) => {$(
        impl<G: Incidence + ?Sized $($bounds)*> Incidence for $pointer {
            fn vertex_count(&self) -> usize {
                (**self).vertex_count()
            }

            #[inline]
            fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge)) {
                (**self).for_each_edge_at(vertex, visit);
            }

            fn for_each_edge_between(&self, source: usize, target: usize, visit: impl FnMut(Edge)) {
                (**self).for_each_edge_between(source, target, visit);
            }

            fn insight(&self) -> Insight<'_> {
                (**self).insight()
            }

            #[inline]
            fn scan_edges_at<S>(
                &self,
                vertex: usize,
                state: &mut S,
                absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
                visit: impl FnMut(&mut S, Edge),
            ) {
                (**self).scan_edges_at(vertex, state, absorb, visit);
            }
        }
    )*};
}

through_pointers!(&G: [], Box<G>: [], Arc<G>: [+ Send]);
