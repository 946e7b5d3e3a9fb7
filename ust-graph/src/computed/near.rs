//! The pairs of a kernel's points that matter.
//!
//! Let b(e) be the lightest weight on the path between the ends of e in the heaviest forest. Then R(e) ≤ (n − 1)/b(e).
//! An edge is dropped if w(e)/b(e) < 2⁻⁵³/n³, so the dropped ones have Σ w·R < 2⁻⁵³. That sum bounds the chance that a
//! tree has any of them, and the relative change in the count and in every resistance. Merging vertices lowers
//! resistances, so it keeps the bound. Excluding an edge does not, so the forest must be that of what is left.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::cloud::FEW_POINTS;
use super::pair_id;
use crate::cells::ByCell;
use crate::scan::EdgeRun;
use crate::{ComputedGraph, Edge, Error, Graph, Incidence};

/// The points whose near edges are counted for an estimate of all. A bunch of repeats that they miss is too small to
/// matter.
const GLIMPSE: usize = 512;

/// Tells which of a kernel's edges are near.
#[derive(Debug)]
pub struct Nearness<'g> {
    graph: &'g ComputedGraph<'g>,
    /// By vertex, its rank in an order in which b of two vertices is the least b of the neighbours between them.
    ranks: Vec<u32>,
    /// For each k and rank, the least exponent of b over the next 2ᵏ steps in that order.
    exponents: Vec<Vec<u16>>,
    /// The least and the largest rank in each cell, if there is a k-d tree.
    spans: Option<ByCell<[u32; 2]>>,
    /// An edge is near unless its exponent is this far below that of b.
    margin: u16,
}

impl<'g> ComputedGraph<'g> {
    /// Whether it is a kernel's, on so many points that all pairs should not be stored.
    #[doc(hidden)]
    pub fn is_large_cloud(&self) -> bool {
        self.cloud.is_some() && self.vertices > FEW_POINTS
    }

    /// The heaviest forest of a kernel's graph without these ids. Any other graph gives none.
    #[doc(hidden)]
    pub fn heaviest_forest(&self, excluded: &[usize]) -> Vec<Edge> {
        let Some(cloud) = &self.cloud else { return Vec::new() };
        let mut barred = excluded.to_vec();
        barred.sort_unstable();
        let is_barred = |u, v| barred.binary_search(&pair_id(self.vertices, u, v)).is_ok();
        let own = (!barred.is_empty()).then(|| cloud.heaviest_forest(is_barred));
        let pairs = own.as_deref().unwrap_or_else(|| cloud.heaviest_tree());
        pairs.par_iter().map(|&pair| self.edge_of(pair)).filter(|edge| edge.weight > 0.0).collect()
    }

    /// The graph of these pairs. It numbers them in the order of their ids here.
    #[doc(hidden)]
    pub fn subgraph(&self, mut pairs: Vec<[u32; 2]>) -> Result<Graph, Error> {
        crate::graph::check_size("edges", pairs.len())?;
        pairs.par_sort_unstable();
        pairs.dedup();
        let weights: Vec<f64> = pairs.par_iter().map(|&pair| self.edge_of(pair).weight).collect();
        match weights.iter().position(|weight| !weight.is_finite()) {
            Some(place) => {
                Err(Error::Weight { edge: self.edge_of(pairs[place]).id, weight: weights[place] })
            }
            None => Ok(Graph::from_valid(self.vertices, pairs, weights)),
        }
    }

    fn edge_of(&self, [u, v]: [u32; 2]) -> Edge {
        let source = u.min(v) as usize;
        let target = u.max(v) as usize;
        let mut weight = [0.0];
        (self.weigh_row)(source, target, &mut weight);
        Edge { id: pair_id(self.vertices, source, target), source, target, weight: weight[0] }
    }
}

impl<'g> Nearness<'g> {
    /// From the graph's heaviest forest.
    pub fn new(graph: &'g ComputedGraph<'g>, forest: &[Edge]) -> Self {
        let (ranks, steps) = line_up(graph.vertices, forest);
        let mut exponents = vec![steps];
        for stride in (0..graph.vertices.ilog2()).map(|level| 1 << level) {
            let below = &exponents[exponents.len() - 1];
            exponents.push(below.iter().zip(&below[stride..]).map(|(a, b)| *a.min(b)).collect());
        }
        let spans = graph.kd_tree().map(|tree| tree.spans(&ranks));
        let margin = 53 + (3.0 * (graph.vertices as f64).log2()).ceil() as u16;
        Self { graph, ranks, exponents, spans, margin }
    }

