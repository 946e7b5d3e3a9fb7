use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;
use ust_graph::Incidence;

use crate::{Board, Error, Link, Network, Vertex};

impl Board {
    /// A spanning forest of the largest weight, as stage `start`. Ties go to the smaller name.
    ///
    /// Borůvka's algorithm: every vertex announces its heaviest edge out of its fragment, and
    /// every fragment takes the best of those. At most ⌊log₂ n⌋ + 1 exchanges of one edge each.
    ///
    /// # Errors
    /// An exchange fails.
    pub fn maximum_forest<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
    ) -> Result<Vec<Link>, Error> {
        let vertices = network.vertex_count();
        let mut sets = UnionFind::<u32>::new(vertices);
        let mut fragments = sets.clone().into_labeling();
        let mut offers = network.private(|vertex| best_way_out(vertex, &fragments));
        let mut forest = Vec::new();
        while forest.len() + 1 < vertices {
            // Fragments only grow, so an offer that still leads out is still the best.
            network.update(&mut offers, |vertex, offer| {
                if offer.is_some_and(|link| fragments[link.target] == fragments[link.source]) {
                    *offer = best_way_out(vertex, &fragments);
                }
            });
            let heard = self.gather(network, "start", |v| Vec::from_iter(*offers.at(v)))?;
            if heard.is_empty() {
                break;
            }
            let mut choices = vec![None; vertices];
            heard
                .into_iter()
                .for_each(|link| keep_better(&mut choices[fragments[link.source] as usize], link));
            let choices = choices.into_iter().flatten();
            forest
                .extend(choices.filter(|link| sets.union(link.source as u32, link.target as u32)));
            fragments = sets.clone().into_labeling();
        }
        Ok(forest)
    }
}

fn best_way_out<G: Incidence>(vertex: &Vertex<'_, G>, fragments: &[u32]) -> Option<Link> {
    let (home, mut best) = (fragments[vertex.id()], None);
    let mut least = 0.0;
    vertex.for_each_link(|link| {
        if link.weight >= least && fragments[link.target] != home {
            least = link.weight;
            keep_better(&mut best, link);
        }
    });
    best
}

fn keep_better(best: &mut Option<Link>, link: Link) {
    let merit = |link: &Link| (link.weight, Reverse(link.name()));
    if best.is_none_or(|best| merit(&link) > merit(&best)) {
        *best = Some(link);
    }
}
