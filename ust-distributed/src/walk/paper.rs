//! Algorithm 3 of Anari and Haqi.
//!
//! | paper | here |
//! |---|---|
//! | S₀, Sᵢ | `start`, `tree` |
//! | qₑ, Nᵒ | `overestimates`, `owners` |
//! | Z | `drawn` |
//! | T | `steps` |

use bcc_model::{Association, Board, Link, Network};
use rand::Rng;
use strongly_rayleigh::{complement_step, step_count};
use ust_graph::{Incidence, Seed};

use crate::draws::Draws;
use crate::measure::graph_of;
use crate::sampler::Options;
use crate::{Error, SpanningTrees};

/// The draws of at most this many steps are held at once.
const BLOCK: usize = 256;

/// The part of ε that is left to up-steps that turn out approximate, over a whole walk.
const INNER_SHARE: f64 = 1e-3;

#[derive(Debug)]
pub(crate) struct Walk {
    start: Vec<Link>,
    pub draws: Draws,
    pub steps: usize,
    tolerance: f64,
}

impl Walk {
    pub fn prepare<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &mut Board,
        start: Vec<Link>,
        options: &Options,
    ) -> Result<Self, Error> {
        let overestimates = options.estimator.run(network, board, &start)?;
        let ties = board.seed().purpose("owner");
        let owners =
            Association::new(network, "association", ties, |link| Some(overestimates.of(link)))?;
        let draws = Draws::isotropic(network, board, overestimates, owners, options)?;
        let steps =
            options.steps.unwrap_or(step_count(start.len(), draws.rate(), options.epsilon)?);
        let tolerance =
            (options.epsilon * INNER_SHARE / steps.max(1) as f64).max(f64::MIN_POSITIVE);
        Ok(Self { start, draws, steps, tolerance })
    }

    /// Everyone hears the draws and tosses the same coins, so everyone ends with the tree.
    pub fn run<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        seed: Seed,
    ) -> Result<Vec<Link>, Error> {
        let (mut tree, mut coins) = (self.start.clone(), seed.purpose("up").rng());
        for done in (0..self.steps).step_by(BLOCK) {
            let steps = BLOCK.min(self.steps - done);
            for drawn in self.draws.gather(network, board, steps, seed.index(done as u64))? {
                tree = self.up_step(network.vertex_count(), &tree, &drawn, &mut coins)?;
            }
        }
        Ok(tree)
    }

    /// Numbers the edges in play, and hands them to the generic step.
    fn up_step(
        &self,
        vertices: usize,
        tree: &[Link],
        drawn: &[(Link, u64)],
        coins: &mut impl Rng,
    ) -> Result<Vec<Link>, Error> {
        let mut entries = Vec::from_iter(tree.iter().map(|link| (link, None)));
        entries.extend(drawn.iter().map(|(link, count)| (link, Some(*count))));
        entries.sort_by_key(|(link, _)| link.name());
        let (mut links, mut state, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for (element, run) in entries.chunk_by(|a, b| a.0.name() == b.0.name()).enumerate() {
            links.push(*run[0].0);
            state.extend(run[0].1.is_none().then_some(element));
            counts.push((element, run.iter().filter_map(|entry| entry.1).sum()));
        }
        let graph = graph_of(vertices, &links)?;
        let measure = SpanningTrees::of_size(&graph, tree.len());
        let copies = |element: usize| self.draws.copies(&links[element]);
        let next = complement_step(&measure, &state, &counts, copies, self.tolerance, coins)?;
        Ok(next.into_iter().map(|element| links[element]).collect())
    }
}
