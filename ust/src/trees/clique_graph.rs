use std::sync::Arc;

use ust_graph::io::Share;
use ust_graph::scan::{EdgeRun, Insight};
use ust_graph::{ComputedGraph, Edge, Graph, Incidence};

/// The forms of graph that the clique runs on. They are one type, so that its protocols are compiled once.
#[derive(Debug)]
pub(super) enum CliqueGraph {
    Stored(Arc<Graph>),
    Computed(ComputedGraph<'static>),
    Share(Arc<Share>),
}

macro_rules! on_any {
    ($any:expr, $graph:ident => $call:expr) => {
        match $any {
            Self::Stored($graph) => $call,
            Self::Computed($graph) => $call,
            Self::Share($graph) => $call,
        }
    };
}

impl Incidence for CliqueGraph {
    fn vertex_count(&self) -> usize {
        on_any!(self, graph => Incidence::vertex_count(graph))
    }

    #[inline]
    fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge)) {
        on_any!(self, graph => graph.for_each_edge_at(vertex, visit))
    }

    fn for_each_edge_between(&self, source: usize, target: usize, visit: impl FnMut(Edge)) {
        on_any!(self, graph => graph.for_each_edge_between(source, target, visit))
    }

    fn insight(&self) -> Insight<'_> {
        on_any!(self, graph => graph.insight())
    }

    #[inline]
    fn scan_edges_at<S>(
        &self,
        vertex: usize,
        state: &mut S,
        absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
        visit: impl FnMut(&mut S, Edge),
    ) {
        on_any!(self, graph => graph.scan_edges_at(vertex, state, absorb, visit))
    }
}
