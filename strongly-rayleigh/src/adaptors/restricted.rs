use rand::Rng;

use crate::error::checked_set;
use crate::measure::sample_checked;
use crate::{Error, Measure, Support};

/// A measure given that the set lies within some elements. Elements keep their numbers.
#[derive(Clone, Debug)]
pub struct Restricted<M> {
    measure: M,
    allowed: Vec<usize>,
}

impl<M: Measure> Restricted<M> {
    /// Restricts `measure` to the `allowed` elements.
    ///
    /// # Errors
    /// An element is outside the ground set, or no set is left.
    pub fn new(measure: M, allowed: &[usize]) -> Result<Self, Error> {
        let restricted = Self { allowed: checked_set(allowed, measure.ground_size())?, measure };
        restricted.start().map(|_| restricted)
    }
}

impl<M: Measure> Measure for Restricted<M> {
    fn ground_size(&self) -> usize {
        self.measure.ground_size()
    }

    fn subset_size(&self) -> usize {
        self.measure.subset_size()
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        let allowed =
            support.logs().filter(|(element, _)| self.allowed.binary_search(element).is_ok());
        sample_checked(&self.measure, &support.with_logs(allowed)?, rng)
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        sample_checked(&self.measure, &Support::plain(self.allowed.clone()), rng)
    }
}
