use rand::{Rng, RngExt};

use super::DEFAULT_EPSILON;
use super::down_up::entropy_steps;
use crate::error::check_fraction;
use crate::measure::checked_start;
use crate::{Error, Measure, Oracle, Support};

/// The k → k − 1 down-up walk on an [`Oracle`]: drop a uniform element, and add one in proportion
/// to the weight of the set that it completes.
///
/// Its guarantee is that of [`DownUpWalk`](crate::DownUpWalk), which is proved for matroids and
/// other log-concave measures. That makes about k·(13 + 2 ln(1/ε)) steps, each with one call of
/// the oracle for every element.
#[derive(Debug)]
pub struct ExchangeWalk<'a, F> {
    oracle: &'a Oracle<F>,
    everything: Support,
    start: Vec<usize>,
    epsilon: f64,
    steps: Option<usize>,
}

impl<F> Clone for ExchangeWalk<'_, F> {
    fn clone(&self) -> Self {
        Self { everything: self.everything.clone(), start: self.start.clone(), ..*self }
    }
}

impl<'a, F: Fn(&[usize]) -> f64> ExchangeWalk<'a, F> {
    /// A walk with ε = 10⁻⁶ from the oracle's start.
    pub fn new(oracle: &'a Oracle<F>) -> Self {
        let everything = Support::plain((0..oracle.ground_size()).collect());
        let start = oracle.start.clone();
        Self { oracle, everything, start, epsilon: DEFAULT_EPSILON, steps: None }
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

    /// Sets the starting set.
    ///
    /// # Errors
    /// It is not a set of positive weight.
    pub fn start(self, set: &[usize]) -> Result<Self, Error> {
        Ok(Self { start: checked_start(self.oracle, set)?, ..self })
    }

    /// The number of steps in a sample.
    ///
    /// # Errors
    /// ε is not strictly between 0 and 1.
    pub fn step_count(&self) -> Result<usize, Error> {
        let epsilon = check_fraction("epsilon", self.epsilon)?;
        Ok(self.steps.unwrap_or(steps_for(&self.everything, self.start.len(), epsilon)))
    }

    /// Walks from the start, and returns the last set in ascending order.
    ///
    /// # Errors
    /// ε is out of range, or the oracle returns NaN or +∞.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        let steps = Some(self.step_count()?);
        exchange_walk(self.oracle, &self.everything, self.start.clone(), &[], steps, rng)
    }

    /// One step from any set of positive weight.
    ///
    /// # Errors
    /// The state has no weight, or the oracle returns NaN or +∞.
    pub fn step<R: Rng + ?Sized>(&self, state: &[usize], rng: &mut R) -> Result<Vec<usize>, Error> {
        exchange_walk(self.oracle, &self.everything, self.oracle.checked(state)?, &[], Some(1), rng)
    }
}

fn steps_for(support: &Support, k: usize, epsilon: f64) -> usize {
    let size = support.elements.len();
    if size == k { 0 } else { entropy_steps(size, k, k.saturating_sub(1), epsilon) }
}

/// Walks within a support from an ascending state, by default for as long as its tolerance asks.
/// The `held` elements of the state, which ascend too, never leave it.
pub(crate) fn exchange_walk<F: Fn(&[usize]) -> f64, R: Rng + ?Sized>(
    oracle: &Oracle<F>,
    support: &Support,
    mut state: Vec<usize>,
    held: &[usize],
    steps: Option<usize>,
    rng: &mut R,
) -> Result<Vec<usize>, Error> {
    let mut free = Vec::from_iter(state.iter().copied().filter(|e| held.binary_search(e).is_err()));
    let k = free.len();
    let steps = steps.unwrap_or(steps_for(support, k, support.tolerance));
    let field = Vec::from_iter(support.logs());
    let mut candidates = Vec::new();
    for _ in 0..if k == 0 { 0 } else { steps } {
        let slot = rng.random_range(0..k);
        state.retain(|&element| element != free[slot]);
        candidates.clear();
        for &(element, ln_factor) in &field {
            if let Some(ln_weight) = oracle.ln_weight_with(&mut state, element)? {
                candidates.push((element, ln_weight + ln_factor));
            }
        }
        let top = candidates.iter().map(|candidate| candidate.1).fold(f64::MIN, f64::max);
        let mut total = 0.0;
        for (_, value) in &mut candidates {
            total += (*value - top).exp();
            *value = total;
        }
        let mark = rng.random::<f64>() * total;
        let &(element, _) = candidates.iter().find(|c| c.1 > mark).ok_or(Error::NoSet)?;
        state.insert(state.partition_point(|&other| other < element), element);
        free[slot] = element;
    }
    Ok(state)
}
