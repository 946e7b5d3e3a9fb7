use rand::Rng;

use crate::error::check_fraction;
use crate::measure::checked_start;
use crate::measures::exchange_steps;
use crate::mixing::DEFAULT_EPSILON;
use crate::{Error, Measure, Oracle, Support};

/// The k → k − 1 down-up walk on an [`Oracle`]: drop a uniform element, and add one in proportion
/// to the weight of the set that it completes.
///
/// Its guarantee is that of [`DownUpWalk`](crate::DownUpWalk), which is proved for matroids and
/// other log-concave measures. That makes about k·(13 + 2 ln(1/ε)) steps.
///
/// On an [`Oracle::matroid`] a step tests elements in a random order drawn by weight, until one fits.
/// That often takes only a few calls. If under a third of the elements are outside a basis, it walks on
/// those, in fewer steps. With any other log-weight, a step calls the oracle for every element.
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

    /// The number of steps in a sample, or the most that it may take.
    ///
    /// # Errors
    /// ε is not strictly between 0 and 1.
    pub fn step_count(&self) -> Result<usize, Error> {
        let epsilon = check_fraction("epsilon", self.epsilon)?;
        Ok(self.steps.unwrap_or(exchange_steps(
            self.oracle.ground_size(),
            self.start.len(),
            epsilon,
        )))
    }

    /// Walks from the start, and returns the last set in ascending order.
    ///
    /// # Errors
    /// ε is out of range, or the oracle returns NaN or +∞ or contradicts itself.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        let support =
            self.everything.clone().with_tolerance(check_fraction("epsilon", self.epsilon)?)?;
        self.oracle.exchange(&support, self.start.clone(), &[], self.steps, rng)
    }

    /// One step from any set of positive weight.
    ///
    /// # Errors
    /// The state has no weight, or the oracle returns NaN or +∞.
    pub fn step<R: Rng + ?Sized>(&self, state: &[usize], rng: &mut R) -> Result<Vec<usize>, Error> {
        self.oracle.exchange(&self.everything, self.oracle.checked(state)?, &[], Some(1), rng)
    }
}
