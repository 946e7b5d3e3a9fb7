use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand::{Rng, RngExt};
use rand_distr::weighted::WeightedAliasIndex;

use super::cholesky::{Candidate, Cholesky, ROUNDING};
use super::greedy::Greedy;
use super::kernel::ComputedKernel;
use crate::error::{check_fraction, checked_set};
use crate::mixing::{DEFAULT_EPSILON, entropy_steps};
use crate::{Error, numbered_stream};

/// Each residual of the greedy start must be k times this share of its diagonal entry. A typical one is
/// some ten times smaller, and rounding is then estimated to move the law by under 10⁻⁴.
const RESOLVED: f64 = 1e-9;

/// The acceptance is estimated from this many proposals.
const TRIALS: usize = 512;

/// The k-DPP of a [`ComputedKernel`], by the k → k − 1 down-up walk from the greedy set.
///
/// A step drops a uniform item. It then proposes items in proportion to their diagonal entries, and
/// accepts one with its residual given the others, over that entry. So a step takes O(k²) time for each
/// proposal, whatever the number of items. The length is **proved**: about 35k steps at the default ε.
///
/// Where k nears the kernel's numerical rank, few proposals are [accepted](KernelWalk::acceptance), and
/// [`ComputedKernel::features`] is the quicker way.
///
/// ```
/// use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
/// use strongly_rayleigh::{ComputedKernel, KernelWalk};
///
/// // Ten well-spread numbers below 100,000, under a kernel of 10¹⁰ entries.
/// let kernel = ComputedKernel::new(100_000, |i, j| (-(i.abs_diff(j) as f64) / 5000.0).exp())?;
/// let walk = KernelWalk::new(kernel, 10, &[], &[])?;
/// assert_eq!(walk.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1))?.len(), 10);
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KernelWalk<'a> {
    kernel: ComputedKernel<'a>,
    /// The included items come first, and never leave.
    start: Cholesky,
    included: usize,
    /// The diagonal, with 0 for the items that are included or excluded.
    offers: Vec<f64>,
    /// Absent if no item can be proposed.
    proposals: Option<WeightedAliasIndex<f64>>,
    epsilon: f64,
    steps: Option<usize>,
}

impl<'a> KernelWalk<'a> {
    /// A walk with ε = 10⁻⁶ on the sets of `k` items that have all of `include` and none of `exclude`.
    ///
    /// # Errors
    /// As [`ComputedKernel::greedy`], or rounding would decide the law.
    pub fn new(
        kernel: ComputedKernel<'a>,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Self, Error> {
        let start = Greedy::of_size(&kernel, k, include, exclude)?.chosen;
        let share = |place: usize| start.pivot(place) / kernel.diagonal[start.items[place]];
        if (0..k).any(|place| share(place) < RESOLVED * k as f64) {
            return Err(Error::Precision { k });
        }
        let included = checked_set(include, kernel.ground_size())?.len();
        let mut offers = kernel.diagonal.to_vec();
        include.iter().chain(exclude).for_each(|&item| offers[item] = 0.0);
        let largest = offers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let proposals =
            WeightedAliasIndex::new(offers.iter().map(|offer| offer / largest).collect()).ok();
        Ok(Self {
            kernel,
            start,
            included,
            offers,
            proposals,
            epsilon: DEFAULT_EPSILON,
            steps: None,
        })
    }

    /// Sets the total variation distance allowed.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the number of steps, in place of what ε asks for.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The number of steps in a sample.
    ///
    /// # Errors
    /// ε is not strictly between 0 and 1.
    pub fn step_count(&self) -> Result<usize, Error> {
        let epsilon = check_fraction("epsilon", self.epsilon)?;
        let free = self.start.items.len() - self.included;
        // There are under nᵏ/k! sets, and none is k!² times likelier than the greedy one.
        let entropy = free as f64 * (self.offers.len() as f64 * free as f64).max(2.0).ln();
        Ok(self.steps.unwrap_or(entropy_steps(entropy, free, free.saturating_sub(1), epsilon)))
    }

    /// An estimate of the share of proposals that a step from the start accepts.
    ///
    /// # Errors
    /// As [`KernelWalk::sample`].
    pub fn acceptance(&self) -> Result<f64, Error> {
        let k = self.start.items.len();
        let Some(proposals) = self.proposals.as_ref().filter(|_| k > self.included) else {
            return Ok(1.0);
        };
        let mut set = self.start.clone();
        set.remove(k - 1);
        let mut rng = numbered_stream(0, 0);
        let mut candidate = Candidate::default();
        let mut sum = 0.0;
        for item in proposals.sample_iter(&mut rng).take(TRIALS) {
            sum += self.residual(&set, item, 0.0, &mut candidate)? / self.offers[item];
        }
        Ok(sum / TRIALS as f64)
    }

    /// Walks from the start, and returns the last set in ascending order.
    ///
    /// # Errors
    /// ε is out of range, or the kernel is seen not to be finite or semidefinite.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        let k = self.start.items.len();
        let mut set = self.start.clone();
        let mut candidate = Candidate::default();
        for _ in 0..if k > self.included { self.step_count()? } else { 0 } {
            set.remove(rng.random_range(self.included..k));
            let item = self.step_up(&set, &mut candidate, rng)?;
            set.push(item, &candidate);
        }
        set.items.sort_unstable();
        Ok(set.items)
    }

    /// Draws an item in proportion to its residual, and leaves its row in `candidate`.
    fn step_up<R: Rng + ?Sized>(
        &self,
        set: &Cholesky,
        candidate: &mut Candidate,
        rng: &mut R,
    ) -> Result<usize, Error> {
        let proposals = self.proposals.as_ref().ok_or(Error::NoSet)?;
        for _ in 0..self.offers.len() {
            let item = proposals.sample(rng);
            if self.residual(set, item, rng.random(), candidate)? > 0.0 {
                return Ok(item);
            }
        }
        // That has cost as much as a look at every item, which has the same law and always ends.
        let residuals = (0..self.offers.len()).map(|item| self.residual(set, item, 0.0, candidate));
        let residuals = residuals.collect::<Result<Vec<_>, _>>()?;
        let too_fine = Error::Precision { k: self.start.items.len() };
        let item = WeightedIndex::new(residuals).map_err(|_| too_fine)?.sample(rng);
        self.residual(set, item, 0.0, candidate)?;
        Ok(item)
    }

    /// The residual of an item that may be added, if it is above this share of its diagonal entry, or
    /// else 0.
    fn residual(
        &self,
        set: &Cholesky,
        item: usize,
        share: f64,
        candidate: &mut Candidate,
    ) -> Result<f64, Error> {
        candidate.restart(self.offers[item]);
        let mark = share.max(ROUNDING) * self.offers[item];
        let passes =
            set.exceeds(&self.kernel, item, candidate, mark)? && !set.items.contains(&item);
        Ok(if passes { candidate.residual } else { 0.0 })
    }
}
