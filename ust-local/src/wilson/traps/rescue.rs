//! How a tree is finished once its walk past traps has taken far longer than the trial did.
//!
//! To start afresh would bias the law, since the steps depend on the tree. So the walk goes on from where it stands,
//! in leaps that come from a method which always ends.

use ust_graph::{Edge, Graph};

use crate::rooted::hang;
use crate::wilson::moves::Move;
use crate::{Constraints, Method, Stream, TreeSampler};

pub(in crate::wilson) trait Rescue {
    /// A random forest with one of these roots in each tree, as each other vertex's step towards its root.
    fn forest(&mut self, roots: &[usize]) -> Option<Vec<Option<Move>>>;
}

/// Forests by elimination, or else by the link-cut walk.
pub(in crate::wilson) struct Forests<E> {
    /// Lists the edges, which nearly every tree can do without.
    edges: E,
    vertices: usize,
    /// What all the link-cut walks so far have left of ε.
    epsilon: f64,
    memory_limit: Option<u64>,
    rng: Stream,
    /// The last resort among the methods so far.
    pub method: Method,
}

impl<E: Fn() -> Vec<Edge>> Forests<E> {
    pub fn new(
        edges: E,
        vertices: usize,
        epsilon: f64,
        memory_limit: Option<u64>,
        rng: Stream,
    ) -> Self {
        Self { edges, vertices, epsilon, memory_limit, rng, method: Method::Wilson }
    }
}

impl<E: Fn() -> Vec<Edge>> Rescue for Forests<E> {
    fn forest(&mut self, roots: &[usize]) -> Option<Vec<Option<Move>>> {
        /// Each forest takes this share of the ε that is left. A walk's length grows only with the logarithm.
        const SHARE: f64 = 0.01;
        let edges = (self.edges)();
        let graph = Graph::from_edges(
            self.vertices,
            edges.iter().map(|edge| (edge.source, edge.target, edge.weight)),
        )
        .ok()?;
        let constraints = Constraints::new().roots(roots.iter().copied()).per_component();
        let epsilon = (SHARE * self.epsilon).max(f64::MIN_POSITIVE);
        let mut builder =
            TreeSampler::builder(&graph).constraints(constraints).walk_budget(0).epsilon(epsilon);
        if let Some(bytes) = self.memory_limit {
            builder = builder.memory_limit(bytes);
        }
        let forest = builder.build().ok()?.sample(&mut self.rng);
        self.epsilon -= epsilon;
        if self.method != Method::LinkCut && forest.method() != Method::Wilson {
            self.method = forest.method();
        }
        let upward = hang(
            self.vertices,
            forest.ids().iter().map(|&place| edges[place]),
            roots.iter().copied(),
        );
        let as_move = |edge: Edge| Move::new(edge.target as u32, edge.id as u32);
        Some(upward.into_iter().map(|edge| edge.map(as_move)).collect())
    }
}
