use std::sync::Arc;

use ndarray::Axis;
use rand::distr::Distribution;
use rand::{Rng, RngExt};

use super::rounding::trace_of_inverse;
use super::spectrum::Spectrum;
use super::{LEnsemble, graded, inclusion, projection};
use crate::error::{check_size, checked_set};
use crate::measure::fixed_rng;
use crate::odds::{ln_one_plus_exp, logistic};
use crate::{Error, WeightedSubsets};

/// A determinantal point process: each set S has probability proportional to det L_S, among the sets of one size or
/// of any. Samples are exact: choose some eigenvectors, and then as many items.
///
/// ```
/// use strongly_rayleigh::{Dpp, LEnsemble, ndarray::array};
///
/// // The sets weigh 1, 2, 2 and 3.
/// let dpp = Dpp::new(LEnsemble::from_kernel(array![[2.0, 1.0], [1.0, 2.0]])?, None)?;
/// assert!((dpp.ln_count().exp() - 8.0).abs() < 1e-12);
/// assert!((dpp.inclusion(&[0])? - 5.0 / 8.0).abs() < 1e-12);
/// assert!((dpp.resized(Some(1))?.ln_probability(&[1])?.exp() - 0.5).abs() < 1e-12);
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dpp {
    ensemble: LEnsemble,
    spectrum: Arc<Spectrum>,
    /// The size, and the law of that many eigenvectors. With any size, each is chosen by a coin of its own.
    fixed: Option<(usize, WeightedSubsets)>,
}

impl Dpp {
    /// On the sets of `k` items, or with `None` on all sets.
    ///
    /// # Errors
    /// `k` is above the number of items or the rank, no set meets the conditions, or the kernel's precision is too low.
    pub fn new(ensemble: LEnsemble, k: Option<usize>) -> Result<Self, Error> {
        check_size(k.unwrap_or(0), ensemble.ground_size())?;
        let LEnsemble { is_conditioned, true_rank, .. } = ensemble;
        let dpp = Self::unchecked(ensemble, k).map_err(|error| match (error, true_rank) {
            (Error::Rank { k, .. }, Some(rank)) if rank < k => Error::Rank { k, rank },
            (Error::Rank { k, .. }, Some(_)) => Error::Precision { k },
            (Error::Rank { .. }, None) if is_conditioned => Error::NoSet,
            (other, _) => other,
        })?;
        dpp.check_included()?;
        dpp.check_precision()?;
        Ok(dpp)
    }

    pub(super) fn unchecked(mut ensemble: LEnsemble, k: Option<usize>) -> Result<Self, Error> {
        let spectrum = ensemble.decompose(k)?;
        let subsets =
            |k| Ok::<_, Error>((k, WeightedSubsets::from_logs(spectrum.ln_values.clone(), k)?));
        Ok(Self { fixed: k.map(subsets).transpose()?, ensemble, spectrum })
    }

    /// If the included items cannot all be there, they are a whole item short in the mean.
    fn check_included(&self) -> Result<(), Error> {
        if self.ensemble.included.is_empty() {
            return Ok(());
        }
        let marginals = self.marginals();
        let short: f64 = self.ensemble.included.iter().map(|&item| 1.0 - marginals[item]).sum();
        if short < 0.5 { Ok(()) } else { Err(Error::NoSet) }
    }

    /// Tries a few likely sets against the rounding of the kernel, if there is one.
    fn check_precision(&self) -> Result<(), Error> {
        /// Where rounding matters, it does so for most sets, so few need be tried.
        const TRIALS: usize = 7;
        let features = &self.ensemble.features;
        let largest = self.size().unwrap_or(self.spectrum.ln_values.len());
        let Some(rounding) = features.rounding.filter(|own| largest > 0 && !own.bears_all(largest))
        else {
            return Ok(());
        };
        let mut rng = fixed_rng();
        // With any size, an item that rounding made dependent on the set could have joined it, with up to its own weight.
        let of_absent = |set: &[usize]| -> f64 {
            let absent =
                (0..self.ensemble.ground_size()).filter(|item| set.binary_search(item).is_err());
            absent.map(|item| (2.0 * features.ln_lengths[item]).exp()).sum()
        };
        let is_unsound = |set: &Vec<usize>| {
            let own = trace_of_inverse(features.directions.select(Axis(0), set));
            !rounding.bears(if self.fixed.is_some() { own } else { own.max(of_absent(set)) })
        };
        // One rare set of close items is no cause.
        match (0..TRIALS).map(|_| self.sample(&mut rng)).filter(is_unsound).nth(1) {
            Some(set) => Err(Error::Precision { k: set.len() }),
            None => Ok(()),
        }
    }

