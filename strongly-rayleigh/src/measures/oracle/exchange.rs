//! The k → k − 1 walk on an oracle, within a support.

use rand::{Rng, RngExt, SeedableRng};

use super::Oracle;
use crate::matroids::{Coindependent, Course, IndependentSet, Matroid};
use crate::mixing::{entropy_of_any_start, entropy_steps};
use crate::{Error, Stream, Support};

/// The steps that are proved to come within `epsilon` from any start.
pub(crate) fn exchange_steps(size: usize, k: usize, epsilon: f64) -> usize {
    let entropy = entropy_of_any_start(size, k);
    if size == k { 0 } else { entropy_steps(entropy, k, k.saturating_sub(1), epsilon) }
}

impl<F: Fn(&[usize]) -> f64> Oracle<F> {
    /// Walks from an ascending state, by default for as long as the support's tolerance asks. The `held`
    /// elements of the state, which ascend too, never leave it.
    pub(crate) fn exchange<R: Rng + ?Sized>(
        &self,
        support: &Support,
        state: Vec<usize>,
        held: &[usize],
        steps: Option<usize>,
        mut rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        let with_own_factor = |(element, ln_factor)| ln_factor + self.ln_factor(element);
        let field = Vec::from_iter(support.logs().map(with_own_factor));
        let rng = &mut Stream::from_rng(&mut rng);
        if self.is_test {
            return self.by_rejection(support, field, &state, held, steps, rng);
        }
        let k = state.len() - held.len();
        let steps = steps.unwrap_or(exchange_steps(field.len(), k, support.tolerance));
        self.by_weighing_all(support, &field, state, held, steps, rng)
    }

    /// The walk of matroids, on the places in the support.
    fn by_rejection(
        &self,
        support: &Support,
        mut field: Vec<f64>,
        state: &[usize],
        held: &[usize],
        steps: Option<usize>,
        rng: &mut Stream,
    ) -> Result<Vec<usize>, Error> {
        let place_of = |&element: &usize| support.place_of(element).ok_or(Error::NoSet);
        let basis = state.iter().map(place_of).collect::<Result<Vec<_>, _>>()?;
        for element in held {
            field[place_of(element)?] = f64::INFINITY;
        }
        let size = field.len();
        let mut course = Course::from_basis(field, &basis);
        // A number of steps that was asked for means steps of this side.
        if steps.is_none() {
            course = course.on_the_quicker_side();
        }
        let steps = steps.unwrap_or(exchange_steps(size, course.slots(), support.tolerance));
        let matroid = Within { oracle: self, elements: support.elements(), basis };
        match course.sample(&matroid, steps, rng) {
            Ok(places) => Ok(support.at(places)),
            Err(Error::Contradiction { element: place }) => {
                Err(Error::Contradiction { element: support.elements[place] })
            }
            Err(other) => Err(other),
        }
    }

    fn by_weighing_all(
        &self,
        support: &Support,
        field: &[f64],
        mut state: Vec<usize>,
        held: &[usize],
        steps: usize,
        rng: &mut Stream,
    ) -> Result<Vec<usize>, Error> {
        let mut free = state.clone();
        free.retain(|element| held.binary_search(element).is_err());
        let mut candidates = Vec::new();
        for _ in 0..if free.is_empty() { 0 } else { steps } {
            let slot = rng.random_range(0..free.len());
            let dropped = free[slot];
            state.retain(|&element| element != dropped);
            candidates.clear();
            for (&element, ln_factor) in support.elements.iter().zip(field) {
                match self.ln_weight_with(&mut state, element)? {
                    Some(ln_weight) => candidates.push((element, ln_weight + ln_factor)),
                    None if element == dropped => return Err(Error::Contradiction { element }),
                    None => {}
                }
            }
            free[slot] = by_ln_weight(&mut candidates, rng).ok_or(Error::NoSet)?;
            state.insert(state.partition_point(|&other| other < free[slot]), free[slot]);
        }
        Ok(state)
    }
}

/// Overwrites the log-weights with running sums.
fn by_ln_weight(candidates: &mut [(usize, f64)], rng: &mut Stream) -> Option<usize> {
    let top = candidates.iter().map(|candidate| candidate.1).fold(f64::MIN, f64::max);
    let mut total = 0.0;
    for (_, value) in candidates.iter_mut() {
        total += (*value - top).exp();
        *value = total;
    }
    let mark = rng.random::<f64>() * total;
    candidates.iter().find(|candidate| candidate.1 > mark).map(|candidate| candidate.0)
}

/// A test of independence as a matroid on the places in a support.
struct Within<'a, F> {
    oracle: &'a Oracle<F>,
    elements: &'a [usize],
    basis: Vec<usize>,
}

impl<F: Fn(&[usize]) -> f64> Matroid for Within<'_, F> {
    fn ground_size(&self) -> usize {
        self.elements.len()
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Tested { matroid: self, ascending: Vec::new() })
    }

    fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
        let mut in_basis = vec![false; self.elements.len()];
        self.basis.iter().for_each(|&place| in_basis[place] = true);
        let ascending = self.basis.iter().map(|&place| self.elements[place]).collect();
        Box::new(Coindependent::around(Box::new(Tested { matroid: self, ascending }), &in_basis))
    }
}

struct Tested<'a, F> {
    matroid: &'a Within<'a, F>,
    ascending: Vec<usize>,
}

impl<F: Fn(&[usize]) -> f64> IndependentSet for Tested<'_, F> {
    /// The test sees only sets as large as a basis. A smaller one is met only on the way to a known basis.
    fn try_insert(&mut self, place: usize) -> bool {
        let Within { oracle, elements, basis } = self.matroid;
        let position = self.ascending.partition_point(|&other| other < elements[place]);
        self.ascending.insert(position, elements[place]);
        let fits = self.ascending.len() < basis.len() || (oracle.ln_weight)(&self.ascending) == 0.0;
        if !fits {
            self.ascending.remove(position);
        }
        fits
    }

    fn remove(&mut self, place: usize) {
        self.ascending.retain(|&element| element != self.matroid.elements[place]);
    }
}
