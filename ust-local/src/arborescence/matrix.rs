//! The star–mesh elimination of one component, on a dense matrix, with no subtraction.
//!
//! Row a holds the weights of a's arcs, and its last column those that leave the component. Eliminating v,
//! whose arcs sum to d, adds w(a,v)·w(v,b)/d to w(a,b), and drops the loops.
//!
//! The closed component takes exactly one exit, which is the limit in which exits weigh nothing beside
//! arcs. So there they are passed on like any arc, but are left out of d until nothing else is left.

use super::number::Number;

/// The pivots that stay in the cache while every later row takes their meshes.
const PANEL: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Matrix<T> {
    pub size: usize,
    pub is_closed: bool,
    /// By rows. Once v is eliminated, its row holds w(v,b)/d for each later b, and its column the
    /// weights w(a,v) of that moment. Its diagonal entry is d.
    entries: Vec<T>,
}

impl<T: Number> Matrix<T> {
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

    /// Eliminates the first `count` vertices. None if a number is not safe.
    pub fn eliminate(&mut self, count: usize) -> Option<()> {
        let width = self.size + 1;
        let is_closed = self.is_closed;
        for first in (0..count).step_by(PANEL) {
            let end = count.min(first + PANEL);
            let (panel, later) = self.entries[first * width..].split_at_mut((end - first) * width);
            for vertex in first..end {
                let (stars, row) = panel.split_at_mut((vertex - first) * width);
                take_meshes(&mut row[..width], stars, first)?;
                make_star(&mut row[vertex..width], is_closed)?;
            }
            later.chunks_exact_mut(width).try_for_each(|row| take_meshes(row, panel, first))?;
        }
        Some(())
    }
}

/// Adds to a row its part of the meshes of consecutive stars, from that of `first` on.
fn take_meshes<T: Number>(row: &mut [T], stars: &[T], first: usize) -> Option<()> {
    for (star, vertex) in stars.chunks_exact(row.len()).zip(first..) {
        let weight = Some(row[vertex]).filter(|weight| weight.is_safe())?;
        add_multiple(&mut row[vertex + 1..], weight, &star[vertex + 1..]);
    }
    Some(())
}

/// Takes a row from its diagonal on.
fn make_star<T: Number>(row: &mut [T], is_closed: bool) -> Option<()> {
    let (degree, arcs) = row.split_first_mut()?;
    let counted = if is_closed && arcs.len() > 1 { arcs.len() - 1 } else { arcs.len() };
    *degree = T::sum(arcs[..counted].iter().copied());
    for weight in arcs {
        let was_safe = weight.is_safe();
        *weight = Some(*weight / *degree).filter(|share| was_safe && share.is_safe())?;
    }
    Some(())
}

#[inline]
pub(super) fn add_multiple<T: Number>(sums: &mut [T], factor: T, values: &[T]) {
    if !factor.is_zero() {
        sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum = *sum + factor * value);
    }
}
