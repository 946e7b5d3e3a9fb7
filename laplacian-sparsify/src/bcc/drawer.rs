use bcc_model::{Association, Board, Link, Network, Vertex, plumbing};
use rand::{Rng, RngExt};
use rand_distr::Exp1;
use ust_graph::scan::EdgeRun;
use ust_graph::{Graph, Incidence, Seed};

use super::draws::{Draws, deal};
use super::poisson::poisson;
use super::rates::Rates;
use super::{Approximation, agreed};
use crate::{Error, ResistanceBounds};

/// If no vertex has more rest than this, both ends draw half of it, and no owners are needed.
const SHARED_UP_TO: f64 = 0.25;

/// From this mean on, one Poisson number is quicker than a coin for each arrival.
const BULK_FROM: f64 = 16.0;

/// Draws Poisson(λ·w·r) copies of every edge, and makes them public without their weights.
///
/// A copy weighs 1/r, in which the edge's own weight has cancelled. r is a public function of the
/// two ends, in a unit of the drawer's choosing, so parallel edges are one pair here.
#[derive(Clone, Debug)]
pub struct Drawer {
    rates: Rates,
    /// What the rests are multiplied by. Only an estimator makes it less than 1.
    damping: f64,
    /// With none, both ends draw half of a rest.
    owners: Option<Association>,
    /// Of the graph, where it is known.
    mean_degree: f64,
}

