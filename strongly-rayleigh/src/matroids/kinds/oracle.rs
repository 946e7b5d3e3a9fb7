use std::fmt;

use crate::matroids::matroid::{IndependentSet, Matroid};

/// A matroid that is known only by a test of sets. One that keeps state, through [`Matroid`], is often far quicker.
///
/// ```
/// use strongly_rayleigh::{MatroidWalk, OracleMatroid, Sets, check};
///
/// let matroid = OracleMatroid::new(4, |set: &[usize]| set.len() <= 2 && set != [0, 1]);
/// check(&matroid, 1)?;
/// let count = MatroidWalk::new(&matroid, Sets::Bases)?.ln_count(0.05, 1)?;
/// assert!((count.value.exp() - 5.0).abs() < 1e-9);
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone)]
pub struct OracleMatroid<F> {
    size: usize,
    is_independent: F,
}

impl<F: Fn(&[usize]) -> bool> OracleMatroid<F> {
    /// On the elements `0..size`. The test sees ascending sets of any size.
    pub fn new(size: usize, is_independent: F) -> Self {
        Self { size, is_independent }
    }
}

impl<F: Fn(&[usize]) -> bool> Matroid for OracleMatroid<F> {
    fn ground_size(&self) -> usize {
        self.size
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Members { is_independent: &self.is_independent, ascending: Vec::new() })
    }

    fn holds_independent(&self, elements: &[usize]) -> bool {
        let mut ascending = elements.to_vec();
        ascending.sort_unstable();
        (self.is_independent)(&ascending)
    }
}

struct Members<'m, F> {
    is_independent: &'m F,
    ascending: Vec<usize>,
}

impl<F: Fn(&[usize]) -> bool> IndependentSet for Members<'_, F> {
    fn try_insert(&mut self, element: usize) -> bool {
        let place = self.ascending.partition_point(|&member| member < element);
        self.ascending.insert(place, element);
        let fits = (self.is_independent)(&self.ascending);
        if !fits {
            self.ascending.remove(place);
        }
        fits
    }

    fn remove(&mut self, element: usize) {
        self.ascending.retain(|&member| member != element);
    }
}

impl<F> fmt::Debug for OracleMatroid<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OracleMatroid").field("size", &self.size).finish_non_exhaustive()
    }
}
