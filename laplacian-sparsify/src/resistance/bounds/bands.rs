//! Upper bounds and certificates in [bands](crate::resistance::bands).
//!
//! Dropping edges only raises resistances, so here a fixed ratio will do for that. What contraction
//! takes away is added back, as the *pad*.

use ust_graph::{Graph, Seed};

use super::degree_sketch::{DegreeSketch, Recipe};
use super::largest_ratio;
use crate::resistance::bands::{Band, Banding};
use crate::resistance::workers::Workers;
use crate::{Error, Solver};

/// How far below its bottlenecks a band's edges reach. Less would loosen the bounds.
const MARGIN: f64 = 1e3;
/// The ratio of the bottlenecks in the heaviest band. With the margin, one sketch can still take it.
const TOP_WIDTH: f64 = 1e8;
/// The pad, as a share of the least resistance that the band answers for.
const PAD: f64 = 0.05;
/// What a certificate may contract of its draws, as a share of the pad. No g is below this.
const LEAK: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct BandedBounds {
    graph: Graph,
    /// Heaviest first.
    pub(super) layers: Vec<Layer>,
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub band: Band,
    pub far: DegreeSketch,
    /// Lighter edges are dropped.
    cut: f64,
    pad: f64,
}

impl Layer {
    /// What is added to each bound. One pad makes up for the band's contraction, and one for a certificate's.
    #[inline]
    pub fn floor(&self) -> f64 {
        2.0 * self.pad
    }
}

impl BandedBounds {
    pub fn new(
        graph: &Graph,
        banding: &Banding<'_>,
        recipe: Recipe,
        stream_seed: Seed,
        workers: &dyn Workers,
    ) -> Result<Self, Error> {
        let mut layers = Vec::new();
        for (number, range) in (0..).zip(banding.ranges_with_first(TOP_WIDTH)) {
            let cut = range.lightest / MARGIN;
            let pad = PAD * banding.least_resistance(range);
            let (band, minor) = banding.band(range, pad, cut)?;
            let stream_seed = stream_seed.index(number);
            let far = DegreeSketch::new(
                &minor,
                &Solver::quickest(&minor, stream_seed)?,
                recipe,
                stream_seed,
                workers,
            )?;
            layers.push(Layer { band, far, cut, pad });
        }
        Ok(Self { graph: graph.clone(), layers })
    }

    /// Every band that joins a pair bounds it, and this is the least of those bounds.
    #[inline]
    pub fn between(&self, u: usize, v: usize) -> f64 {
        let mut least = f64::INFINITY;
        for layer in &self.layers {
            // Pads grow from band to band.
            if layer.floor() >= least {
                break;
            } else if let Some((a, b)) = layer.band.rows(u, v) {
                least =
                    least.min(layer.floor() + if a == b { 0.0 } else { layer.far.between(a, b) });
            }
        }
        least
    }

    /// In each band, contracts the draws' own heaviest edges in both graphs, and compares what is
    /// left. With λ as the largest ratio there, R_Z ≤ λ·(r − pad) + LEAK·pad ≤ max(λ, LEAK)·r.
    pub fn certify(&self, draws: &Graph, failure: f64, stream_seed: Seed) -> Result<f64, Error> {
        let banding = Banding::new(draws);
        let failure = failure / self.layers.len() as f64;
        let mut largest = LEAK;
        for (number, layer) in (0..).zip(&self.layers) {
            let mut minor = banding.contract(LEAK * layer.pad)?;
            let own = minor.edges(&self.graph, layer.cut);
            // All the draws that are dropped weigh little beside any edge that the band keeps.
            let drawn = minor.edges(draws, LEAK * layer.cut / draws.edge_count() as f64);
            let own = minor.graph(own)?;
            let drawn = minor.graph(drawn)?;
            let parts = drawn.components();
            if own.edges().any(|edge| parts.of(edge.source) != parts.of(edge.target)) {
                return Ok(f64::INFINITY);
            } else if own.edge_count() > 0 {
                largest =
                    largest.max(largest_ratio(&own, &drawn, failure, stream_seed.index(number))?);
            }
        }
        Ok(largest)
    }

    #[cfg(feature = "bcc")]
    pub fn estimate(&self, u: usize, v: usize) -> f64 {
        let within = |layer: &Layer| layer.band.rows(u, v).map(|(a, b)| layer.far.estimate(a, b));
        self.layers.iter().find_map(within).unwrap_or(f64::INFINITY)
    }

    #[cfg(feature = "bcc")]
    pub fn coordinates(&self) -> impl Iterator<Item = &f64> {
        self.layers.iter().flat_map(|layer| layer.far.coordinates())
    }
}
