//! k-subsets with prescribed inclusion probabilities: conditional Poisson sampling.

use super::WeightedSubsets;
use crate::Error;
use crate::error::{check_probabilities, whole_sum};
use crate::odds::logit;

/// A probability this near to 1 counts as 1, since floats hold too few digits of what it lacks.
const CERTAIN_FROM: f64 = 1.0 - 1e-12;

/// The log-weight of a certain element. Beside it, every other weight rounds to nothing.
const LN_CERTAIN: f64 = 2000.0;

/// The relative error allowed in each probability.
const TOLERANCE: f64 = 1e-9;

/// A round was measured to shrink the error by a factor of 3 or more.
const ROUNDS: usize = 200;

impl WeightedSubsets {
    /// The law of greatest entropy among those that hold each element with its probability. The
    /// probabilities must sum to a whole number, which is k.
    ///
    /// The weights are fitted until every marginal is checked to be within a relative 10⁻⁹. A sum that
    /// is off by up to a relative 10⁻⁶, as single precision leaves it, is first made whole.
    ///
    /// ```
    /// let subsets = strongly_rayleigh::WeightedSubsets::with_probabilities(&[0.8, 0.6, 0.4, 0.2])?;
    /// assert!((subsets.marginals()[0] - 0.8).abs() < 1e-9);
    /// # Ok::<(), strongly_rayleigh::Error>(())
    /// ```
    ///
    /// # Errors
    /// A probability is not from 0 to 1, or their sum is not whole.
    pub fn with_probabilities(probabilities: &[f64]) -> Result<Self, Error> {
        check_probabilities(probabilities, probabilities.len())?;
        let k = whole_sum(probabilities)?;
        let targets = with_sum(probabilities, k);
        let step = step_size(&targets);
        let first_guess = |&p: &f64| if p >= CERTAIN_FROM { LN_CERTAIN } else { logit(p) };
        let mut ln_weights = Vec::from_iter(targets.iter().map(first_guess));
        let mut worst = None;
        for _ in 0..ROUNDS {
            let subsets = Self::from_logs(ln_weights.clone(), k)?;
            let found = subsets.marginals();
            let misses = |&element: &usize| {
                (found[element] - targets[element]).abs() > TOLERANCE * targets[element].max(1e-290)
            };
            let Some(element) = (0..targets.len()).find(misses) else { return Ok(subsets) };
            worst =
                Some(Error::Unfitted { element, target: targets[element], found: found[element] });
            // Aires's iteration: each element's odds are corrected as if the others stood still.
            for ((ln_weight, &target), found) in ln_weights.iter_mut().zip(&targets).zip(found) {
                let shortfall = logit(target) - logit(found);
                if target < CERTAIN_FROM && shortfall.is_finite() {
                    *ln_weight += step * shortfall;
                }
            }
        }
        Err(worst.unwrap_or(Error::NoSet))
    }
}

/// Shares out what the sum lacks by the variances, which keeps every probability from 0 to 1.
fn with_sum(probabilities: &[f64], k: usize) -> Vec<f64> {
    let lack = k as f64 - probabilities.iter().sum::<f64>();
    let shift = lack / probabilities.iter().map(|&p| variance(p)).sum::<f64>();
    if shift.abs() < 0.5 {
        probabilities.iter().map(|&p| p + shift * variance(p)).collect()
    } else {
        // Every element is all but certain, one way or the other.
        probabilities.iter().map(|p| p.round()).collect()
    }
}

/// A correction acts between 1 and 2 times over, and more than once only as far as a single element
/// holds much of the variance. This is the best step for that range.
fn step_size(targets: &[f64]) -> f64 {
    let largest = targets.iter().map(|&p| variance(p)).fold(0.0, f64::max);
    let others = targets.iter().map(|&p| variance(p)).sum::<f64>() - largest;
    2.0 / (2.0 + (largest / others).min(1.0))
}

fn variance(probability: f64) -> f64 {
    probability * (1.0 - probability)
}
