use bcc_model::{Board, Link, Network, Vertex, plumbing};
use rand::{Rng, RngExt};
use rand_distr::Exp1;
use ust_graph::cells::Cell;
use ust_graph::scan::EdgeRun;
use ust_graph::{Graph, Incidence, Seed};

use super::Approximation;
use super::cells::{CellRates, Means};
use super::draws::{Draws, add_tally, deal};
use super::poisson::poisson;
use super::rates::Rates;
use super::refining::Refining;
use super::rests::{ASSOCIATION, Rests, Split};
use crate::Error;

/// If no vertex's halves of the rests add up to more than this, no owners are needed.
const HALVED_UP_TO: f64 = 0.125;

/// The same for rests that are split by thinnest cuts. The paper's association allows as much in each pass.
const SPLIT_UP_TO: f64 = 16.0;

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
    split: Split,
    /// Of the graph, where it is known.
    mean_degree: f64,
    /// The share of a level's copies that fell on a pair which had one already, where that is known.
    repeats: f64,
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
        let rates = Rates::proved(network, &sparsifier.graph, sparsifier.scale, failure, seed)?;
        let rests = Rests::announce(network, ASSOCIATION, rates, sparsifier.cuts.as_ref())?;
        Self::for_the_walk(network, board, rests)
    }

    /// The same after [`Estimator::Refining`](super::Estimator::Refining), for a walk that certifies each step. That
    /// needs no promise of the sparsifier, so the first level serves unless it shows a fault.
    #[doc(hidden)]
    pub fn for_certified_steps<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &mut Board,
        forest: &[Link],
        failure: f64,
    ) -> Result<Self, Error> {
        let refining = Refining::begin(network, board, forest)?;
        let repeats = refining.repeats();
        // There may be two sketches, which share the chance of failure.
        let failure = failure / 2.0;
        if let Some(rests) = refining.rests_of_a_sound_level(network, board, failure)? {
            return Ok(Self { repeats, ..Self::for_the_walk(network, board, rests)? });
        }
        let sparsifier = match refining.finish(network, board)? {
            Some(found) => found,
            None => Approximation::by(super::Estimator::Halving, network, board, forest)?,
        };
        Ok(Self { repeats, ..Self::new(network, board, &sparsifier, failure)? })
    }

    /// Steps to announce beyond those expected. Where most copies repeat a pair, further ones cost only larger counts,
    /// and a second exchange would name the pairs again.
    #[doc(hidden)]
    pub fn spare_steps(&self) -> usize {
        // Real kernels were measured to need up to three.
        (4.0 * self.repeats) as usize
    }

    fn for_the_walk<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        rests: Rests,
    ) -> Result<Self, Error> {
        let mean_degree = 2.0 * board.edge_count() as f64 / network.vertex_count().max(1) as f64;
        let ties = board.seed().purpose("drawer").purpose("owner");
        Ok(Self { mean_degree, ..Self::associate(network, ASSOCIATION, rests, 1.0, ties)? })
    }

    /// Finds owners for the rests, if some vertex has too much of them.
    pub(super) fn associate<G: Incidence>(
        network: &mut Network<'_, G>,
        stage: &'static str,
        rests: Rests,
        damping: f64,
        ties: Seed,
    ) -> Result<Self, Error> {
        let Rests { rates, split, largest, .. } = rests;
        let most = if matches!(split, Split::Halves) { HALVED_UP_TO } else { SPLIT_UP_TO };
        let mut drawer = Self { rates, damping, split, mean_degree: f64::INFINITY, repeats: 0.0 };
        if largest * damping > most {
            let load = |link: &Link| Some(drawer.load(link)).filter(|&load| load > 0.0);
            let is_idle = |source: usize, run: EdgeRun<'_>| drawer.rates.is_idle(source, run);
            drawer.split =
                Split::Owners(plumbing::screened_association(network, stage, ties, is_idle, load)?);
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
        let points = plumbing::points(network).zip(self.rates.cells.as_ref());
        let mean = rate * steps as f64;
        let rows = plumbing::gather_targets(
            network,
            stage,
            |vertex| {
                let mut rng = private.index(vertex.id() as u64).rng();
                match points {
                    Some((tree, cells)) => {
                        Shares { drawer: self, cells, source: vertex.id(), mean }
                            .draw(tree, &is_wanted, &mut rng)
                    }
                    None => self.draw_row(vertex, mean, &is_wanted, &mut rng),
                }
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
        /// The reads of so many pairs overlap.
        const BURST: usize = 32;
        let mut weights = Vec::new();
        let mut burst = Vec::with_capacity(BURST);
        let mut weigh = |burst: &mut Vec<(usize, usize, u64)>| {
            weights
                .extend(burst.drain(..).map(|(u, v, count)| count as f64 / self.resistance(u, v)));
        };
        copies.for_each(|pair| {
            self.rates.prefetch(pair.1);
            burst.push(pair);
            if burst.len() == BURST {
                weigh(&mut burst);
            }
        });
        weigh(&mut burst);
        weights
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
        let mut copies = copies.fuse();
        // Led by the weights, the edges know their number.
        let edges = weights
            .iter()
            .map(|&weight| copies.next().map_or((0, 0, 0.0), |(u, v, _)| (u, v, weight)));
        Ok(Graph::from_edges(self.rates.vertex_count(), edges)?)
    }

    /// As [`ResistanceBounds::certify`](crate::ResistanceBounds::certify), against r.
    pub fn certify(&self, draws: &Graph, failure: f64, seed: Seed) -> Result<f64, Error> {
        if self.damping < 1.0 {
            return Ok(f64::INFINITY);
        }
        self.rates.bounds.certify(draws, failure, seed.bits())
    }

    #[inline(always)]
    fn load(&self, link: &Link) -> f64 {
        self.damping
            * self.rates.load(link.source, link.target, self.rates.scale.apply(link.weight))
    }

    /// Only owners ask for an edge's load, which may take a look at the sketch.
    fn load_for_owners(&self, link: &Link) -> f64 {
        if matches!(self.split, Split::Owners(_)) { self.load(link) } else { 0.0 }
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

    /// Passes a whole run of edges at once, if their ceilings are cheap and no arrival falls on them.
    #[inline(always)]
    fn skip(&self, source: usize, run: EdgeRun<'_>, mean: f64, wait: &mut f64) -> bool {
        let Some(load) = self.rates.loose_load(source, run) else { return false };
        let near = self.rates.slack_weight(source, run) * self.rates.inverse_degree(source);
        let left = *wait - mean * (near + self.damping * load);
        *wait = if left >= 0.0 { left } else { *wait };
        left >= 0.0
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
        let owned = self.split.part(link, load);
        let rest = self.rates.scale.apply(link.weight) * self.damping * rest;
        least * (near / (self.rates.inverse_degree(u) + self.rates.inverse_degree(v)))
            + owned * rest
    }
}

/// `mean` times one point's shares.
struct Shares<'a> {
    drawer: &'a Drawer,
    cells: &'a CellRates,
    source: usize,
    mean: f64,
}

impl Shares<'_> {
    /// w/D, which no share is below.
    #[inline]
    fn least(&self, weight: f64) -> f64 {
        self.drawer.rates.scale.apply(weight) * self.drawer.rates.inverse_degree(self.source)
    }
}

impl Means for Shares<'_> {
    fn source(&self) -> usize {
        self.source
    }

    fn of(&self, link: &Link) -> f64 {
        let load = self.drawer.load_for_owners(link);
        self.mean * self.drawer.share(link, self.least(link.weight), load)
    }

    #[inline]
    fn within(&self, cell: Cell, weight: f64) -> f64 {
        let Drawer { rates, damping, .. } = self.drawer;
        let near = self.mean * self.least(weight) * self.cells.slack(rates, self.source, cell);
        near + self.cells.rest(
            rates,
            self.source,
            cell,
            self.mean * damping * rates.scale.apply(weight),
        )
    }

    #[inline]
    fn at_a_glance(&self, link: &Link, mark: f64) -> Option<bool> {
        let Drawer { rates, damping, .. } = self.drawer;
        let least = self.mean * self.least(link.weight);
        if mark < least {
            return Some(true);
        }
        // With no surplus at all, the other end's need not be read.
        let surplus = if self.cells.has_rests() {
            rates.surpluses[link.source] + rates.surpluses[link.target]
        } else {
            0.0
        };
        let rest = self.mean * damping * rates.scale.apply(link.weight) * surplus.max(0.0);
        if mark >= least * rates.slack(link.source, link.target) + rest {
            return Some(false);
        }
        rates.prefetch(link.target);
        None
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
