//! The star–mesh elimination on a dense matrix.
//!
//! Row a holds the weights of a's arcs, and its last column those that leave the component. Eliminating v,
//! whose arcs sum to d, adds w(a,v)·w(v,b)/d to w(a,b), and drops the loops.
//!
//! The closed component takes exactly one exit, which is the limit in which exits weigh nothing beside
//! arcs. So there they are passed on like any arc, but are left out of d until nothing else is left.

use crate::arborescence::number::Arithmetic;

/// The pivots that stay in the cache while every later row takes their meshes.
const PANEL: usize = 16;

/// A large front of floats takes the meshes of this many pivots in one matrix product.
const WIDE_PANEL: usize = 128;

/// What becomes of a number that is too small to be safe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tiny {
    /// It ends the elimination.
    Refused,
    /// It becomes zero. The caller must show that this does no harm.
    Dropped,
}

impl Tiny {
    /// None if the elimination cannot go on with this number.
    #[inline(always)]
    fn settle<T: Arithmetic>(self, number: T) -> Option<T> {
        if number.is_safe() {
            return Some(number);
        }
        (self == Self::Dropped && number.is_tiny()).then_some(T::ZERO)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Matrix<T> {
    pub size: usize,
    pub is_closed: bool,
    /// By rows. Once v is eliminated, its row holds w(v,b)/d for each later b, and its column the
    /// weights w(a,v) of that moment. Its diagonal entry is d.
    entries: Vec<T>,
}

impl<T: Arithmetic> Matrix<T> {
    pub fn new(size: usize, is_closed: bool) -> Self {
        Self { size, is_closed, entries: vec![T::ZERO; size * (size + 1)] }
    }

    #[inline]
    pub fn row(&self, vertex: usize) -> &[T] {
        &self.entries[vertex * (self.size + 1)..][..self.size + 1]
    }

    pub fn add(&mut self, vertex: usize, column: usize, weight: T) {
        let entry = &mut self.entries[vertex * (self.size + 1) + column];
        *entry = *entry + weight;
    }

    /// The rows and columns of these vertices, in this order.
    pub fn select(&self, vertices: impl Iterator<Item = usize> + Clone) -> Self {
        let size = vertices.clone().count();
        let columns = vertices.clone().chain([self.size]);
        let mut entries = Vec::with_capacity(size * (size + 1));
        for row in vertices.map(|vertex| self.row(vertex)) {
            entries.extend(columns.clone().map(|column| row[column]));
        }
        Self { size, is_closed: self.is_closed, entries }
    }

    /// Those from this vertex on.
    pub fn tail(&self, first: usize) -> Self {
        let size = self.size - first;
        let mut entries = Vec::with_capacity(size * (size + 1));
        (first..self.size).for_each(|vertex| entries.extend_from_slice(&self.row(vertex)[first..]));
        Self { size, is_closed: self.is_closed, entries }
    }

    /// Adds a matrix whose vertices stand at these places here.
    pub fn add_matrix(&mut self, other: &Self, places: &[usize]) {
        let width = self.size + 1;
        for (vertex, &place) in places.iter().enumerate() {
            let row = &mut self.entries[place * width..][..width];
            for (&column, &weight) in places.iter().zip(other.row(vertex)) {
                row[column] = row[column] + weight;
            }
            row[width - 1] = row[width - 1] + other.row(vertex)[other.size];
        }
    }

    /// The rows of the first `count` vertices, and the first `count` entries of each other row.
    pub fn into_stars(mut self, count: usize) -> [Vec<T>; 2] {
        let columns =
            (count..self.size).flat_map(|vertex| &self.row(vertex)[..count]).copied().collect();
        self.entries.truncate(count * (self.size + 1));
        self.entries.shrink_to_fit();
        [self.entries, columns]
    }

    /// Eliminates the first `count` vertices. None if a number is not safe.
    pub fn eliminate(&mut self, count: usize, tiny: Tiny) -> Option<()> {
        ust_graph::sys::vectorised(
            #[inline(always)]
            || self.eliminate_by_panels(count, tiny),
        )
    }

    #[inline(always)]
    fn eliminate_by_panels(&mut self, count: usize, tiny: Tiny) -> Option<()> {
        let width = self.size + 1;
        let is_closed = self.is_closed;
        let add_product = T::ADD_PRODUCT.filter(|_| width > 4 * WIDE_PANEL);
        let pivots = if add_product.is_some() { WIDE_PANEL } else { PANEL };
        let mut weights = Vec::new();
        for first in (0..count).step_by(pivots) {
            let end = count.min(first + pivots);
            let (panel, later) = self.entries[first * width..].split_at_mut((end - first) * width);
            for vertex in first..end {
                let (stars, row) = panel.split_at_mut((vertex - first) * width);
                take_meshes(&mut row[..width], stars, first, tiny)?;
                make_star(&mut row[vertex..width], is_closed, tiny)?;
            }
            let Some(add_product) = add_product else {
                for row in later.chunks_exact_mut(width) {
                    take_meshes(row, panel, first, tiny)?;
                }
                continue;
            };
            weights.clear();
            for row in later.chunks_exact_mut(width) {
                find_weights_to_stars(row, panel, first, tiny)?;
                weights.extend_from_slice(&row[first..end]);
            }
            add_product(later, &weights, panel, width, end);
        }
        Some(())
    }
}

/// Adds to a row its part of the meshes of consecutive stars, from that of `first` on.
#[inline(always)]
fn take_meshes<T: Arithmetic>(row: &mut [T], stars: &[T], first: usize, tiny: Tiny) -> Option<()> {
    let width = row.len();
    let end = first + stars.len() / width;
    find_weights_to_stars(row, stars, first, tiny)?;
    let (weights, rest) = row.split_at_mut(end);
    add_combination(rest, &weights[first..], |number| &stars[number * width + end..]);
    Some(())
}

/// The weight of a row's arc to each star's vertex depends on the stars before it. The rest of the row does not.
#[inline(always)]
fn find_weights_to_stars<T: Arithmetic>(
    row: &mut [T],
    stars: &[T],
    first: usize,
    tiny: Tiny,
) -> Option<()> {
    let width = row.len();
    let end = first + stars.len() / width;
    for (star, vertex) in stars.chunks_exact(width).zip(first..) {
        let weight = tiny.settle(row[vertex])?;
        row[vertex] = weight;
        add_multiple(&mut row[vertex + 1..end], weight, &star[vertex + 1..end]);
    }
    Some(())
}

/// Adds each factor times the start of the row with its number. Four at a time spare the loads and stores of
/// the sums.
#[inline(always)]
pub(super) fn add_combination<'a, T: Arithmetic + 'a>(
    sums: &mut [T],
    factors: &[T],
    row: impl Fn(usize) -> &'a [T],
) {
    let length = sums.len();
    let (fours, rest) = factors.as_chunks::<4>();
    for (group, &[a, b, c, d]) in fours.iter().enumerate() {
        if !(a + b + c + d).is_zero() {
            let first = 4 * group;
            let rows = [
                &row(first)[..length],
                &row(first + 1)[..length],
                &row(first + 2)[..length],
                &row(first + 3)[..length],
            ];
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum =
                    *sum + ((a * rows[0][i] + b * rows[1][i]) + (c * rows[2][i] + d * rows[3][i]));
            }
        }
    }
    for (number, &factor) in (4 * fours.len()..).zip(rest) {
        add_multiple(sums, factor, row(number));
    }
}

/// Takes a row from its diagonal on.
#[inline(always)]
fn make_star<T: Arithmetic>(row: &mut [T], is_closed: bool, tiny: Tiny) -> Option<()> {
    let (degree, arcs) = row.split_first_mut()?;
    let counted = if is_closed && arcs.len() > 1 { arcs.len() - 1 } else { arcs.len() };
    *degree = T::sum(arcs[..counted].iter().copied());
    for weight in arcs {
        *weight = tiny.settle(tiny.settle(*weight)? / *degree)?;
    }
    Some(())
}

#[inline(always)]
fn add_multiple<T: Arithmetic>(sums: &mut [T], factor: T, values: &[T]) {
    if !factor.is_zero() {
        sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum = *sum + factor * value);
    }
}
