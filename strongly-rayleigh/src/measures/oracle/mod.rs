mod exchange;

use std::fmt;

use rand::Rng;

pub(crate) use self::exchange::exchange_steps;
use crate::error::{check_values, checked_set};
use crate::{Error, Measure, Support};

/// A measure known only by the logarithm of a set's weight, or by an independence test, and by one
/// set of positive weight. The function sees ascending sets of the start's size.
///
/// [`ExchangeWalk`](crate::ExchangeWalk) samples it directly. It is also a [`Measure`], whose
/// sampler is that walk within the support, run for as long as the tolerance asks. So the other
/// walks and the adaptors take it, and count its error in their ε.
#[derive(Clone)]
pub struct Oracle<F> {
    ground_size: usize,
    pub(crate) start: Vec<usize>,
    ln_weight: F,
    /// Whether the function only tests sets, so that it gives 0 or −∞.
    is_test: bool,
    /// The logarithm of each element's own weight. It is empty if all are 1.
    ln_factors: Vec<f64>,
}

impl Oracle<()> {
    /// The uniform measure on the bases of a matroid, one of which is `basis`.
    ///
    /// The test sees only sets of that size, so it cannot show that `basis` is maximal. If it is not,
    /// the measure is uniform on **the independent sets of its size**: the bases of a truncation.
    ///
    /// # Errors
    /// As [`Oracle::new`].
    pub fn matroid<I: Fn(&[usize]) -> bool>(
        ground_size: usize,
        basis: &[usize],
        independent: I,
    ) -> Result<Oracle<impl Fn(&[usize]) -> f64 + use<I>>, Error> {
        let ln_weight = move |set: &[usize]| if independent(set) { 0.0 } else { f64::NEG_INFINITY };
        Ok(Oracle { is_test: true, ..Oracle::new(ground_size, basis, ln_weight)? })
    }
}

impl<F: Fn(&[usize]) -> f64> Oracle<F> {
    /// The measure with this logarithm of the weight, which is −∞ for weight zero.
    ///
    /// # Errors
    /// The start repeats an element, leaves the ground set or has weight zero.
    pub fn new(ground_size: usize, start: &[usize], ln_weight: F) -> Result<Self, Error> {
        let oracle = Self {
            ground_size,
            start: start.to_vec(),
            ln_weight,
            is_test: false,
            ln_factors: Vec::new(),
        };
        Ok(Self { start: oracle.checked(start)?, ..oracle })
    }

    /// Multiplies a set's weight by a factor for each of its elements. Zero keeps an element out. For a
    /// matroid this is far quicker than the same product as a log-weight.
    ///
    /// # Errors
    /// There is not one finite factor, zero or more, for each element, or no set is left.
    pub fn with_weights(mut self, weights: &[f64]) -> Result<Self, Error> {
        check_values("weight", weights, self.ground_size)?;
        let ln_factor = |element: usize| self.ln_factor(element) + weights[element].ln();
        self.ln_factors = (0..self.ground_size).map(ln_factor).collect();
        let start = self.start_within(&Support::plain((0..self.ground_size).collect()))?;
        Ok(Self { start, ..self })
    }

    /// A set of positive weight, if one is found although no exchange leads away from the start. A walk then never
    /// moves, and the measure is no matroid's. It takes a test for each exchange, and up to 10,000 more.
    pub fn stranded_set(&self) -> Option<Vec<usize>> {
        const TRIES: usize = 10_000;
        let k = self.start.len();
        let has_weight = |set: &Vec<usize>| *set != self.start && self.has_weight(set) == Ok(true);
        for place in 0..k {
            for element in
                (0..self.ground_size).filter(|element| self.start.binary_search(element).is_err())
            {
                let mut set = self.start.clone();
                set[place] = element;
                set.sort_unstable();
                if has_weight(&set) {
                    return None;
                }
            }
        }
        let mut rng = crate::measure::fixed_rng();
        let random = std::iter::repeat_with(|| {
            let mut set = rand::seq::index::sample(&mut rng, self.ground_size, k).into_vec();
            set.sort_unstable();
            set
        });
        let listed = || crate::diagnostics::subsets(self.ground_size, k);
        if listed().nth(TRIES).is_none() {
            listed().find(has_weight)
        } else {
            random.take(TRIES).find(has_weight)
        }
    }

    fn ln_factor(&self, element: usize) -> f64 {
        self.ln_factors.get(element).copied().unwrap_or(0.0)
    }

    /// The set in ascending order, if it has weight.
    pub(crate) fn checked(&self, set: &[usize]) -> Result<Vec<usize>, Error> {
        let sorted = checked_set(set, self.ground_size)?;
        let k = self.start.len();
        if sorted.len() == k && set.len() == k && self.has_weight(&sorted)? {
            return Ok(sorted);
        }
        Err(Error::Start { set: set.to_vec(), k })
    }

    /// The logarithm of the weight of `set` with one more element, if that has weight.
    fn ln_weight_with(&self, set: &mut Vec<usize>, element: usize) -> Result<Option<f64>, Error> {
        let Err(place) = set.binary_search(&element) else { return Ok(None) };
        set.insert(place, element);
        let answer = self.ask(set);
        set.remove(place);
        answer
    }

    fn has_weight(&self, set: &[usize]) -> Result<bool, Error> {
        let has_factors = set.iter().all(|&element| self.ln_factor(element).is_finite());
        Ok(has_factors && self.ask(set)?.is_some())
    }

    fn ask(&self, set: &[usize]) -> Result<Option<f64>, Error> {
        match (self.ln_weight)(set) {
            f64::NEG_INFINITY => Ok(None),
            value if value.is_finite() => Ok(Some(value)),
            value => {
                Err(Error::Sampler { reason: format!("the log-weight of {set:?} is {value}") })
            }
        }
    }

    /// Moves the start into the support. In a matroid, single exchanges get there if anything does.
    fn start_within(&self, support: &Support) -> Result<Vec<usize>, Error> {
        let is_offered = |element: usize| {
            support.place_of(element).is_some() && self.ln_factor(element).is_finite()
        };
        let mut set = self.start.clone();
        'outsiders: while let Some(place) = set.iter().position(|&element| !is_offered(element)) {
            set.remove(place);
            for element in support.elements.iter().copied().filter(|&element| is_offered(element)) {
                if self.ln_weight_with(&mut set, element)?.is_some() {
                    set.insert(set.partition_point(|&other| other < element), element);
                    continue 'outsiders;
                }
            }
            return Err(Error::NoSet);
        }
        Ok(set)
    }
}

impl<F: Fn(&[usize]) -> f64> Measure for Oracle<F> {
    fn ground_size(&self) -> usize {
        self.ground_size
    }

    fn subset_size(&self) -> usize {
        self.start.len()
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size)?;
        let start = match support.current() {
            Some(set) => self.checked(set)?,
            None if support.elements.len() == self.start.len() => {
                let only_set = support.elements.clone();
                return if self.has_weight(&only_set)? { Ok(only_set) } else { Err(Error::NoSet) };
            }
            None => self.start_within(support)?,
        };
        // A state that holds the required elements already need only exchange its others.
        let holds_them = support.required.iter().all(|element| start.contains(element));
        let held = if holds_them { &support.required[..] } else { &[] };
        self.exchange(support, start, held, None, rng)
    }

    fn start(&self) -> Result<Vec<usize>, Error> {
        Ok(self.start.clone())
    }
}

impl<F> fmt::Debug for Oracle<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Oracle");
        fields.field("ground_size", &self.ground_size).field("start", &self.start);
        fields.finish_non_exhaustive()
    }
}