    /// The same kernel with another size, or any. It takes no new decomposition, unless the new size reaches
    /// eigenvalues 10⁶ below the largest, for which the first one may have too few digits.
    ///
    /// # Errors
    /// As [`Dpp::new`].
    pub fn resized(&self, k: Option<usize>) -> Result<Self, Error> {
        Self::new(self.ensemble.clone(), k)
    }

    /// The size of its sets, if they have just one.
    pub fn size(&self) -> Option<usize> {
        self.fixed.as_ref().map(|&(k, _)| k)
    }

    /// Its kernel and conditions.
    pub fn ensemble(&self) -> &LEnsemble {
        &self.ensemble
    }

    pub(super) fn into_ensemble(self) -> LEnsemble {
        self.ensemble
    }

    /// The logarithm of the normaliser: the sum of det L_S over its sets. With any size, that is det(I + L).
    pub fn ln_count(&self) -> f64 {
        self.ln_boosted_count() - self.ensemble.ln_boost()
    }

    fn ln_boosted_count(&self) -> f64 {
        match &self.fixed {
            Some((_, eigenvectors)) => eigenvectors.ln_total(),
            None => self.spectrum.ln_values.iter().map(|&ln_value| ln_one_plus_exp(ln_value)).sum(),
        }
    }

    /// The logarithm of the probability that a sample is just these items. It is −∞ if none is.
    ///
    /// # Errors
    /// An item is out of range.
    pub fn ln_probability(&self, items: &[usize]) -> Result<f64, Error> {
        let set = checked_set(items, self.ensemble.ground_size())?;
        let has_included =
            self.ensemble.included.iter().all(|item| set.binary_search(item).is_ok());
        if !has_included || self.size().is_some_and(|k| k != set.len()) {
            return Ok(f64::NEG_INFINITY);
        }
        Ok((graded::ln_determinant(&self.ensemble.features.select(&set)) - self.ln_boosted_count())
            .min(0.0))
    }

    /// The probability that a sample has all of these items.
    ///
    /// # Errors
    /// An item is out of range.
    pub fn inclusion(&self, items: &[usize]) -> Result<f64, Error> {
        let Self { ensemble, spectrum, .. } = self;
        let set = checked_set(&[items, &ensemble.included].concat(), ensemble.ground_size())?;
        if self.size().is_some_and(|k| k <= set.len()) {
            return Ok(self.ln_probability(&set)?.exp());
        } else if graded::ln_determinant(&ensemble.features.select(&set)) == f64::NEG_INFINITY {
            return Ok(0.0);
        }
        let entries = spectrum.entries(&ensemble.features, &set);
        Ok((inclusion::ln_weight(&spectrum.ln_values, entries, self.size())
            - self.ln_boosted_count())
        .exp()
        .min(1.0))
    }

    /// The probability that each item is chosen, in O(nd²) time.
    pub fn marginals(&self) -> Vec<f64> {
        let chances = match &self.fixed {
            Some((_, eigenvectors)) => eigenvectors.marginals(),
            None => self.spectrum.ln_values.iter().copied().map(logistic).collect(),
        };
        let sums = self.spectrum.weighted_squares(&self.ensemble.features, &chances);
        sums.into_iter().map(|sum| sum.min(1.0)).collect()
    }
}

impl Distribution<Vec<usize>> for Dpp {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let ln_values = &self.spectrum.ln_values;
        let chosen = match &self.fixed {
            Some((_, eigenvectors)) => eigenvectors.sample(rng),
            None => (0..ln_values.len())
                .filter(|&vector| rng.random::<f64>() < logistic(ln_values[vector]))
                .collect(),
        };
        projection::sample(&self.spectrum, &self.ensemble.features, &chosen, rng)
    }
}
