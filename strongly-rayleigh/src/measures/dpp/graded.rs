//! The spectrum of vectors whose lengths differ so much that a Gram matrix would lose the short ones.
//!
//! Pivoted Gram–Schmidt writes the kernel as C·D²·Cᵀ, where no entry of C is above 1 and the
//! diagonal D holds all the scale. One-sided Jacobi rotations then keep each singular value of C·D
//! to high relative accuracy.

use ndarray::{Array1, Array2, s};

use super::eigen::symmetric_eigen;
use super::features::Features;
use super::spectrum::{Spectrum, column_gram};
use crate::Error;

/// A vector that keeps less than this of its length lies in the span of the pivots.
const DEPENDENT: f64 = 1e-12;

/// Jacobi's method converges quadratically, and takes under ten sweeps in practice.
const MOST_SWEEPS: usize = 60;

pub(super) fn spectrum(features: &Features) -> Result<Spectrum, Error> {
    let (coefficients, mut ln_scales) = triangulate(features);
    let lengths = vec![1.0; coefficients.nrows()];
    // With CᵀC = W·Σ²·Wᵀ, the columns of C·W·Σ⁻¹ are orthonormal, and Σ·Wᵀ·D is the rest.
    let (squares, turn) = symmetric_eigen(&column_gram(&coefficients, &lengths))?;
    if squares.first().is_some_and(|&least| least < 1e-11 * squares[squares.len() - 1]) {
        return Err(Error::Sampler {
            reason: "the features are too nearly dependent to find their rank".into(),
        });
    }
    let mut columns =
        Vec::from_iter((&turn * &squares.sqrt()).rows().into_iter().map(|row| row.to_owned()));
    orthogonalise(&mut columns, &mut ln_scales);
    let rank = columns.len();
    let map =
        (&turn / &squares.sqrt()).dot(&Array2::from_shape_fn((rank, rank), |(i, j)| columns[j][i]));
    let ln_values = ln_scales.iter().map(|ln_scale| 2.0 * ln_scale).collect();
    Ok(Spectrum { ln_values, lengths, rows: Some(coefficients), map })
}

/// C, and the logarithms of D.
fn triangulate(features: &Features) -> (Array2<f64>, Vec<f64>) {
    // Each reflection turns the pivot onto the next axis, so column j becomes the coefficients.
    let (mut rows, mut ln_scales) = (features.directions.clone(), Vec::new());
    for axis in 0..rows.ncols().min(rows.nrows()) {
        let mut best = (0, f64::NEG_INFINITY, 0.0);
        for (index, mut rest) in rows.slice_mut(s![.., axis..]).rows_mut().into_iter().enumerate() {
            let length = rest.dot(&rest).sqrt();
            let ln_length = length.ln() + features.ln_lengths[index];
            if length < DEPENDENT {
                rest.fill(0.0);
            } else if ln_length > best.1 {
                best = (index, ln_length, length);
            }
        }
        let (pivot, ln_scale, length) = best;
        if ln_scale == f64::NEG_INFINITY {
            break;
        }
        let mut normal = rows.slice(s![pivot, axis..]).to_owned();
        normal[0] += length.copysign(normal[0]);
        normal /= (normal.dot(&normal) / 2.0).sqrt();
        let mut rests = rows.slice_mut(s![.., axis..]);
        for (mut rest, ln_length) in rests.rows_mut().into_iter().zip(&features.ln_lengths) {
            let along = rest.dot(&normal);
            rest.scaled_add(-along, &normal);
            // A vector that is used up may be far longer than the pivot.
            if rest[0] != 0.0 {
                rest[0] *= (ln_length - ln_scale).exp();
            }
        }
        ln_scales.push(ln_scale);
    }
    (rows.slice_move(s![.., ..ln_scales.len()]), ln_scales)
}

/// Rotates the vectors e^scale·column until they are orthogonal, and leaves the columns at unit length.
fn orthogonalise(columns: &mut [Array1<f64>], ln_scales: &mut [f64]) {
    let normalise = |column: &mut Array1<f64>, ln_scale: &mut f64| {
        let length = column.dot(column).sqrt();
        *column /= length;
        *ln_scale += length.ln();
    };
    columns.iter_mut().zip(&mut *ln_scales).for_each(|(column, scale)| normalise(column, scale));
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for (i, j) in
            (0..columns.len()).flat_map(|i| (0..i).map(move |j| (i, j))).collect::<Vec<_>>()
        {
            let overlap = columns[i].dot(&columns[j]);
            if overlap.abs() < 1e-14 {
                continue;
            }
            settled = false;
            let (long, short) = if ln_scales[i] > ln_scales[j] { (i, j) } else { (j, i) };
            // The tangent of the angle is `slope` times the ratio of the lengths, which may underflow.
            let ratio = (ln_scales[short] - ln_scales[long]).exp();
            let gap = (1.0 - ratio * ratio) / 2.0;
            let slope = overlap / (gap + gap.hypot(overlap * ratio));
            let cosine = (slope * ratio).hypot(1.0).recip();
            let longer = (&columns[long] + &(&columns[short] * (slope * ratio * ratio))) * cosine;
            columns[short] = (&columns[short] - &(&columns[long] * slope)) * cosine;
            columns[long] = longer;
            [long, short].into_iter().for_each(|c| normalise(&mut columns[c], &mut ln_scales[c]));
        }
        if settled {
            break;
        }
    }
}
