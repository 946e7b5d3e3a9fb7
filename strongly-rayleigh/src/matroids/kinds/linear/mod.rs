mod dual_basis;
mod fields;
mod qr;

use ndarray::{Array2, ArrayView2, Axis};

use self::dual_basis::DualBasis;
use self::fields::{Binary, Modular};
use self::qr::Qr;
use crate::Error;
use crate::error::{check_finite, check_memory};
use crate::matroids::matroid::{IndependentSet, Matroid};

/// Whole real numbers are tested modulo this prime, 2⁶² − 57.
const LARGE_PRIME: u64 = (1 << 62) - 57;

/// The linearly independent sets of a matrix's columns, over a prime field or the real numbers.
///
/// With d rows, a test takes O(d) time for each dimension that the set lacks, and a change O(d²). Over
/// GF(2) both are 64 times less.
///
/// ```
/// use strongly_rayleigh::{LinearMatroid, MatroidWalk, Sets, ndarray::array};
///
/// // Modulo 2 the last column is the sum of the others, so any three are a basis.
/// let matrix = array![[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]];
/// let walk = MatroidWalk::new(LinearMatroid::modulo(matrix.view(), 2)?, Sets::Bases)?;
/// assert!(walk.sample_batch(7, 0..10)?.iter().all(|basis| basis.len() == 3));
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinearMatroid {
    dimension: usize,
    vectors: Vectors,
}

/// A row for each element.
#[derive(Clone, Debug)]
enum Vectors {
    Binary(Array2<u64>),
    Modular(Array2<u64>, Modular),
    /// Each of length 1, or 0.
    Real(Array2<f64>),
}

impl LinearMatroid {
    /// The columns over the whole numbers modulo a prime. Every test is exact.
    ///
    /// # Errors
    /// `prime` is not a prime below 2⁶², or the state would not fit in memory.
    pub fn modulo(matrix: ArrayView2<'_, i64>, prime: u64) -> Result<Self, Error> {
        if prime > LARGE_PRIME || !primal_check::miller_rabin(prime) {
            return Err(Error::NotPrime { number: prime });
        }
        let residues = matrix.mapv(|entry| entry.rem_euclid(prime as i64) as u64);
        Self::on_few_rows(residues.view(), |rows| Self::of_residues(rows, prime))
    }

    /// The columns over the real numbers, at any scale of the rows and of the columns.
    ///
    /// Whole numbers are tested modulo a prime near 2⁶², which is exact unless it divides a minor. Of
    /// other columns, one counts as dependent when it lies within a relative 10⁻¹⁰ of the set's span.
    ///
    /// # Errors
    /// An entry is not finite, or the state would not fit in memory.
    pub fn real(matrix: ArrayView2<'_, f64>) -> Result<Self, Error> {
        // From 2⁵³ on every float is whole, though it was rounded.
        const EXACT_BELOW: f64 = (1u64 << 53) as f64;
        check_finite(matrix)?;
        if matrix.iter().all(|entry| entry.fract() == 0.0 && entry.abs() < EXACT_BELOW) {
            return Self::modulo(matrix.mapv(|entry| entry as i64).view(), LARGE_PRIME);
        }
        let of_reals = |rows: ArrayView2<'_, f64>| Self {
            dimension: rows.nrows(),
            vectors: Vectors::Real(qr::unit_columns(rows)),
        };
        Self::on_few_rows(matrix, of_reals)
    }

    /// The state is square in the rows, so a tall matrix keeps only a basis of them.
    fn on_few_rows<T: Clone>(
        matrix: ArrayView2<'_, T>,
        of_columns: impl Fn(ArrayView2<'_, T>) -> Self,
    ) -> Result<Self, Error> {
        let (rows, columns) = matrix.dim();
        check_memory("a basis of the matrix", 16.0 * (rows.min(columns) as f64).powi(2))?;
        if rows <= columns {
            return Ok(of_columns(matrix));
        }
        let of_rows = of_columns(matrix.t());
        let mut basis = of_rows.empty_set();
        let kept = Vec::from_iter((0..rows).filter(|&row| basis.try_insert(row)));
        Ok(of_columns(matrix.select(Axis(0), &kept).view()))
    }

    fn of_residues(matrix: ArrayView2<'_, u64>, prime: u64) -> Self {
        let (dimension, size) = matrix.dim();
        if prime != 2 {
            let vectors = matrix.t().as_standard_layout().into_owned();
            return Self { dimension, vectors: Vectors::Modular(vectors, Modular { prime }) };
        }
        let mut words = Array2::zeros((size, dimension.div_ceil(64)));
        for ((row, element), &bit) in matrix.indexed_iter() {
            words[(element, row / 64)] |= bit << (row % 64);
        }
        Self { dimension, vectors: Vectors::Binary(words) }
    }
}

impl Matroid for LinearMatroid {
    fn ground_size(&self) -> usize {
        match &self.vectors {
            Vectors::Binary(vectors) | Vectors::Modular(vectors, _) => vectors.nrows(),
            Vectors::Real(vectors) => vectors.nrows(),
        }
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        match &self.vectors {
            Vectors::Binary(words) => Box::new(DualBasis::new(Binary, words, self.dimension)),
            Vectors::Modular(vectors, field) => {
                Box::new(DualBasis::new(*field, vectors, self.dimension))
            }
            Vectors::Real(vectors) => Box::new(Qr::new(vectors)),
        }
    }
}
