use std::rc::Rc;
use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::error::checked_set;
use crate::{Error, Support};

/// A measure μ on the k-subsets of `0..ground_size()`, known through one sampler.
///
/// The walks ask only for small supports, so a sampler that is slow on the whole ground set will
/// do. If all you have is a weight or an independence test, use [`Oracle`](crate::Oracle).
///
/// ```
/// use rand::{Rng, distr::Distribution, distr::weighted::WeightedIndex};
/// use strongly_rayleigh::{ComplementWalk, Error, Measure, Support};
///
/// /// One element, with probability proportional to its number plus one.
/// struct Ramp(usize);
///
/// impl Measure for Ramp {
///     fn ground_size(&self) -> usize { self.0 }
///     fn subset_size(&self) -> usize { 1 }
///     fn sample_within<R: Rng + ?Sized>(&self, support: &Support, rng: &mut R)
///     -> Result<Vec<usize>, Error> {
///         let weights = support.entries().map(|(element, factor)| (element + 1) as f64 * factor);
///         let place = WeightedIndex::new(weights).map_err(|_| Error::NoSet)?.sample(rng);
///         Ok(vec![support.elements()[place]])
///     }
/// }
///
/// # use rand::SeedableRng;
/// let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
/// let walk = ComplementWalk::uniform(&Ramp(1000), 2.0 / 1000.0)?;
/// assert_eq!(walk.sample(&mut rng)?.len(), 1);
/// # Ok::<(), Error>(())
/// ```
pub trait Measure {
    /// The number of elements.
    fn ground_size(&self) -> usize;

    /// The size k of every set.
    fn subset_size(&self) -> usize;

    /// A set within the support, under its field, in ascending order.
    ///
    /// # Errors
    /// [`Error::NoSet`] if no set in the support has positive weight.
    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error>;

    /// A set from the whole ground set under no field, within 10⁻⁹ in total variation.
    ///
    /// # Errors
    /// As [`Measure::sample_within`].
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        sample_checked(self, &Support::plain((0..self.ground_size()).collect()), rng)
    }

    /// A set of positive weight, the same on every call, from which walks begin.
    ///
    /// # Errors
    /// There is none.
    fn start(&self) -> Result<Vec<usize>, Error> {
        self.draw(&mut fixed_rng())
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),*) => {$(
        impl<M: Measure + ?Sized> Measure for $pointer {
            fn ground_size(&self) -> usize {
                (**self).ground_size()
            }

            fn subset_size(&self) -> usize {
                (**self).subset_size()
            }

            fn sample_within<R: Rng + ?Sized>(
                &self,
                support: &Support,
                rng: &mut R,
            ) -> Result<Vec<usize>, Error> {
                (**self).sample_within(support, rng)
            }

            fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
                (**self).draw(rng)
            }

            fn start(&self) -> Result<Vec<usize>, Error> {
                (**self).start()
            }
        }
    )*};
}

through_pointers!(&M, Box<M>, Rc<M>, Arc<M>);

/// The state in ascending order, if it has the size of the measure's sets.
pub(crate) fn checked_state(measure: &impl Measure, state: &[usize]) -> Result<Vec<usize>, Error> {
    let sorted = checked_set(state, measure.ground_size())?;
    let k = measure.subset_size();
    if sorted.len() == k && state.len() == k {
        Ok(sorted)
    } else {
        Err(Error::Start { set: state.to_vec(), k })
    }
}

pub(crate) fn fixed_rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(0)
}

/// Samples a measure that may be a user's, and holds it to its contract.
pub(crate) fn sample_checked<M: Measure + ?Sized, R: Rng + ?Sized>(
    measure: &M,
    support: &Support,
    rng: &mut R,
) -> Result<Vec<usize>, Error> {
    support.check_within(measure.ground_size())?;
    let mut set = measure.sample_within(support, rng)?;
    let k = measure.subset_size();
    set.sort_unstable();
    // Both ascend, so one pass finds a stray or repeated element.
    let mut offered = support.elements.iter();
    if set.len() == k && set.iter().all(|element| offered.any(|other| other == element)) {
        return Ok(set);
    }
    let reason = format!("the measure returned {set:?}, which is not {k} elements of the support");
    Err(Error::Sampler { reason })
}

/// The set in ascending order, if the measure gives it weight.
pub(crate) fn checked_start(measure: &impl Measure, set: &[usize]) -> Result<Vec<usize>, Error> {
    let support = Support::plain(checked_state(measure, set)?);
    match sample_checked(measure, &support, &mut fixed_rng()) {
        Err(Error::NoSet) => Err(Error::Start { set: set.to_vec(), k: measure.subset_size() }),
        other => other,
    }
}
