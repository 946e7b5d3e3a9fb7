//! The one seam between faer and LAPACK.

use ndarray::{Array1, Array2};

use crate::Error;

/// The eigenvalues of a symmetric matrix in ascending order, and its eigenvectors as columns.
pub(super) fn symmetric_eigen(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>), Error> {
    if matrix.is_empty() {
        return Ok((Array1::zeros(0), matrix.clone()));
    }
    let failure =
        || format!("the eigenvalues of a matrix of size {} did not converge", matrix.nrows());
    decompose(matrix).ok_or_else(|| Error::Sampler { reason: failure() })
}

#[cfg(not(feature = "lapack"))]
fn decompose(matrix: &Array2<f64>) -> Option<(Array1<f64>, Array2<f64>)> {
    use faer::dyn_stack::{MemBuffer, MemStack};
    use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

    /// The work is cut into this many shares whatever the pool, so that the rounding, and so the sample for a seed,
    /// does not depend on it. Below `SHARED_FROM` rows, sharing costs more than it saves.
    const SHARES: usize = 4;
    const SHARED_FROM: usize = 768;
    let n = matrix.nrows();
    let threads = if n < SHARED_FROM { faer::Par::Seq } else { faer::Par::rayon(SHARES) };
    let options = Default::default;
    let mut values = faer::diag::Diag::zeros(n);
    let mut vectors = faer::Mat::zeros(n, n);
    let scratch = self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, threads, options());
    let copy = faer::Mat::from_fn(n, n, |row, column| matrix[(column, row)]);
    let mut buffer = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut buffer);
    let target = Some(vectors.as_mut());
    self_adjoint_evd(copy.as_ref(), values.as_mut(), target, threads, stack, options()).ok()?;
    let values = values.column_vector().iter().copied().collect();
    // Each vector stays in one piece.
    Some((
        values,
        Array2::from_shape_fn((n, n), |(vector, row)| vectors[(row, vector)]).reversed_axes(),
    ))
}

#[cfg(feature = "lapack")]
fn decompose(matrix: &Array2<f64>) -> Option<(Array1<f64>, Array2<f64>)> {
    ndarray_linalg::Eigh::eigh(matrix, ndarray_linalg::UPLO::Lower).ok()
}
