use rand::Rng;

use crate::error::checked_set;
use crate::measure::sample_checked;
use crate::{Error, Measure, Support};

/// The last attempt raises the forced elements by 2^(30·31), about 10²⁸⁰.
const ATTEMPTS: i32 = 30;

/// A measure given that the set holds some elements. They stay in every sample, and all elements
/// keep their numbers.
///
/// It raises the field on those elements until a sample holds them all, which leaves the law
/// exact. An element whose odds are below about 10⁻²⁸⁰ counts as impossible.
#[derive(Clone, Debug)]
pub struct Conditioned<M> {
    measure: M,
    forced: Vec<usize>,
}

impl<M: Measure> Conditioned<M> {
    /// Conditions `measure` on holding the `forced` elements.
    ///
    /// # Errors
    /// An element is outside the ground set, or no set holds them all.
    pub fn new(measure: M, forced: &[usize]) -> Result<Self, Error> {
        let conditioned = Self { forced: checked_set(forced, measure.ground_size())?, measure };
        conditioned.start().map(|_| conditioned)
    }
}

impl<M: Measure> Measure for Conditioned<M> {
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
        sample_containing(&self.measure, support, &self.forced, rng)
    }
}

/// A sample that holds the ascending elements `forced`. Their field is a common factor of all such
/// sets, so every attempt that succeeds has the same law.
pub(crate) fn sample_containing<R: Rng + ?Sized>(
    measure: &impl Measure,
    support: &Support,
    forced: &[usize],
    rng: &mut R,
) -> Result<Vec<usize>, Error> {
    if forced.len() > measure.subset_size() || forced.iter().any(|&e| support.place_of(e).is_none())
    {
        return Err(Error::NoSet);
    }
    let is_forced = |element: &usize| forced.binary_search(element).is_ok();
    let free = support.logs().filter(|(element, _)| !is_forced(element));
    let top = free.map(|entry| entry.1).reduce(f64::max).unwrap_or(0.0);
    for attempt in 1..=ATTEMPTS {
        let raised = top + f64::from(attempt * (attempt + 1)) * 2f64.ln();
        let logs = support.logs().map(|(e, log)| (e, if is_forced(&e) { raised } else { log }));
        let mut boosted = support.with_logs(logs)?;
        boosted.tolerance = (support.tolerance * 0.5f64.powi(attempt)).max(f64::MIN_POSITIVE);
        boosted.required = forced.to_vec();
        let set = sample_checked(measure, &boosted, rng)?;
        if set.iter().filter(|element| is_forced(element)).count() == forced.len() {
            return Ok(set);
        }
    }
    Err(Error::NoSet)
}
