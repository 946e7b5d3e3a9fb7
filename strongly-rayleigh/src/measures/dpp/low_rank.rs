//! The features of a kernel of low numerical rank, from Cholesky's factorisation with pivoting.

use ndarray::Array2;

use super::features::Features;
use super::rounding::Rounding;
use crate::{ComputedKernel, Error};

/// A smaller matrix has its eigenvalues in no time.
const LEAST_ITEMS: usize = 256;

/// Up to this share of the items as its rank, a factor was measured to be quicker than the eigenvalues.
const ITEMS_PER_COLUMN: usize = 2;

/// The factor stops at residuals of 10⁻¹⁴ of the diagonal, and no entry of a true kernel is then off by more than this.
const MISMATCH: f64 = 1e-13;

impl Features {
    pub fn of_low_rank(kernel: &ComputedKernel<'_>, most: usize) -> Result<Option<Self>, Error> {
        /// No part of a kernel has a higher rank than the whole, so a part of this size shows most failures early.
        const GLIMPSE: usize = 4096;
        let stride = kernel.ground_size() / GLIMPSE;
        if stride >= 4 && kernel.every(stride)?.features_if_likely(most)?.is_none() {
            return Ok(None);
        }
        kernel.features_if_likely(most)?.map(Self::of_factor).transpose()
    }

    pub fn of_factor(factor: Array2<f64>) -> Result<Self, Error> {
        Ok(Self { rounding: Some(Rounding::of_a_factor()), ..Self::new(factor)? })
    }

    /// For a matrix with a unit diagonal. The factor reads few entries, so all are held to it afterwards. Where one
    /// differs, the eigenvalues say what is wrong.
    pub(super) fn of_low_rank_matrix(unit: &Array2<f64>) -> Option<Self> {
        let items = Some(unit.nrows()).filter(|&items| items >= LEAST_ITEMS)?;
        let kernel = ComputedKernel::new(items, |i, j| unit[(i, j)]).ok()?;
        let factor = kernel.features_if_likely(items / ITEMS_PER_COLUMN).ok()??;
        let product = factor.dot(&factor.t());
        let matches = product.iter().zip(unit).all(|(found, due)| (found - due).abs() <= MISMATCH);
        Self::of_factor(matches.then_some(factor)?).ok()
    }
}
