//! The scales of a real matrix's rows and columns, which must not decide what counts as dependent.

use ndarray::{Array2, ArrayView2, Axis};

/// Lines whose largest entries lie within this factor use up at most half the digits of the tolerance.
const ONE_SCALE: f64 = 1e5;

/// Balancing stops when no line moves by a factor over e to this, or after so many rounds. Every round is as
/// independent of the given scales as its start, so stopping early costs only evenness.
const SETTLED: f64 = 0.05;
const ROUNDS: usize = 100;

/// Whether each row and each column that is not zero has an entry near the largest of all. A far smaller entry
/// is then likely to be a rounded zero, such as cos(π/2), which no scaling should magnify.
pub(super) fn is_on_one_scale(matrix: ArrayView2<'_, f64>) -> bool {
    let largest = largest_of(matrix.iter());
    let lines = matrix.rows().into_iter().chain(matrix.columns());
    lines.map(|line| largest_of(line.iter())).all(|own| own == 0.0 || own >= largest / ONE_SCALE)
}

/// The place of an entry that lies as far below the largest of its column, or of all, as a rounded zero does.
pub(super) fn entry_like_rounding(matrix: ArrayView2<'_, f64>) -> Option<(usize, usize)> {
    // A product or a solve leaves from a thousandth of a rounding to a thousand of them.
    let like_rounding = f64::EPSILON / 1e3..f64::EPSILON * 1e3;
    let of_all = largest_of(matrix.iter());
    let of_columns =
        Vec::from_iter(matrix.columns().into_iter().map(|column| largest_of(column.iter())));
    let found = matrix.indexed_iter().find(|&((_, column), entry)| {
        [of_all, of_columns[column]]
            .iter()
            .any(|largest| like_rounding.contains(&(entry.abs() / largest)))
    });
    found.map(|(place, _)| place)
}

/// Makes the largest entry 1 in each line along this axis, then along the other, and last in each column.
pub(super) fn evened(matrix: ArrayView2<'_, f64>, first: Axis) -> Array2<f64> {
    let mut evened = matrix.to_owned();
    for axis in [first, Axis(1 - first.0), Axis(1)] {
        for mut line in evened.axis_iter_mut(axis) {
            let largest = largest_of(line.iter());
            line /= if largest > 0.0 { largest } else { 1.0 };
        }
    }
    evened
}

/// A scaling that is the same however the rows and columns were scaled before. In each line, the squares of the
/// entries that are not zero have a mean near 1. It is Sinkhorn's balancing, in logarithms.
pub(super) fn standard_form(matrix: ArrayView2<'_, f64>) -> Array2<f64> {
    let mut logs = matrix.mapv(|entry| entry.abs().ln());
    level_a_spanning_forest(&mut logs);
    for _ in 0..ROUNDS {
        if balance(&mut logs, Axis(0)).max(balance(&mut logs, Axis(1))) < SETTLED {
            break;
        }
    }
    logs.zip_mut_with(&matrix, |log, entry| *log = log.exp().copysign(*entry));
    logs
}

/// The entries join rows to columns. Making those of a spanning forest 1 leaves no trace of the given scales.
fn level_a_spanning_forest(logs: &mut Array2<f64>) {
    let mut is_met = [vec![false; logs.nrows()], vec![false; logs.ncols()]];
    let mut queue = std::collections::VecDeque::new();
    for start in 0..logs.nrows() {
        if !std::mem::replace(&mut is_met[0][start], true) {
            queue.push_back((0, start));
        }
        while let Some((axis, line)) = queue.pop_front() {
            let across = 1 - axis;
            for (other, is_met) in is_met[across].iter_mut().enumerate() {
                let log = logs[if axis == 0 { (line, other) } else { (other, line) }];
                if log.is_finite() && !std::mem::replace(is_met, true) {
                    logs.index_axis_mut(Axis(across), other).mapv_inplace(|own| own - log);
                    queue.push_back((across, other));
                }
            }
        }
    }
}

/// Gives the entries of each line along an axis a mean square of 1, and returns the largest move.
fn balance(logs: &mut Array2<f64>, axis: Axis) -> f64 {
    let mut largest_move = 0.0f64;
    for mut line in logs.axis_iter_mut(axis) {
        let entries = line.iter().filter(|log| log.is_finite());
        let Some(top) = entries.clone().copied().reduce(f64::max) else { continue };
        let squares: f64 = entries.clone().map(|log| (2.0 * (log - top)).exp()).sum();
        let shift = top + 0.5 * (squares / entries.count() as f64).ln();
        line -= shift;
        largest_move = largest_move.max(shift.abs());
    }
    largest_move
}

fn largest_of<'a>(entries: impl Iterator<Item = &'a f64>) -> f64 {
    entries.fold(0.0, |largest, entry| entry.abs().max(largest))
}
