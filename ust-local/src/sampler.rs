use std::ops::Range;
use std::sync::Arc;

use rand::distr::Distribution;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use ust_graph::{Graph, Seed};

use crate::plan::Plan;
use crate::{Builder, Error, Stream, Tree};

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
#[derive(Clone, Debug)]
pub struct TreeSampler<'g> {
    graph: &'g Graph,
    /// Clones share their tables.
    plan: Arc<Plan<'g>>,
}

impl<'g> TreeSampler<'g> {
    /// A sampler by [`Method::Auto`](crate::Method::Auto).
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
        Ok(Self { graph: options.graph, plan: Arc::new(Plan::new(options)?) })
    }

    /// Draws a tree.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree<'g> {
        let mut seed = [0; 32];
        rng.fill_bytes(&mut seed);
        let (edges, method) = self.plan.draw(&mut Stream::from_seed(seed));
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

    /// The number of steps that [`Method::LinkCut`](crate::Method::LinkCut) makes for a tree, whenever it runs.
    pub fn step_count(&self) -> usize {
        self.plan.step_count()
    }

    /// Why [`Method::Auto`](crate::Method::Auto) did not eliminate, once it has had to turn to [`Method::LinkCut`](crate::Method::LinkCut).
    pub fn elimination_refusal(&self) -> Option<&laplacian_sparsify::Error> {
        self.plan.elimination_refusal()
    }
}

impl<'g> Distribution<Tree<'g>> for TreeSampler<'g> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree<'g> {
        TreeSampler::sample(self, rng)
    }
}
