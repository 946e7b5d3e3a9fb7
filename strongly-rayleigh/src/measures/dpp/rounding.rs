//! What rounding has done to a kernel, and whether its law can bear that.
//!
//! Scale the kernel to a unit diagonal. An error of size ν then moves det L_S by about ν·tr(L_S⁻¹)
//! of itself. The mean of that over the likely sets estimates the total variation from the true law.

use ndarray::{Array1, Array2, ArrayView2};

/// The most by which our own arithmetic may be estimated to move the law.
const OWN_ERROR: f64 = 1e-4;

/// The same for the rounding that the user's kernel came with. That is no error of ours, so it is
/// refused only where it would decide the law.
const INPUT_ERROR: f64 = 0.05;

/// The noise in a kernel with a unit diagonal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    /// That of 64-bit floats and of the eigenvalues that were dropped.
    own: f64,
    /// That which negative eigenvalues show in each entry.
    input: f64,
    least_eigenvalue: f64,
}

impl Rounding {
    /// From the ascending eigenvalues, of which the first `dropped` were taken for zeros.
    pub fn new(eigenvalues: &[f64], dropped: usize) -> Self {
        let size = eigenvalues.len().max(1) as f64;
        let lowest = eigenvalues.first().copied().unwrap_or(1.0);
        let highest = eigenvalues.last().copied().unwrap_or(1.0);
        // Noise has both signs and cancels in this sum, whereas true eigenvalues add up.
        let lost = eigenvalues[..dropped].iter().sum::<f64>().max(0.0) / size;
        let shown = (-lowest).max(0.0);
        let is_rounded_input = shown > 1e-14 * highest;
        Self {
            own: f64::EPSILON * highest + if is_rounded_input { 0.0 } else { lost },
            input: if is_rounded_input { lost + shown / size.sqrt() } else { 0.0 },
            least_eigenvalue: if dropped == 0 { lowest } else { 0.0 },
        }
    }

    /// That of a Cholesky factor, which leaves out residuals up to this size.
    pub fn of_a_factor() -> Self {
        Self { own: 1e-14, input: 0.0, least_eigenvalue: 0.0 }
    }

    /// Whether every set of this size is safe, so that none need be tried.
    pub fn bears_all(&self, k: usize) -> bool {
        self.bears(k as f64 / self.least_eigenvalue)
    }

    /// Whether the law is sound if tr(L_S⁻¹) is this large.
    pub fn bears(&self, trace: f64) -> bool {
        trace * (self.own / OWN_ERROR + self.input / INPUT_ERROR) <= 1.0
    }
}

/// tr(G⁻¹) for the Gram matrix G of these rows, by Gram–Schmidt.
pub(super) fn trace_of_inverse(rows: Array2<f64>) -> f64 {
    // Each orthonormal axis, and its coefficients in the rows. Those make a matrix C with G⁻¹ = CᵀC.
    let mut axes = Vec::<(Array1<f64>, Array1<f64>)>::new();
    for (place, row) in rows.rows().into_iter().enumerate() {
        let mut rest = row.to_owned();
        let mut coefficients = Array1::zeros(rows.nrows());
        coefficients[place] = 1.0;
        for (axis, of_axis) in &axes {
            let along = rest.dot(axis);
            rest.scaled_add(-along, axis);
            coefficients.scaled_add(-along, of_axis);
        }
        let length = rest.dot(&rest).sqrt();
        axes.push((rest / length, coefficients / length));
    }
    axes.iter().map(|(_, coefficients)| coefficients.dot(coefficients)).sum()
}

/// How far an entry may lie from its true value, over the roots of its two diagonal entries, to judge
/// by the digits that the entries have. Whole numbers count as exact.
pub(super) fn entry_error(kernel: ArrayView2<'_, f64>) -> f64 {
    /// Single precision, after the few operations that make an entry.
    const SINGLE: f64 = 4.0 * f32::EPSILON as f64;
    /// Two decimals, as in a printed table of correlations. Anything coarser is taken as meant.
    const COARSEST: f64 = 5e-3;
    /// A single-precision number prints in up to this many digits.
    const SINGLE_DIGITS: i32 = 9;

    let entries = || kernel.iter().copied().filter(|&entry| entry != 0.0);
    if entries().all(|entry| entry.fract() == 0.0 && entry.abs() < 1e4) {
        return 0.0;
    }
    let mut most_digits = 0;
    let mut last_place = i32::MAX;
    // A few thousand entries show the format of them all.
    for entry in entries().take(4096) {
        let (digits, exponent) = decimal_digits(entry);
        most_digits = most_digits.max(digits);
        last_place = last_place.min(exponent + 1 - digits);
    }
    // A file has a fixed number of significant digits, or of decimals. Allow for either.
    let least_diagonal = kernel.diag().iter().fold(f64::INFINITY, |least, x| least.min(x.abs()));
    let by_digits = 5.0 * 10f64.powi(-most_digits);
    let by_decimals = 0.5 * 10f64.powi(last_place) / least_diagonal.max(f64::MIN_POSITIVE);
    let is_single = most_digits <= SINGLE_DIGITS || entries().all(|x| f64::from(x as f32) == x);
    let by_type = if is_single { SINGLE } else { 0.0 };
    by_digits.max(by_decimals).max(by_type).min(COARSEST)
}

/// The number of digits in the shortest decimal form, and the power of ten of the first.
fn decimal_digits(value: f64) -> (i32, i32) {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
    (digits as i32, exponent.parse().expect("an exponent is a small integer"))
}
