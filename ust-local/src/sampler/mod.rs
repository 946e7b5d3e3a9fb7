pub(crate) mod builder;
pub(crate) mod fallbacks;
mod remedy;

use std::ops::Range;
use std::sync::Arc;

use rand::distr::Distribution;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use ust_graph::{Graph, Seed};

use self::fallbacks::Fallbacks;
use crate::{Method, Stream, Tree};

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
    pub(crate) graph: &'g Graph,
    /// Clones share their tables.
    pub(crate) fallbacks: Arc<Fallbacks<'g>>,
}

impl<'g> TreeSampler<'g> {
    /// Draws a tree.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree<'g> {
        let mut tree = self.blank();
        self.sample_into(rng, &mut tree);
        tree
    }

    /// As [`TreeSampler::sample`], in the memory of an earlier tree.
    pub fn sample_into<R: Rng + ?Sized>(&self, rng: &mut R, tree: &mut Tree<'g>) {
        tree.graph = self.graph;
        tree.method = self.fallbacks.draw(&mut tree.ids, &mut stream_from(rng));
    }

    fn blank(&self) -> Tree<'g> {
        Tree { graph: self.graph, ids: Vec::new(), method: Method::Wilson }
    }

    /// The tree with this number in the sequence of independent trees that `seed` names.
    pub fn sample_seeded(&self, seed: u64, index: u64) -> Tree<'g> {
        self.sample(&mut rng_of(seed, index))
    }

    /// [`TreeSampler::sample_seeded`] for each number, in parallel on the current rayon pool.
    /// The result does not depend on the number of threads.
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Vec<Tree<'g>> {
        let mut trees = Vec::new();
        self.sample_batch_into(seed, indices, &mut trees);
        trees
    }

    /// As [`TreeSampler::sample_batch`], in the memory of an earlier batch. In a loop that saves the
    /// page faults, which can cost small trees a fifth of their time.
    pub fn sample_batch_into(&self, seed: u64, indices: Range<u64>, trees: &mut Vec<Tree<'g>>) {
        trees.resize_with(indices.end.saturating_sub(indices.start) as usize, || self.blank());
        let lanes =
            self.fallbacks.lanes().min(trees.len().div_ceil(rayon::current_num_threads())).max(1);
        let groups = trees
            .par_chunks_mut(lanes)
            .enumerate()
            .with_max_len(1 + 4096 / self.graph.vertex_count());
        groups.for_each(|(group, trees)| {
            self.sample_group(seed, indices.start + (group * lanes) as u64, trees)
        });
    }

    fn sample_group(&self, seed: u64, first: u64, trees: &mut [Tree<'g>]) {
        if let [tree] = trees {
            return self.sample_into(&mut rng_of(seed, first), tree);
        }
        let mut streams = Vec::from_iter(
            (0..trees.len() as u64).map(|lane| stream_from(&mut rng_of(seed, first + lane))),
        );
        let methods = self.fallbacks.draw_together(
            &mut Vec::from_iter(trees.iter_mut().map(|tree| &mut tree.ids)),
            &mut streams,
        );
        for (tree, method) in trees.iter_mut().zip(methods) {
            (tree.graph, tree.method) = (self.graph, method);
        }
    }

    /// The number of steps that [`Method::LinkCut`] makes for a tree, whenever it runs.
    pub fn step_count(&self) -> usize {
        self.fallbacks.step_count()
    }

    /// Why [`Method::Auto`] did not eliminate, once it has had to turn to [`Method::LinkCut`].
    pub fn elimination_refusal(&self) -> Option<&laplacian_sparsify::Error> {
        self.fallbacks.elimination_refusal()
    }
}

impl<'g> Distribution<Tree<'g>> for TreeSampler<'g> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree<'g> {
        TreeSampler::sample(self, rng)
    }
}

pub(crate) fn rng_of(seed: u64, index: u64) -> Stream {
    Seed::new(seed).purpose("tree").index(index).rng()
}

/// A quick generator of our own, whatever the caller's is.
pub(crate) fn stream_from<R: Rng + ?Sized>(rng: &mut R) -> Stream {
    let mut seed = [0; 32];
    rng.fill_bytes(&mut seed);
    Stream::from_seed(seed)
}
