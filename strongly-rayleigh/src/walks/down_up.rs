use rand::Rng;
use rand::seq::IndexedRandom;

use super::{INNER_SHARE, inner_tolerance};
use crate::adaptors::sample_containing;
use crate::error::{check_fraction, checked_set, require};
use crate::measure::{checked_start, checked_state};
use crate::mixing::{DEFAULT_EPSILON, entropy_of_any_start, entropy_steps};
use crate::{Error, Measure, Support};

/// The k → ℓ down-up walk: keep a uniform ℓ-subset of the state, and sample a set that holds it.
///
/// It is stationary for any measure. For a matroid or any other log-concave measure, a step
/// shrinks the relative entropy by ℓ/k (proved by Cryan, Guo and Mousa, arXiv 1903.06081), and the
/// default length follows from that. The one assumption is that no set is e^1000000 times likelier
/// than the start. A step looks at the whole ground set.
#[derive(Clone, Debug)]
pub struct DownUpWalk<M> {
    measure: M,
    kept: usize,
    start: Vec<usize>,
    epsilon: f64,
    steps: Option<usize>,
}

impl<M: Measure> DownUpWalk<M> {
    /// A walk that keeps ℓ = `kept` elements, with ε = 10⁻⁶, from the measure's own start.
    ///
    /// # Errors
    /// ℓ is positive and not below k, or the measure has no start.
    pub fn new(measure: M, kept: usize) -> Result<Self, Error> {
        let moves = kept < measure.subset_size().max(1);
        require(moves, "the number of elements kept", kept as f64, "fewer than k")?;
        Ok(Self { start: measure.start()?, measure, kept, epsilon: DEFAULT_EPSILON, steps: None })
    }

    /// Sets the total variation distance allowed, which includes the measure's own.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the number of steps, in place of what ε asks for.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Sets the starting set.
    ///
    /// # Errors
    /// It is not a set of positive weight.
    pub fn start(self, set: &[usize]) -> Result<Self, Error> {
        Ok(Self { start: checked_start(&self.measure, set)?, ..self })
    }

    /// The number of steps in a sample.
    ///
    /// # Errors
    /// ε is not strictly between 0 and 1.
    pub fn step_count(&self) -> Result<usize, Error> {
        let epsilon = check_fraction("epsilon", self.epsilon)? * (1.0 - INNER_SHARE);
        let n = self.measure.ground_size();
        let k = self.measure.subset_size();
        Ok(self.steps.unwrap_or(entropy_steps(entropy_of_any_start(n, k), k, self.kept, epsilon)))
    }

    /// Walks from the start, and returns the last set in ascending order.
    ///
    /// # Errors
    /// As [`DownUpWalk::step`].
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        (0..self.step_count()?).try_fold(self.start.clone(), |state, _| self.step(&state, rng))
    }

    /// One step from any set of positive weight.
    ///
    /// # Errors
    /// ε is out of range, the state is not k different elements, or the measure fails.
    pub fn step<R: Rng + ?Sized>(&self, state: &[usize], rng: &mut R) -> Result<Vec<usize>, Error> {
        let ground_size = self.measure.ground_size();
        let state = checked_state(&self.measure, state)?;
        let kept = Vec::from_iter(state.sample(rng, self.kept).copied());
        let mut support = Support::plain((0..ground_size).collect());
        support.current = Some(state);
        support.tolerance = inner_tolerance(self.epsilon, self.step_count()?);
        sample_containing(&self.measure, &support, &checked_set(&kept, ground_size)?, rng)
    }
}
