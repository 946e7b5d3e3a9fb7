//! Dense arithmetic on column-major slices.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

/// Products are cut into blocks of this size whatever the number of threads, so that the rounding
/// does not depend on it.
const BLOCK: usize = 192;

/// Below this many multiply-adds a product is not worth another thread.
const PARALLEL_FROM: usize = 1 << 21;

#[inline]
pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_lanes, a_rest), (b_lanes, b_rest)) =
        (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds the mesh of the eliminated columns `stars` to `later`, whose first column is number
/// `first` of a front with `size` rows. Only the entries below the diagonal mean anything.
pub(crate) fn add_mesh(later: &mut [f64], first: usize, stars: &[f64], size: usize) {
    let count = stars.len() / size;
    let work = stars.len() / size * (size - first) * (later.len() / size);
    if count < 3 || work < 1 << 10 {
        for (column, index) in later.chunks_exact_mut(size).zip(first..) {
            for star in stars.chunks_exact(size) {
                add_multiple(&mut column[index + 1..], star[index], &star[index + 1..]);
            }
        }
        return;
    }
    let stars = MatRef::from_column_major_slice(stars, size, count);
    let add_block = |(number, block): (usize, &mut [f64])| {
        let top = first + number * BLOCK;
        let width = block.len() / size;
        let block = MatMut::from_column_major_slice_mut(block, size, width).get_mut(top.., ..);
        let across = stars.get(top..top + width, ..).transpose();
        matmul(block, Accum::Add, stars.get(top.., ..), across, 1.0, Par::Seq);
    };
    if work < PARALLEL_FROM {
        later.chunks_mut(BLOCK * size).enumerate().for_each(add_block);
    } else {
        later.par_chunks_mut(BLOCK * size).enumerate().for_each(add_block);
    }
}

/// Sets `product` to `left` times `right`.
pub(crate) fn multiply(product: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    let rows = product.nrows();
    if rows * right.nrows() * right.ncols() < PARALLEL_FROM || rows <= BLOCK {
        return matmul(product, Accum::Replace, left, right, 1.0, Par::Seq);
    }
    let (upper, lower) = product.split_at_row_mut(rows / 2);
    let (left_upper, left_lower) = left.split_at_row(rows / 2);
    rayon::join(|| multiply(upper, left_upper, right), || multiply(lower, left_lower, right));
}

/// Adds `left` times `right` to `sums`, in the columns from `first` on, on this thread alone. All three are stored
/// by rows, and those of `sums` and `right` have `width` entries.
pub fn add_product(sums: &mut [f64], left: &[f64], right: &[f64], width: usize, first: usize) {
    let (rows, depth) = (sums.len() / width, right.len() / width);
    // By columns, each is its own transpose.
    let sums = MatMut::from_column_major_slice_mut(sums, width, rows).get_mut(first.., ..);
    let right = MatRef::from_column_major_slice(right, width, depth).get(first.., ..);
    matmul(
        sums,
        Accum::Add,
        right,
        MatRef::from_column_major_slice(left, depth, rows),
        1.0,
        Par::Seq,
    );
}