    /// No edge below this weight is near, among the vertices whose ranks lie in this span and `own`.
    #[inline]
    fn least_weight(&self, own: u32, [first, last]: [u32; 2]) -> f64 {
        let first = first.min(own) as usize;
        let last = last.max(own) as usize;
        let Some(level) = (last - first).checked_ilog2() else { return f64::INFINITY };
        let row = &self.exponents[level as usize];
        let exponent = row[first].min(row[last - (1 << level)]);
        f64::from_bits(u64::from(exponent.saturating_sub(self.margin)) << 52).max(f64::MIN_POSITIVE)
    }

    /// The near pairs in which `source` is the smaller end, ascending.
    fn pairs_from(&self, source: usize) -> Vec<[u32; 2]> {
        let own = self.ranks[source];
        let mut pairs = Vec::new();
        let mut meet = |target: usize, weight: f64| {
            if target > source && weight >= self.least_weight(own, [self.ranks[target]; 2]) {
                pairs.push([source as u32, target as u32]);
            }
        };
        if let Some((tree, spans)) = self.graph.kd_tree().zip(self.spans.as_ref()) {
            let place = tree.place_of(source);
            tree.descend(&mut |cell| {
                let ceiling = tree.ceiling(place, cell);
                if let Some(other) = cell.single() {
                    meet(tree.number_at(other), ceiling);
                }
                cell.size() > 1 && ceiling >= self.least_weight(own, spans[cell])
            });
        } else {
            let mut weights = [0.0; 32 * EdgeRun::LENGTH];
            for first in (source + 1..self.graph.vertices).step_by(weights.len()) {
                let length = weights.len().min(self.graph.vertices - first);
                (self.graph.weigh_row)(source, first, &mut weights[..length]);
                (first..)
                    .zip(&weights[..length])
                    .for_each(|(target, &weight)| meet(target, weight));
            }
        }
        pairs.sort_unstable();
        pairs
    }

    /// About how many pairs are near.
    pub fn expected_pairs(&self) -> f64 {
        let vertices = self.graph.vertex_count();
        // Multiples of a prime fall evenly, whatever the period of the input's order.
        let sources = (0..GLIMPSE).into_par_iter().map(|index| index * 2_147_483_647 % vertices);
        let found: usize = sources.map(|source| self.pairs_from(source).len()).sum();
        found as f64 * vertices as f64 / GLIMPSE as f64
    }

    /// The near pairs, ascending.
    pub fn pairs(&self) -> Vec<[u32; 2]> {
        let rows: Vec<_> = (0..self.graph.vertices)
            .into_par_iter()
            .map(|source| self.pairs_from(source))
            .collect();
        rows.concat()
    }
}

/// Kruskal's algorithm, with each component as a list, and each merge as one list behind the other. It gives each
/// vertex's rank, and the exponent of the weight at each step, which is 0 between components.
fn line_up(vertices: usize, forest: &[Edge]) -> (Vec<u32>, Vec<u16>) {
    let exponent = |edge: &Edge| (edge.weight.to_bits() >> 52) as u16;
    let mut edges =
        Vec::from_iter(forest.iter().map(|edge| (exponent(edge), [edge.source, edge.target])));
    edges.par_sort_unstable_by(|a, b| b.cmp(a));
    let mut joined = UnionFind::<usize>::new(vertices);
    // By leader, the first and the last of its list. By vertex, the next, and the exponent of that step.
    let mut lists = Vec::from_iter((0..vertices).map(|vertex| [vertex; 2]));
    let mut steps = vec![(None, 0); vertices];
    for (exponent, ends) in edges {
        let [front, back] = ends.map(|end| lists[joined.find_mut(end)]);
        steps[front[1]] = (Some(back[0]), exponent);
        joined.union(ends[0], ends[1]);
        lists[joined.find_mut(ends[0])] = [front[0], back[1]];
    }
    let mut ranks = vec![0; vertices];
    let mut exponents = Vec::with_capacity(vertices);
    for leader in (0..vertices).filter(|&vertex| joined.find(vertex) == vertex) {
        for vertex in std::iter::successors(Some(lists[leader][0]), |&vertex| steps[vertex].0) {
            ranks[vertex] = exponents.len() as u32;
            exponents.push(steps[vertex].1);
        }
    }
    (ranks, exponents)
}
