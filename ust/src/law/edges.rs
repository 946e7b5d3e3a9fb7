//! An undirected graph with its constraints built in.

use std::sync::Arc;

use laplacian_sparsify::{EdgeScore, Factor};
use self_cell::self_cell;
use ust_graph::Graph;
use ust_local::{Constraints, Contraction};

use super::marginals::{Marginals, Resistances};
use crate::Error;

self_cell!(
    struct Contracted {
        owner: Arc<Graph>,
        #[covariant]
        dependent: Contraction,
    }

    impl {Debug}
);

#[derive(Debug)]
pub(crate) struct Edges(Contracted);

impl Edges {
    pub fn new(graph: Arc<Graph>, constraints: &Constraints) -> Result<Self, Error> {
        Ok(Self(Contracted::try_new(graph, |graph| constraints.apply(graph))?))
    }

    pub fn whole(&self) -> &Graph {
        self.0.borrow_owner()
    }

    /// What is left to choose from. Its edges keep their ids.
    pub fn rest(&self) -> &Graph {
        self.0.borrow_dependent().graph()
    }

    pub fn forced(&self) -> &[usize] {
        self.0.borrow_dependent().forced()
    }

    /// The number of edges in a tree.
    pub(super) fn size(&self) -> usize {
        self.rest().vertex_count() - self.rest().components().count() + self.forced().len()
    }

    /// A tree of the rest as one of the whole, ascending.
    pub fn with_forced(&self, mut ids: Vec<usize>) -> Vec<usize> {
        ids.extend(self.forced());
        ids.sort();
        ids
    }

    pub(super) fn ln_forced(&self) -> f64 {
        self.forced()
            .iter()
            .filter_map(|&id| self.whole().edge(id))
            .fold(0.0, |sum, edge| sum + edge.weight.ln())
    }

    /// The rest, with each forced edge hanging from it to a new vertex. Its trees weigh what the whole's do.
    pub(super) fn with_forced_apart(&self) -> Result<Graph, Error> {
        let vertices = self.rest().vertex_count();
        let records = (0..self.rest().id_bound()).filter_map(|id| self.rest().edge(id));
        let edges = records.map(|edge| match self.forced().binary_search(&edge.id) {
            Ok(place) => {
                (0, vertices + place, self.whole().edge(edge.id).map_or(0.0, |own| own.weight))
            }
            Err(_) => (edge.source, edge.target, edge.weight),
        });
        Ok(Graph::from_edges(vertices + self.forced().len(), edges)?)
    }

    pub(super) fn marginals(&self, scores: Vec<EdgeScore>) -> Marginals {
        let mut probabilities = vec![0.0; self.whole().id_bound()];
        let mut resistances = vec![f64::NAN; self.whole().id_bound()];
        for score in scores {
            probabilities[score.id] = score.probability;
            resistances[score.id] = score.resistance;
        }
        self.forced().iter().for_each(|&id| probabilities[id] = 1.0);
        Marginals { probabilities, resistances: Resistances::Floats(resistances) }
    }

    /// The logarithm of the count, less the mean log-weight of a tree.
    pub(super) fn entropy(&self, factor: &Factor) -> f64 {
        let probabilities = factor.edge_probabilities();
        let mean: f64 =
            self.rest().edges().map(|edge| probabilities[edge.id] * edge.weight.ln()).sum();
        (factor.ln_tree_count() - mean).max(0.0)
    }
}
