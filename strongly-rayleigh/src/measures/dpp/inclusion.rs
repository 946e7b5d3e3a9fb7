//! The weight of the sets that hold some items A.
//!
//! With the eigenvalues λ, and V as the rows of A in the eigenvectors, Σ z^|S|·det L_S over those sets is
//!
//! f(z) = ∏(1 + zλ) · det(V·diag(zλ/(1 + zλ))·Vᵀ).
//!
//! For any size that is f(1). For the size k it is the coefficient of zᵏ, which is the mean of f(z)/zᵏ around a circle.
//! On the radius at which f(z)/zᵏ is least, the sizes centre on k, and little cancels.

use std::f64::consts::TAU;

use faer::c64;
use ndarray::{Array1, Array2};

use crate::odds::{ln_one_plus_exp, logistic};

/// Beyond the eigenvalues by so many nepers, a radius is as good as 0 or ∞.
const FAR: f64 = 40.0;

/// The logarithm of that weight. `rows` is V, which must have full rank.
pub(super) fn ln_weight(ln_values: &[f64], mut rows: Array2<f64>, k: Option<usize>) -> f64 {
    let mut ln_lengths = 0.0;
    for mut row in rows.rows_mut() {
        let length = row.dot(&row).sqrt();
        if length == 0.0 {
            return f64::NEG_INFINITY;
        }
        row /= length;
        ln_lengths += 2.0 * length.ln();
    }
    let ln_f = |ln_radius: f64, angle: f64| ln_generating(ln_values, &rows, ln_radius, angle);
    let Some(k) = k else { return ln_lengths + ln_f(0.0, 0.0).re };

    let ln_radius = saddle(ln_values, k, rows.nrows(), |ln_radius| ln_f(ln_radius, 0.0).re);
    let ln_peak = ln_f(ln_radius, 0.0).re;
    // The size has a variance of at most k, so sizes this far from k weigh under e⁻⁴⁰. An odd count avoids z < 0.
    let points = (12.0 * (k as f64).sqrt()) as usize / 2 * 2 + 41;
    let term = |point: usize| {
        let angle = TAU * point as f64 / points as f64;
        (ln_f(ln_radius, angle) - c64::new(ln_peak, k as f64 * angle)).exp().re
    };
    // The lower half of the circle mirrors the upper.
    let mean = (1.0 + 2.0 * (1..=points / 2).map(term).sum::<f64>()) / points as f64;
    ln_lengths + ln_peak - k as f64 * ln_radius + mean.max(0.0).ln()
}

/// The logarithm of the radius. A set with A has |A| items more than one without, at the most, so it lies between
/// the radii at which the plain mean size is a little below k − |A| and above k.
fn saddle(ln_values: &[f64], k: usize, held: usize, ln_f: impl Fn(f64) -> f64) -> f64 {
    let with_mean_size = |size: f64| {
        let mut low = -ln_values.iter().copied().fold(f64::MIN, f64::max) - FAR;
        let mut high = -ln_values.iter().copied().fold(f64::MAX, f64::min) + FAR;
        while high - low > 1e-3 {
            let middle = low.midpoint(high);
            if ln_values.iter().map(|ln_value| logistic(ln_value + middle)).sum::<f64>() < size {
                low = middle
            } else {
                high = middle
            }
        }
        low
    };
    let mut low = with_mean_size((k - held) as f64 - 0.5);
    let mut high = with_mean_size(k as f64 + 0.5);
    // ln f(z)/zᵏ is convex in ln z, and a hundredth is close enough.
    let excess = |ln_radius: f64| ln_f(ln_radius) - k as f64 * ln_radius;
    while high - low > 0.01 {
        let third = (high - low) / 3.0;
        if excess(low + third) < excess(high - third) && excess(low + third).is_finite() {
            high -= third
        } else {
            low += third
        }
    }
    high
}

/// ln f(z).
fn ln_generating(ln_values: &[f64], rows: &Array2<f64>, ln_radius: f64, angle: f64) -> c64 {
    let turn = c64::cis(angle);
    let mut ln_product = c64::new(0.0, 0.0);
    let mut shares = Vec::with_capacity(ln_values.len());
    for ln_value in ln_values {
        let ln_odds = ln_value + ln_radius;
        let chosen = turn * logistic(ln_odds);
        let factor = chosen + logistic(-ln_odds);
        ln_product += factor.ln() + ln_one_plus_exp(ln_odds);
        shares.push(chosen / factor);
    }
    let part =
        |of: fn(&c64) -> f64| (rows * &Array1::from_iter(shares.iter().map(of))).dot(&rows.t());
    let [real, imaginary] = [part(|share| share.re), part(|share| share.im)];
    ln_product
        + ln_determinant(Array2::from_shape_fn(real.dim(), |place| {
            c64::new(real[place], imaginary[place])
        }))
}

/// By elimination with partial pivoting.
fn ln_determinant(mut matrix: Array2<c64>) -> c64 {
    let size = matrix.nrows();
    let mut sum = c64::new(0.0, 0.0);
    for column in 0..size {
        let largest = (column..size)
            .max_by(|&a, &b| matrix[(a, column)].norm().total_cmp(&matrix[(b, column)].norm()));
        let row = largest.unwrap_or(column);
        let pivot = matrix[(row, column)];
        if pivot.norm() == 0.0 {
            return c64::new(f64::NEG_INFINITY, 0.0);
        }
        sum += if row == column { pivot } else { -pivot }.ln();
        (column..size).for_each(|other| matrix.swap((row, other), (column, other)));
        for below in column + 1..size {
            let multiple = matrix[(below, column)].fdiv(pivot);
            for other in column + 1..size {
                let above = matrix[(column, other)];
                matrix[(below, other)] -= multiple * above;
            }
        }
    }
    sum
}
