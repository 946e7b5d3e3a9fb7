mod annealing;
mod chain;
mod course;
mod fitting;
mod listing;
mod urn;

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

pub use self::annealing::LnCount;
pub(crate) use self::course::Course;
use super::matroid::Matroid;
use crate::error::{check_fraction, check_length, check_memory, check_values, require};
use crate::mixing::DEFAULT_EPSILON;
use crate::{Error, Stream, numbered_stream};

/// Beyond this a float cannot tell a weight from its double.
const LARGEST_LOG: f64 = 1e15;

/// A count or a fit is refused if it would take more steps than this, which are about a day's work.
const MOST_STEPS: f64 = 1e12;

/// Which sets of a matroid are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sets {
    /// The largest independent sets. In a graph, the spanning trees.
    #[default]
    Bases,
    /// The independent sets of any size. In a graph, the forests.
    Independent,
    /// The sets that hold a basis. In a graph, the connected subgraphs.
    Spanning,
}

/// Draws sets of a [`Matroid`], each with probability proportional to the product of its weights.
///
/// It is the down-up walk from the heaviest set: drop a uniform element, then test elements in a
/// random order drawn by weight, and add the first that fits. Its length is **proved** (Cryan, Guo and
/// Mousa, arXiv 1903.06081). At the default ε that is about 35 steps for each element of a basis, or
/// for each element of the matroid if sets may have any size.
///
/// ```
/// use strongly_rayleigh::{MatroidWalk, Sets, TransversalMatroid};
///
/// // Three workers, and the jobs that each can do.
/// let staff = TransversalMatroid::new(vec![vec![0], vec![0], vec![0, 1]]);
/// let walk = MatroidWalk::new(&staff, Sets::Independent)?;
/// assert!(walk.sample_batch(7, 0..100)?.iter().all(|team| !team.starts_with(&[0, 1])));
///
/// // There are six such teams, the empty one included.
/// let count = walk.ln_count(0.02, 7)?;
/// assert!((count.value - 6f64.ln()).abs() < 4.0 * count.error);
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MatroidWalk<M> {
    matroid: M,
    course: Course,
    epsilon: f64,
    steps: Option<usize>,
}

impl<M: Matroid> MatroidWalk<M> {
    /// The uniform law, with ε = 10⁻⁶.
    ///
    /// # Errors
    /// The ground set does not fit in memory.
    pub fn new(matroid: M, sets: Sets) -> Result<Self, Error> {
        check_memory("the ground set", 64.0 * matroid.ground_size() as f64)?;
        let ln_weights = vec![0.0; matroid.ground_size()];
        Self::with_ln_weights(matroid, sets, &ln_weights)
    }

    /// With a weight for each element, of any range. Zero keeps an element out.
    ///
    /// # Errors
    /// There is not one finite weight, zero or more, for each element, or no set has weight.
    pub fn with_weights(matroid: M, sets: Sets, weights: &[f64]) -> Result<Self, Error> {
        check_values("weight", weights, matroid.ground_size())?;
        Self::with_ln_weights(matroid, sets, &Vec::from_iter(weights.iter().map(|w| w.ln())))
    }

    /// With the natural logarithm of each weight.
    ///
    /// # Errors
    /// As [`MatroidWalk::with_weights`].
    pub fn with_ln_weights(matroid: M, sets: Sets, ln_weights: &[f64]) -> Result<Self, Error> {
        check_length("weights, one for each element", matroid.ground_size(), ln_weights.len())?;
        let size = ln_weights.len() as f64;
        require(size < f64::from(u32::MAX), "the number of elements", size, "fewer than 2^32")?;
        let is_valid = |&log: &f64| log.abs() <= LARGEST_LOG || log == f64::NEG_INFINITY;
        if let Some(element) = ln_weights.iter().position(|log| !is_valid(log)) {
            let value = ln_weights[element];
            let expected = "a number within ±10^15, or -inf";
            return Err(Error::Value { name: "log-weight", element, value, expected });
        }
        let mut ln_weights = ln_weights.to_vec();
        for gap in (0..ln_weights.len()).filter(|&element| !matroid.has_element(element)) {
            ln_weights[gap] = f64::NEG_INFINITY;
        }
        let course = match sets {
            Sets::Bases => Course::on_bases(&matroid, ln_weights),
            Sets::Independent => Course::on_independent_sets(&matroid, false, ln_weights),
            // They are the complements of the dual's independent sets.
            Sets::Spanning => Course::on_independent_sets(&matroid, true, ln_weights),
        }?;
        Ok(Self { matroid, course, epsilon: DEFAULT_EPSILON, steps: None })
    }

    /// Sets the total variation distance allowed.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the number of steps, in place of what ε asks for. Zero gives the heaviest set.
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
        Ok(self.steps.unwrap_or_else(|| self.course.step_count(epsilon)))
    }

    /// The natural logarithm of each element's weight.
    pub fn ln_weights(&self) -> Vec<f64> {
        let sign = if self.course.is_dual { -1.0 } else { 1.0 };
        self.course.ln_weights.iter().map(|ln_weight| sign * ln_weight).collect()
    }

    /// A set, in ascending order.
    ///
    /// # Errors
    /// ε is out of range, or the matroid contradicts itself.
    pub fn sample<R: Rng + ?Sized>(&self, mut rng: &mut R) -> Result<Vec<usize>, Error> {
        self.course.sample(&self.matroid, self.step_count()?, &mut Stream::from_rng(&mut rng))
    }
}

impl<M: Matroid + Sync> MatroidWalk<M> {
    /// The sets with these numbers in the sequence of independent samples that `seed` names. They are
    /// drawn in parallel on the current rayon pool, and do not depend on the number of threads.
    ///
    /// # Errors
    /// As [`MatroidWalk::sample`].
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Result<Vec<Vec<usize>>, Error> {
        let steps = self.step_count()?;
        let sample =
            |index| self.course.sample(&self.matroid, steps, &mut numbered_stream(seed, index));
        indices.into_par_iter().map(sample).collect()
    }
}

/// Refuses an accuracy that would take this many steps, if they are too many.
fn check_affordable(steps: f64, name: &'static str, accuracy: f64) -> Result<(), Error> {
    let expected =
        "a larger one: the work grows as its inverse square, and this would take over 10^12 steps";
    require(steps <= MOST_STEPS, name, accuracy, expected).map(drop)
}
