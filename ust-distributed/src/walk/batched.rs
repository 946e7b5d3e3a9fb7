//! The walk in the limit of many copies, on pairs of vertices.
//!
//! With q = w·r, an up-step's weight w·n/q is n/r. So no weight crosses the network, and parallel
//! edges are one pair until the tree is told.

use bcc_model::{Board, Link, Network};
use laplacian_sparsify::{Approximation, Drawer};
use rand::Rng;
use ust_graph::{Incidence, Seed};

use super::proof::{self, Step};
use super::{BLOCK, Pace, STAGE, UP_STEPS, inner_tolerance};
use crate::measure::local_sampler;
use crate::tree::Accuracy;
use crate::{Error, Tree};

type Pair = (usize, usize);

#[derive(Debug)]
pub(crate) struct Batched {
    pub start: Vec<Link>,
    pub drawer: Drawer,
    pub length: Length,
    pub epsilon: f64,
    pub memory_limit: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Length {
    /// Until the stopping rule is met.
    Proved,
    Fixed(Pace),
}

/// Where a walk ended.
struct Walked {
    tree: Vec<Pair>,
    pace: Pace,
    accuracy: Accuracy,
}

impl Batched {
    pub fn expected_pace(&self) -> Result<Pace, Error> {
        match self.length {
            Length::Proved => proof::expected_pace(self.start.len(), self.epsilon),
            Length::Fixed(pace) => Ok(pace),
        }
    }

    /// Walks, and tells the tree. Everyone hears the draws and tosses the same coins, so everyone
    /// ends with the same pairs.
    pub fn sample<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        seed: Seed,
    ) -> Result<(Tree, Pace), Error> {
        let start = self.start.iter().map(|link| (link.source, link.target)).collect();
        let Walked { tree, pace, accuracy } = match self.length {
            Length::Proved => self.proved_walk(network, start, seed)?,
            Length::Fixed(pace) => self.fixed_walk(network, start, pace, seed)?,
        };
        let tree = match pace.steps {
            // With no step, no parallel edge has taken the place of the heaviest.
            0 => Tree::of_links(network, board, &self.start, accuracy)?,
            _ => Tree::of_pairs(network, board, &tree, seed.purpose("parallel"), accuracy)?,
        };
        Ok((tree, pace))
    }

    fn proved_walk<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        mut tree: Vec<Pair>,
        seed: Seed,
    ) -> Result<Walked, Error> {
        let plan = proof::draw_steps(network, &self.drawer, tree.len(), self.epsilon, seed)?;
        let (tolerance, mut coins) = (plan.rule.tolerance(), seed.purpose("up").rng());
        for Step { block, step } in plan.rule.into_steps() {
            tree = self.up_step(&tree, plan.blocks[block].of_step(step), tolerance, &mut coins)?;
        }
        network.lap(UP_STEPS);
        let accuracy = if plan.proved { Accuracy::Proved } else { Accuracy::Measured };
        Ok(Walked { tree, pace: plan.pace, accuracy })
    }

    fn fixed_walk<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        mut tree: Vec<Pair>,
        pace: Pace,
        seed: Seed,
    ) -> Result<Walked, Error> {
        let tolerance = inner_tolerance(self.epsilon, pace.steps);
        let mut coins = seed.purpose("up").rng();
        // No certificate will say if r is too small, so it is taken larger, which is to draw more.
        let rate = pace.rate * Approximation::SAFETY;
        for done in (0..pace.steps).step_by(BLOCK) {
            let (steps, seed) = (BLOCK.min(pace.steps - done), seed.index(done as u64));
            let draws = self.drawer.draw(network, STAGE, rate, steps, seed)?;
            for step in 0..steps {
                tree = self.up_step(&tree, draws.of_step(step), tolerance, &mut coins)?;
            }
            network.lap(UP_STEPS);
        }
        Ok(Walked { tree, pace, accuracy: Accuracy::Measured })
    }

    /// A random tree of the draws and one more copy of each of the state's pairs.
    fn up_step(
        &self,
        tree: &[Pair],
        drawn: impl Iterator<Item = (usize, usize, u64)>,
        tolerance: f64,
        coins: &mut impl Rng,
    ) -> Result<Vec<Pair>, Error> {
        let graph = self.drawer.graph_of(drawn.chain(tree.iter().map(|&(u, v)| (u, v, 1))))?;
        let next = local_sampler(&graph, tolerance, self.memory_limit)?.sample(coins);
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
