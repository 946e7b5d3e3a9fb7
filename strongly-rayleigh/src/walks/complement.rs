use rand::distr::Distribution;
use rand::{Rng, RngExt};
use rand_distr::Exp1;
use rand_distr::weighted::WeightedAliasIndex;

use super::inner_tolerance;
use crate::error::{check_values, require};
use crate::measure::checked_start;
use crate::mixing::DEFAULT_EPSILON;
use crate::{Copies, Error, Measure, complement_step, step_count};

/// More copies than this in one step would not fit in memory.
const MOST_COPIES: f64 = 1e9;

/// The complement down-up walk of Anari, Liu and Vuong, in the limit of many copies.
///
/// A step draws Poisson(λ·qₑ) copies of each element and samples the measure on those and the
/// state. With K = Σq it looks at about k + λK elements, whatever the size of the ground set.
///
/// The walk is stationary for any measure and any positive q (proved). Its default length is for a
/// strongly Rayleigh measure and q at least the marginals, and is measured; see
/// [`step_count`].
#[derive(Clone, Debug)]
pub struct ComplementWalk<M> {
    measure: M,
    overestimates: Overestimates,
    total: f64,
    start: Vec<usize>,
    epsilon: f64,
    rate: f64,
    steps: Option<usize>,
}

#[derive(Clone, Debug)]
enum Overestimates {
    Each(Vec<f64>, WeightedAliasIndex<f64>),
    Equal(f64),
}

impl<M: Measure> ComplementWalk<M> {
    /// A walk at rate 1 with ε = 10⁻⁶, from the measure's own start, given an overestimate of each
    /// marginal. An element whose overestimate is zero is never drawn.
    ///
    /// # Errors
    /// There is not one finite overestimate, zero or more, for each element, or the measure has
    /// no start.
    pub fn new(measure: M, overestimates: &[f64]) -> Result<Self, Error> {
        check_values("overestimate", overestimates, measure.ground_size())?;
        let capped = Vec::from_iter(overestimates.iter().map(|q| q.min(1.0)));
        let total = capped.iter().sum();
        // The table is refused only if all are zero.
        let overestimates = WeightedAliasIndex::new(capped.clone())
            .map_or(Overestimates::Equal(0.0), |table| Overestimates::Each(capped, table));
        Self::prepared(measure, overestimates, total)
    }

    /// A walk for a measure none of whose marginals is above `bound`, such as an
    /// [`Isotropic`](crate::Isotropic) one. It takes no memory per element.
    ///
    /// # Errors
    /// The bound is not positive, or the measure has no start.
    pub fn uniform(measure: M, bound: f64) -> Result<Self, Error> {
        let bound = require(bound > 0.0, "the bound", bound, "a positive number")?.min(1.0);
        let total = bound * measure.ground_size() as f64;
        Self::prepared(measure, Overestimates::Equal(bound), total)
    }

    fn prepared(measure: M, overestimates: Overestimates, total: f64) -> Result<Self, Error> {
        let start = measure.start()?;
        let epsilon = DEFAULT_EPSILON;
        Ok(Self { measure, overestimates, total, start, epsilon, rate: 1.0, steps: None })
    }

    /// Sets the total variation distance allowed, which includes the measure's own.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the rate λ. A higher one takes fewer steps, each on more elements.
    #[must_use]
    pub fn rate(self, rate: f64) -> Self {
        Self { rate, ..self }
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
    /// ε or the rate is out of range.
    pub fn step_count(&self) -> Result<usize, Error> {
        let needed = step_count(self.measure.subset_size(), self.rate, self.epsilon)?;
        Ok(self.steps.unwrap_or(needed))
    }

    /// Walks from the start, and returns the last set in ascending order.
    ///
    /// # Errors
    /// As [`ComplementWalk::step`].
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        (0..self.step_count()?).try_fold(self.start.clone(), |state, _| self.step(&state, rng))
    }

    /// One step from any set of positive weight.
    ///
    /// # Errors
    /// A setting is out of range, the state holds an element whose overestimate is zero, or the
    /// measure fails.
    pub fn step<R: Rng + ?Sized>(&self, state: &[usize], rng: &mut R) -> Result<Vec<usize>, Error> {
        let tolerance = inner_tolerance(self.epsilon, self.step_count()?);
        let mean = self.rate * self.total;
        require(mean <= MOST_COPIES, "the number of copies in a step", mean, "at most 10^9")?;
        let count = count_arrivals(mean, rng);
        let draw = |_| match &self.overestimates {
            Overestimates::Each(_, table) => (table.sample(rng), 1),
            Overestimates::Equal(_) => (rng.random_range(0..self.measure.ground_size()), 1),
        };
        let drawn = Vec::from_iter((0..count).map(draw));
        let copies = |element: usize| match &self.overestimates {
            Overestimates::Each(values, _) => Copies::Limit(values[element]),
            Overestimates::Equal(bound) => Copies::Limit(*bound),
        };
        complement_step(&self.measure, state, &drawn, copies, tolerance, rng)
    }
}

/// A Poisson number with no error but rounding. `rand_distr`'s is approximate from a mean of 12, and
/// each copy takes a draw of its own anyway.
fn count_arrivals<R: Rng + ?Sized>(mean: f64, rng: &mut R) -> usize {
    let mut arrivals = 0;
    let mut time: f64 = rng.sample(Exp1);
    while time < mean {
        arrivals += 1;
        time += rng.sample::<f64, _>(Exp1);
    }
    arrivals
}
