//! A preconditioner for the covariance of the edges.
//!
//! Its diagonal misses one kind of direction. Where heavy edges join s vertices, a tree nearly always
//! has s − 1 of them, so raising them all together changes next to nothing. Their number is a sum of
//! independent random numbers, whose variance is at most the mean shortfall from s − 1. Such sets turn up as
//! Kruskal's algorithm joins the heaviest edges, and each that matters gets a term of its own.

use ust_graph::Graph;
use ust_graph::petgraph::unionfind::UnionFind;

use super::polytope::heaviest_first;
use super::problem::Point;

/// A set gets a term if its parts overstate its variance by this much.
const OVERSTATED: f64 = 4.0;

/// By edge, heaviest first.
pub(super) struct Clusters(Vec<Cluster>);

/// An edge, with the heavier edges that are connected to it.
struct Cluster {
    id: usize,
    /// The next one that holds it.
    parent: Option<usize>,
    /// The reciprocals of the damped variances of the edge and of the set, or zero for no term.
    of_edge: f64,
    of_set: f64,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The latest cluster of these vertices.
    top: Option<usize>,
    shortfall: f64,
    damping: f64,
    /// The set's variance as the terms so far have it.
    stated: f64,
}

impl Clusters {
    pub fn new(targets: &Graph, point: &Point, damping: f64) -> Self {
        let edges = heaviest_first(targets, &point.logs);
        let mut sets = UnionFind::<usize>::new(targets.vertex_count());
        let mut tallies = vec![Tally::default(); targets.vertex_count()];
        let mut clusters = Vec::<Cluster>::with_capacity(edges.len());
        for edge in edges {
            let marginal = point.marginals[edge.id];
            let damping = damping * edge.weight;
            let variance = marginal * (1.0 - marginal) + damping;
            let [a, b] = [edge.source, edge.target].map(|end| sets.find_mut(end));
            let (parts, room) = if sets.union(a, b) { (&[a, b][..], 1.0) } else { (&[a][..], 0.0) };
            let top = Some(clusters.len());
            let mut tally = Tally { top, shortfall: room - marginal, damping, stated: variance };
            for part in parts.iter().map(|&part| tallies[part]) {
                tally.shortfall += part.shortfall;
                tally.damping += part.damping;
                tally.stated += part.stated;
                if let Some(child) = part.top {
                    clusters[child].parent = top;
                }
            }
            let of_all = tally.shortfall.max(0.0) + tally.damping;
            let mut of_set = 0.0;
            if OVERSTATED * of_all < tally.stated {
                (tally.stated, of_set) = (of_all, reciprocal(of_all));
            }
            tallies[sets.find_mut(a)] = tally;
            clusters.push(Cluster {
                id: edge.id,
                parent: None,
                of_edge: reciprocal(variance),
                of_set,
            });
        }
        Self(clusters)
    }

    /// Each term adds to its edges their sum over its variance.
    pub fn apply(&self, residual: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.0.len()];
        for (place, cluster) in self.0.iter().enumerate() {
            sums[place] += residual[cluster.id];
            if let Some(parent) = cluster.parent {
                sums[parent] += sums[place];
            }
        }
        let (mut shifts, mut step) = (vec![0.0; self.0.len()], vec![0.0; residual.len()]);
        for (place, cluster) in self.0.iter().enumerate().rev() {
            let inherited = cluster.parent.map_or(0.0, |parent| shifts[parent]);
            shifts[place] = inherited + sums[place] * cluster.of_set;
            step[cluster.id] = shifts[place] + residual[cluster.id] * cluster.of_edge;
        }
        step
    }
}

fn reciprocal(variance: f64) -> f64 {
    if variance.is_normal() { variance.recip() } else { 0.0 }
}
