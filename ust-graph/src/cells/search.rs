//! Searches around one point.

use std::ops::Range;

use super::{Cell, KdTree};

/// The nearest place that a search has found, and its squared distance. Before that, the distance is a limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nearest {
    pub place: Option<usize>,
    pub square: f64,
}

impl KdTree {
    /// The nearest place below the squared distance `limit`, among the cells and single points that are `eligible`.
    pub(super) fn nearest(
        &self,
        place: usize,
        limit: f64,
        eligible: impl Fn(Cell) -> bool,
    ) -> Nearest {
        let mut found = Nearest { place: None, square: limit };
        self.search_outwards(place, self.whole(), &eligible, &mut found);
        found
    }

    /// Searches a cell that holds the place, from the place's own leaf up. Says whether nothing outside can be nearer,
    /// which is mostly so after a level or two.
    fn search_outwards(
        &self,
        place: usize,
        cell: Cell,
        eligible: &impl Fn(Cell) -> bool,
        found: &mut Nearest,
    ) -> bool {
        match cell.halves() {
            _ if !eligible(cell) => {}
            None => self.search(place, cell, eligible, found),
            Some([low, high]) => {
                let [own, other] =
                    if low.places().contains(&place) { [low, high] } else { [high, low] };
                if self.search_outwards(place, own, eligible, found) {
                    return true;
                } else if eligible(other) && self.squares(place, other)[0] < found.square {
                    self.search(place, other, eligible, found);
                }
            }
        }
        found.square <= self.square_to_outside(place, cell)
    }

    fn search(
        &self,
        place: usize,
        cell: Cell,
        eligible: &impl Fn(Cell) -> bool,
        found: &mut Nearest,
    ) {
        let Some(halves) = cell.halves() else {
            for other in cell.places() {
                let square = self.square(place, other);
                if square < found.square && other != place && eligible(cell.only(other as u32)) {
                    *found = Nearest { place: Some(other), square };
                }
            }
            return;
        };
        let gaps = halves.map(|half| self.squares(place, half)[0]);
        let nearer = usize::from(gaps[1] < gaps[0]);
        for side in [nearer, 1 - nearer] {
            if gaps[side] < found.square && eligible(halves[side]) {
                self.search(place, halves[side], eligible, found);
            }
        }
    }

    /// The weight of a point's heaviest edge, or 0.
    pub fn heaviest_weight(&self, point: usize) -> f64 {
        self.weight_of_square(self.nearest(self.place_of(point), self.reach, |_| true).square)
    }

    /// Visits cells that hold the point and its neighbours, and no other. Only those on the rim are opened.
    fn for_each_within_reach(&self, point: usize, mut visit: impl FnMut(Cell)) {
        let place = self.place_of(point);
        self.descend(&mut |cell| {
            let [nearest, furthest] = self.squares(place, cell);
            if furthest < self.reach {
                visit(cell);
            }
            nearest < self.reach && self.reach <= furthest
        });
    }

    /// The number of a point's edges. A weight that underflows is no edge.
    pub fn degree(&self, point: usize) -> usize {
        let mut count = 0;
        self.for_each_within_reach(point, |cell| count += cell.size());
        count - 1
    }

    /// A point's neighbours, ascending, unless there are over `most`.
    pub(crate) fn neighbours(&self, point: usize, most: usize) -> Option<Vec<u32>> {
        let degree = Some(self.degree(point)).filter(|&degree| degree <= most)?;
        let mut found = Vec::with_capacity(degree + 1);
        self.for_each_within_reach(point, |cell| found.extend(self.numbers_in(cell)));
        found.retain(|&other| other as usize != point);
        found.sort_unstable();
        Some(found)
    }

    /// The longest edge of some spanning tree, in O(n log n) time. Each split is crossed by a short edge.
    pub(crate) fn connecting_distance(&self, cell: Cell) -> f64 {
        let nearest = |place: usize, among: Range<usize>| {
            let squares = among.map(|other| (self.square(place, other), other));
            squares.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, place))
        };
        let Some([low, high]) = cell.halves() else {
            let to_earlier = |place| nearest(place, cell.start as usize..place).0;
            return cell.places().map(to_earlier).fold(0.0, f64::max).sqrt();
        };
        let (_, across) = nearest(low.start as usize, high.places());
        let (_, back) = nearest(across, low.places());
        let (square, _) = nearest(back, high.places());
        square.sqrt().max(self.connecting_distance(low)).max(self.connecting_distance(high))
    }
}
