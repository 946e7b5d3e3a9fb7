use bcc_model::{Association, Board, Link, Network, Vertex};
use laplacian_sparsify::Overestimates;
use rand::RngExt;
use rand_distr::Exp1;
use strongly_rayleigh::Isotropy;
use ust_graph::{Incidence, Seed};

use super::STAGE;
use crate::Error;

/// The edges drawn for one step, each with a number of copies. An edge may repeat.
type Drawn = Vec<(Link, u64)>;

#[derive(Debug)]
pub(super) struct Loads {
    pub overestimates: Overestimates,
    pub owners: Association,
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

/// The down-step as the paper writes it: a uniform set of t = 2n of finitely many copies.
#[derive(Debug)]
pub(super) struct FiniteCopies {
    pub isotropy: Isotropy,
    /// The paper's |E′|.
    copies: u64,
    /// The paper's t.
    wanted: u64,
}

impl FiniteCopies {
    /// Announces each vertex's load and then its number of copies, as stage `isotropic`.
    pub fn new<G: Incidence>(
        network: &mut Network<'_, G>,
        loads: &Loads,
        edges: u64,
        gamma: Option<f64>,
    ) -> Result<Self, Error> {
        let wanted = 2 * network.vertex_count() as u64;
        let write = |vertex: &Vertex<'_, G>, writer: &mut bcc_model::Writer| {
            let mut total = 0.0;
            loads.for_each_owned(vertex, |_, load| total += load);
            writer.float(total);
        };
        let total = network.broadcast("isotropic", write, |_, reader| reader.float())?.iter().sum();
        let gamma = gamma.unwrap_or(network.vertex_count() as f64);
        // With fewer than 2t copies, a draw could be short every time.
        let isotropy = Isotropy::new(edges, total, gamma.max(2.0 * wanted as f64 / edges as f64))?;
        let write = |vertex: &Vertex<'_, G>, writer: &mut bcc_model::Writer| {
            let mut copies = 0;
            loads.for_each_owned(vertex, |_, load| copies += isotropy.copies(load));
            writer.number(copies);
        };
        let copies = network.broadcast("isotropic", write, |_, reader| reader.number())?;
        Ok(Self { isotropy, copies: copies.iter().sum(), wanted })
    }

    /// About t/K, less what the rounding up of copies dilutes.
    pub fn rate(&self) -> f64 {
        (self.wanted as f64 / self.copies as f64 / self.isotropy.marginal_bound()).min(1e6)
    }

    pub fn gather<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        board: &Board,
        loads: &Loads,
        steps: usize,
        mut seed: Seed,
    ) -> Result<Vec<Drawn>, Error> {
        let mut gathered = Vec::new();
        while gathered.len() < steps {
            let attempts = steps - gathered.len();
            let mut rng = seed.purpose("subset").rng();
            let tossed = network.private(|vertex| self.toss(vertex, loads, attempts, seed));
            for attempt in 0..attempts {
                let heard = board
                    .gather_counts(network, STAGE, |vertex| tossed.at(vertex)[attempt].clone())?;
                gathered.extend(self.uniform_subset(heard, &mut rng));
            }
            seed = seed.purpose("again");
        }
        Ok(gathered)
    }

    /// For each attempt, takes each owned copy with probability 2t/|E′|. One pass over the edges
    /// serves all attempts, and it skips from one success to the next.
    fn toss<G: Incidence>(
        &self,
        vertex: &Vertex<'_, G>,
        loads: &Loads,
        attempts: usize,
        seed: Seed,
    ) -> Vec<Drawn> {
        let mut rng = seed.purpose("private").index(vertex.id() as u64).rng();
        let hazard = -(-(2.0 * self.wanted as f64 / self.copies as f64).min(1.0)).ln_1p();
        let mut failures = || (rng.sample::<f64, _>(Exp1) / hazard) as u128;
        let (mut next, mut tossed) = (failures(), vec![Drawn::new(); attempts]);
        loads.for_each_owned(vertex, |link, load| {
            let copies = u128::from(self.isotropy.copies(load));
            while next < copies * attempts as u128 {
                add_copy(&mut tossed[(next / copies) as usize], link);
                next += 1 + failures();
            }
            next -= copies * attempts as u128;
        });
        tossed
    }

    /// A uniform t of the copies that were heard, unless there are too few.
    fn uniform_subset(&self, mut heard: Drawn, rng: &mut impl RngExt) -> Option<Drawn> {
        let mut left = heard.iter().map(|entry| entry.1).sum::<u64>();
        let mut needed = self.wanted;
        if left < needed {
            return None;
        }
        for (_, count) in &mut heard {
            for _ in 0..std::mem::take(count) {
                let kept = u64::from(rng.random_range(0..left) < needed);
                (*count, needed, left) = (*count + kept, needed - kept, left - 1);
            }
        }
        heard.retain(|&(_, count)| count > 0);
        Some(heard)
    }
}

fn add_copy(drawn: &mut Drawn, link: Link) {
    match drawn.last_mut() {
        Some((last, count)) if *last == link => *count += 1,
        _ => drawn.push((link, 1)),
    }
}
