mod dual_basis;
mod fields;
mod qr;
mod reduction;
mod scaling;

use ndarray::{Array2, ArrayView2, Axis};

use self::dual_basis::DualBasis;
use self::fields::{Binary, Modular};
use self::qr::Qr;
use self::reduction::Reduced;
use crate::Error;
use crate::error::{check_finite, check_memory};
use crate::matroids::matroid::{Coindependent, IndependentSet, Matroid};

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
    Real(Reduced),
}

impl LinearMatroid {
    /// 2⁶² − 57, modulo which [`LinearMatroid::real`] tests whole numbers. Give it to [`LinearMatroid::modulo`] for
    /// integers that floats would round.
    pub const LARGE_PRIME: u64 = (1 << 62) - 57;

    /// The columns over the whole numbers modulo a prime. Every test is exact.
    ///
    /// # Errors
    /// `prime` is not a prime below 2⁶², or the state would not fit in memory.
    pub fn modulo(matrix: ArrayView2<'_, i64>, prime: u64) -> Result<Self, Error> {
        if prime > Self::LARGE_PRIME || !primal_check::miller_rabin(prime) {
            return Err(Error::NotPrime { number: prime });
        }
        check_fits(matrix.dim())?;
        let residues = matrix.mapv(|entry| entry.rem_euclid(prime as i64) as u64);
        if residues.nrows() <= residues.ncols() {
            return Ok(Self::of_residues(residues.view(), prime));
        }
        // The state is square in the rows, so a tall matrix keeps only a basis of them.
        let of_rows = Self::of_residues(residues.t(), prime);
        let mut basis = of_rows.empty_set();
        let kept = Vec::from_iter((0..residues.nrows()).filter(|&row| basis.try_insert(row)));
        Ok(Self::of_residues(residues.select(Axis(0), &kept).view(), prime))
    }

    /// The columns over the real numbers. A column counts as dependent when it lies within a relative 10⁻¹⁰ of
    /// the set's span, and the rank comes from a pivoted reduction.
    ///
    /// **Scale.** If each row and each column has an entry within 10⁵ of the largest of all, the matrix is on one
    /// scale, and far smaller entries count as rounding. Any other matrix is first brought to a form that is the
    /// same under every scaling of its rows and columns, in which only 0 is zero. See
    /// [`LinearMatroid::doubtful_entry`].
    ///
    /// Whole numbers below 2⁵³ are tested modulo [`LinearMatroid::LARGE_PRIME`] instead. That is exact unless the
    /// prime divides a minor, whose columns then count as dependent.
    ///
    /// # Errors
    /// An entry is not finite, or the state would not fit in memory.
    pub fn real(matrix: ArrayView2<'_, f64>) -> Result<Self, Error> {
        check_fits(matrix.dim())?;
        check_finite(matrix)?;
        if is_whole(matrix) {
            return Self::modulo(matrix.mapv(|entry| entry as i64).view(), Self::LARGE_PRIME);
        }
        let reduced = Reduced::new(matrix);
        Ok(Self { dimension: reduced.vectors.ncols(), vectors: Vectors::Real(reduced) })
    }

    /// The row and column of an entry that [`LinearMatroid::real`] takes as it is, though it has the size of a
    /// rounded 0. Only the caller knows whether it is one, and should be set to 0.
    pub fn doubtful_entry(matrix: ArrayView2<'_, f64>) -> Option<(usize, usize)> {
        let is_rescaled = !is_whole(matrix) && !scaling::is_on_one_scale(matrix);
        is_rescaled.then(|| scaling::entry_like_rounding(matrix)).flatten()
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
            Vectors::Real(reduced) => reduced.vectors.nrows(),
        }
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        match &self.vectors {
            Vectors::Binary(words) => Box::new(DualBasis::new(Binary, words, self.dimension)),
            Vectors::Modular(vectors, field) => {
                Box::new(DualBasis::new(*field, vectors, self.dimension))
            }
            Vectors::Real(reduced) => Box::new(Qr::new(&reduced.vectors)),
        }
    }

    fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
        // The first real columns that fit may be all but dependent, so the pivots serve in their place.
        let may_join = |element: usize| match &self.vectors {
            Vectors::Real(reduced) => reduced.is_pivot[element],
            _ => true,
        };
        let mut basis = self.empty_set();
        let in_basis = Vec::from_iter(
            (0..self.ground_size()).map(|element| may_join(element) && basis.try_insert(element)),
        );
        Box::new(Coindependent::around(basis, &in_basis))
    }
}

fn is_whole(matrix: ArrayView2<'_, f64>) -> bool {
    // From 2⁵³ on every float is whole, though it was rounded.
    const EXACT_BELOW: f64 = (1u64 << 53) as f64;
    matrix.iter().all(|entry| entry.fract() == 0.0 && entry.abs() < EXACT_BELOW)
}

/// A few copies of the matrix, a square state, and some words for each row and each element.
fn check_fits((rows, columns): (usize, usize)) -> Result<(), Error> {
    let [rows, columns] = [rows as f64, columns as f64];
    check_memory(
        "the matrix's matroid",
        32.0 * rows * columns + 16.0 * rows.min(columns).powi(2) + 64.0 * (rows + columns),
    )
}
