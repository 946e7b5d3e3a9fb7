//! What is found by going through sets one by one: a small count, and sets that a walk cannot reach.

use super::{Course, MatroidWalk};
use crate::matroids::matroid::{IndependentSet, Matroid};
use crate::{Error, numbered_stream};

/// A listing is given up after this many tests, which is less than any estimate takes.
const MOST_TESTS: usize = 1 << 17;

/// Or at a set of this size, which bounds the recursion.
const LARGEST_SET: usize = 256;

struct Listing<'a> {
    course: &'a Course,
    free: Vec<usize>,
    set: Box<dyn IndependentSet + 'a>,
    tests_left: usize,
    /// The log-weight of the heaviest set, and the sum of all weights in that unit.
    ln_unit: f64,
    total: f64,
}

impl Course {
    /// The total weight of the walked sets over that of the start, if they are few.
    pub(super) fn listed_total(&self, matroid: &dyn Matroid) -> Result<Option<f64>, Error> {
        // The complements have the same weights beside their start.
        let side = if self.has_dummies { self.clone() } else { self.clone().on_the_quicker_side() };
        if side.start.len() > LARGEST_SET { Ok(None) } else { side.listed_as_it_is(matroid) }
    }

    fn listed_as_it_is(&self, matroid: &dyn Matroid) -> Result<Option<f64>, Error> {
        let mut listing = Listing {
            course: self,
            free: self.free().collect(),
            set: self.filled(matroid, &[])?,
            tests_left: MOST_TESTS,
            ln_unit: self.start.iter().map(|&element| self.ln_weights[element]).sum(),
            total: 0.0,
        };
        // Far from 0, a sum of logarithms has too few digits left to be taken apart again.
        let is_in_range = self.start.iter().all(|&element| self.ln_weights[element].abs() < 1e4);
        Ok(is_in_range.then(|| listing.extend(0, 0, 0.0)).flatten().map(|()| listing.total))
    }
}

impl Listing<'_> {
    /// Adds up the set and all that it grows into by the free elements from `first` on.
    fn extend(&mut self, first: usize, size: usize, ln_weight: f64) -> Option<()> {
        let Course { has_dummies, start, ln_weights, .. } = self.course;
        let missing = if *has_dummies { 0 } else { start.len() - size };
        if missing == 0 {
            self.total += (ln_weight - self.ln_unit).exp();
            if !has_dummies {
                return Some(());
            }
        }
        LARGEST_SET.checked_sub(size)?;
        for place in first..self.free.len() - missing.saturating_sub(1) {
            let element = self.free[place];
            self.tests_left = self.tests_left.checked_sub(1)?;
            if self.set.try_insert(element) {
                self.extend(place + 1, size + 1, ln_weight + ln_weights[element])?;
                self.set.remove(element);
            }
        }
        Some(())
    }
}

impl<M: Matroid> MatroidWalk<M> {
    /// An element that fits in some set, although no member of a basis can give way to it. In a matroid there is
    /// none, so one shows that the walk cannot reach all sets. [`check`](crate::check) is the thorough test.
    pub fn stranded_element(&self) -> Option<usize> {
        /// After so many steps for each member, nearly all of the start has been dropped.
        const SWEEPS: usize = 8;
        let course = &self.course;
        if course.has_dummies {
            return None;
        }
        let element = self.stranded_beside(&course.start)?;
        // The greedy basis of real columns can be so nearly dependent that rounding decides. A typical one is not.
        let Ok(mut chain) = course.chain(&self.matroid) else { return Some(element) };
        match chain.walk(SWEEPS * course.slots(), &mut numbered_stream(0, 0)) {
            Ok(()) => self.stranded_beside(&chain.members),
            Err(_) => Some(element),
        }
    }

    fn stranded_beside(&self, basis: &[usize]) -> Option<usize> {
        let course = &self.course;
        let mut is_member = vec![false; course.ln_weights.len()];
        basis.iter().for_each(|&member| is_member[member] = true);
        let mut set = course.filled(&self.matroid, &[]).ok()?;
        let element =
            course.free().find(|&element| !is_member[element] && set.try_insert(element))?;
        // It should push out just one member.
        let kept = basis.iter().filter(|&&member| set.try_insert(member)).count();
        (kept + 1 != basis.len()).then_some(element)
    }
}
