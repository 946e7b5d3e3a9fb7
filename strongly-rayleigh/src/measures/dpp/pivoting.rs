//! Writes the kernel as C·D²·Cᵀ, where C is well conditioned and the diagonal D holds all the scale.
//!
//! Gaussian elimination with complete pivoting gives X = L·D·U, with no entry of L or U above
//! about 1. Unlike a reflection it never mixes one column into all others, so it commutes with any
//! scaling of rows and columns, and a short column keeps its digits beside a long one. Only then is
//! U turned into T·Q, with orthonormal rows in Q, which the kernel does not see.

use ndarray::{Array1, Array2, Axis};

use super::features::Features;

/// An entry that is this small beside the terms that made it is what rounding left of a zero.
const DEPENDENT: f64 = 1e-12;

/// What is left to eliminate, in the units of the features' rows and columns.
struct Remainder<'f> {
    features: &'f Features,
    entries: Array2<f64>,
    /// The size of the largest term that went into each entry.
    terms: Array2<f64>,
}

/// C, and the logarithms of D.
pub(super) fn triangulate(features: &Features) -> (Array2<f64>, Vec<f64>) {
    let (rows, columns) = features.directions.dim();
    let entries = features.directions.clone();
    let terms =
        if features.rounding.is_some() { Array2::ones(entries.dim()) } else { entries.abs() };
    let mut remainder = Remainder { features, entries, terms };
    let mut lower = Array2::zeros((rows, rows.min(columns)));
    let mut upper = Vec::new();
    let mut ln_scales = Vec::new();
    while let Some((row, column)) = remainder.largest() {
        let pivot = remainder.entries[(row, column)];
        let ln_scale = pivot.abs().ln() + features.ln_lengths[row] + features.ln_column(column);
        let in_units = |entry: f64, row: usize, column: usize| {
            let ln_size = entry.abs().ln() + features.ln_lengths[row] + features.ln_column(column);
            if entry == 0.0 { 0.0 } else { (ln_size - ln_scale).exp().copysign(entry) }
        };
        for (other, slot) in lower.column_mut(ln_scales.len()).iter_mut().enumerate() {
            *slot = in_units(remainder.entries[(other, column)], other, column);
        }
        let across = |other| pivot.signum() * in_units(remainder.entries[(row, other)], row, other);
        upper.push(Array1::from_shape_fn(columns, across));
        ln_scales.push(ln_scale);
        remainder.eliminate(row, column);
    }
    // L·D·T = L·(D·T·D⁻¹)·D, and below the diagonal that only shrinks T.
    let mut turn = orthonormalise(&mut upper);
    for ((later, earlier), entry) in turn.indexed_iter_mut().filter(|(_, entry)| **entry != 0.0) {
        *entry *= (ln_scales[later] - ln_scales[earlier]).exp();
    }
    (lower.slice_axis(Axis(1), (..ln_scales.len()).into()).dot(&turn), ln_scales)
}

impl Remainder<'_> {
    /// About the largest entry in true units, unless all are zero.
    fn largest(&self) -> Option<(usize, usize)> {
        let columns = 0..self.entries.ncols();
        let shifts = Vec::from_iter(columns.map(|column| self.features.ln_column(column)));
        let mut best = None;
        let mut ln_best = f64::NEG_INFINITY;
        for (row, entries) in self.entries.rows().into_iter().enumerate() {
            for (column, (&entry, shift)) in entries.iter().zip(&shifts).enumerate() {
                let ln_size = rough_ln(entry) + shift + self.features.ln_lengths[row];
                if ln_size > ln_best && entry != 0.0 {
                    (best, ln_best) = (Some((row, column)), ln_size);
                }
            }
        }
        best
    }

    fn eliminate(&mut self, row: usize, column: usize) {
        let pivots = self.entries.row(row).to_vec();
        let pivot_terms = self.terms.row(row).to_vec();
        for (mut entries, mut terms) in
            self.entries.rows_mut().into_iter().zip(self.terms.rows_mut())
        {
            let multiple = entries[column] / pivots[column];
            if multiple == 0.0 {
                continue;
            }
            let doubt = terms[column] / pivots[column].abs();
            let slots = entries.iter_mut().zip(&mut terms);
            for ((entry, term), (pivot, pivot_term)) in slots.zip(pivots.iter().zip(&pivot_terms)) {
                *term = term.max(doubt * pivot.abs()).max(multiple.abs() * pivot_term);
                *entry -= multiple * pivot;
                if entry.abs() < DEPENDENT * *term {
                    *entry = 0.0;
                }
            }
            entries[column] = 0.0;
        }
        self.entries.row_mut(row).fill(0.0);
    }
}

/// ln |x| to within 0.06, from its bits. That is close enough to choose a pivot.
#[inline]
fn rough_ln(x: f64) -> f64 {
    (x.abs().to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0) * std::f64::consts::LN_2
}

/// Gram–Schmidt. Returns the lower triangle T such that the rows were T times what they are now.
pub(super) fn orthonormalise(rows: &mut [Array1<f64>]) -> Array2<f64> {
    let mut turn = Array2::zeros((rows.len(), rows.len()));
    for later in 0..rows.len() {
        let (done, rest) = rows.split_at_mut(later);
        for (earlier, axis) in done.iter().enumerate() {
            turn[(later, earlier)] = rest[0].dot(axis);
            rest[0].scaled_add(-turn[(later, earlier)], axis);
        }
        turn[(later, later)] = rest[0].dot(&rest[0]).sqrt();
        rest[0] /= turn[(later, later)];
    }
    turn
}
