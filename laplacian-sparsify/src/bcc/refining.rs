//! Refining on the clique. Thinnest cuts give a first guess at the resistances. Draws by that guess
//! give a sparsifier, whose resistances are a better one, and so on until a guess is borne out.

use std::collections::BTreeMap;

use bcc_model::{Board, Link, Network, plumbing};
use ust_graph::{Graph, Incidence};

use super::cuts::Cuts;
use super::rates::Rates;
use super::rests::{ASSOCIATION, Rests};
use super::{Approximation, Drawer, agreed, centring};
use crate::linalg::scale::Scale;
use crate::{Error, ResistanceBounds};

const STAGE: &str = "refining";

/// The copies drawn in a level, for each unit of w·r.
const RATE: f64 = 14.0;

/// A guess is borne out if the next sparsifier's resistances are at most this many times as large.
const AGREEMENT: f64 = 3.0;

/// A copy's weight times its resistance is 1/RATE where the guess was right. Near 1 it may be far too heavy, since
/// nothing else joins its ends as well. Below this it is at most about four times as heavy as all that does.
const HEAVIEST_COPY: f64 = 0.8;

/// Proved bounds may be this many times the resistances.
const MARGIN: f64 = 5.0;

/// No graph tried has needed more than four.
const LEVELS: u64 = 6;

/// Passes that scale a sparsifier's degrees towards the true ones.
const PASSES: usize = 4;

/// The draws of all levels so far.
pub(super) struct Refining<'f> {
    forest: &'f [Link],
    /// The forest's weights are public, so it needs no draws.
    in_forest: foldhash::HashSet<(usize, usize, usize)>,
    scale: Scale,
    /// The guess of the first level, and those of the others.
    cuts: Cuts,
    later: Vec<Drawer>,
    counts: BTreeMap<(usize, usize), u64>,
}

