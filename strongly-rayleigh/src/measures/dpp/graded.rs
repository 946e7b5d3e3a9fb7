//! The spectrum of features whose scales differ so much that a Gram matrix would lose the small ones.
//!
//! Pivoting writes the kernel as C·D²·Cᵀ, with all the scale in the diagonal D. One-sided Jacobi
//! rotations then keep each singular value of C·D to high relative accuracy.

use ndarray::{Array1, Array2, Zip};

use super::eigen::symmetric_eigen;
use super::features::Features;
use super::pivoting::{orthonormalise, triangulate};
use super::spectrum::{Spectrum, Vectors, column_gram};
use crate::Error;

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
    Ok(Spectrum::accurate(ln_values, Vectors::of(features, lengths, Some(coefficients), map)))
}

/// Of the Gram matrix of a few features. It is −∞ if they are dependent.
pub(super) fn ln_determinant(features: &Features) -> f64 {
    let (coefficients, ln_scales) = triangulate(features);
    if ln_scales.len() < coefficients.nrows() {
        return f64::NEG_INFINITY;
    }
    let mut rows = Vec::from_iter(coefficients.rows().into_iter().map(|row| row.to_owned()));
    let ln_volume: f64 = orthonormalise(&mut rows).diag().iter().map(|length| length.ln()).sum();
    2.0 * (ln_volume + ln_scales.iter().sum::<f64>())
}

/// Rotates the vectors e^scale·column until they are orthogonal, and leaves the columns at unit length.
fn orthogonalise(columns: &mut [Array1<f64>], ln_scales: &mut [f64]) {
    let normalise = |column: &mut Array1<f64>, ln_scale: &mut f64| {
        let length = column.dot(column).sqrt();
        *column *= length.recip();
        *ln_scale += length.ln();
    };
    columns.iter_mut().zip(&mut *ln_scales).for_each(|(column, scale)| normalise(column, scale));
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for (i, j) in (0..columns.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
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
            let [longer, shorter] =
                columns.get_disjoint_mut([long, short]).expect("the two differ");
            Zip::from(longer).and(shorter).for_each(|longer, shorter| {
                (*longer, *shorter) = (
                    (*longer + *shorter * (slope * ratio * ratio)) * cosine,
                    (*shorter - *longer * slope) * cosine,
                );
            });
            [long, short].into_iter().for_each(|c| normalise(&mut columns[c], &mut ln_scales[c]));
        }
        if settled {
            break;
        }
    }
}
