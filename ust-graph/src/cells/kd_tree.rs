//! Points in a k-d tree, with a weight that falls with their distance.

use std::fmt;
use std::ops::{Index, Range};

use rayon::prelude::*;

use crate::sys::{Lazy, prefetch, table_of, table_with_capacity};

/// A cell with no more points than this has no halves.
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
    least_numbers: Lazy<ByCell<u32>>,
    /// Of a straight distance. It must never rise.
    weight_at: Box<dyn Fn(f64) -> f64 + Send + Sync>,
    /// The least squared distance whose weight is zero.
    pub(super) reach: f64,
}

/// A cell, and the places of its points. One point of a leaf is a cell too, under the leaf's number.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    number: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// A value for each cell. One point of a leaf has the leaf's.
#[derive(Clone, Debug)]
pub struct ByCell<T>(Vec<T>);

impl<T> Index<Cell> for ByCell<T> {
    type Output = T;

    #[inline]
    fn index(&self, cell: Cell) -> &T {
        &self.0[cell.number as usize]
    }
}

impl Cell {
    #[inline]
    pub(super) fn halves(self) -> Option<[Self; 2]> {
        let Self { number, start, end } = self;
        let middle = start.midpoint(end);
        let halves = [
            Self { number: 2 * number, start, end: middle },
            Self { number: 2 * number + 1, start: middle, end },
        ];
        (self.size() > LEAF).then_some(halves)
    }

    /// Its halves, or a leaf's points.
    #[inline]
    pub(super) fn for_each_part(self, mut visit: impl FnMut(Self)) {
        match self.halves() {
            Some(halves) => halves.into_iter().for_each(visit),
            None => (self.start..self.end).for_each(|place| visit(self.only(place))),
        }
    }

    #[inline]
    pub(super) fn only(self, place: u32) -> Self {
        Self { start: place, end: place + 1, ..self }
    }

    #[inline]
    pub(crate) fn places(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The number of its points.
    #[inline]
    pub fn size(self) -> usize {
        (self.end - self.start) as usize
    }

    /// Its place, if it is one point.
    #[inline]
    pub(crate) fn single(self) -> Option<usize> {
        (self.size() == 1).then_some(self.start as usize)
    }
}

impl KdTree {
    /// `axes` has the coordinates of all points along each axis. It has no edges until it is weighed.
    pub(crate) fn new(axes: &[&[f64]]) -> Self {
        let count = axes[0].len();
        let dimension = axes.len();
        let mut numbers = Vec::from_iter(0..count as u32);
        arrange(axes, &mut numbers);
        let mut places = vec![0; count];
        (0..).zip(&numbers).for_each(|(place, &number)| places[number as usize] = place);
        let coordinates =
            numbers.iter().flat_map(|&number| axes.iter().map(move |axis| axis[number as usize]));
        let mut in_order = table_with_capacity(count * dimension);
        in_order.extend(coordinates);
        let cells = 2 * count.div_ceil(LEAF).next_power_of_two();
        let mut tree = Self {
            dimension,
            coordinates: in_order,
            numbers,
            places,
            boxes: table_of([0.0; 2], cells * dimension),
            least_numbers: Lazy::new(),
            weight_at: Box::new(|_| 0.0),
            reach: 0.0,
        };
        tree.fit_boxes(tree.whole());
        tree
    }

