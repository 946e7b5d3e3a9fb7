use bcc_model::{Board, Network};
use rand::RngExt;
use rand_distr::Exp1;
use ust_graph::{Incidence, Seed};

use super::{Drawn, Loads, STAGE, add_copy};
use crate::Error;

/// Each owner announces Poisson(T·λ·q) copies of an edge. Dealt uniformly to the T steps, they are
/// independent Poisson(λ·q) counts.
pub(super) fn gather<G: Incidence>(
    network: &mut Network<'_, G>,
    board: &Board,
    loads: &Loads,
    rate: f64,
    steps: usize,
    seed: Seed,
) -> Result<Vec<Drawn>, Error> {
    let heard = board.gather_counts(network, STAGE, |vertex| {
        // One Poisson process runs along the vertex's edges, so most edges need no random number.
        // It covers the others' edges too, so that only a drawn edge needs its owner looked up.
        let mut rng = seed.purpose("private").index(vertex.id() as u64).rng();
        let (mut wait, mut drawn) = (rng.sample::<f64, _>(Exp1), Vec::new());
        vertex.for_each_link(|link| {
            let (load, mut count) = (loads.overestimates.of(&link), 0);
            wait -= steps as f64 * rate * load;
            while wait < 0.0 {
                (wait, count) = (wait + rng.sample::<f64, _>(Exp1), count + 1);
            }
            if count > 0 && loads.owners.owns(&link, load) {
                drawn.push((link, count));
            }
        });
        drawn
    })?;
    let (mut dealt, mut coins) = (vec![Drawn::new(); steps], seed.purpose("deal").rng());
    for (link, count) in heard {
        for _ in 0..count {
            add_copy(&mut dealt[coins.random_range(0..steps)], link);
        }
    }
    Ok(dealt)
}
