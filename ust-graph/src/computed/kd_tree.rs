//! Points in a k-d tree, with a weight that falls with their distance.

use std::fmt;
use std::ops::Range;

/// A cell with no more points than this is not split.
const LEAF: usize = 8;

/// A balanced tree. The cell with number c has the halves 2c and 2c + 1, and the whole has number 1.
pub struct KdTree {
    dimension: usize,
    /// The points in the tree's order, and their own numbers.
    coordinates: Vec<f64>,
    numbers: Vec<u32>,
    /// The place of each point in that order.
    places: Vec<u32>,
    /// For each cell and axis, the least and the largest coordinate.
    boxes: Vec<[f64; 2]>,
    /// Of a straight distance. It must never rise.
    weight_at: Box<dyn Fn(f64) -> f64 + Send + Sync>,
}

/// A cell, and the places of its points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    number: u32,
    pub start: u32,
    pub end: u32,
}

impl Cell {
    pub fn halves(self) -> Option<[Self; 2]> {
        let Self { number, start, end } = self;
        let middle = start.midpoint(end);
        let halves = [
            Self { number: 2 * number, start, end: middle },
            Self { number: 2 * number + 1, start: middle, end },
        ];
        (self.places().len() > LEAF).then_some(halves)
    }

    pub fn places(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl KdTree {
    /// `axes` has the coordinates of all points along each axis.
    pub(crate) fn new(axes: &[&[f64]], weight_at: Box<dyn Fn(f64) -> f64 + Send + Sync>) -> Self {
        let count = axes[0].len();
        let dimension = axes.len();
        let mut numbers = Vec::from_iter(0..count as u32);
        arrange(axes, &mut numbers);
        let mut places = vec![0; count];
        (0..).zip(&numbers).for_each(|(place, &number)| places[number as usize] = place);
        let coordinates =
            numbers.iter().flat_map(|&number| axes.iter().map(move |axis| axis[number as usize]));
        let cells = 2 * count.div_ceil(LEAF).next_power_of_two();
        let boxes = vec![[0.0; 2]; cells * dimension];
        let mut tree = Self {
            dimension,
            coordinates: coordinates.collect(),
            numbers,
            places,
            boxes,
            weight_at,
        };
        tree.fit_boxes(tree.whole());
        tree
    }

    fn fit_boxes(&mut self, cell: Cell) {
        let halves = cell.halves();
        halves.into_iter().flatten().for_each(|half| self.fit_boxes(half));
        let widen = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        for axis in 0..self.dimension {
            let of_points =
                || cell.places().map(|place| [self.point(place)[axis]; 2]).reduce(widen);
            let of_halves =
                halves.map(|[low, high]| widen(self.box_of(low)[axis], self.box_of(high)[axis]));
            self.boxes[cell.number as usize * self.dimension + axis] =
                of_halves.or_else(of_points).unwrap_or_default();
        }
    }

    pub(crate) fn whole(&self) -> Cell {
        Cell { number: 1, start: 0, end: self.numbers.len() as u32 }
    }

    pub(crate) fn place_of(&self, number: usize) -> usize {
        self.places[number] as usize
    }

    pub(crate) fn number_at(&self, place: usize) -> usize {
        self.numbers[place] as usize
    }

    #[inline]
    fn point(&self, place: usize) -> &[f64] {
        &self.coordinates[place * self.dimension..][..self.dimension]
    }

    #[inline]
    fn box_of(&self, cell: Cell) -> &[[f64; 2]] {
        &self.boxes[cell.number as usize * self.dimension..][..self.dimension]
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        self.point(a).iter().zip(self.point(b)).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
    }

    /// Of the edge between two places.
    #[inline]
    pub(crate) fn weight(&self, a: usize, b: usize) -> f64 {
        if a == b { 0.0 } else { (self.weight_at)(self.distance(a, b)) }
    }

    /// No edge from a place to the cell is lighter than the first of these, or heavier than the second.
    #[inline]
    pub(crate) fn weight_bounds(&self, place: usize, cell: Cell) -> [f64; 2] {
        let mut nearest = 0.0;
        let mut furthest = 0.0;
        for (own, [low, high]) in self.point(place).iter().zip(self.box_of(cell)) {
            nearest += (low - own).max(own - high).max(0.0).powi(2);
            furthest += (own - low).max(high - own).powi(2);
        }
        [furthest, nearest].map(|square: f64| (self.weight_at)(square.sqrt()))
    }

    /// The longest edge of some spanning tree, in O(n log n) time. Each split is crossed by a short edge.
    pub(crate) fn connecting_distance(&self, cell: Cell) -> f64 {
        let nearest = |place: usize, among: Range<usize>| {
            let distances = among.map(|other| (self.distance(place, other), other));
            distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, place))
        };
        let Some([low, high]) = cell.halves() else {
            let to_earlier = |place| nearest(place, cell.start as usize..place).0;
            return cell.places().map(to_earlier).fold(0.0, f64::max);
        };
        let (_, across) = nearest(low.start as usize, high.places());
        let (_, back) = nearest(across, low.places());
        let (distance, _) = nearest(back, high.places());
        distance.max(self.connecting_distance(low)).max(self.connecting_distance(high))
    }
}

/// Splits the points at the median of their widest axis, again and again.
fn arrange(axes: &[&[f64]], numbers: &mut [u32]) {
    /// So many points tell which axis is the widest well enough.
    const GLIMPSE: usize = 64;
    if numbers.len() <= LEAF {
        return;
    }
    let width = |axis: &[f64]| {
        let values = numbers
            .iter()
            .step_by(numbers.len().div_ceil(GLIMPSE))
            .map(|&number| axis[number as usize]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let widest =
        axes.iter().max_by(|a, b| width(a).total_cmp(&width(b))).expect("there is an axis");
    let middle = numbers.len() / 2;
    numbers
        .select_nth_unstable_by(middle, |&a, &b| widest[a as usize].total_cmp(&widest[b as usize]));
    let (low, high) = numbers.split_at_mut(middle);
    arrange(axes, low);
    arrange(axes, high);
}

impl fmt::Debug for KdTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KdTree").field("points", &self.numbers.len()).finish_non_exhaustive()
    }
}
