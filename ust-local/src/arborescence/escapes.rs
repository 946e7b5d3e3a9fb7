//! The chance that a walk from b leaves the component before it meets a, for all a and b.
//!
//! A tree in which a picks the arc to b is a forest with the roots a and the outside, where b is not
//! under a. So a picks its arcs in proportion to their weights times these chances. Each a needs the
//! elimination of all other vertices, and halving shares that work: about 1.3n³ operations in all.

use super::matrix::{Matrix, add_multiple};
use super::number::Number;

/// The columns that are put back together, so that they stay in the cache.
const STRIP: usize = 128;

/// Below this many vertices a half is not worth another thread.
const PARALLEL_FROM: usize = 128;

/// A row for each b, with an entry for each a. None if a number is not safe.
pub(super) fn escapes<T: Number>(matrix: &Matrix<T>) -> Option<Vec<Vec<T>>> {
    let size = matrix.size;
    let half = matrix.size / 2;
    if size == 1 {
        return Some(vec![vec![T::ZERO]]);
    }
    let of_early = || of_last(matrix.select((half..size).chain(0..half)), half);
    let of_late = || of_last(matrix.clone(), size - half);
    let (early, late) =
        if size < PARALLEL_FROM { (of_early(), of_late()) } else { rayon::join(of_early, of_late) };
    let mut rows = early?;
    rows.rotate_right(half);
    rows.iter_mut().zip(late?).for_each(|(row, more)| row.extend(more));
    Some(rows)
}

/// The same with only the last `count` vertices as a.
fn of_last<T: Number>(mut matrix: Matrix<T>, count: usize) -> Option<Vec<Vec<T>>> {
    let size = matrix.size;
    let gone = matrix.size - count;
    matrix.eliminate(gone)?;
    let mut rows = Vec::from_iter((0..gone).map(|vertex| vec![matrix.row(vertex)[size]; count]));
    rows.extend(escapes(&matrix.select(gone..size))?);
    for start in (0..count).step_by(STRIP) {
        let strip = start..count.min(start + STRIP);
        for vertex in (0..gone).rev() {
            let (own, later) = rows[vertex..].split_first_mut()?;
            let own = &mut own[strip.clone()];
            for (row, &share) in later.iter().zip(&matrix.row(vertex)[vertex + 1..]) {
                add_multiple(own, share, &row[strip.clone()]);
            }
            own.iter().all(|chance| chance.is_safe()).then_some(())?;
        }
    }
    Some(rows)
}
