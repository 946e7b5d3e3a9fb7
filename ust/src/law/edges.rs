//! An undirected graph with its constraints built in.

use std::sync::Arc;

use laplacian_sparsify::{EdgeScore, Factor};
use self_cell::self_cell;
use ust_graph::{Edge, Graph};
use ust_local::{Constraints, Contraction};

use super::marginals::{Marginals, Resistances};
use crate::{AnyGraph, Error, NearGraph};

self_cell!(
    struct Contracted {
        owner: Arc<Graph>,
        #[covariant]
        dependent: Contraction,
    }

    impl {Debug}
);

#[derive(Debug)]
pub(crate) struct Edges {
    contracted: Contracted,
    /// By id, if no floats hold the weights.
    ln_weights: Option<Arc<[f64]>>,
}

impl Edges {
    /// `near` is what is stored of the graph. The ids are its own from here on.
    pub fn new(
        graph: &AnyGraph,
        near: &NearGraph,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let constraints = near.own(constraints);
        let contracted =
            Contracted::try_new(near.graph().clone(), |graph| constraints.apply(graph))?;
        Ok(Self { contracted, ln_weights: graph.ln_weights().map(Arc::from) })
    }

    pub(super) fn ln_weights(&self) -> Option<&[f64]> {
        self.ln_weights.as_deref()
    }

    pub fn whole(&self) -> &Graph {
        self.contracted.borrow_owner()
    }

    /// One of the whole graph's vertices that this vertex of the rest stands for.
    pub fn original(&self, vertex: usize) -> usize {
        self.contracted.borrow_dependent().original(vertex)
    }

    /// What is left to choose from. Its edges keep their ids.
    pub fn rest(&self) -> &Graph {
        self.contracted.borrow_dependent().graph()
    }

    pub fn forced(&self) -> &[usize] {
        self.contracted.borrow_dependent().forced()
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
        let ln_weight =
            |edge: Edge| self.ln_weights().map_or(edge.weight.ln(), |logs| logs[edge.id]);
        self.forced()
            .iter()
            .filter_map(|&id| self.whole().edge(id))
            .fold(0.0, |sum, edge| sum + ln_weight(edge))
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
        let has_overflowed = |id: usize| resistances[id] == f64::INFINITY;
        if !(0..resistances.len()).any(has_overflowed) {
            return self.with_forced_certain(probabilities, Resistances::Floats(resistances));
        }
        let mut logs = Vec::from_iter(resistances.iter().map(|resistance| resistance.ln()));
        for edge in self.rest().edges().filter(|edge| has_overflowed(edge.id)) {
            logs[edge.id] = probabilities[edge.id].ln() - edge.weight.ln();
        }
        self.with_forced_certain(probabilities, Resistances::Logs(logs))
    }

    /// The same from the logarithms of the resistances. They become floats if the weights are, and floats hold them.
    pub(super) fn marginals_of_logs(&self, probabilities: Vec<f64>, logs: Vec<f64>) -> Marginals {
        let floats = Vec::from_iter(logs.iter().map(|log| log.exp()));
        let are_floats = self.ln_weights.is_none() && !floats.contains(&f64::INFINITY);
        let resistances =
            if are_floats { Resistances::Floats(floats) } else { Resistances::Logs(logs) };
        self.with_forced_certain(probabilities, resistances)
    }

    fn with_forced_certain(
        &self,
        mut probabilities: Vec<f64>,
        resistances: Resistances,
    ) -> Marginals {
        self.forced().iter().for_each(|&id| probabilities[id] = 1.0);
        Marginals { probabilities, resistances }
    }

    /// The logarithm of the count, less the mean log-weight of a tree.
    pub(super) fn entropy(&self, factor: &Factor) -> f64 {
        let probabilities = factor.edge_probabilities();
        let mean: f64 =
            self.rest().edges().map(|edge| probabilities[edge.id] * edge.weight.ln()).sum();
        (factor.ln_tree_count() - mean).max(0.0)
    }
}