    /// Sets the weight of a straight distance.
    pub(crate) fn weigh(&mut self, weight_at: impl Fn(f64) -> f64 + Send + Sync + 'static) {
        // Floats that are not negative are ordered as their bits are.
        let [mut joined, mut apart] = [0.0, f64::INFINITY].map(f64::to_bits);
        while joined + 1 < apart {
            let middle = joined.midpoint(apart);
            if weight_at(f64::from_bits(middle).sqrt()) > 0.0 {
                joined = middle
            } else {
                apart = middle
            }
        }
        self.reach = f64::from_bits(apart);
        self.weight_at = Box::new(weight_at);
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

    /// The place of the point with this number.
    #[inline]
    pub fn place_of(&self, number: usize) -> usize {
        self.places[number] as usize
    }

    /// The same as a set of one.
    pub(super) fn place_alone(&self, number: usize) -> &[u32] {
        &self.places[number..=number]
    }

    /// The places of these points, ascending.
    pub fn places_of(&self, numbers: &[u32]) -> Vec<u32> {
        let mut places = Vec::from_iter(numbers.iter().map(|&number| self.places[number as usize]));
        places.sort_unstable();
        places
    }

    #[inline]
    pub(crate) fn number_at(&self, place: usize) -> usize {
        self.numbers[place] as usize
    }

    /// The numbers of all points, by place.
    pub(super) fn order(&self) -> &[u32] {
        &self.numbers
    }

    /// The numbers of a cell's points.
    #[inline]
    pub fn numbers_in(&self, cell: Cell) -> &[u32] {
        &self.numbers[cell.places()]
    }

    /// Works out a value for each cell, in parallel. A point is in about log₂ n cells.
    pub fn by_cell<T: Default + Send>(&self, value_of: impl Fn(Cell) -> T + Sync) -> ByCell<T> {
        let mut cells = vec![None; self.boxes.len() / self.dimension];
        self.descend(&mut |cell| {
            cells[cell.number as usize] = Some(cell);
            cell.halves().is_some()
        });
        // The first few cells are the largest, so they must not all fall to one thread.
        let cells = cells.into_par_iter().with_max_len(256);
        ByCell(cells.map(|cell| cell.map(&value_of).unwrap_or_default()).collect())
    }

    /// For each cell, the least number of its points.
    pub(super) fn least_numbers(&self) -> &ByCell<u32> {
        let least = |cell| self.numbers_in(cell).iter().copied().min().unwrap_or(0);
        self.least_numbers.get_or_race(|| self.by_cell(least))
    }

    /// For each cell, the least and the largest of its points' ranks.
    pub fn spans(&self, ranks: &[u32]) -> ByCell<[u32; 2]> {
        self.by_cell(|cell| {
            let ranks = self.numbers_in(cell).iter().map(|&number| ranks[number as usize]);
            ranks.fold([u32::MAX, 0], |[least, most], rank| [least.min(rank), most.max(rank)])
        })
    }

    /// Meets the whole, and the parts of each cell that `opens`, down to single points.
    #[inline]
    pub(crate) fn descend(&self, opens: &mut impl FnMut(Cell) -> bool) {
        fn meet(cell: Cell, opens: &mut impl FnMut(Cell) -> bool) {
            if opens(cell) && cell.size() > 1 {
                cell.for_each_part(|part| meet(part, opens));
            }
        }
        meet(self.whole(), opens);
    }

    #[inline]
    fn point(&self, place: usize) -> &[f64] {
        &self.coordinates[place * self.dimension..][..self.dimension]
    }

    /// Asks for the point at this place.
    #[inline]
    pub(super) fn prefetch(&self, place: usize) {
        prefetch(&self.coordinates, place * self.dimension);
        prefetch(&self.numbers, place);
    }

    #[inline]
    fn box_of(&self, cell: Cell) -> &[[f64; 2]] {
        &self.boxes[cell.number as usize * self.dimension..][..self.dimension]
    }

    /// The squared distance between two places.
    #[inline]
    pub(super) fn square(&self, a: usize, b: usize) -> f64 {
        self.point(a).iter().zip(self.point(b)).map(|(a, b)| (a - b) * (a - b)).sum()
    }

    /// The least and the largest squared distance from a place to a cell's box.
    #[inline]
    pub(super) fn squares(&self, place: usize, cell: Cell) -> [f64; 2] {
        if let Some(other) = cell.single() {
            return [self.square(place, other); 2];
        }
        let mut squares = [0.0; 2];
        for (&own, &other) in self.point(place).iter().zip(self.box_of(cell)) {
            add_axis(&mut squares, [own; 2], other);
        }
        squares
    }

    /// The squared distance from a place to the nearest face of its cell's box. No point of another cell is nearer.
    #[inline]
    pub(super) fn square_to_outside(&self, place: usize, cell: Cell) -> f64 {
        let sides = self.point(place).iter().zip(self.box_of(cell));
        let depths = sides.map(|(&own, &[least, most])| (own - least).min(most - own));
        depths.fold(f64::INFINITY, f64::min).powi(2)
    }

    /// As [`KdTree::squares`], between two cells.
    #[inline]
    pub(super) fn squares_between(&self, from: Cell, to: Cell) -> [f64; 2] {
        match (from.single(), to.single()) {
            (Some(place), _) => self.squares(place, to),
            (None, Some(place)) => self.squares(place, from),
            (None, None) => {
                let mut squares = [0.0; 2];
                for (&own, &other) in self.box_of(from).iter().zip(self.box_of(to)) {
                    add_axis(&mut squares, own, other);
                }
                squares
            }
        }
    }

    #[inline]
    pub(super) fn weight_of_square(&self, square: f64) -> f64 {
        if square < self.reach { (self.weight_at)(square.sqrt()) } else { 0.0 }
    }

    /// Of the edge between two places.
    #[inline]
    pub(super) fn weight(&self, a: usize, b: usize) -> f64 {
        if a == b { 0.0 } else { self.weight_of_square(self.square(a, b)) }
    }

    /// No edge from a place to the cell is heavier than this.
    #[inline]
    pub(crate) fn ceiling(&self, place: usize, cell: Cell) -> f64 {
        self.weight_of_square(self.squares(place, cell)[0])
    }
}

#[inline(always)]
fn add_axis([nearest, furthest]: &mut [f64; 2], own: [f64; 2], other: [f64; 2]) {
    // One instruction, where `f64::max` must look for NaN.
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    *nearest += larger(larger(other[0] - own[1], own[0] - other[1]), 0.0).powi(2);
    *furthest += larger(own[1] - other[0], other[1] - own[0]).powi(2);
}

/// Splits the points at the median of their widest axis, again and again.
fn arrange(axes: &[&[f64]], numbers: &mut [u32]) {
    /// So many points tell which axis is the widest well enough.
    const GLIMPSE: usize = 64;
    /// Fewer are arranged sooner than another thread wakes.
    const PARALLEL_FROM: usize = 4096;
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
    if middle < PARALLEL_FROM {
        arrange(axes, low);
        arrange(axes, high);
    } else {
        rayon::join(|| arrange(axes, low), || arrange(axes, high));
    }
}

impl fmt::Debug for KdTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KdTree").field("points", &self.numbers.len()).finish_non_exhaustive()
    }
}
