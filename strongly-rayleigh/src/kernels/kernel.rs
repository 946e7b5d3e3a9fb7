use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::Error;
use crate::error::{check_finite, check_memory, check_values, require};

/// A positive semidefinite kernel whose entries come from a function, in memory linear in the items.
///
/// [`KernelWalk`](crate::KernelWalk) samples its k-DPP, and [`ComputedKernel::greedy`] finds one set of
/// large determinant. Clones share the function.
#[derive(Clone)]
pub struct ComputedKernel<'a> {
    entry: Arc<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    pub(super) diagonal: Arc<[f64]>,
}

impl<'a> ComputedKernel<'a> {
    /// Wraps a function of two items, which must give the same value on every call. A kernel that is
    /// not symmetric or not semidefinite is refused where that is noticed, but not every entry is read.
    ///
    /// # Errors
    /// An entry of the diagonal is negative or not finite, or the diagonal does not fit in memory.
    pub fn new(
        items: usize,
        entry: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        check_memory("the kernel's items", 64.0 * items as f64)?;
        let diagonal: Vec<f64> = (0..items).into_par_iter().map(|item| entry(item, item)).collect();
        check_values("diagonal entry", &diagonal, items)?;
        Ok(Self { entry: Arc::new(entry), diagonal: diagonal.into() })
    }

    /// exp(−d²/2H²) on a copy of the rows of `points`, with `width` as H.
    ///
    /// # Errors
    /// A coordinate is not finite, or the width is not positive.
    pub fn gaussian(points: ArrayView2<'_, f64>, width: f64) -> Result<Self, Error> {
        require(width > 0.0 && width.is_finite(), "the width", width, "a positive number")?;
        check_finite(points)?;
        let (items, dimension) = points.dim();
        let coordinates = Vec::from_iter(points.iter().copied());
        Self::new(items, move |i, j| {
            let [a, b] = [i, j].map(|item| &coordinates[item * dimension..][..dimension]);
            let squares = a.iter().zip(b).map(|(a, b)| ((a - b) / width).powi(2));
            (-0.5 * squares.sum::<f64>()).exp()
        })
    }

    /// The inner products of the rows of `features`, up to a common factor that keeps them in range.
    ///
    /// # Errors
    /// An entry is not finite.
    pub fn linear(features: ArrayView2<'a, f64>) -> Result<Self, Error> {
        check_finite(features)?;
        let largest = features.fold(0.0, |largest, entry| entry.abs().max(largest));
        let is_in_range = largest == 0.0 || (1e-100..1e100).contains(&largest);
        let (items, dimension) = features.dim();
        let entries = match features.to_slice().filter(|_| is_in_range) {
            Some(entries) => Cow::Borrowed(entries),
            None => {
                let unit = if is_in_range { 1.0 } else { largest };
                Cow::Owned(features.iter().map(|entry| entry / unit).collect())
            }
        };
        Self::new(items, move |i, j| {
            let [a, b] = [i, j].map(|item| &entries[item * dimension..][..dimension]);
            dot(a, b)
        })
    }

    /// The kernel qᵢ·Lᵢⱼ·qⱼ for a quality q of each item, up to a common factor that keeps it in range.
    ///
    /// # Errors
    /// There is not one finite quality, zero or more, for each item.
    pub fn with_quality(&self, quality: &[f64]) -> Result<Self, Error> {
        check_values("quality", quality, self.ground_size())?;
        let largest = quality.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let shares = Vec::from_iter(quality.iter().map(|quality| quality / largest));
        let entry = self.entry.clone();
        Self::new(shares.len(), move |i, j| shares[i] * shares[j] * entry(i, j))
    }

    /// On one item in each `stride`.
    pub(crate) fn every(&self, stride: usize) -> Result<Self, Error> {
        let entry = self.entry.clone();
        Self::new(self.ground_size() / stride, move |i, j| entry(i * stride, j * stride))
    }

    /// The number of items.
    pub fn ground_size(&self) -> usize {
        self.diagonal.len()
    }

    /// Every entry.
    ///
    /// # Errors
    /// They do not fit in memory.
    pub fn to_matrix(&self) -> Result<Array2<f64>, Error> {
        let items = self.ground_size();
        check_memory("the kernel", 8.0 * (items as f64).powi(2))?;
        let mut entries = vec![0.0; items * items];
        entries.par_chunks_mut(items.max(1)).enumerate().for_each(|(row, entries)| {
            entries
                .iter_mut()
                .enumerate()
                .for_each(|(column, slot)| *slot = (self.entry)(row, column));
        });
        Ok(Array2::from_shape_vec((items, items), entries).expect("the shape is the entries'"))
    }

    #[inline]
    pub(super) fn entry(&self, row: usize, column: usize) -> Result<f64, Error> {
        match (self.entry)(row, column) {
            value if value.is_finite() => Ok(value),
            value => Err(Error::NotFinite { row, column, value }),
        }
    }
}

impl fmt::Debug for ComputedKernel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ComputedKernel").field("items", &self.ground_size()).finish_non_exhaustive()
    }
}

/// An inner product in the processor's widest vectors. The order of the sums is the same on all.
#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 8;
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let (b_blocks, b_rest) = b.as_chunks::<LANES>();
    let of_blocks = pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            let mut sums = [0.0; LANES];
            for (a, b) in a_blocks.iter().zip(b_blocks) {
                sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
            }
            sums
        },
    );
    let [p, q, r, s]: [f64; 4] = std::array::from_fn(|lane| of_blocks[lane] + of_blocks[lane + 4]);
    let of_rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (p + r) + (q + s) + of_rest
}
