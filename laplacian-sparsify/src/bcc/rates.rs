//! The rate w·r of an edge, and how its two ends share it.
//!
//! With s = 1/D_u + 1/D_v, the part w·min(r, 2s) is split in proportion to the two terms of s. A
//! vertex's shares of that add up to about 1, and at most 2, hubs included. Only the *rest*,
//! w·(r − 2s), needs an owner, and most edges have none.

use bcc_model::{Network, plumbing};
use ust_graph::cells::KdTree;
use ust_graph::scan::EdgeRun;
use ust_graph::sys::prefetch;
use ust_graph::{Graph, Incidence, Seed};

use super::agreed;
use super::cells::CellRates;
use super::regions::Regions;
use crate::linalg::scale::Scale;
use crate::{Error, ResistanceBounds};

/// A vertex's bounds on rests may add up to this before exact ones are worked out.
const LOOSE_LOAD: f64 = 0.1;

/// Weights and resistances are in the unit of `scale`.
#[derive(Clone, Debug)]
pub(super) struct Rates {
    pub scale: Scale,
    pub bounds: ResistanceBounds,
    /// Where they give a bound, it is r.
    regions: Option<Regions>,
    /// On a kernel's points, these take their place.
    pub cells: Option<CellRates>,
    /// 1/D.
    inverse_degrees: Vec<f64>,
    /// For each vertex, a number such that a pair's min(r/s, 2) is at most the larger of its two.
    pub slacks: Vec<f64>,
    /// For each vertex, a number such that a pair's r − 2s is at most the sum of its two.
    pub surpluses: Vec<f64>,
}

impl Rates {
    /// From proved bounds on the resistances of a sparsifier.
    pub fn proved<G: Incidence>(
        network: &mut Network<'_, G>,
        sparsifier: &Graph,
        scale: Scale,
        failure: f64,
        seed: Seed,
    ) -> Result<Self, Error> {
        let bounds = ResistanceBounds::proved(sparsifier, failure, Seed::new(seed.bits()), network);
        let rates = Self::new(agreed(network, bounds)?, scale, plumbing::points(network));
        network.lap("resistances");
        Ok(rates)
    }

    pub fn new(bounds: ResistanceBounds, scale: Scale, points: Option<&KdTree>) -> Self {
        let inverse_degrees = bounds.inverse_degrees().to_vec();
        let mut slacks = Vec::new();
        let mut surpluses = Vec::new();
        for (spare, &inverse_degree) in bounds.spares().into_iter().zip(&inverse_degrees) {
            // A vertex with no edges has an infinite 1/D, and is in no pair.
            let spare = if inverse_degree.is_finite() { spare } else { 0.0 };
            slacks.push(1.0 + (spare / inverse_degree).min(1.0));
            surpluses.push(spare - inverse_degree);
        }

        let mut rates =
            Self { scale, bounds, regions: None, cells: None, inverse_degrees, slacks, surpluses };
        if let Some(tree) = points {
            rates.cells = Some(CellRates::new(tree, &rates));
        } else if rates.has_rests() {
            let has_surplus = Vec::from_iter(rates.surpluses.iter().map(|&surplus| surplus > 0.0));
            rates.regions = Some(Regions::new(&rates.bounds, &has_surplus));
        }
        rates
    }

    pub fn vertex_count(&self) -> usize {
        self.inverse_degrees.len()
    }

    /// A bound on the sum of the rests at any vertex, given the true degrees.
    pub fn largest_load(&self, degrees: &[f64]) -> f64 {
        let largest = self.surpluses.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let loads =
            self.surpluses.iter().zip(degrees).map(|(own, degree)| degree * (own + largest));
        loads.fold(0.0, f64::max)
    }

    /// Whether any edge can have a rest.
    pub fn has_rests(&self) -> bool {
        self.surpluses.iter().any(|&surplus| surplus > 0.0)
    }

    /// The sum of [`Rates::load`] over these edges at `source`, if the cheap bound serves for each.
    #[inline]
    pub fn loose_load(&self, source: usize, run: EdgeRun<'_>) -> Option<f64> {
        let own = self.surpluses[source];
        let others = run.of(&self.surpluses);
        let load =
            |place: usize| self.scale.apply(run.weights[place]) * larger(own + others[place], 0.0);
        run.all(|place| self.is_loose(load(place))).then(|| run.sum(load))
    }

    #[inline(always)]
    fn is_loose(&self, load: f64) -> bool {
        load * self.surpluses.len() as f64 <= LOOSE_LOAD
    }

    #[inline]
    pub fn inverse_degree(&self, vertex: usize) -> f64 {
        self.inverse_degrees[vertex]
    }

    /// Whether none of these edges at `source` has a rest.
    #[inline]
    pub fn is_idle(&self, source: usize, run: EdgeRun<'_>) -> bool {
        let own = self.surpluses[source];
        let others = run.of(&self.surpluses);
        run.all(|place| own + others[place] <= 0.0)
    }

    /// A bound on min(r/s, 2).
    #[inline]
    pub fn slack(&self, u: usize, v: usize) -> f64 {
        larger(self.slacks[u], self.slacks[v])
    }

    /// The sum of the scaled weights times their slacks.
    #[inline]
    pub fn slack_weight(&self, source: usize, run: EdgeRun<'_>) -> f64 {
        let own = self.slacks[source];
        let others = run.of(&self.slacks);
        run.sum(|place| self.scale.apply(run.weights[place]) * larger(own, others[place]))
    }

    /// Asks for what the rate of an edge to this vertex will read.
    #[inline]
    pub fn prefetch(&self, vertex: usize) {
        prefetch(&self.inverse_degrees, vertex);
        prefetch(&self.surpluses, vertex);
        self.bounds.prefetch(vertex);
    }

    /// r, in its two parts min(r, 2s) and the rest.
    #[inline]
    pub fn parts(&self, u: usize, v: usize) -> (f64, f64) {
        let near = self.inverse_degrees[u] + self.inverse_degrees[v];
        let own = || self.bounds.between(u, v);
        let whole = self.shared(u, v).map_or_else(own, |shared| shared.max(near));
        let whole = whole.min(2.0 * near + self.surpluses[u] + self.surpluses[v]).max(near);
        (whole.min(2.0 * near), (whole - 2.0 * near).max(0.0))
    }

    #[inline(always)]
    fn shared(&self, u: usize, v: usize) -> Option<f64> {
        self.regions.as_ref()?.between(u, v)
    }

    /// A bound on the rest of an edge of this scaled weight, the same from both ends. It is the
    /// rest itself unless a cheap bound is small.
    #[inline(always)]
    pub fn load(&self, u: usize, v: usize, weight: f64) -> f64 {
        let surplus = self.surpluses[u] + self.surpluses[v];
        if surplus <= 0.0 {
            0.0
        } else if self.is_loose(weight * surplus) {
            weight * surplus
        } else if let Some(shared) = self.shared(u, v) {
            weight * larger(shared - 2.0 * (self.inverse_degrees[u] + self.inverse_degrees[v]), 0.0)
        } else {
            weight * self.rest(u, v)
        }
    }

    #[inline(never)]
    pub fn rest(&self, u: usize, v: usize) -> f64 {
        self.parts(u, v).1
    }
}

/// One instruction, where `f64::max` must look for NaN.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