impl<'f> Refining<'f> {
    /// Announces the cuts, and draws by them.
    pub fn begin<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        forest: &'f [Link],
    ) -> Result<Self, Error> {
        let scale = centring(forest)?;
        let cuts = Cuts::announce(network, STAGE, forest, scale)?;
        let in_forest = forest.iter().map(Link::name).collect();
        let mut refining =
            Self { forest, in_forest, scale, cuts, later: Vec::new(), counts: BTreeMap::new() };
        let seed = board.seed().purpose(STAGE).purpose("private");
        let points = plumbing::points(network);
        let rows = plumbing::gather_targets(
            network,
            STAGE,
            |vertex| {
                let mut rng = seed.index(vertex.id() as u64).rng();
                refining.cuts.draw_row(
                    vertex,
                    points,
                    RATE,
                    |link| refining.is_wanted(link),
                    &mut rng,
                )
            },
            |_, tallies| tallies.to_vec(),
        )?;
        for (sender, row) in rows.into_iter().enumerate() {
            refining.add(row.into_iter().map(|(target, count)| (sender, target, count)));
        }
        Ok(refining)
    }

    /// Proved rates from the sparsifier so far, unless a copy may be far too heavy or the rests add up to too much.
    /// Only rounds hang on this verdict.
    pub fn rests_of_a_sound_level<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        failure: f64,
    ) -> Result<Option<Rests>, Error> {
        let graph = self.graph()?;
        let seed = board.seed().purpose(STAGE).purpose("bounds");
        let rates = Rates::proved(network, &graph, self.scale, failure, seed)?;
        let mut drawn = graph.edges().filter(|edge| edge.id >= self.forest.len());
        let is_too_heavy = |edge: ust_graph::Edge| {
            let copies = self.counts[&(edge.source.min(edge.target), edge.source.max(edge.target))];
            edge.weight / copies as f64 * rates.bounds.estimate(edge.source, edge.target)
                > HEAVIEST_COPY
        };
        if drawn.any(is_too_heavy) {
            return Ok(None);
        }
        let rests = Rests::announce(network, ASSOCIATION, rates, Some(&self.cuts))?;
        Ok(Some(rests).filter(|rests| rests.total <= MARGIN * self.most_rest()))
    }

    /// Further levels until two agree. It gives the sparsifier, unless the levels run out.
    pub fn finish<G: Incidence>(
        mut self,
        network: &mut Network<'_, G>,
        board: &Board,
    ) -> Result<Option<Approximation>, Error> {
        let mut graph = self.graph()?;
        for level in 1..LEVELS {
            let seed = board.seed().purpose(STAGE).index(level);
            let bounds = ResistanceBounds::rough(&graph, seed.purpose("sketch"), network);
            let rates = Rates::new(agreed(network, bounds)?, self.scale, plumbing::points(network));
            let rests = Rests::announce(network, STAGE, rates, Some(&self.cuts))?;
            let damping = if rests.total > self.most_rest() {
                self.most_rest() / 2.0 / rests.total
            } else {
                1.0
            };
            let drawer = Drawer::associate(network, STAGE, rests, damping, seed.purpose("owner"))?;
            let draws =
                drawer.draw_among(network, STAGE, (RATE, 1), seed, |link| self.is_wanted(link))?;
            self.add(draws.of_step(0));
            self.later.push(drawer);
            graph = self.graph()?;
            // Only rounds hang on this verdict, so it may well fail.
            let ratio = self.later[level as usize - 1].certify(&graph, 0.5, seed);
            let is_borne_out = ratio.is_ok_and(|ratio| ratio <= AGREEMENT);
            network.agree(
                "the estimator's end; do their processors round alike?",
                is_borne_out.into(),
            )?;
            if is_borne_out {
                return Ok(Some(Approximation { graph, scale: self.scale, cuts: Some(self.cuts) }));
            }
        }
        Ok(None)
    }

    /// The share of the copies that fell on a pair which had one already.
    pub fn repeats(&self) -> f64 {
        let copies: u64 = self.counts.values().sum();
        let repeats = copies - self.counts.len() as u64;
        repeats as f64 / copies.max(1) as f64
    }

    /// True probabilities add up to the forest's size. Rests above that mean that the sparsifier has missed a thin
    /// cut, which far fewer draws will find.
    fn most_rest(&self) -> f64 {
        self.forest.len().max(1) as f64
    }

    fn is_wanted(&self, link: &Link) -> bool {
        !self.in_forest.contains(&link.name())
    }

    fn add(&mut self, copies: impl Iterator<Item = (usize, usize, u64)>) {
        for (u, v, count) in copies {
            *self.counts.entry((u.min(v), u.max(v))).or_default() += count;
        }
    }

    /// The forest and the draws. A pair's count has the mean RATE·w·Σr over the levels, so a level
    /// has the more say in its weight the likelier it was to draw it.
    fn graph(&self) -> Result<Graph, Error> {
        let known = self.forest.iter().map(|l| (l.source, l.target, self.scale.apply(l.weight)));
        let mut edges = Vec::from_iter(known);

        for (&(u, v), &count) in &self.counts {
            let later: f64 = self.later.iter().map(|level| level.resistance(u, v)).sum();
            let resistances = self.cuts.resistance(u, v) + later;
            edges.push((u, v, count as f64 / RATE / resistances));
        }
        (0..PASSES).for_each(|_| self.balance(&mut edges));
        Ok(Graph::from_edges(self.cuts.degrees.len(), edges)?)
    }

    /// Most of a sparsifier's noise is in its degrees, which are known.
    fn balance(&self, edges: &mut [(usize, usize, f64)]) {
        let mut found = vec![0.0; self.cuts.degrees.len()];
        for &(u, v, weight) in edges.iter() {
            found[u] += weight;
            found[v] += weight;
        }
        let factors = self.cuts.degrees.iter().zip(found).map(|(due, found)| (due / found).sqrt());
        let factors = Vec::from_iter(factors);
        for (u, v, weight) in &mut edges[self.forest.len()..] {
            *weight *= factors[*u] * factors[*v];
        }
    }
}
