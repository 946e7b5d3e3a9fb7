//! The down-steps: owners draw copies of their edges in private, and announce them.

mod batched;
mod paper;

use bcc_model::{Association, Board, Link, Network, Vertex};
use laplacian_sparsify::Overestimates;
use strongly_rayleigh::Copies;
use ust_graph::{Incidence, Seed};

use self::paper::Paper;
use crate::sampler::Options;
use crate::{Error, Schedule};

const STAGE: &str = "walk";

/// The edges drawn for one step, each with a number of copies. An edge may repeat.
type Drawn = Vec<(Link, u64)>;

#[derive(Debug)]
pub(crate) struct Draws {
    loads: Loads,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    Batched { rate: f64 },
    Paper(Paper),
}

#[derive(Debug)]
struct Loads {
    overestimates: Overestimates,
    owners: Association,
}

impl Loads {
    /// Visits the edges that a vertex owns, with their overestimates.
    #[inline]
    fn for_each_owned<G: Incidence>(
        &self,
        vertex: &Vertex<'_, G>,
        mut visit: impl FnMut(Link, f64),
    ) {
        vertex.for_each_link(|link| {
            let load = self.overestimates.of(&link);
            if self.owners.owns(&link, load) {
                visit(link, load);
            }
        });
    }
}

impl Draws {
    /// The isotropic transformation. Its limit needs no global sums, and so no rounds.
    pub fn isotropic<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        overestimates: Overestimates,
        owners: Association,
        options: &Options,
    ) -> Result<Self, Error> {
        let loads = Loads { overestimates, owners };
        let kind = if options.schedule == Schedule::Paper && board.edge_count() > 0 {
            Kind::Paper(Paper::new(network, &loads, board.edge_count(), options.gamma)?)
        } else {
            Kind::Batched { rate: options.rate }
        };
        Ok(Self { loads, kind })
    }

    pub fn rate(&self) -> f64 {
        match &self.kind {
            Kind::Batched { rate } => *rate,
            Kind::Paper(paper) => paper.rate(),
        }
    }

    pub fn copies(&self, link: &Link) -> Copies {
        let overestimate = self.loads.overestimates.of(link);
        match &self.kind {
            Kind::Batched { .. } => Copies::Limit(overestimate),
            Kind::Paper(paper) => Copies::Finite(paper.isotropy.copies(overestimate)),
        }
    }

    /// Makes the draws of this many steps public.
    pub fn gather<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        steps: usize,
        seed: Seed,
    ) -> Result<Vec<Drawn>, Error> {
        match &self.kind {
            Kind::Batched { rate } => {
                batched::gather(network, board, &self.loads, *rate, steps, seed)
            }
            Kind::Paper(paper) => paper.gather(network, board, &self.loads, steps, seed),
        }
    }
}

fn add_copy(drawn: &mut Drawn, link: Link) {
    match drawn.last_mut() {
        Some((last, count)) if *last == link => *count += 1,
        _ => drawn.push((link, 1)),
    }
}
