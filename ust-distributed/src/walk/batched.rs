//! The walk in the limit of many copies, on pairs of vertices.
//!
//! With q = w·r, an up-step's weight w·n/q is n/r. So no weight crosses the network, and parallel
//! edges are one pair until the tree is told.

use std::ops::ControlFlow;

use bcc_model::{Board, Link, Network, plumbing};
use laplacian_sparsify::draws::{Approximation, Drawer, Draws};
use rand::Rng;
use strongly_rayleigh::StoppingRule;
use ust_graph::{Incidence, Seed};

use super::proof::{self, Certify, Step};
use super::{BLOCK, Pace, STAGE, UP_STEPS, inner_tolerance, share_steps};
use crate::gathered::Gathered;
use crate::measure::local_sampler;
use crate::options::Options;
use crate::tree::{Accuracy, Origin, Pair};
use crate::{Error, Schedule, Tree};

#[derive(Debug)]
pub(super) struct Batched {
    start: Vec<Link>,
    drawer: Drawer,
    /// With none, the walk goes on until the stopping rule is met.
    fixed_pace: Option<Pace>,
    pub certify: Certify,
    epsilon: f64,
    memory_limit: Option<u64>,
}

impl Batched {
    pub fn prepare<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &mut Board,
        start: Vec<Link>,
        options: &Options,
    ) -> Result<Self, Error> {
        let failure = StoppingRule::<()>::new(start.len(), options.epsilon)?.shared_failure();
        let drawer = if options.starts_roughly() {
            Drawer::for_certified_steps(network, board, &start, failure)?
        } else {
            let sparsifier = Approximation::by(options.estimator, network, board, &start)?;
            Drawer::new(network, board, &sparsifier, failure)?
        };
        Self::with_drawer(network, start, drawer, options)
    }

    pub fn with_drawer<G: Incidence>(
        network: &Network<'_, G>,
        start: Vec<Link>,
        drawer: Drawer,
        options: &Options,
    ) -> Result<Self, Error> {
        let pace = options.expected_pace(start.len())?;
        Ok(Self {
            start,
            drawer,
            fixed_pace: (!options.is_proved()).then_some(pace),
            certify: proof::certify,
            epsilon: options.epsilon,
            memory_limit: plumbing::common_memory(network)?,
        })
    }

    /// Walks, and tells the tree. Everyone hears the draws and tosses the same random numbers, so everyone
    /// ends with the same pairs.
    pub fn sample<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        seed: Seed,
        gathered: &mut Option<Gathered>,
    ) -> Result<(Tree, Pace), Error> {
        let start = self.start.iter().map(|link| (link.source, link.target)).collect();
        let (pairs, pace) = match self.fixed_pace {
            Some(pace) => (self.fixed_walk(network, start, pace, seed)?, pace),
            None => self.proved_walk(network, board, start, seed, gathered)?,
        };
        let accuracy =
            if self.fixed_pace.is_some() { Accuracy::Measured } else { Accuracy::Proved };
        let origin = Origin { schedule: Schedule::Batched, accuracy };
        let tree = match pace.steps {
            // With no step, no parallel edge has taken the place of the heaviest.
            0 => Tree::of_links(network, board, &self.start, origin)?,
            _ => Tree::of_pairs(network, board, &pairs, seed, origin)?,
        };
        Ok((tree, pace))
    }

    fn proved_walk<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        mut tree: Vec<Pair>,
        seed: Seed,
        gathered: &mut Option<Gathered>,
    ) -> Result<(Vec<Pair>, Pace), Error> {
        let course =
            proof::draw_steps(network, &self.drawer, self.certify, tree.len(), self.epsilon, seed)?;
        let tolerance = course.rule.tolerance();
        let mut rng = seed.purpose("up").rng();
        let mut drawn = Vec::new();
        for step in course.rule.into_steps() {
            match step {
                Step::Drawn { block, step } => drawn.push((&course.blocks[block], step)),
                // Only the first step to be taken can be this. The start has shown that the graph's
                // components are allowed.
                Step::WholeGraph => {
                    let graph = gathered.insert(Gathered::new(network, board, true)?);
                    tree = graph.sample_pairs(tolerance, &mut rng)?;
                }
            }
        }
        let tree = self.take_steps(network, tree, &drawn, tolerance, &mut rng)?;
        Ok((tree, course.pace))
    }

    fn fixed_walk<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        mut tree: Vec<Pair>,
        pace: Pace,
        seed: Seed,
    ) -> Result<Vec<Pair>, Error> {
        let tolerance = inner_tolerance(self.epsilon, pace.steps);
        let mut rng = seed.purpose("up").rng();
        // No certificate will say if r is too small, so it is taken larger, which is to draw more.
        let rate = pace.rate * Approximation::SAFETY;
        for done in (0..pace.steps).step_by(BLOCK) {
            let steps = BLOCK.min(pace.steps - done);
            let seed = seed.index(done as u64);
            let draws = self.drawer.draw(network, STAGE, rate, steps, seed)?;
            let drawn = Vec::from_iter((0..steps).map(|step| (&draws, step)));
            tree = self.take_steps(network, tree, &drawn, tolerance, &mut rng)?;
        }
        Ok(tree)
    }

    /// Each step needs the state before it, but its draws can be weighed ahead, by any process.
    fn take_steps<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        start: Vec<Pair>,
        steps: &[(&Draws, usize)],
        tolerance: f64,
        rng: &mut impl Rng,
    ) -> Result<Vec<Pair>, Error> {
        let drawn = |index: usize| steps[index].0.of_step(steps[index].1);
        let weigh = |index| self.drawer.weights_of(drawn(index));
        let mut state = Ok(start);
        let take = |index, weights| {
            if let Ok(tree) = &state {
                state = self.up_step(tree, drawn(index), weights, tolerance, rng);
            }
            if state.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        share_steps(network, UP_STEPS, steps.len(), weigh, take)?;
        network.lap(UP_STEPS);
        state
    }

    /// A random tree of the draws, which have these weights, and one more copy of each of the
    /// state's pairs.
    fn up_step(
        &self,
        tree: &[Pair],
        drawn: impl Iterator<Item = (usize, usize, u64)>,
        mut weights: Vec<f64>,
        tolerance: f64,
        rng: &mut impl Rng,
    ) -> Result<Vec<Pair>, Error> {
        let own_copies = tree.iter().map(|&(u, v)| (u, v, 1));
        weights.extend(self.drawer.weights_of(own_copies.clone()));
        let graph = self.drawer.graph_of(drawn.chain(own_copies), &weights)?;
        let next = local_sampler(&graph, tolerance, self.memory_limit)?.sample(rng);
        if next.ids().len() < tree.len() {
            // Only a resistance that overflowed, and so a weight of zero, could do this.
            return Err(laplacian_sparsify::Error::Range {
                task: "the batched walk",
                decades: 600,
            }
            .into());
        }
        Ok(next.edges().map(|edge| (edge.source, edge.target)).collect())
    }
}
