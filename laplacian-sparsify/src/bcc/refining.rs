//! Refining on the clique. Degrees alone give a first guess at the resistances. Draws by that guess
//! give a sparsifier, whose resistances are a better one, and so on until a guess is borne out.

use std::collections::{BTreeMap, HashSet};

use bcc_model::{Board, Link, Network, plumbing};
use ust_graph::scan::EdgeRun;
use ust_graph::{Graph, Incidence};

use super::rates::Rates;
use super::{Approximation, Drawer, agreed};
use crate::linalg::scale::Scale;
use crate::{Error, ResistanceBounds};

const STAGE: &str = "refining";

/// The copies drawn in a level, for each unit of w·r.
const RATE: f64 = 12.0;

/// A guess is borne out if the next sparsifier's resistances are at most this many times as large.
const AGREEMENT: f64 = 3.0;

/// No graph tried has needed more than four.
const LEVELS: u64 = 6;

/// Passes that scale a sparsifier's degrees towards the true ones.
const PASSES: usize = 4;

/// The draws of all levels so far.
struct Pool<'f> {
    forest: &'f [Link],
    scale: Scale,
    degrees: Vec<f64>,
    levels: Vec<Drawer>,
    counts: BTreeMap<(usize, usize), u64>,
}

/// The sparsifier, unless the levels run out.
pub(super) fn sparsify<G: Incidence>(
    network: &mut Network<'_, G>,
    board: &Board,
    forest: &[Link],
    scale: Scale,
) -> Result<Option<Approximation>, Error> {
    let degrees = announce_degrees(network, forest, scale)?;
    let mut rates = Rates::of_degrees(&degrees, scale);
    let mut pool = Pool { forest, scale, degrees, levels: Vec::new(), counts: BTreeMap::new() };
    // The forest's weights are public, so it needs no draws.
    let in_forest: HashSet<_, foldhash::fast::RandomState> =
        forest.iter().map(Link::name).collect();
    let is_wanted = |link: &Link| !in_forest.contains(&link.name());
    for level in 0..LEVELS {
        let seed = board.seed().purpose(STAGE).index(level);
        // True probabilities add up to the forest's size. Rests above that mean that the sparsifier
        // has missed a thin cut, which far fewer draws will find.
        let most = forest.len().max(1) as f64;
        let drawer = Drawer::associate(network, STAGE, rates, most, seed.purpose("owner"))?;
        let draws = drawer.draw_among(network, STAGE, (RATE, 1), seed, is_wanted)?;
        pool.add(drawer, draws.of_step(0));
        let graph = pool.graph()?;
        // Only rounds hang on this verdict, so it may well fail.
        let ratio = pool.levels[level as usize].certify(&graph, 0.5, seed);
        let is_borne_out = ratio.is_ok_and(|ratio| ratio <= AGREEMENT);
        network
            .agree("the estimator's end; do their processors round alike?", is_borne_out.into())?;
        if is_borne_out {
            return Ok(Some(Approximation { graph, scale }));
        }
        let bounds = ResistanceBounds::rough(&graph, seed.purpose("sketch"), network);
        rates = Rates::new(agreed(network, bounds)?, scale);
    }
    Ok(None)
}

/// Each vertex's scaled degree to within 2%, as a multiple of its heaviest edge, which is in the
/// forest.
fn announce_degrees<G: Incidence>(
    network: &mut Network<'_, G>,
    forest: &[Link],
    scale: Scale,
) -> Result<Vec<f64>, Error> {
    /// A float from 1 up is cut to its exponent and five more bits.
    const DROPPED: u32 = 47;
    const ONE: u64 = 1f64.to_bits() >> DROPPED;
    let mut heaviest = vec![0.0f64; network.vertex_count()];
    for link in forest {
        for end in [link.source, link.target] {
            heaviest[end] = heaviest[end].max(scale.apply(link.weight));
        }
    }
    Ok(network.broadcast(
        STAGE,
        |vertex, writer| {
            let mut degree = 0.0;
            let add_run = |degree: &mut f64, run: EdgeRun<'_>| {
                *degree += run.sum(|place| scale.apply(run.weights[place]));
                true
            };
            plumbing::scan_links(vertex, &mut degree, add_run, |degree, link, _| {
                *degree += scale.apply(link.weight)
            });
            let multiple = (degree / heaviest[vertex.id()]).max(1.0);
            let rounded = (multiple.to_bits() + (1 << (DROPPED - 1))) >> DROPPED;
            writer.bits((rounded - ONE).min(1023), 10);
        },
        |from, reader| Ok(heaviest[from] * f64::from_bits((reader.bits(10)? + ONE) << DROPPED)),
    )?)
}

impl Pool<'_> {
    fn add(&mut self, drawer: Drawer, copies: impl Iterator<Item = (usize, usize, u64)>) {
        self.levels.push(drawer);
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
            let resistances: f64 = self.levels.iter().map(|level| level.resistance(u, v)).sum();
            edges.push((u, v, count as f64 / RATE / resistances));
        }
        (0..PASSES).for_each(|_| self.balance(&mut edges));
        Ok(Graph::from_edges(self.degrees.len(), edges)?)
    }

    /// Most of a sparsifier's noise is in its degrees, which are known.
    fn balance(&self, edges: &mut [(usize, usize, f64)]) {
        let mut found = vec![0.0; self.degrees.len()];
        for &(u, v, weight) in edges.iter() {
            found[u] += weight;
            found[v] += weight;
        }
        let factors = self.degrees.iter().zip(found).map(|(due, found)| (due / found).sqrt());
        let factors = Vec::from_iter(factors);
        for (u, v, weight) in &mut edges[self.forest.len()..] {
            *weight *= factors[*u] * factors[*v];
        }
    }
}
