use std::collections::VecDeque;

use bcc_model::{Board, Link, Network, plumbing};
use rand::Rng;
use ust_graph::sys::memory;
use ust_graph::{Graph, Incidence};

use crate::Error;
use crate::measure::{local_sampler, spanning_graph};
use crate::tree::{Accuracy, Pair};

/// At most this many edges of trees are drawn before they are asked for.
const AHEAD: u64 = 1 << 22;

/// A link as it is heard, its copy in the list of all, and the graph's edge.
const BYTES_PER_EDGE: u64 = 2 * size_of::<Link>() as u64 + 16;

/// Everyone has the whole graph, and draws the same trees from it.
#[derive(Debug)]
pub(crate) struct Gathered {
    links: Vec<Link>,
    graph: Graph,
    memory_limit: Option<u64>,
    /// The ids of the next trees, and whether each is exact.
    ready: VecDeque<(Vec<usize>, bool)>,
}

impl Gathered {
    /// The stage `gather-all`.
    pub fn new<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        per_component: bool,
    ) -> Result<Self, Error> {
        Self::fits(network, board)??;
        let links = board.gather_all(network)?;
        let graph = spanning_graph(network.vertex_count(), &links, per_component)?;
        Ok(Self {
            links,
            graph,
            memory_limit: plumbing::common_memory(network)?,
            ready: VecDeque::new(),
        })
    }

    /// The inner result says whether the graph fits in memory, and is the same on every process.
    pub fn fits<G: Incidence>(
        network: &Network<'_, G>,
        board: &Board,
    ) -> Result<Result<(), ust_graph::Error>, Error> {
        let needed = BYTES_PER_EDGE.saturating_mul(board.edge_count());
        let available =
            plumbing::common_memory(network)?.unwrap_or_else(|| memory::available_for(needed));
        let refusal = ust_graph::Error::Memory { task: "gathering the graph", needed, available };
        Ok(if needed <= available { Ok(()) } else { Err(refusal) })
    }

    /// The trees must be asked for in order. They are drawn in runs that grow fourfold, so that
    /// the local sampler is seldom prepared.
    pub fn sample(
        &mut self,
        seed: u64,
        index: u64,
        epsilon: f64,
    ) -> Result<(Vec<Link>, Accuracy), Error> {
        if self.ready.is_empty() {
            let run = (3 * index).min(AHEAD / self.graph.vertex_count() as u64).clamp(1, 1024);
            let trees = local_sampler(&self.graph, epsilon, self.memory_limit)?
                .sample_batch(seed, index..index + run);
            self.ready.extend(trees.into_iter().map(|tree| (tree.ids().to_vec(), tree.is_exact())));
        }
        let (ids, is_exact) = self.ready.pop_front().unwrap_or_default();
        let accuracy = if is_exact { Accuracy::Exact } else { Accuracy::Proved };
        Ok((ids.into_iter().map(|id| self.links[id]).collect(), accuracy))
    }

    /// A tree as a state of the walk.
    pub fn sample_pairs(&self, tolerance: f64, rng: &mut impl Rng) -> Result<Vec<Pair>, Error> {
        let tree = local_sampler(&self.graph, tolerance, self.memory_limit)?.sample(rng);
        Ok(tree.edges().map(|edge| (edge.source, edge.target)).collect())
    }
}
