//! Weights under which each element has a given probability, by stochastic approximation.

use rayon::prelude::*;

use super::{MatroidWalk, Sets, check_affordable};
use crate::error::{check_fraction, check_probabilities, whole_sum};
use crate::matroids::matroid::Matroid;
use crate::odds::logit;
use crate::{Error, numbered_stream};

/// A round's sweeps are shared among this many chains.
const CHAINS: u64 = 8;

/// A round moves the log-odds by this share of their errors. Two elements that stand in for each other
/// both move, which doubles it.
const DAMPING: f64 = 0.5;

/// No round moves a log-weight further, since an element that was never seen has no measured odds.
const LONGEST_MOVE: f64 = 1.0;

/// Feasible probabilities were measured to need a fifth of these.
const ROUNDS: u64 = 100;

impl<M: Matroid + Sync> MatroidWalk<M> {
    /// The walk whose sets hold each element with these probabilities, to within an absolute
    /// `tolerance`. Of all such laws it has the greatest entropy. [`MatroidWalk::ln_weights`] has the
    /// weights.
    ///
    /// The accuracy is **measured**, by sampling, so the work grows as 1/tolerance². For k-subsets,
    /// [`WeightedSubsets::with_probabilities`](crate::WeightedSubsets::with_probabilities) is exact.
    ///
    /// # Errors
    /// A probability is not from 0 to 1, those of bases do not sum to the rank, the tolerance would take over
    /// 10¹² steps, or no weights were found.
    pub fn fitted(
        matroid: M,
        sets: Sets,
        probabilities: &[f64],
        tolerance: f64,
        seed: u64,
    ) -> Result<Self, Error> {
        check_fraction("the tolerance", tolerance)?;
        check_probabilities(probabilities, matroid.ground_size())?;
        let is_due_at_a_gap =
            |&element: &usize| probabilities[element] > 0.0 && !matroid.has_element(element);
        if let Some(element) = (0..probabilities.len()).find(is_due_at_a_gap) {
            let expected = "0, since this number holds no element";
            return Err(Error::Value {
                name: "probability",
                element,
                value: probabilities[element],
                expected,
            });
        } else if sets == Sets::Bases {
            check_rank(&matroid, probabilities)?;
        }
        // Certainty would need an infinite weight, and this much short of it is within the tolerance.
        let targets = Vec::from_iter(probabilities.iter().map(|p| p.min(1.0 - tolerance / 8.0)));
        let mut ln_weights = Vec::from_iter(targets.iter().map(|&target| logit(target)));
        // A mean over so many sweeps has a standard error of under an eighth of the tolerance.
        let full_sweeps = 32.0 / (tolerance * tolerance);
        check_affordable(full_sweeps * matroid.ground_size() as f64, "the tolerance", tolerance)?;
        let mut sweeps = full_sweeps.min(256.0);
        let mut worst = (0, 0.0);
        for round in 0..ROUNDS {
            let walk = MatroidWalk::with_ln_weights(&matroid, sets, &ln_weights)?;
            let found = walk.marginals(sweeps as usize, seed, round)?;
            let gaps = found.iter().zip(probabilities).map(|(found, due)| (found - due).abs());
            let (element, gap) =
                gaps.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            worst = (element, found.get(element).copied().unwrap_or(0.0));
            if sweeps == full_sweeps && gap <= 0.6 * tolerance {
                return Self::with_ln_weights(matroid, sets, &ln_weights);
            } else if gap * gap * sweeps < 16.0 {
                // What is left may be noise.
                sweeps = full_sweeps.min(4.0 * sweeps);
            }
            for element in (0..targets.len()).filter(|&element| targets[element] > 0.0) {
                let shortfall = logit(targets[element]) - logit(found[element].clamp(0.0, 1.0));
                ln_weights[element] += (DAMPING * shortfall).clamp(-LONGEST_MOVE, LONGEST_MOVE);
            }
        }
        let (element, found) = worst;
        Err(Error::Unfitted { element, target: probabilities[element], found })
    }

    /// The share of the sweeps after which the set holds each element.
    fn marginals(&self, sweeps: usize, seed: u64, round: u64) -> Result<Vec<f64>, Error> {
        let sweeps = sweeps.div_ceil(CHAINS as usize);
        let tally = |number: u64| {
            let mut rng = numbered_stream(seed, round * CHAINS + number);
            let mut chain = self.course.chain(&self.matroid)?;
            let mut counts = vec![0usize; self.matroid.ground_size()];
            let sweep = self.course.slots();
            chain.walk(self.step_count()?, &mut rng)?;
            for _ in 0..sweeps {
                chain.walk(sweep, &mut rng)?;
                chain.members.iter().for_each(|&member| counts[member] += 1);
            }
            Ok(counts)
        };
        let tallies = (0..CHAINS).into_par_iter().map(tally).collect::<Result<Vec<_>, Error>>()?;
        let share = |element: usize| {
            let count: usize = tallies.iter().map(|counts| counts[element]).sum();
            let walked = count as f64 / (sweeps as f64 * CHAINS as f64);
            if self.course.is_dual { 1.0 - walked } else { walked }
        };
        let mut shares = vec![0.0; self.matroid.ground_size()];
        self.course.free().for_each(|element| shares[element] = share(element));
        Ok(shares)
    }
}

fn check_rank(matroid: &dyn Matroid, probabilities: &[f64]) -> Result<(), Error> {
    let mut set = matroid.empty_set();
    let rank = (0..matroid.ground_size()).filter(|&element| set.try_insert(element)).count();
    match whole_sum(probabilities)? {
        sum if sum == rank => Ok(()),
        sum => Err(Error::Length {
            name: "as the sum of the probabilities",
            expected: rank,
            found: sum,
        }),
    }
}
