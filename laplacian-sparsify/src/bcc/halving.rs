//! Repeated halving on the clique. A public hash puts an edge in level j with probability 3⁻ʲ, and
//! the forest is in every level. Removing edges only raises resistances, so the sparsifier of one
//! level overestimates the tree probabilities of the next, by about three times.

use std::collections::HashSet;

use bcc_model::{Association, Board, Link, Network};
use ust_graph::Incidence;

use super::Overestimates;
use crate::Error;

const STAGE: &str = "halving";
const THINNING: f64 = 3.0;

/// The oversampling of the last level, which sets the accuracy of the result.
const FINAL_RATE: f64 = 8.0;
/// The oversampling of the levels before it, whose errors only cost a few more edges in the next.
const EARLY_RATE: f64 = 3.0;

/// The sparsifier's edges, each with the factor on its weight.
pub(super) fn sparsify<G: Incidence>(
    network: &mut Network<'_, G>,
    board: &mut Board,
    forest: &[Link],
) -> Result<Vec<(Link, f64)>, Error> {
    // One coin for all levels lets an edge that was announced for one serve the later ones.
    let [levels, seed, ties] = ["level", "keep", "tie"].map(|name| board.seed().purpose(name));
    let in_forest: HashSet<_> = forest.iter().map(Link::name).collect();
    let per_vertex = board.edge_count() as f64 / network.vertex_count().max(1) as f64;
    let shares = std::iter::successors(Some(1.0), |share| {
        (share * per_vertex > FINAL_RATE).then_some(share / THINNING)
    });
    let mut sparsifier = Vec::from_iter(forest.iter().map(|&link| (link, 1.0)));
    for share in Vec::from_iter(shares).into_iter().rev() {
        let rate = if share == 1.0 { FINAL_RATE } else { EARLY_RATE };
        let rough = Overestimates::new(network, board, &sparsifier, 1.0, 32)?;
        let load = |link: &Link| (link.coins(levels).unit() < share).then(|| rough.of(link));
        let drawn = |link: &Link| load(link).filter(|load| link.coins(seed).unit() < rate * load);
        let owners = Association::new(network, STAGE, ties, load)?;
        let known = board.clone();
        board.gather(network, STAGE, |vertex| {
            let mut links = Vec::new();
            vertex.for_each_link(|link| {
                if drawn(&link).is_some_and(|load| owners.owns(&link, load))
                    && !known.contains(&link)
                {
                    links.push(link);
                }
            });
            links
        })?;
        sparsifier.truncate(forest.len());
        let others = board.links().iter().filter(|link| !in_forest.contains(&link.name()));
        sparsifier.extend(
            others.filter_map(|link| Some((*link, (rate * drawn(link)?).recip().max(1.0)))),
        );
    }
    Ok(sparsifier)
}
