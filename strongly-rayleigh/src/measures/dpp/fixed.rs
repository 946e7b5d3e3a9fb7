use ndarray::{Array2, ArrayView2};
use rand::Rng;
use rand::distr::Distribution;

use super::{Dpp, LEnsemble};
use crate::measures::as_no_set;
use crate::{Error, Measure, Support};

/// A k-DPP: each set S of k items has probability proportional to det L_S.
///
/// For n items with d features, preparation takes O(nd²). After it an exact sample takes
/// O(d²k log k), whatever n is: choose k eigenvectors, then choose items one by one, by rejection
/// from their leverage scores.
///
/// Any scale of the items or of the features is harmless. An item counts as dependent on others when
/// a combination of them matches each of its features to twelve digits. A kernel holds only half of
/// the features' digits, so one whose rounding would show in the law is [refused](Error::Precision).
///
/// ```
/// use ndarray::array;
/// use rand::{SeedableRng, distr::Distribution, rngs::Xoshiro256PlusPlus};
/// use strongly_rayleigh::KDpp;
///
/// // Items 0 and 1 point the same way, so no sample has both.
/// let dpp = KDpp::from_features(array![[1.0, 0.0], [2.0, 0.0], [0.0, 1e-100]], 2)?;
/// assert_eq!(dpp.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1))[1], 2);
/// assert!((dpp.marginals()[1] - 0.8).abs() < 1e-12);
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KDpp {
    law: Dpp,
    k: usize,
}

impl KDpp {
    /// The sets of `k` items under this kernel.
    ///
    /// # Errors
    /// As [`Dpp::new`].
    pub fn new(ensemble: LEnsemble, k: usize) -> Result<Self, Error> {
        Ok(Self { law: Dpp::new(ensemble, Some(k))?, k })
    }

    /// The k-DPP with L = X·Xᵀ, where row i of X describes item i. The matrix is not copied.
    ///
    /// # Errors
    /// An entry is not finite, or `k` is above the rank.
    pub fn from_features(features: Array2<f64>, k: usize) -> Result<Self, Error> {
        Self::within_rank(LEnsemble::from_features(features)?, k)
    }

    /// The k-DPP with this kernel L.
    ///
    /// # Errors
    /// As [`LEnsemble::from_kernel`] and [`Dpp::new`].
    pub fn from_kernel(kernel: Array2<f64>, k: usize) -> Result<Self, Error> {
        Self::within_rank(LEnsemble::from_kernel(kernel)?, k)
    }

    /// The k-DPP with the kernel exp(−d²/2H²) on the rows of `points`, with `width` as H. For many points, see
    /// [`KernelWalk`](crate::KernelWalk).
    ///
    /// # Errors
    /// As [`LEnsemble::gaussian`] and [`Dpp::new`].
    pub fn gaussian(points: ArrayView2<'_, f64>, width: f64, k: usize) -> Result<Self, Error> {
        Self::within_rank(LEnsemble::gaussian(points, width)?, k)
    }

    /// A k above the number of items is above the rank too, and callers of the constructors above go by that error.
    fn within_rank(mut ensemble: LEnsemble, k: usize) -> Result<Self, Error> {
        if k <= ensemble.ground_size() {
            return Self::new(ensemble, k);
        }
        let rank = ensemble.true_rank.map_or_else(|| ensemble.rank(), Ok)?;
        Err(Error::Rank { k, rank })
    }

    /// The same law, given that a set has all of `include` and none of `exclude`. Samples stay exact,
    /// and keep their size and the items' numbers. Earlier conditions stay in force.
    ///
    /// ```
    /// # use rand::{SeedableRng, distr::Distribution, rngs::Xoshiro256PlusPlus};
    /// let features = ndarray::array![[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    /// let dpp = strongly_rayleigh::KDpp::from_features(features, 2)?.given(&[2], &[1])?;
    /// assert_eq!(dpp.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1)), [0, 2]);
    /// # Ok::<(), strongly_rayleigh::Error>(())
    /// ```
    ///
    /// # Errors
    /// An item is out of range, or no set of positive weight meets the condition, or the included
    /// items are too nearly dependent for a kernel's precision.
    pub fn given(self, include: &[usize], exclude: &[usize]) -> Result<Self, Error> {
        Self::new(self.law.into_ensemble().given(include, exclude)?, self.k)
    }

    /// The projection DPP on the span of the columns: k is the rank, and a basis of rows has
    /// probability proportional to its squared volume. That is volume sampling, and for a totally
    /// unimodular matrix it is the uniform measure on the bases of a regular matroid.
    ///
    /// # Errors
    /// An entry is not finite.
    pub fn projection(features: Array2<f64>) -> Result<Self, Error> {
        let mut ensemble = LEnsemble::from_features(features)?;
        let rank = ensemble.rank()?;
        Self::new(ensemble, rank)
    }

    /// The same kernel with another k.
    ///
    /// # Errors
    /// As [`Dpp::resized`].
    pub fn resized(&self, k: usize) -> Result<Self, Error> {
        Self::new(self.law.ensemble().clone(), k)
    }

    /// Its normaliser, and the probabilities of sets and of inclusions.
    pub fn law(&self) -> &Dpp {
        &self.law
    }

    /// The probability that each item is chosen, in O(nd²) time.
    pub fn marginals(&self) -> Vec<f64> {
        self.law.marginals()
    }
}

impl Distribution<Vec<usize>> for KDpp {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        self.law.sample(rng)
    }
}

impl Measure for KDpp {
    fn ground_size(&self) -> usize {
        self.law.ensemble().ground_size()
    }

    fn subset_size(&self) -> usize {
        self.k
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size())?;
        let within = Dpp::unchecked(self.law.ensemble().within(support)?, Some(self.k))
            .map_err(as_no_set)?;
        Ok(support.at(within.sample(rng)))
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        Ok(self.sample(rng))
    }
}
