use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use rayon::prelude::*;

use super::eigen::symmetric_eigen;
use super::rounding::{Rounding, entry_error};
use super::spectrum::{NOISE, Spectrum};
use crate::Error;
use crate::error::{check_finite, check_length};

/// The rows that one matrix product takes. Fixed, so that sums do not depend on the threads.
const BLOCK: usize = 2048;

/// What rounding can do to an entry of a kernel with a unit diagonal, in double precision.
const KERNEL_SLACK: f64 = 1e-9;

/// Feature vectors, each as a direction of unit length, or zero, and the logarithm of its length.
/// That makes every scale harmless.
#[derive(Clone, Debug)]
pub(super) struct Features {
    pub directions: Array2<f64>,
    pub ln_lengths: Vec<f64>,
    /// The logarithm of a factor on each column. It is empty unless the columns lie so far apart
    /// that one direction could not hold them all.
    pub ln_columns: Vec<f64>,
    /// That of the kernel, if they come from one. An entry is then only accurate beside its row.
    pub rounding: Option<Rounding>,
}

impl Features {
    pub fn new(matrix: Array2<f64>) -> Result<Self, Error> {
        let mut directions = if matrix.is_standard_layout() {
            matrix
        } else {
            matrix.as_standard_layout().into_owned()
        };
        check_finite(directions.view())?;
        let ln_columns = level_columns(&mut directions);
        let normalise = |mut row: ndarray::ArrayViewMut1<'_, f64>| {
            let mut ln_scale = 0.0;
            if !(1e-200..1e200).contains(&row.dot(&row)) {
                let largest = row.fold(0.0, |largest, x| x.abs().max(largest));
                if largest == 0.0 {
                    return f64::NEG_INFINITY;
                }
                row /= largest;
                ln_scale = largest.ln();
            }
            let length = row.dot(&row).sqrt();
            row *= length.recip();
            ln_scale + length.ln()
        };
        let ln_lengths = directions.rows_mut().into_iter().map(normalise).collect();
        Ok(Self { directions, ln_lengths, ln_columns, rounding: None })
    }

    /// Vectors whose inner products are the kernel, and its spectrum if that comes with them.
    pub fn of_kernel(kernel: ArrayView2<'_, f64>) -> Result<(Self, Option<Spectrum>), Error> {
        check_length("columns in the kernel", kernel.nrows(), kernel.ncols())?;
        check_finite(kernel)?;
        // A zero on the diagonal stays, and makes the rest of its row count in full.
        let least = kernel.fold(0.0, |largest, x| x.abs().max(largest)).max(f64::MIN_POSITIVE);
        let roots = kernel.diag().mapv(|x| if x == 0.0 { least } else { x.abs() }.sqrt());
        let entry_error = entry_error(kernel);
        let unit = symmetric_unit(kernel, &roots, KERNEL_SLACK.max(2.0 * entry_error))?;
        let ln_lengths = Vec::from_iter(kernel.diag().iter().map(|diagonal| diagonal.ln() / 2.0));
        if let Some(features) = Self::of_low_rank_matrix(&unit) {
            return Ok((Self { ln_lengths, ..features }, None));
        }
        let (values, vectors) = symmetric_eigen(&unit)?;
        let lowest = values.first().copied().unwrap_or(0.0);
        let highest = values.last().copied().unwrap_or(0.0);
        // Independent errors of this size make a matrix whose norm is under 2√n times as much.
        let input_noise = 2.0 * (values.len() as f64).sqrt() * entry_error;
        if -lowest > input_noise.max(KERNEL_SLACK * highest.max(1.0)) {
            return Err(Error::NotSemidefinite { eigenvalue: lowest });
        }
        // A negative eigenvalue shows how large the noise is.
        let noise = (NOISE * highest).max(-4.0 * lowest);
        let first = values.iter().take_while(|&&value| value <= noise).count();
        let features =
            Self::new(&vectors.slice(s![.., first..]) * &values.slice(s![first..]).sqrt())?;
        // With a constant diagonal, as a Gaussian kernel has, this is already the kernel's own spectrum.
        let ln_length = ln_lengths
            .first()
            .filter(|&&first| ln_lengths.iter().all(|other| (other - first).abs() < NOISE));
        let is_exact = -lowest <= NOISE * highest;
        let spectrum = ln_length
            .filter(|_| is_exact)
            .map(|ln_length| Spectrum::of_kernel(&values, &vectors, first, 2.0 * ln_length));
        Ok((
            Self { ln_lengths, rounding: Some(Rounding::new(&values.to_vec(), first)), ..features },
            spectrum,
        ))
    }

    pub fn select(&self, rows: &[usize]) -> Self {
        let ln_lengths = rows.iter().map(|&row| self.ln_lengths[row]).collect();
        let directions = self.directions.select(Axis(0), rows);
        let ln_columns = self.ln_columns.clone();
        Self { directions, ln_lengths, ln_columns, ..*self }
    }

    pub fn ln_column(&self, column: usize) -> f64 {
        self.ln_columns.get(column).copied().unwrap_or(0.0)
    }

    pub fn ln_longest(&self) -> f64 {
        self.ln_lengths.iter().copied().fold(f64::MIN, f64::max)
    }

    /// The length of each vector over that of the longest.
    pub fn relative_lengths(&self) -> Vec<f64> {
        let top = self.ln_longest();
        self.ln_lengths.iter().map(|ln_length| (ln_length - top).exp()).collect()
    }
}

