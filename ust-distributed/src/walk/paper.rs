//! The walk as the paper writes it.
//!
//! | paper | here |
//! |---|---|
//! | S₀, Sᵢ | `start`, `tree` |
//! | qₑ, Nᵒ | `overestimates`, `owners` |
//! | Z | `drawn` |
//! | T | `steps` |

use bcc_model::{Association, Board, Link, Network, plumbing};
use laplacian_sparsify::Overestimates;
use rand::Rng;
use strongly_rayleigh::{Copies, complement_step};
use ust_graph::{Incidence, Seed};

use super::copies::{FiniteCopies, Loads};
use super::{BLOCK, Pace, UP_STEPS, inner_tolerance};
use crate::measure::graph_of;
use crate::options::Options;
use crate::{Error, SpanningTrees};

#[derive(Debug)]
pub(super) struct Paper {
    start: Vec<Link>,
    loads: Loads,
    copies: FiniteCopies,
    pub pace: Pace,
    tolerance: f64,
    memory_limit: Option<u64>,
}

impl Paper {
    /// The light association and the isotropic transformation, on a graph that has an edge.
    pub fn prepare<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        start: Vec<Link>,
        overestimates: Overestimates,
        options: &Options,
    ) -> Result<Self, Error> {
        network.lap("resistances");
        let ties = board.seed().purpose("owner");
        let owners =
            Association::new(network, "association", ties, |link| Some(overestimates.of(link)))?;
        let loads = Loads { overestimates, owners };
        let copies = FiniteCopies::new(network, &loads, board.edge_count(), options.gamma)?;
        let pace = options.measured_pace(start.len(), copies.rate())?;
        let tolerance = inner_tolerance(options.epsilon, pace.steps);
        Ok(Self {
            start,
            loads,
            copies,
            pace,
            tolerance,
            memory_limit: plumbing::common_memory(network)?,
        })
    }

    /// Everyone hears the draws and tosses the same random numbers, so everyone ends with the tree.
    pub fn run<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        seed: Seed,
    ) -> Result<Vec<Link>, Error> {
        let mut tree = self.start.clone();
        let mut rng = seed.purpose("up").rng();
        for done in (0..self.pace.steps).step_by(BLOCK) {
            let steps = BLOCK.min(self.pace.steps - done);
            let seed = seed.index(done as u64);
            for drawn in self.copies.gather(network, board, &self.loads, steps, seed)? {
                tree = self.up_step(network.vertex_count(), &tree, &drawn, &mut rng)?;
            }
            network.lap(UP_STEPS);
        }
        Ok(tree)
    }

    /// Numbers the edges in play, and hands them to the generic step.
    fn up_step(
        &self,
        vertices: usize,
        tree: &[Link],
        drawn: &[(Link, u64)],
        rng: &mut impl Rng,
    ) -> Result<Vec<Link>, Error> {
        let mut entries = Vec::from_iter(tree.iter().map(|link| (link, None)));
        entries.extend(drawn.iter().map(|(link, count)| (link, Some(*count))));
        entries.sort_by_key(|(link, _)| link.name());
        let mut links = Vec::new();
        let mut state = Vec::new();
        let mut counts = Vec::new();
        for (element, run) in entries.chunk_by(|a, b| a.0.name() == b.0.name()).enumerate() {
            links.push(*run[0].0);
            state.extend(run[0].1.is_none().then_some(element));
            counts.push((element, run.iter().filter_map(|entry| entry.1).sum()));
        }
        let graph = graph_of(vertices, &links)?;
        let measure = SpanningTrees::of_size(&graph, tree.len(), self.memory_limit);
        let copies = |element: usize| {
            Copies::Finite(
                self.copies.isotropy.copies(self.loads.overestimates.of(&links[element])),
            )
        };
        let next = complement_step(&measure, &state, &counts, copies, self.tolerance, rng)?;
        Ok(next.into_iter().map(|element| links[element]).collect())
    }
}