impl Drawer {
    /// Bounds the resistances of a sparsifier with a fresh sketch, which fails with probability
    /// `failure`. Then finds owners for the rests, as stage `association`.
    ///
    /// # Errors
    /// A solve or an exchange fails, or the processes round differently.
    pub fn new<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        sparsifier: &Approximation,
        failure: f64,
    ) -> Result<Self, Error> {
        let seed = board.seed().purpose("drawer");
        let bounds =
            ResistanceBounds::proved(&sparsifier.graph, failure, Seed::new(seed.bits()), network);
        let rates = Rates::new(agreed(network, bounds)?, sparsifier.scale);
        network.lap("resistances");
        let mean_degree = 2.0 * board.edge_count() as f64 / network.vertex_count().max(1) as f64;
        let drawer =
            Self::associate(network, "association", rates, f64::INFINITY, seed.purpose("owner"))?;
        Ok(Self { mean_degree, ..drawer })
    }

    /// If the rests add up to more than `most`, they are scaled down to half of that.
    pub(super) fn associate<G: Incidence>(
        network: &mut Network<'_, G>,
        stage: &'static str,
        rates: Rates,
        most: f64,
        ties: Seed,
    ) -> Result<Self, Error> {
        let totals = announce_rests(network, stage, &rates)?;
        let total = totals.iter().sum::<f64>() / 2.0;
        let damping = if total > most { most / 2.0 / total } else { 1.0 };
        let mut drawer = Self { rates, damping, owners: None, mean_degree: f64::INFINITY };
        if totals.iter().any(|total| total * damping > SHARED_UP_TO) {
            let load = |link: &Link| Some(drawer.load(link)).filter(|&load| load > 0.0);
            let is_idle = |source: usize, run: EdgeRun<'_>| drawer.rates.is_idle(source, run);
            drawer.owners =
                Some(plumbing::screened_association(network, stage, ties, is_idle, load)?);
        }
        Ok(drawer)
    }

    /// One exchange that makes public the draws of this many steps, each at this rate.
    ///
    /// A vertex announces the copies of all steps together. Dealt uniformly to the steps by public
    /// random numbers, they are independent Poisson counts.
    ///
    /// # Errors
    /// The exchange fails.
    pub fn draw<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        stage: &'static str,
        rate: f64,
        steps: usize,
        seed: Seed,
    ) -> Result<Draws, Error> {
        // A vertex has about 1.25 copies for each unit of the rate, and no more than it has pairs.
        let vertices = network.vertex_count() as f64;
        let needed = 10.0 * steps as f64 * vertices * (1.25 * rate).min(self.mean_degree + 1.0);
        let fits = crate::memory::check("the walk's draws", needed as u64, None, "raise epsilon");
        let agreement = network.agree("whether the draws fit in memory", fits.is_ok().into());
        fits?;
        agreement?;
        self.draw_among(network, stage, (rate, steps), seed, |_| true)
    }

    pub(super) fn draw_among<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        stage: &'static str,
        (rate, steps): (f64, usize),
        seed: Seed,
        is_wanted: impl Fn(&Link) -> bool + Sync,
    ) -> Result<Draws, Error> {
        let [private, public] = ["private", "deal"].map(|name| seed.purpose(name));
        let rows = plumbing::gather_targets(
            network,
            stage,
            |vertex| {
                let mut rng = private.index(vertex.id() as u64).rng();
                self.draw_row(vertex, rate * steps as f64, &is_wanted, &mut rng)
            },
            |sender, tallies| deal(tallies, steps, &mut public.index(sender as u64).rng()),
        )?;
        Ok(Draws::new(rows))
    }

    /// r, for two different vertices of one component.
    #[inline]
    pub fn resistance(&self, u: usize, v: usize) -> f64 {
        let (near, rest) = self.rates.parts(u, v);
        near + self.damping * rest
    }

    /// w·r: the mean number of this edge's copies at rate 1.
    pub fn overestimate(&self, link: &Link) -> f64 {
        self.rates.scale.apply(link.weight) * self.resistance(link.source, link.target)
    }

    /// The weight of each pair's copies together. One copy weighs 1/r.
    pub fn weights_of(&self, copies: impl Iterator<Item = (usize, usize, u64)>) -> Vec<f64> {
        copies.map(|(u, v, count)| count as f64 / self.resistance(u, v)).collect()
    }

    /// The graph of these copies. A pair's place is its edge's id.
    ///
    /// # Errors
    /// There are too many, or a weight overflows.
    pub fn graph_of(
        &self,
        copies: impl Iterator<Item = (usize, usize, u64)>,
        weights: &[f64],
    ) -> Result<Graph, Error> {
        let edges = Vec::from_iter(copies.zip(weights).map(|((u, v, _), &weight)| (u, v, weight)));
        Ok(Graph::from_edges(self.rates.vertex_count(), edges)?)
    }

    /// As [`ResistanceBounds::certify`], against r.
    pub fn certify(&self, draws: &Graph, failure: f64, seed: Seed) -> Result<f64, Error> {
        match &self.rates.bounds {
            Some(bounds) if !self.is_damped() => bounds.certify(draws, failure, seed.bits()),
            _ => Ok(f64::INFINITY),
        }
    }

    fn is_damped(&self) -> bool {
        self.damping < 1.0
    }

    #[inline(always)]
    fn load(&self, link: &Link) -> f64 {
        self.damping
            * self.rates.load(link.source, link.target, self.rates.scale.apply(link.weight))
    }

    /// Draws the copies that a vertex announces: Poisson(`mean`·share) for each of its edges.
    ///
    /// It is Lewis and Shedler's thinning. One Poisson process runs along the edges, at a ceiling on
    /// their shares that is cheap to find. So most edges need no random number and no sketch.
    fn draw_row<G: Incidence>(
        &self,
        vertex: &Vertex<'_, G>,
        mean: f64,
        is_wanted: impl Fn(&Link) -> bool,
        rng: &mut impl Rng,
    ) -> Vec<(usize, u64)> {
        let mut tallies = Vec::new();
        // How much of the process is left before its next arrival.
        let mut wait: f64 = rng.sample(Exp1);
        let skip_run = |wait: &mut f64, run: EdgeRun<'_>| self.skip(vertex.id(), run, mean, wait);
        plumbing::scan_links(vertex, &mut wait, skip_run, |wait, link, _| {
            let count = self.copies_of(&link, mean, wait, rng);
            if count > 0 && is_wanted(&link) {
                add_tally(&mut tallies, link.target, count);
            }
        });
        tallies
    }

    /// Passes a whole run of edges at once, if none has a rest and no arrival falls on them.
    #[inline(always)]
    fn skip(&self, source: usize, run: EdgeRun<'_>, mean: f64, wait: &mut f64) -> bool {
        let ceilings = self.rates.slack_weight(source, run) * self.rates.inverse_degree(source);
        let left = *wait - mean * ceilings;
        let passes = left >= 0.0 && self.rates.is_idle(source, run);
        *wait = if passes { left } else { *wait };
        passes
    }

    /// Runs the process over one edge, and keeps each arrival with the share over the ceiling.
    #[inline(always)]
    fn copies_of(&self, link: &Link, mean: f64, wait: &mut f64, rng: &mut impl Rng) -> u64 {
        let rates = &self.rates;
        // The share is at least w/D, and at most that with its slack, plus the rest.
        let least = rates.scale.apply(link.weight) * rates.inverse_degree(link.source);
        let load = self.load(link);
        let ceiling = least * rates.slack(link.source, link.target) + load;
        *wait -= mean * ceiling;
        if *wait < 0.0 {
            let arrivals = Arrivals { sure: least / ceiling, later: -*wait };
            let count = arrivals.thinned(|| self.share(link, least, load) / ceiling, rng);
            *wait = rng.sample(Exp1);
            return count;
        }
        0
    }

    /// The part of w·r that the link's source draws. The two ends' parts add up to all of it.
    fn share(&self, link: &Link, least: f64, load: f64) -> f64 {
        let u = link.source;
        let v = link.target;
        let (near, rest) = self.rates.parts(u, v);
        let owned = match &self.owners {
            None => 0.5,
            Some(owners) => f64::from(u8::from(load > 0.0 && owners.owns(link, load))),
        };
        let rest = self.rates.scale.apply(link.weight) * self.damping * rest;
        least * (near / (self.rates.inverse_degree(u) + self.rates.inverse_degree(v)))
            + owned * rest
    }
}

