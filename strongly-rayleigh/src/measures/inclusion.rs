//! k-subsets with prescribed inclusion probabilities: conditional Poisson sampling.

use super::WeightedSubsets;
use crate::Error;
use crate::error::{check_probabilities, whole_sum};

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
        let mut ln_weights =
            Vec::from_iter(targets.iter().map(|&target| ln_odds(target).min(LN_CERTAIN)));
        let mut worst = None;
        for _ in 0..ROUNDS {
            let subsets = Self::from_logs(ln_weights.clone(), k)?;
            let found = subsets.chances();
            let misses = |&element: &usize| {
                let [found, target] = [found[element][1], targets[element][1]];
                (found - target).abs() > TOLERANCE * target.max(1e-290)
            };
            let Some(element) = (0..targets.len()).find(misses) else { return Ok(subsets) };
            worst = Some(Error::Unfitted {
                element,
                target: targets[element][1],
                found: found[element][1],
            });
            // Aires's iteration: each element's odds are corrected as if the others stood still.
            for ((ln_weight, &target), found) in ln_weights.iter_mut().zip(&targets).zip(found) {
                let shortfall = ln_odds(target) - ln_odds(found);
                if shortfall.is_finite() {
                    *ln_weight += step * shortfall;
                }
            }
        }
        Err(worst.unwrap_or(Error::NoSet))
    }
}

/// The chances of being out and in. A float near 1 has too few digits of what it lacks, so both are kept.
type Chances = [f64; 2];

fn ln_odds([out, within]: Chances) -> f64 {
    within.ln() - out.ln()
}

fn variance([out, within]: Chances) -> f64 {
    out * within
}

/// Shares out what the sum lacks by the variances, which keeps every probability from 0 to 1.
fn with_sum(probabilities: &[f64], k: usize) -> Vec<Chances> {
    let mut targets = Vec::from_iter(probabilities.iter().map(|&p| [1.0 - p, p]));
    let likely = probabilities.iter().filter(|&&p| p > 0.5).count() as f64;
    // Only the smaller chance of each is summed, so that the sum has all their digits.
    let smaller = targets.iter().map(|&[out, within]| if within > 0.5 { out } else { -within });
    let lack = (k as f64 - likely) + smaller.sum::<f64>();
    let shift_among = |least: f64| {
        lack / targets
            .iter()
            .filter(|target| target[1] >= least)
            .copied()
            .map(variance)
            .sum::<f64>()
    };
    // What the rounding of the large probabilities explains is put down to them alone.
    let is_their_rounding = lack.abs() <= likely * f64::EPSILON && shift_among(0.5).abs() < 0.5;
    let least = if is_their_rounding { 0.5 } else { 0.0 };
    let shift = shift_among(least);
    for target in targets.iter_mut().filter(|target| target[1] >= least) {
        let moved = shift * variance(*target);
        // Otherwise every element is all but certain, one way or the other.
        *target = if shift.abs() < 0.5 {
            [target[0] - moved, target[1] + moved]
        } else {
            target.map(f64::round)
        };
    }
    targets
}

/// A correction acts between 1 and 2 times over, and more than once only as far as a single element
/// holds much of the variance. This is the best step for that range.
fn step_size(targets: &[Chances]) -> f64 {
    let largest = targets.iter().copied().map(variance).fold(0.0, f64::max);
    let others = targets.iter().copied().map(variance).sum::<f64>() - largest;
    2.0 / (2.0 + (largest / others).min(1.0))
}
