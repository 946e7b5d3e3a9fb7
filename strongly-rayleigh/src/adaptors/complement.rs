use rand::Rng;

use super::sample_containing;
use crate::{Error, Measure, Support};

/// The law of the elements that a sample leaves out: the dual, for a matroid.
///
/// Every sample looks at the whole ground set.
#[derive(Clone, Debug)]
pub struct Complement<M> {
    measure: M,
}

impl<M: Measure> Complement<M> {
    /// The complement of `measure`.
    pub fn new(measure: M) -> Self {
        Self { measure }
    }

    /// The elements outside an ascending set.
    fn outside(&self, set: &[usize]) -> Vec<usize> {
        (0..self.ground_size()).filter(|element| set.binary_search(element).is_err()).collect()
    }
}

impl<M: Measure> Measure for Complement<M> {
    fn ground_size(&self) -> usize {
        self.measure.ground_size()
    }

    fn subset_size(&self) -> usize {
        self.ground_size().saturating_sub(self.measure.subset_size())
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size())?;
        let inverse = |element| support.place_of(element).map_or(0.0, |at| -support.field[at].ln());
        let mut inner = support.with_logs((0..self.ground_size()).map(|e| (e, inverse(e))))?;
        inner.current = support.current().map(|set| self.outside(set));
        let set = sample_containing(&self.measure, &inner, &self.outside(&support.elements), rng)?;
        Ok(self.outside(&set))
    }
}