/// Parallel edges follow each other, and share one tally.
fn add_tally(tallies: &mut Vec<(usize, u64)>, target: usize, count: u64) {
    match tallies.last_mut() {
        Some((last, sum)) if *last == target => *sum += count,
        _ => tallies.push((target, count)),
    }
}

/// One arrival on an edge, and a Poisson number of others after it.
struct Arrivals {
    /// An arrival is kept with at least this probability.
    sure: f64,
    /// The mean number of the others.
    later: f64,
}

impl Arrivals {
    /// How many are kept, each with the probability `chance`, which is dear to work out.
    #[inline(never)]
    fn thinned(self, chance: impl Fn() -> f64, rng: &mut impl Rng) -> u64 {
        if self.later >= BULK_FROM {
            let chance = chance();
            let others = poisson(self.later * chance, rng);
            return u64::from(rng.random::<f64>() < chance) + others;
        }
        let mut left = self.later;
        let mut known = None;
        let mut kept = 0;
        while left >= 0.0 {
            let coin = rng.random::<f64>();
            kept += u64::from(coin < self.sure || coin < *known.get_or_insert_with(&chance));
            left -= rng.sample::<f64, _>(Exp1);
        }
        kept
    }
}

/// Each vertex's sum of rests, to a quarter of a doubling. If no edge can have one, all know it.
fn announce_rests<G: Incidence>(
    network: &mut Network<'_, G>,
    stage: &'static str,
    rates: &Rates,
) -> Result<Vec<f64>, Error> {
    /// The float 2⁻¹², cut to its exponent and two more bits. Less than that counts as that.
    const LEAST: u64 = (1023 - 12) << 2;
    if !rates.has_rests() {
        plumbing::pass(network, stage);
        return Ok(Vec::new());
    }
    let write = |vertex: &Vertex<'_, G>, writer: &mut bcc_model::Writer| {
        let mut total = 0.0;
        let is_idle = |_: &mut f64, run: EdgeRun<'_>| rates.is_idle(vertex.id(), run);
        plumbing::scan_links(vertex, &mut total, is_idle, |total, link, _| {
            *total += rates.load(link.source, link.target, rates.scale.apply(link.weight));
        });
        writer.bits((total.to_bits() >> 50).saturating_sub(LEAST).min(255), 8);
    };
    Ok(network
        .broadcast(stage, write, |_, reader| Ok(f64::from_bits((reader.bits(8)? + LEAST) << 50)))?)
}
