use rand::RngExt;
use ust_graph::Graph;

use super::{LinkCut, resistance};
use crate::Stream;
use crate::edge_set::EdgeSet;
use crate::rooted::hang;

/// The down-up walk on the edges outside the tree, from the heaviest tree.
#[derive(Debug)]
pub(crate) struct Exchange {
    /// The start. The vertices come first, and then a node for each of `inside`.
    forest: LinkCut<2>,
    inside: Vec<u32>,
    outside: Vec<u32>,
}

impl Exchange {
    pub fn new(graph: &Graph) -> Self {
        let vertices = graph.vertex_count();
        let start = graph.maximum_forest();
        let mut forest = LinkCut::new(vertices + start.len());
        let mut inside = Vec::new();
        let mut taken = EdgeSet::new(graph.id_bound());
        let upward = hang(vertices, start.iter().filter_map(|&id| graph.edge(id)), 0..0);
        for (edge, node) in upward.into_iter().flatten().zip(vertices as u32..) {
            forest.set(node, resistance(edge.weight));
            forest.link(edge.source as u32, node);
            forest.link(node, edge.target as u32);
            inside.push(edge.id as u32);
            taken.insert(edge.id);
        }
        let outside = graph.edges().filter(|edge| !taken.contains(edge.id));
        Self { forest, inside, outside: outside.map(|edge| edge.id as u32).collect() }
    }

    /// The relative entropy starts at no more than the logarithm of the number of trees and
    /// shrinks by 1 − 1/r a step. Pinsker's inequality turns it into total variation.
    pub fn step_count(&self, epsilon: f64) -> usize {
        let inside = self.inside.len() as f64;
        let outside = self.outside.len() as f64;
        if self.outside.is_empty() {
            return 0;
        }
        let fewer = inside.min(outside);
        let ln_trees = fewer * (1.0 + ((inside + outside) / fewer).ln());
        (outside * ((ln_trees / 2.0).ln() - 2.0 * epsilon.ln())).ceil().max(1.0) as usize
    }

    pub fn sample(&self, graph: &Graph, steps: usize, rng: &mut Stream) -> EdgeSet {
        let mut forest = self.forest.clone();
        let mut inside = self.inside.clone();
        let mut outside = self.outside.clone();
        for _ in 0..if outside.is_empty() { 0 } else { steps } {
            let slot = rng.random_range(0..outside.len());
            let edge = graph.edge(outside[slot] as usize).expect("the ids are this graph's");
            let own = resistance(edge.weight);
            let path = forest.path(edge.source as u32, edge.target as u32);
            let scale = usize::from((own[1] + path[1]) < 1e300);
            let offset = rng.random::<f64>() * (own[scale] + path[scale]);
            if offset < path[scale] {
                let node = forest.exchange(edge.target as u32, scale, offset, own);
                std::mem::swap(
                    &mut inside[node as usize - graph.vertex_count()],
                    &mut outside[slot],
                );
            }
        }
        let mut tree = EdgeSet::new(graph.id_bound());
        inside.into_iter().for_each(|id| tree.insert(id as usize));
        tree
    }
}
