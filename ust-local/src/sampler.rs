use std::ops::Range;
use std::sync::OnceLock;

use laplacian_sparsify::{Factor, Plan};
use rand::distr::Distribution;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use ust_graph::{Graph, Seed};

use crate::edge_set::EdgeSet;
use crate::elimination::Elimination;
use crate::exchange::Exchange;
use crate::walk::Walks;
use crate::{Builder, Contraction, Error, Method, Stream, Tree};

/// Draws spanning trees with probability proportional to the product of their weights.
///
/// It checks and prepares once, so drawing cannot fail. It is a [`Distribution`], and threads may
/// share it. Wilson's algorithm takes at most 64 bytes per edge and vertex.
///
/// ```
/// use ust_local::{Graph, TreeSampler};
///
/// let triangle = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 1e-30)])?;
/// let sampler = TreeSampler::new(&triangle)?;
/// for tree in sampler.sample_batch(7, 0..100) {
///     assert_eq!(tree.ids(), [0, 1]);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct TreeSampler<'g> {
    graph: &'g Graph,
    contraction: Contraction<'g>,
    /// A walk, which one, and its budget.
    walks: Option<(Walks, Method, u64)>,
    /// Empty until a walk first gives up; `None` inside if it is not to be used.
    elimination: OnceLock<Option<Elimination>>,
    elimination_budget: u64,
    exchange: OnceLock<Exchange>,
    epsilon: f64,
    steps: Option<usize>,
}

impl<'g> TreeSampler<'g> {
    /// A sampler by [`Method::Auto`].
    ///
    /// # Errors
    /// The graph is empty, disconnected, or has 2²⁹ edges or more.
    pub fn new(graph: &'g Graph) -> Result<Self, Error> {
        Self::builder(graph).build()
    }

    /// The options, for another method or for constraints.
    pub fn builder(graph: &'g Graph) -> Builder<'g> {
        Builder::new(graph)
    }

    pub(crate) fn prepare(options: Builder<'g>) -> Result<Self, Error> {
        let contraction = options.constraints.apply(options.graph)?;
        let graph = contraction.graph();
        let (vertices, edges) = (graph.vertex_count() as u64, graph.edge_count() as u64);
        let budget = 32 * edges + 256 * vertices;
        let (mut walks, mut elimination) = (None, OnceLock::new());
        let exchange = OnceLock::new();
        match options.method {
            Method::Auto => {
                walks = Some((
                    Walks::new(graph, options.constraints.is_connected()),
                    Method::Wilson,
                    options.walk_budget.unwrap_or(budget),
                ));
            }
            method @ (Method::Wilson | Method::AldousBroder) => {
                let (tables, steps) = (
                    Walks::new(graph, options.constraints.is_connected()),
                    options.walk_budget.unwrap_or(8 * budget + (1 << 28)),
                );
                let trial = tables.sample(method, steps, &mut Seed::new(0).purpose("trial").rng());
                trial.ok_or(Error::TooSlow { method, steps })?;
                // Giving up would bias Aldous–Broder, whose length depends on its tree.
                walks = Some((tables, method, u64::MAX));
            }
            Method::Elimination => {
                elimination = Some(Elimination::new(graph, Factor::new(graph)?)).into()
            }
            Method::LinkCut => {
                elimination = None.into();
                exchange.get_or_init(|| Exchange::new(graph));
            }
        }
        Ok(Self {
            graph: options.graph,
            contraction,
            walks,
            elimination,
            elimination_budget: options
                .elimination_budget
                .unwrap_or(10_000_000_000 + 400_000 * edges),
            exchange,
            epsilon: options.epsilon,
            steps: options.steps,
        })
    }

    /// Draws a tree.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree<'g> {
        let mut seed = [0; 32];
        rng.fill_bytes(&mut seed);
        let (mut edges, method) = self.draw(&mut Stream::from_seed(seed));
        self.contraction.forced().iter().for_each(|&id| edges.insert(id));
        Tree { graph: self.graph, ids: edges.into_ids(), method }
    }

    /// The tree with this number in the sequence of independent trees that `seed` names.
    pub fn sample_seeded(&self, seed: u64, index: u64) -> Tree<'g> {
        self.sample(&mut Seed::new(seed).purpose("tree").index(index).rng())
    }

    /// [`TreeSampler::sample_seeded`] for each number, in parallel on the current rayon pool.
    /// The result does not depend on the number of threads.
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Vec<Tree<'g>> {
        let indices = Vec::from_iter(indices)
            .into_par_iter()
            .with_max_len(1 + 4096 / self.graph.vertex_count());
        indices.map(|index| self.sample_seeded(seed, index)).collect()
    }

    /// The number of steps that [`Method::LinkCut`] makes for a tree, whenever it runs.
    pub fn step_count(&self) -> usize {
        self.steps.unwrap_or_else(|| self.exchange().step_count(self.epsilon))
    }

    fn draw(&self, rng: &mut Stream) -> (EdgeSet, Method) {
        if let Some((walks, method, budget)) = &self.walks
            && let Some(edges) = walks.sample(*method, *budget, rng)
        {
            return (edges, *method);
        }
        match self.elimination() {
            Some(elimination) => (elimination.sample(rng), Method::Elimination),
            None => {
                let graph = self.contraction.graph();
                (self.exchange().sample(graph, self.step_count(), rng), Method::LinkCut)
            }
        }
    }

    fn exchange(&self) -> &Exchange {
        self.exchange.get_or_init(|| Exchange::new(self.contraction.graph()))
    }

    /// The factor uses rayon, whose threads take up other trees while they wait, and one of those
    /// would wait for the factor for good. So a large one is made on a pool of its own, and
    /// threads may race to make a small one, for which starting a pool would cost more.
    fn elimination(&self) -> Option<&Elimination> {
        const LARGE_EDGES: usize = 5000;
        let graph = self.contraction.graph();
        let make = || {
            let factor = Plan::within(graph, self.elimination_budget).and_then(Plan::factor);
            factor.ok().map(|factor| Elimination::new(graph, factor))
        };
        if self.elimination.get().is_none() && graph.edge_count() < LARGE_EDGES {
            self.elimination.set(make()).ok();
        }
        let apart = || {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(rayon::current_num_threads())
                .build()
                .ok()?;
            let made = std::thread::scope(|scope| scope.spawn(|| pool.install(make)).join());
            made.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        self.elimination.get_or_init(apart).as_ref()
    }
}

impl<'g> Distribution<Tree<'g>> for TreeSampler<'g> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree<'g> {
        TreeSampler::sample(self, rng)
    }
}
