//! Borůvka's algorithm on a k-d tree. A search for a way out of a fragment skips every cell that lies within it.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::search::Nearest;
use super::{ByCell, Cell, KdTree};

/// The places that one thread searches from in a row. Each search narrows the next of the same fragment.
const STRETCH: usize = 1024;

/// A partition of the points.
#[derive(Debug)]
pub struct Fragments<'t> {
    tree: &'t KdTree,
    by_place: Vec<u32>,
    /// A cell has one if all of its points are in it.
    by_cell: ByCell<Option<u32>>,
}

/// The shortest edge that is known to leave a fragment, between places.
#[derive(Clone, Copy)]
struct WayOut {
    square: f64,
    ends: [u32; 2],
}

impl<'t> Fragments<'t> {
    /// From the fragment of each point, by its number.
    pub fn new(tree: &'t KdTree, fragments: &[u32]) -> Self {
        // The searches run in parallel, and would each make these.
        tree.least_numbers();
        let numbers = tree.order().iter();
        Self::of_places(tree, numbers.map(|&number| fragments[number as usize]).collect())
    }

    fn of_places(tree: &'t KdTree, by_place: Vec<u32>) -> Self {
        let by_cell = tree.by_cell(|cell| {
            let own = &by_place[cell.places()];
            own.iter().all(|&fragment| fragment == own[0]).then_some(own[0])
        });
        Self { tree, by_place, by_cell }
    }

    #[inline]
    fn reaches_outside(&self, cell: Cell, home: u32) -> bool {
        match cell.single() {
            Some(place) => self.by_place[place] != home,
            None => self.by_cell[cell] != Some(home),
        }
    }

    /// The other end of a point's heaviest edge out of its fragment. Weights from `least_tie` of the heaviest up
    /// count as equal, and the smallest number wins.
    pub fn best_way_out(&self, point: usize, least_tie: impl Fn(f64) -> f64) -> Option<usize> {
        let tree = self.tree;
        let place = tree.place_of(point);
        let home = self.by_place[place];
        let nearest = tree.nearest(place, tree.reach, |cell| self.reaches_outside(cell, home));
        let mut best = tree.number_at(nearest.place?);
        let least = least_tie(tree.weight_of_square(nearest.square));
        let least_numbers = tree.least_numbers();
        tree.descend(&mut |cell| {
            let may_win = (least_numbers[cell] as usize) < best
                && self.reaches_outside(cell, home)
                && tree.ceiling(place, cell) >= least;
            if may_win && let Some(other) = cell.single() {
                best = best.min(tree.number_at(other));
            }
            may_win
        });
        Some(best)
    }

    /// By fragment, its shortest way out. `known` has each place's own, or a distance below which it has none.
    fn ways_out(
        &self,
        known: &mut [Nearest],
        is_barred: &(impl Fn(usize, usize) -> bool + Sync),
    ) -> Vec<WayOut> {
        let fragments = &self.by_place;
        let mut ways = vec![WayOut { square: f64::INFINITY, ends: [0; 2] }; known.len()];
        let offer = |ways: &mut [WayOut], from: usize, to: usize, square: f64| {
            let way = &mut ways[fragments[from] as usize];
            if square < way.square {
                *way = WayOut { square, ends: [from as u32, to as u32] };
            }
        };
        // What is still known, and neighbours in the tree's order, give limits that spare most of the searches.
        for (place, own) in known.iter_mut().enumerate() {
            own.place = own.place.filter(|&other| fragments[other] != fragments[place]);
            if let Some(other) = own.place {
                offer(&mut ways, place, other, own.square);
            }
            if place > 0 && fragments[place - 1] != fragments[place] && !is_barred(place - 1, place)
            {
                let square = self.tree.square(place - 1, place);
                offer(&mut ways, place - 1, place, square);
                offer(&mut ways, place, place - 1, square);
            }
        }
        known.par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, known)| {
            self.search_from(stretch * STRETCH, known, &ways, is_barred);
        });
        for (place, own) in known.iter().enumerate() {
            if let Some(other) = own.place {
                offer(&mut ways, place, other, own.square);
            }
        }
        ways
    }

    fn search_from(
        &self,
        first: usize,
        known: &mut [Nearest],
        ways: &[WayOut],
        is_barred: &impl Fn(usize, usize) -> bool,
    ) {
        let mut latest = None;
        for (place, own) in (first..).zip(known) {
            let home = self.by_place[place];
            let limit = match latest {
                Some((fragment, square)) if fragment == home => square,
                _ => ways[home as usize].square,
            };
            if own.place.is_none() && own.square < limit {
                let eligible = |cell: Cell| {
                    self.reaches_outside(cell, home)
                        && cell.single().is_none_or(|other| !is_barred(place, other))
                };
                *own = self.tree.nearest(place, limit, eligible);
                latest = Some((home, own.square));
            }
        }
    }
}

impl KdTree {
    /// The shortest spanning forest without the pairs of points that are barred.
    ///
    /// Ties fall as they may. A cycle of chosen edges then has one length, so any of them may be left out.
    pub(crate) fn shortest_forest(
        &self,
        is_barred: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<[u32; 2]> {
        let count = self.whole().size();
        let is_barred = |a: usize, b: usize| is_barred(self.number_at(a), self.number_at(b));
        let mut joined = UnionFind::<u32>::new(count);
        let mut known = vec![Nearest { place: None, square: 0.0 }; count];
        let mut forest = Vec::with_capacity(count);
        let mut has_grown = true;
        while has_grown && forest.len() + 1 < count {
            let leaders = (0..count as u32).map(|place| joined.find_mut(place)).collect();
            has_grown = false;
            let ways = Fragments::of_places(self, leaders).ways_out(&mut known, &is_barred);
            for WayOut { ends, .. } in ways.into_iter().filter(|way| way.square.is_finite()) {
                if joined.union(ends[0], ends[1]) {
                    forest.push(ends.map(|place| self.number_at(place as usize) as u32));
                    has_grown = true;
                }
            }
        }
        forest
    }
}
