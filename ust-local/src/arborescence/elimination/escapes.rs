//! The chance that a walk from b leaves a dense matrix before it meets a, for all a and b.
//!
//! Each a needs the elimination of all other vertices, and halving shares that work: about 1.3n³ operations
//! in all.

use super::matrix::{Matrix, Tiny, add_combination};
use crate::arborescence::number::Arithmetic;

/// The columns that are put back together, so that they stay in the cache.
const STRIP: usize = 128;

/// Below this many vertices a half is not worth another thread.
const PARALLEL_FROM: usize = 128;

/// By rows: one for each b, with an entry for each a. None if a number is not safe.
pub(super) fn escapes<T: Arithmetic>(matrix: Matrix<T>) -> Option<Vec<T>> {
    let size = matrix.size;
    let half = size / 2;
    if size == 1 {
        return Some(vec![T::ZERO]);
    }
    let turned = matrix.select((half..size).chain(0..half));
    let of_early = || of_last(turned, half);
    let of_late = || of_last(matrix, size - half);
    let (early, late) =
        if size < PARALLEL_FROM { (of_early(), of_late()) } else { rayon::join(of_early, of_late) };
    let mut early = early?;
    early.rotate_right(half * half);
    let mut chances = Vec::with_capacity(size * size);
    for (early, late) in early.chunks_exact(half).zip(late?.chunks_exact(size - half)) {
        chances.extend_from_slice(early);
        chances.extend_from_slice(late);
    }
    Some(chances)
}

/// The same with only the last `count` vertices as a.
fn of_last<T: Arithmetic>(mut matrix: Matrix<T>, count: usize) -> Option<Vec<T>> {
    let size = matrix.size;
    let gone = size - count;
    matrix.eliminate(gone, Tiny::Refused)?;
    let among_last = if count > 1 { escapes(matrix.tail(gone))? } else { vec![T::ZERO] };
    let mut chances = Vec::with_capacity(size * count);
    (0..gone)
        .for_each(|vertex| chances.extend(std::iter::repeat_n(matrix.row(vertex)[size], count)));
    chances.extend(among_last);
    ust_graph::sys::vectorised(
        #[inline(always)]
        || put_back(&matrix, &mut chances, count),
    )?;
    Some(chances)
}

/// An eliminated vertex's chance is that of its exit, plus the mean of those of the later vertices.
#[inline(always)]
fn put_back<T: Arithmetic>(matrix: &Matrix<T>, chances: &mut [T], count: usize) -> Option<()> {
    for start in (0..count).step_by(STRIP) {
        for vertex in (0..matrix.size - count).rev() {
            let (own, later) = chances[vertex * count..].split_at_mut(count);
            let own = &mut own[start..count.min(start + STRIP)];
            let shares = &matrix.row(vertex)[vertex + 1..matrix.size];
            add_combination(own, shares, |number| &later[number * count + start..]);
            own.iter().fold(true, |all, chance| all & chance.is_safe()).then_some(())?;
        }
    }
    Some(())
}
