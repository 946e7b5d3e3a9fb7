use std::collections::VecDeque;

use bcc_model::Link;
use ust_graph::Graph;

use crate::Error;
use crate::measure::local_sampler;

/// At most this many edges of trees are drawn before they are asked for.
const AHEAD: u64 = 1 << 22;

/// The baseline: everyone has the whole graph, and draws the same trees from it.
#[derive(Debug)]
pub(crate) struct Gathered {
    links: Vec<Link>,
    graph: Graph,
    memory_limit: Option<u64>,
    /// The ids of the next trees, and whether each is exact.
    ready: VecDeque<(Vec<usize>, bool)>,
}

impl Gathered {
    pub fn new(links: Vec<Link>, graph: Graph, memory_limit: Option<u64>) -> Self {
        Self { links, graph, memory_limit, ready: VecDeque::new() }
    }

    /// The trees must be asked for in order. They are drawn in runs that grow fourfold, so that
    /// the local sampler is seldom prepared.
    pub fn sample(
        &mut self,
        seed: u64,
        index: u64,
        epsilon: f64,
    ) -> Result<(Vec<Link>, bool), Error> {
        if self.ready.is_empty() {
            let run = (3 * index).min(AHEAD / self.graph.vertex_count() as u64).clamp(1, 1024);
            let trees = local_sampler(&self.graph, epsilon, self.memory_limit)?
                .sample_batch(seed, index..index + run);
            self.ready.extend(trees.into_iter().map(|tree| (tree.ids().to_vec(), tree.is_exact())));
        }
        let (ids, exact) = self.ready.pop_front().unwrap_or_default();
        Ok((ids.into_iter().map(|id| self.links[id]).collect(), exact))
    }
}