/// The mean of the kernel and its transpose, each entry over the `roots` of its row and its column. The two may differ
/// by the `slack`.
fn symmetric_unit(
    kernel: ArrayView2<'_, f64>,
    roots: &Array1<f64>,
    slack: f64,
) -> Result<Array2<f64>, Error> {
    let size = kernel.nrows();
    let mut unit = vec![0.0; size * size];
    let fill_row = |(row, slots): (usize, &mut [f64])| {
        for (column, slot) in slots.iter_mut().enumerate() {
            let [smaller, larger] = [row.min(column), row.max(column)];
            let scaled = |entry: f64| (entry / roots[smaller] / roots[larger]).clamp(-1e100, 1e100);
            let [own, mirrored] = [kernel[(row, column)], kernel[(column, row)]].map(scaled);
            if (own - mirrored).abs() > slack {
                return Some(Error::NotSymmetric { row, column });
            }
            *slot = (own + mirrored) / 2.0;
        }
        None
    };
    /// Fewer rows are not worth another thread.
    const ROWS: usize = 128;
    match unit.par_chunks_mut(size.max(1)).enumerate().with_min_len(ROWS).find_map_first(fill_row) {
        Some(error) => Err(error),
        None => Ok(Array2::from_shape_vec((size, size), unit).expect("the shape is the entries'")),
    }
}

/// Divides each column by its largest entry, if those lie far apart, and returns their logarithms.
fn level_columns(matrix: &mut Array2<f64>) -> Vec<f64> {
    let mut largest = vec![0.0f64; matrix.ncols()];
    for row in matrix.rows() {
        largest.iter_mut().zip(row).for_each(|(largest, x)| *largest = largest.max(x.abs()));
    }
    let top = largest.iter().copied().fold(0.0, f64::max);
    if largest.iter().all(|&size| size == 0.0 || size / top > 1e-100) {
        return Vec::new();
    }
    largest.iter_mut().filter(|size| **size == 0.0).for_each(|size| *size = 1.0);
    *matrix /= &ndarray::aview1(&largest);
    largest.into_iter().map(f64::ln).collect()
}

/// Calls `work` on each block of rows with the number of its first, in parallel if there are several.
pub(super) fn map_blocks<T: Send>(
    matrix: ArrayView2<'_, f64>,
    work: impl Fn(usize, ArrayView2<'_, f64>) -> T + Sync,
) -> Vec<T> {
    // Wide matrices take taller blocks, so that a square result for each stays small beside them.
    let height = BLOCK.max(16 * matrix.ncols());
    if matrix.nrows() <= height {
        return vec![work(0, matrix)];
    }
    let blocks = Vec::from_iter(matrix.axis_chunks_iter(Axis(0), height));
    blocks.into_par_iter().enumerate().map(|(index, block)| work(index * height, block)).collect()
}

/// The matrix with each row multiplied by its factor.
pub(super) fn scale_rows(matrix: ArrayView2<'_, f64>, factors: &[f64]) -> Array2<f64> {
    &matrix * &ndarray::aview1(&factors[..matrix.nrows()]).insert_axis(Axis(1))
}
