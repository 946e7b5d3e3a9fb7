use std::fmt;

use ust_graph::scan::EdgeRun;
use ust_graph::{Edge, Incidence, Seed};

/// An edge under the name by which it crosses the network.
///
/// Its id would cost bits, so an edge is named by its ends and its place among parallel edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The end that sees or announced it.
    pub source: usize,
    /// The other end.
    pub target: usize,
    /// How many edges with smaller ids join the same ends.
    pub parallel: usize,
    /// Its weight.
    pub weight: f64,
}

impl Link {
    /// A name that is the same from both ends, and orders the edges.
    #[inline]
    pub fn name(&self) -> (usize, usize, usize) {
        (self.source.min(self.target), self.source.max(self.target), self.parallel)
    }

    /// A key derived from `seed` that is the same from both ends: the edge's public coins.
    #[inline]
    pub fn coins(&self, seed: Seed) -> Seed {
        let (low, high, parallel) = self.name();
        let pair = seed.index((low as u64) << 32 | high as u64);
        if parallel == 0 { pair } else { pair.index(parallel as u64) }
    }
}

/// One machine's view: its number and its own edges. Only the network makes one.
pub struct Vertex<'a, G> {
    pub(crate) graph: &'a G,
    pub(crate) id: usize,
    /// Its place among the vertices of this process.
    pub(crate) slot: usize,
}

impl<G: Incidence> Vertex<'_, G> {
    /// Its number.
    #[inline]
    pub fn id(&self) -> usize {
        self.id
    }

    /// Visits its edges in ascending order of `(target, parallel)`.
    #[inline]
    pub fn for_each_link(&self, mut visit: impl FnMut(Link)) {
        self.scan_links(&mut (), |(), _| false, |(), link, _| visit(link));
    }

    /// As [`Incidence::scan_edges_at`], with each link beside its id.
    #[inline]
    pub(crate) fn scan_links<S>(
        &self,
        state: &mut S,
        absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
        mut visit: impl FnMut(&mut S, Link, usize),
    ) {
        let mut previous = usize::MAX;
        let mut parallel = 0;
        self.graph.scan_edges_at(self.id, state, absorb, |state, edge| {
            let Edge { id, source, target, weight } = edge;
            parallel = if target == previous { parallel + 1 } else { 0 };
            previous = target;
            visit(state, Link { source, target, parallel, weight }, id);
        });
    }

    /// The first of these links, in ascending order of target, that is not one of its own as it is.
    pub(crate) fn first_stranger<'l>(&self, links: &'l [Link]) -> Option<&'l Link> {
        if links.is_empty() || self.graph.insight().keeps_its_contract {
            let is_own = |link: &Link| {
                let edges = self.edges_to(link.target);
                link.source == self.id
                    && edges.get(link.parallel).is_some_and(|edge| edge.weight == link.weight)
            };
            return links.iter().find(|link| !is_own(link));
        }
        let mut unseen = links.iter().peekable();
        self.for_each_link(|own| while unseen.next_if(|link| **link == own).is_some() {});
        unseen.next()
    }

    /// Its edges to one vertex, in order of `parallel`.
    pub(crate) fn edges_to(&self, target: usize) -> Vec<Edge> {
        let mut edges = Vec::new();
        self.graph.for_each_edge_between(self.id, target, |edge| edges.push(edge));
        edges
    }
}

/// The graph as this vertex knows it, for private work with code that takes a graph. The other
/// vertices appear to have no edges.
impl<G: Incidence> Incidence for Vertex<'_, G> {
    fn vertex_count(&self) -> usize {
        self.graph.vertex_count()
    }

    #[inline]
    fn for_each_edge_at(&self, vertex: usize, mut visit: impl FnMut(Edge)) {
        self.scan_edges_at(vertex, &mut (), |(), _| false, |(), edge| visit(edge));
    }

    #[inline]
    fn scan_edges_at<S>(
        &self,
        vertex: usize,
        state: &mut S,
        absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
        visit: impl FnMut(&mut S, Edge),
    ) {
        if vertex == self.id {
            self.graph.scan_edges_at(vertex, state, absorb, visit);
        }
    }
}

impl<G> fmt::Debug for Vertex<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Vertex").field(&self.id).finish()
    }
}

/// A value at every vertex that only that vertex can see. It belongs to the network that made it.
///
/// The closures that see a value are `Fn + Sync`, so they cannot hand it to the driver by
/// accident:
///
/// ```compile_fail,E0594
/// # let graph = ust_graph::Graph::from_edges(2, [(0, 1, 1.0)]).unwrap();
/// let network = bcc_model::Network::new(&graph);
/// let mut secrets = network.private(|vertex| vertex.id());
/// let mut leaked = 0;
/// network.update(&mut secrets, |_, secret| leaked = *secret);
/// ```
pub struct Private<S>(pub(crate) Vec<S>);

impl<S> Private<S> {
    /// The value at this vertex.
    ///
    /// # Panics
    /// The vertex is of another network, which holds more vertices.
    #[inline]
    pub fn at<'a, G>(&'a self, vertex: &Vertex<'_, G>) -> &'a S {
        &self.0[vertex.slot]
    }
}

impl<S> fmt::Debug for Private<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Private").finish_non_exhaustive()
    }
}
