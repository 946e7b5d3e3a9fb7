use ust_graph::Components;

use crate::Method;

/// Why no tree can be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph has no vertices.
    #[error("the graph has no vertices, so it has no spanning tree")]
    Empty,
    /// A component has no root.
    #[error("no root is in the component of vertex {vertex}")]
    Rootless {
        /// A vertex of it.
        vertex: usize,
    },
    /// The graph is not connected.
    #[error(
        "the graph has {} components, so it has no spanning tree; the largest have {} vertices",
        components.count(), listed(components.sizes())
    )]
    Disconnected {
        /// The components of the graph.
        components: Components,
    },
    /// The included edges close a cycle, or join two roots.
    #[error("the included edges {} form a cycle or join two roots", listed(edges.iter().copied()))]
    ForcedCycle {
        /// The ids of those on the cycle, ascending.
        edges: Vec<usize>,
    },
    /// Every tree has one of the excluded edges.
    #[error("excluding the edges {} disconnects the graph", listed(edges.iter().copied()))]
    ExcludedCut {
        /// The ids of those that cross a cut, ascending.
        edges: Vec<usize>,
    },
    /// An edge cannot be included or excluded.
    #[error("edge {edge} {reason}")]
    Edge {
        /// Its id.
        edge: usize,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// A root is not in the graph.
    #[error("there is no vertex {vertex} among {vertices}")]
    Vertex {
        /// The vertex asked for.
        vertex: usize,
        /// The number of vertices.
        vertices: usize,
    },
    /// A random walk that was asked for by name would take too long on this graph.
    #[error(
        "a trial of {method} made no tree in {steps} steps, as happens at a narrow or light cut; \
         the method auto always ends"
    )]
    TooSlow {
        /// The method.
        method: Method,
        /// Its budget.
        steps: u64,
    },
    /// No directed tree with this root has the vertex.
    #[error("no path of arcs in the tree's direction joins the root {root} and vertex {vertex}")]
    Unreachable {
        /// The vertex out of reach.
        vertex: usize,
        /// The root.
        root: usize,
    },
    /// Loops are the roots, and no directed tree has the vertex.
    #[error("no path of arcs in the tree's direction joins a loop and vertex {vertex}")]
    Loopless {
        /// The vertex out of reach.
        vertex: usize,
    },
    /// Two vertices cannot both hang from a free root, or from a single arc at the root.
    #[error(
        "no vertex that could head the tree is joined to both {first} and {second} by paths of arcs"
    )]
    Divided {
        /// One of them.
        first: usize,
        /// The other.
        second: usize,
    },
    /// A directed graph is too large for its elimination.
    #[error(
        "{}{vertices} vertices all reach each other, and their elimination would take longer than that of {limit} that are all joined, or more memory than is free",
        walked.map(|steps| format!("random walks made no tree in {steps} steps; ")).unwrap_or_default()
    )]
    TooLargeToEliminate {
        /// The size of the largest strongly connected component.
        vertices: usize,
        /// The largest that is allowed if it is dense.
        limit: usize,
        /// The steps that were tried first, if a sample was asked for.
        walked: Option<u64>,
    },
    /// An argument is out of range.
    #[error("{name} is {value}; expected {expected}")]
    Parameter {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What would have been right.
        expected: &'static str,
    },
    /// The graph is too large.
    #[error(transparent)]
    Graph(#[from] ust_graph::Error),
    /// Elimination was asked for by name, and cannot be done.
    #[error(transparent)]
    Elimination(#[from] laplacian_sparsify::Error),
}

fn listed(numbers: impl ExactSizeIterator<Item = usize>) -> String {
    const SHOWN: usize = 12;
    let more = if numbers.len() > SHOWN { ", …" } else { "" };
    Vec::from_iter(numbers.take(SHOWN).map(|number| number.to_string())).join(", ") + more
}
