//! A law on arcs, which may stand for an undirected one.

use std::sync::Arc;

use self_cell::self_cell;
use ust_graph::Graph;
use ust_local::{Arborescences, Constraints, Direction, Root};

use super::edges::Edges;
use super::marginals::{Marginals, Resistances};
use crate::Error;

self_cell!(
    struct Trees {
        owner: Arc<Graph>,
        #[covariant]
        dependent: Arborescences,
    }
);

pub(super) struct Arcs {
    trees: Trees,
    undirected: Option<Undirected>,
}

/// Edge e is the arcs 2e and 2e + 1. After those comes a loop at a root of each component.
struct Undirected {
    id_bound: usize,
    forced: Vec<usize>,
    ln_forced: f64,
}

impl Arcs {
    pub fn new(
        graph: Arc<Graph>,
        ln_weights: Option<&[f64]>,
        direction: Direction,
        root: Root,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let trees = Trees::try_new(graph, |graph| {
            Arborescences::conditioned(graph, ln_weights, direction, root, constraints)
        });
        Ok(Self { trees: trees?, undirected: None })
    }

    /// Each undirected tree is one directed tree towards the roots.
    pub fn two_way(edges: &Edges, ln_weights: &[f64]) -> Result<Self, Error> {
        let rest = edges.rest();
        let records = (0..rest.id_bound()).filter_map(|id| rest.edge(id));
        let arcs = records.flat_map(|edge| {
            let presence = if edge.source == edge.target { 0.0 } else { edge.weight };
            [(edge.source, edge.target, presence), (edge.target, edge.source, presence)]
        });
        let components = rest.components();
        let loops = components.first_vertices().map(|root| (root, root, 1.0));
        let graph = Graph::from_edges(rest.vertex_count(), arcs.chain(loops))?;
        let mut of_arcs = Vec::from_iter(ln_weights.iter().flat_map(|&ln_weight| [ln_weight; 2]));
        of_arcs.resize(graph.id_bound(), 0.0);
        // A root needs no other choice, and beside heavy arcs its loop would pass for a mask.
        let roots = Vec::from_iter(components.first_vertices());
        for arc in graph.edges().filter(|arc| roots[components.of(arc.source)] == arc.source) {
            of_arcs[arc.id] = f64::NEG_INFINITY;
        }

        let forced = edges.forced().to_vec();
        let ln_forced = forced.iter().fold(0.0, |sum, &id| sum + ln_weights[id]);
        let arcs = Self::new(
            Arc::new(graph),
            Some(&of_arcs),
            Direction::Towards,
            Root::Loops,
            &Constraints::new(),
        )?;
        Ok(Self {
            undirected: Some(Undirected { id_bound: rest.id_bound(), forced, ln_forced }),
            ..arcs
        })
    }

    pub fn trees(&self) -> &Arborescences<'_> {
        self.trees.borrow_dependent()
    }

    pub fn ln_count(&self) -> Result<f64, Error> {
        Ok(self.trees().ln_count()? + self.undirected.as_ref().map_or(0.0, |edges| edges.ln_forced))
    }

    /// A tree of the arcs under the caller's ids.
    pub fn as_given(&self, arcs: Vec<usize>) -> Vec<usize> {
        let Some(Undirected { id_bound, forced, .. }) = &self.undirected else { return arcs };
        let edges = arcs.into_iter().map(|arc| arc / 2).filter(|id| id < id_bound);
        let mut ids = Vec::from_iter(edges.chain(forced.iter().copied()));
        ids.sort();
        ids
    }

    pub fn marginals(&self) -> Result<Marginals, Error> {
        let of_arcs = self.trees().probabilities()?;
        let Some(Undirected { id_bound, forced, .. }) = &self.undirected else {
            return Ok(Marginals { probabilities: of_arcs, resistances: Resistances::None });
        };
        let pairs = of_arcs.chunks(2).take(*id_bound);
        let mut probabilities = Vec::from_iter(pairs.map(|pair| (pair[0] + pair[1]).min(1.0)));
        forced.iter().for_each(|&id| probabilities[id] = 1.0);
        // Where both are −∞, this is NaN.
        let ln_sum =
            |pair: &[f64]| pair[0].max(pair[1]) + (-(pair[0] - pair[1]).abs()).exp().ln_1p();
        let logs = self.trees().ln_resistances()?.chunks(2).take(*id_bound).map(ln_sum).collect();
        Ok(Marginals { probabilities, resistances: Resistances::Logs(logs) })
    }
}
