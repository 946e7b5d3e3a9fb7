//! The one seam between faer and LAPACK.

use ndarray::{Array1, Array2};

use crate::Error;

/// The eigenvalues of a symmetric matrix in ascending order, and its eigenvectors as columns.
#[cfg(not(feature = "lapack"))]
pub(crate) fn symmetric_eigen(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>), Error> {
    let size = matrix.nrows();
    let copy = faer::Mat::from_fn(size, size, |row, column| matrix[(row, column)]);
    let eigen =
        copy.self_adjoint_eigen(faer::Side::Lower).map_err(|_| Error::Eigenvalues { size })?;
    let vectors = Array2::from_shape_fn((size, size), |place| eigen.U()[place]);
    Ok((eigen.S().column_vector().iter().copied().collect(), vectors))
}

/// The eigenvalues of a symmetric matrix in ascending order, and its eigenvectors as columns.
#[cfg(feature = "lapack")]
pub(crate) fn symmetric_eigen(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>), Error> {
    use ndarray_linalg::{Eigh, UPLO};
    matrix.eigh(UPLO::Lower).map_err(|_| Error::Eigenvalues { size: matrix.nrows() })
}
