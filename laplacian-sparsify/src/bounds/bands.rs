//! Bounds and certificates for weights so far apart that potentials would drown in rounding.
//!
//! A band answers for the pairs whose bottleneck, the lightest edge on their path in the maximum
//! forest, lies in its range. It drops far lighter edges, which only raises resistances. It
//! contracts far heavier edges of the forest, which lowers a resistance by at most the sum of their
//! own, since a unit flow can be carried on across them. That sum is added back, as *pad*.

use ust_graph::{Components, Edge, Graph, Seed};

use super::far::{Far, Recipe};
use super::largest_ratio;
use crate::workers::Workers;
use crate::{Error, Solver};

/// The range of bottlenecks that a band answers for.
const WIDTH: f64 = 1e4;
/// How far below that range its edges reach.
const MARGIN: f64 = 1e3;
/// The pad, as a share of the least resistance that the band answers for.
const PAD: f64 = 0.05;
/// What a certificate may contract of its draws, as a share of the pad. No g is below this.
const LEAK: f64 = 0.01;

#[derive(Clone, Debug)]
pub(super) struct Bands {
    graph: Graph,
    /// Heaviest first.
    bands: Vec<Band>,
}

#[derive(Clone, Debug)]
struct Band {
    /// The pairs that this band, or one before it, answers for.
    joined: Components,
    /// Where each vertex is in the sketch.
    rows: Vec<u32>,
    far: Far,
    /// Lighter edges are dropped.
    cut: f64,
    pad: f64,
}

/// Numbers the classes of a contraction as they are met, so that idle ones take no room.
struct Minor {
    classes: Components,
    numbers: Vec<u32>,
    count: u32,
}

impl Bands {
    /// `forest` is the graph's maximum forest, heaviest first.
    pub fn new(
        graph: &Graph,
        forest: &[Edge],
        recipe: Recipe,
        coins: Seed,
        workers: &dyn Workers,
    ) -> Result<Self, Error> {
        let (vertices, mut bands, mut floor) = (graph.vertex_count(), Vec::new(), f64::INFINITY);
        while let Some(top) = forest.iter().map(|edge| edge.weight).find(|&weight| weight < floor) {
            floor = top / WIDTH;
            let cut = floor / MARGIN;
            // Some cut between such a pair has only edges up to `top`, and so at most this weight.
            let across: f64 = graph.edges().map(|edge| edge.weight).filter(|&w| w <= top).sum();
            let pad = PAD / across;
            let mut minor = Minor::new(vertices, heaviest_within(forest, pad))?;
            let edges = minor.edges(graph, cut);
            let (graph, coins) = (minor.graph(edges)?, coins.index(bands.len() as u64));
            let far = Far::new(&graph, &Solver::quickest(&graph, coins)?, recipe, coins, workers)?;
            let answered = forest.partition_point(|edge| edge.weight >= floor);
            let joined = components(vertices, &forest[..answered])?;
            bands.push(Band { joined, rows: minor.rows(), far, cut, pad });
        }
        Ok(Self { graph: graph.clone(), bands })
    }

    /// One pad makes up for the band's contraction, and one for a certificate's.
    #[inline]
    pub fn between(&self, u: usize, v: usize) -> f64 {
        match self.bands.iter().find(|band| band.joined.of(u) == band.joined.of(v)) {
            Some(Band { rows, far, pad, .. }) => {
                far.between(rows[u] as usize, rows[v] as usize) + 2.0 * pad
            }
            None => f64::INFINITY,
        }
    }

    /// In each band, contracts the draws' own heaviest edges in both graphs, and compares what is
    /// left. With λ as the largest ratio there, R_Z ≤ λ·(r − pad) + LEAK·pad ≤ max(λ, LEAK)·r.
    pub fn certify(&self, draws: &Graph, failure: f64, coins: Seed) -> Result<f64, Error> {
        let forest =
            Vec::from_iter(draws.maximum_forest().into_iter().flat_map(|id| draws.edge(id)));
        let (failure, mut largest) = (failure / self.bands.len() as f64, LEAK);
        for (number, band) in (0..).zip(&self.bands) {
            let contracted = heaviest_within(&forest, LEAK * band.pad);
            let mut minor = Minor::new(draws.vertex_count(), contracted)?;
            let own = minor.edges(&self.graph, band.cut);
            // All the draws that are dropped weigh little beside any edge that the band keeps.
            let drawn = minor.edges(draws, LEAK * band.cut / draws.edge_count() as f64);
            let (own, drawn) = (minor.graph(own)?, minor.graph(drawn)?);
            let parts = drawn.components();
            if own.edges().any(|edge| parts.of(edge.source) != parts.of(edge.target)) {
                return Ok(f64::INFINITY);
            } else if own.edge_count() > 0 {
                largest = largest.max(largest_ratio(&own, &drawn, failure, coins.index(number))?);
            }
        }
        Ok(largest)
    }

    #[cfg(feature = "bcc")]
    pub fn coordinates(&self) -> impl Iterator<Item = &f64> {
        self.bands.iter().flat_map(|band| band.far.coordinates())
    }
}

impl Minor {
    fn new(vertices: usize, contracted: &[Edge]) -> Result<Self, Error> {
        let classes = components(vertices, contracted)?;
        Ok(Self { numbers: vec![u32::MAX; classes.count()], classes, count: 0 })
    }

    /// The edges from this weight up that join two classes.
    fn edges(&mut self, graph: &Graph, least: f64) -> Vec<(usize, usize, f64)> {
        let mut edges = Vec::new();
        for edge in graph.edges().filter(|edge| edge.weight >= least) {
            let (source, target) = (self.classes.of(edge.source), self.classes.of(edge.target));
            if source != target {
                edges.push((self.number(source), self.number(target), edge.weight));
            }
        }
        edges
    }

    fn number(&mut self, class: usize) -> usize {
        if self.numbers[class] == u32::MAX {
            self.numbers[class] = self.count;
            self.count += 1;
        }
        self.numbers[class] as usize
    }

    fn graph(&self, edges: Vec<(usize, usize, f64)>) -> Result<Graph, Error> {
        Ok(Graph::from_edges(self.count as usize, edges)?)
    }

    fn rows(&self) -> Vec<u32> {
        let vertices = self.classes.sizes().sum();
        (0..vertices).map(|vertex| self.numbers[self.classes.of(vertex)]).collect()
    }
}

/// The longest start of `forest` whose resistances add up to at most `allowance`.
fn heaviest_within(forest: &[Edge], allowance: f64) -> &[Edge] {
    let mut spent = 0.0;
    for (count, edge) in forest.iter().enumerate() {
        spent += edge.weight.recip();
        if spent > allowance {
            return &forest[..count];
        }
    }
    forest
}

fn components(vertices: usize, edges: &[Edge]) -> Result<Components, Error> {
    let edges = edges.iter().map(|edge| (edge.source, edge.target, 1.0));
    Ok(Graph::from_edges(vertices, edges)?.components())
}
