use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;
use ust_graph::Incidence;
use ust_graph::cells::Fragments;
use ust_graph::scan::EdgeRun;

use super::rough;
use crate::{Board, Error, Link, Network, Vertex};

const STAGE: &str = "start";

/// How weights are compared and told.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Exact,
    /// Told to within 3%, so that an edge fits in one round, and compared to within 25%.
    /// Such an edge is not put on the board.
    Rough,
}

impl Precision {
    /// The least weight that ties with this one, and the least that beats it.
    fn ties(self, weight: f64) -> [f64; 2] {
        match self {
            Self::Exact => [weight, weight.next_up()],
            Self::Rough => rough::ties(weight),
        }
    }
}

impl Board {
    /// A spanning forest of the largest weight, as stage `start`. Ties go to the smaller name.
    ///
    /// Borůvka's algorithm: every vertex announces its heaviest edge out of its fragment, and
    /// every fragment takes the best of those. At most ⌊log₂ n⌋ + 1 exchanges of one edge each.
    /// A vertex that cannot beat an edge on the board says nothing, and need not look at its own.
    ///
    /// # Errors
    /// An exchange fails.
    pub fn maximum_forest<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
    ) -> Result<Vec<Link>, Error> {
        self.heavy_forest(network, Precision::Exact)
    }

    pub(crate) fn heavy_forest<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
        precision: Precision,
    ) -> Result<Vec<Link>, Error> {
        let mut known =
            if precision == Precision::Exact { self.links().to_vec() } else { Vec::new() };
        let vertices = network.vertex_count();
        let mut sets = UnionFind::<u32>::new(vertices);
        let mut fragments = sets.clone().into_labeling();
        let points = network.graph.insight().points;
        let cells = points.map(|tree| Fragments::new(tree, &fragments));
        let mut offers =
            network.private(|vertex| best_way_out(vertex, &fragments, cells.as_ref(), precision));
        let mut forest = Vec::new();
        while forest.len() + 1 < vertices {
            let floors = heaviest_ways_out(&known, &fragments);
            let matters = |link: &Link| {
                link.weight >= precision.ties(floors[fragments[link.source] as usize])[0]
            };
            let cells = points.map(|tree| Fragments::new(tree, &fragments));
            // Fragments only grow, so an offer that still leads out is still the best, and one
            // that does not is a bound on the next.
            network.update(&mut offers, |vertex, offer| {
                let is_stale = |link: &Link| fragments[link.target] == fragments[link.source];
                if offer.is_some_and(|link| is_stale(&link) && matters(&link)) {
                    *offer = best_way_out(vertex, &fragments, cells.as_ref(), precision);
                }
            });
            let offer = |vertex: &Vertex<'_, G>| offers.at(vertex).filter(matters);
            let heard = match precision {
                Precision::Exact => {
                    self.gather(network, STAGE, |vertex| Vec::from_iter(offer(vertex)))?
                }
                Precision::Rough => self.gather_rough(network, STAGE, offer)?,
            };
            known.extend(&heard);
            if heard.is_empty() {
                break;
            }
            let mut choices = vec![None; vertices];
            heard.into_iter().for_each(|link| {
                keep_better(&mut choices[fragments[link.source] as usize], link, precision)
            });
            let choices = choices.into_iter().flatten();
            forest
                .extend(choices.filter(|link| sets.union(link.source as u32, link.target as u32)));
            fragments = sets.clone().into_labeling();
        }
        Ok(forest)
    }
}

/// For each fragment, the largest known weight that leaves it.
fn heaviest_ways_out(known: &[Link], fragments: &[u32]) -> Vec<f64> {
    let mut floors = vec![0.0; fragments.len()];
    for link in known {
        let ends = [link.source, link.target].map(|end| fragments[end] as usize);
        if ends[0] != ends[1] {
            ends.into_iter().for_each(|end| floors[end] = link.weight.max(floors[end]));
        }
    }
    floors
}

fn best_way_out<G: Incidence>(
    vertex: &Vertex<'_, G>,
    fragments: &[u32],
    cells: Option<&Fragments<'_>>,
    precision: Precision,
) -> Option<Link> {
    if let Some(cells) = cells {
        let target = cells.best_way_out(vertex.id(), |weight| precision.ties(weight)[0])?;
        let weight = vertex.edges_to(target).first()?.weight;
        return Some(Link { source: vertex.id(), target, parallel: 0, weight });
    }
    let home = fragments[vertex.id()];
    let mut best = None;
    let holds_nothing = |least: &mut f64, run: EdgeRun<'_>| {
        let homes = run.of(fragments);
        run.all(|place| run.weights[place] < *least) || run.all(|place| homes[place] == home)
    };
    vertex.scan_links(&mut f64::from_bits(1), holds_nothing, |least, link, _| {
        if link.weight >= *least && fragments[link.target] != home {
            // Targets ascend, and so do names, so an equal weight would not do better.
            *least = precision.ties(link.weight)[1];
            best = Some(link);
        }
    });
    best
}

fn keep_better(best: &mut Option<Link>, link: Link, precision: Precision) {
    let merit = |link: &Link| (precision.ties(link.weight)[0], Reverse(link.name()));
    if best.is_none_or(|best| merit(&link) > merit(&best)) {
        *best = Some(link);
    }
}
