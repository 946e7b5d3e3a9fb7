use rand::RngExt;
use ust_graph::Edge;

use crate::Stream;
use crate::edge_set::EdgeSet;

/// Paths whose inner vertices have degree two. A walk sees each as one edge, in series.
///
/// If a tree has that edge it has the whole path. If not, it lacks one edge of the path, with
/// probability ∝ 1/w.
#[derive(Debug)]
pub(super) struct Chains {
    /// The id of the edge that stands for the first chain. The others follow.
    first_id: usize,
    ends: Vec<u32>,
    ids: Vec<u32>,
    /// For each edge, the share of its chain's resistance that lies up to its far end.
    shares: Vec<f64>,
}

impl Chains {
    pub fn new(first_id: usize) -> Self {
        Self { first_id, ends: vec![0], ids: Vec::new(), shares: Vec::new() }
    }

    /// One more than the largest id of a chain.
    pub fn id_bound(&self) -> usize {
        self.first_id + self.ends.len() - 1
    }

    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// Adds a path, and returns its id and its weight times `lift`.
    pub fn push(&mut self, path: &[Edge], lift: f64) -> (usize, f64) {
        let lightest = path.iter().map(|edge| edge.weight).fold(f64::INFINITY, f64::min);
        let id = self.id_bound();
        let start = self.ids.len();
        let mut total = 0.0;
        for edge in path {
            total += lightest / edge.weight;
            self.ids.push(edge.id as u32);
            self.shares.push(total);
        }
        self.shares[start..].iter_mut().for_each(|share| *share /= total);
        self.ends.push(self.ids.len() as u32);
        (id, lightest * lift / total)
    }

    /// Takes the chains' ids out of a tree that has all their edges, and breaks those it lacked.
    pub fn expand(&self, tree: &mut EdgeSet, rng: &mut Stream) {
        for (id, ends) in (self.first_id..).zip(self.ends.windows(2)) {
            if !tree.remove(id) {
                let start = ends[0] as usize;
                let end = ends[1] as usize;
                let share = rng.random::<f64>();
                let broken = self.shares[start..end - 1].partition_point(|&before| before <= share);
                tree.remove(self.ids[start + broken] as usize);
            }
        }
    }
}
