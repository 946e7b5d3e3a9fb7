//! The face of the spanning-tree polytope on which the targets lie.
//!
//! A set of s vertices is tight if the targets inside it sum to s − 1. Every tree then spans it, so
//! the law is a product: a tree of the set, and one of the graph with the set contracted. Newton's
//! method would pull their weights apart by a constant factor a step, ever more slowly as tight sets
//! nest. So each set is split off when it turns up. The minors are fitted side by side, and only
//! then are their weights set far enough apart.

use ust_graph::petgraph::unionfind::UnionFind;
use ust_graph::{Edge, Graph};

use super::polytope::heaviest_first;
use crate::Error;
use crate::forest::RootedForest;

/// A set counts as tight within this share of the tolerance. What many such sets lack falls on the
/// minor around them, so it must be small.
const TIGHT: f64 = 1e-3;

pub(super) struct Face<'a> {
    targets: &'a Graph,
    /// The edge ids of each minor, in which all earlier ones are contracted.
    blocks: Vec<Vec<usize>>,
    /// Their disjoint union, under the targets' ids. An edge that contraction makes a loop is absent.
    pub minors: Graph,
}

/// Edges that Kruskal's algorithm has joined, less those in the tight sets among them.
#[derive(Clone, Default)]
struct Cluster {
    ids: Vec<usize>,
    /// How many of them a tree can have, less the sum of their targets.
    room: f64,
}

impl Cluster {
    fn merged(self, other: Self) -> Self {
        let is_larger = self.ids.len() >= other.ids.len();
        let (mut larger, smaller) = if is_larger { (self, other) } else { (other, self) };
        larger.ids.extend(smaller.ids);
        larger.room += smaller.room;
        larger
    }
}

impl<'a> Face<'a> {
    pub fn whole(targets: &'a Graph) -> Self {
        let ids = targets.edges().map(|edge| edge.id).collect();
        Self { targets, blocks: vec![ids], minors: targets.clone() }
    }

    /// A smaller face, if the heaviest edges under these log-weights show a new tight set.
    pub fn refined(&self, logs: &[f64], tolerance: f64) -> Result<Option<Self>, Error> {
        let mut blocks = tight_sets(&self.minors, logs, TIGHT * tolerance);
        if blocks.len() <= self.blocks.len() {
            return Ok(None);
        }
        let owners = self.owners();
        blocks.sort_by_key(|block| owners[block[0]]);
        let minors = minors(self.targets, &blocks)?;
        Ok(Some(Self { targets: self.targets, blocks, minors }))
    }

    /// The same weights within each minor, with its largest at 1.
    pub fn levelled(&self, logs: &[f64]) -> Vec<f64> {
        let mut levelled = vec![f64::NEG_INFINITY; logs.len()];
        for block in &self.blocks {
            let top = self.present(block).map(|edge| logs[edge.id]).fold(f64::MIN, f64::max);
            for edge in self.present(block) {
                levelled[edge.id] = logs[edge.id] - top;
            }
        }
        levelled
    }

    /// Log-weights for the whole graph, from those of the minors.
    ///
    /// An edge outside a maximum forest competes only with those on its path in the forest. So a
    /// minor sinks just until its edges lie `gap` below the other minors' edges on their paths. That
    /// spends the least of the range of a float.
    pub fn assembled(&self, logs: &[f64], gap: f64) -> Result<Vec<f64>, Error> {
        let mut logs = self.levelled(logs);
        let heaviest = self.minors.reweighted(|edge| logs[edge.id].exp())?.maximum_forest();
        let forest = RootedForest::new(self.targets, &heaviest);
        let owners = self.owners();
        for (index, block) in self.blocks.iter().enumerate() {
            let mut shift = 0.0f64;
            for edge in self.present(block) {
                for rival in forest.path(edge).filter(|&rival| owners[rival] != index) {
                    shift = shift.min(logs[rival] - gap - logs[edge.id]);
                }
            }
            block.iter().for_each(|&id| logs[id] += shift);
        }
        // A loop is a rare edge, whose marginal is its weight times the resistance across it.
        for edge in self.targets.edges().filter(|edge| !self.has(edge.id)) {
            let bottleneck = forest.path(edge).map(|id| logs[id]).fold(0.0, f64::min);
            logs[edge.id] = bottleneck + edge.weight.ln();
        }
        Ok(logs)
    }

    fn has(&self, id: usize) -> bool {
        self.minors.edge(id).is_some_and(|edge| edge.weight > 0.0)
    }

    /// The edges of a block that are no loops, with their ends in the targets' graph.
    fn present(&self, block: &[usize]) -> impl Iterator<Item = Edge> {
        block.iter().filter(|&&id| self.has(id)).flat_map(|&id| self.targets.edge(id))
    }

    /// The block of each edge.
    fn owners(&self) -> Vec<usize> {
        let mut owners = vec![usize::MAX; self.targets.id_bound()];
        for (index, block) in self.blocks.iter().enumerate() {
            block.iter().for_each(|&id| owners[id] = index);
        }
        owners
    }
}

/// The edges of each tight set that Kruskal's algorithm meets, inner sets first, and then the rest.
fn tight_sets(targets: &Graph, logs: &[f64], slack: f64) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::<usize>::new(targets.vertex_count());
    let mut clusters = vec![Cluster::default(); targets.vertex_count()];
    let mut blocks = Vec::new();
    for edge in heaviest_first(targets, logs) {
        let [a, b] = [edge.source, edge.target].map(|end| sets.find_mut(end));
        let mut cluster = std::mem::take(&mut clusters[a]);
        if sets.union(a, b) {
            cluster = cluster.merged(std::mem::take(&mut clusters[b]));
            cluster.room += 1.0;
        } else if cluster.ids.is_empty() {
            // The edge lies inside a tight set, so it is a loop from here on.
            continue;
        }
        cluster.ids.push(edge.id);
        cluster.room -= edge.weight;
        if cluster.room.abs() <= slack {
            blocks.push(cluster.ids);
        } else {
            clusters[sets.find_mut(a)] = cluster;
        }
    }
    blocks.extend(clusters.into_iter().map(|cluster| cluster.ids).filter(|ids| !ids.is_empty()));
    blocks
}

/// Each block on vertices of its own, with its targets scaled to sum to its rank.
fn minors(targets: &Graph, blocks: &[Vec<usize>]) -> Result<Graph, Error> {
    let mut contracted = UnionFind::<usize>::new(targets.vertex_count());
    let mut records = vec![(0, 0, 0.0); targets.id_bound()];
    // The latest copy of each contracted vertex. One below `first` is of an earlier block.
    let mut copies = vec![None; targets.vertex_count()];
    let mut vertices = 0;
    for block in blocks {
        let edges = block.iter().flat_map(|&id| targets.edge(id));
        let first = vertices;
        let mut sum = 0.0;
        for edge in edges.clone() {
            let ends = [edge.source, edge.target].map(|end| contracted.find_mut(end));
            if ends[0] == ends[1] {
                continue;
            }
            let [source, target] = ends.map(|end| {
                let copy = copies[end].filter(|&copy| copy >= first).unwrap_or(vertices);
                copies[end] = Some(copy);
                vertices = vertices.max(copy + 1);
                copy
            });
            records[edge.id] = (source, target, edge.weight);
            sum += edge.weight;
        }
        let rank = edges.filter(|edge| contracted.union(edge.source, edge.target)).count();
        block.iter().for_each(|&id| records[id].2 *= rank as f64 / sum);
    }
    Ok(Graph::from_edges(vertices, records)?)
}
