use rand::Rng;

use crate::error::check_values;
use crate::measure::sample_checked;
use crate::{Error, Measure, Support};

/// A measure under an external field: the weight of a set times a factor for each element.
#[derive(Clone, Debug)]
pub struct Tilted<M> {
    measure: M,
    ln_field: Vec<f64>,
}

impl<M: Measure> Tilted<M> {
    /// Applies a factor to every element. A factor of zero keeps it out.
    ///
    /// # Errors
    /// There is not one finite factor, zero or more, for each element, or no set is left.
    pub fn new(measure: M, field: &[f64]) -> Result<Self, Error> {
        check_values("field", field, measure.ground_size())?;
        let tilted = Self { measure, ln_field: field.iter().map(|factor| factor.ln()).collect() };
        tilted.start().map(|_| tilted)
    }
}

impl<M: Measure> Measure for Tilted<M> {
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
        support.check_within(self.ground_size())?;
        let logs = support.logs().map(|(element, log)| (element, log + self.ln_field[element]));
        sample_checked(&self.measure, &support.with_logs(logs.filter(|e| e.1.is_finite()))?, rng)
    }
}
