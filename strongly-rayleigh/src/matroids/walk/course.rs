//! What a walk is to do: on which side of the duality, from where, and for how long.

use std::f64::consts::LN_2;

use super::chain::Chain;
use crate::matroids::matroid::{IndependentSet, Matroid};
use crate::mixing::entropy_steps;
use crate::{Error, Stream};

/// A test in the dual takes up to this many of the matroid's own.
const DUAL_COST: usize = 2;

/// The weights and the start are those of the side that is walked.
#[derive(Clone, Debug)]
pub(crate) struct Course {
    /// The walk is on the dual, under the reciprocal weights, and a sample is its complement.
    pub(super) is_dual: bool,
    pub(super) has_dummies: bool,
    /// An element with −∞ is never in the set, and one with +∞ always is.
    pub(super) ln_weights: Vec<f64>,
    /// The elements of the start whose weights are finite.
    pub(super) start: Vec<usize>,
}

impl Course {
    /// On the bases, from this one.
    pub fn from_basis(ln_weights: Vec<f64>, basis: &[usize]) -> Self {
        let is_free = |element: &usize| ln_weights[*element].is_finite();
        let start = basis.iter().copied().filter(is_free).collect();
        Self { is_dual: false, has_dummies: false, ln_weights, start }
    }

    /// On the bases, from the heaviest.
    pub(super) fn on_bases(matroid: &dyn Matroid, ln_weights: Vec<f64>) -> Result<Self, Error> {
        let mut set = matroid.empty_set();
        let mut basis = heaviest_first(&ln_weights);
        basis.retain(|&element| set.try_insert(element));
        match basis.last() {
            Some(&element) if ln_weights[element] == f64::NEG_INFINITY => {
                Err(Error::Needed { element })
            }
            // A set that names its replacements is quicker than any dual.
            _ if set.names_replacements() => Ok(Self::from_basis(ln_weights, &basis)),
            _ => Ok(Self::from_basis(ln_weights, &basis).on_the_quicker_side()),
        }
    }

    /// On all independent sets of the matroid or of its dual, from the heaviest.
    pub(super) fn on_independent_sets(
        matroid: &dyn Matroid,
        is_dual: bool,
        ln_weights: Vec<f64>,
    ) -> Result<Self, Error> {
        let ln_weights = if is_dual { negated(&ln_weights) } else { ln_weights };
        let mut course = Self { is_dual, has_dummies: true, ln_weights, start: Vec::new() };
        let mut set = course.empty_set(matroid);
        for element in heaviest_first(&course.ln_weights) {
            match course.ln_weights[element] {
                f64::INFINITY if !set.try_insert(element) => return Err(Error::Needed { element }),
                f64::INFINITY => {}
                gain if gain > 0.0 && set.try_insert(element) => course.start.push(element),
                _ => {}
            }
        }
        Ok(course)
    }

    /// A walk on bases takes steps in proportion to their size, so it may pay to walk their complements.
    pub fn on_the_quicker_side(self) -> Self {
        let rank = self.start.len();
        if DUAL_COST * (self.free().count() - rank) >= rank {
            return self;
        }
        let mut outside = complement(&self.start, self.ln_weights.len());
        outside.retain(|&element| self.ln_weights[element].is_finite());
        Self { is_dual: true, ln_weights: negated(&self.ln_weights), start: outside, ..self }
    }

    /// The elements that may come and go.
    pub(super) fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.ln_weights.len()).filter(|&element| self.ln_weights[element].is_finite())
    }

    fn forced(&self) -> impl Iterator<Item = usize> {
        (0..self.ln_weights.len()).filter(|&element| self.ln_weights[element] == f64::INFINITY)
    }

    /// The size of a state, dummies included. So many steps shrink the relative entropy by e.
    pub fn slots(&self) -> usize {
        if self.has_dummies { self.free().count() } else { self.start.len() }
    }

    /// The steps that are proved to come within `epsilon`, if the start is the heaviest set. Its
    /// relative entropy is then at most the logarithm of the number of sets.
    pub(super) fn step_count(&self, epsilon: f64) -> usize {
        let free = self.free().count() as f64;
        let ln_subsets = free * LN_2;
        let size = self.start.len().max(1) as f64;
        // C(n, k) ≤ (en/k)ᵏ.
        let ln_sized_subsets = size * (1.0 + (free / size).max(1.0).ln());
        let entropy = if self.has_dummies { ln_subsets } else { ln_subsets.min(ln_sized_subsets) };
        entropy_steps(entropy, self.slots(), self.slots().saturating_sub(1), epsilon)
    }

    pub(super) fn empty_set<'m>(&self, matroid: &'m dyn Matroid) -> Box<dyn IndependentSet + 'm> {
        if self.is_dual { matroid.empty_dual_set() } else { matroid.empty_set() }
    }

    /// A set with the forced elements and these, which were independent before.
    pub(super) fn filled<'m>(
        &self,
        matroid: &'m dyn Matroid,
        members: &[usize],
    ) -> Result<Box<dyn IndependentSet + 'm>, Error> {
        let mut set = self.empty_set(matroid);
        match self.forced().chain(members.iter().copied()).find(|&element| !set.try_insert(element))
        {
            Some(element) => Err(Error::Contradiction { element }),
            None => Ok(set),
        }
    }

    pub(super) fn chain<'m>(&self, matroid: &'m dyn Matroid) -> Result<Chain<'m>, Error> {
        let set = self.filled(matroid, &self.start)?;
        let dummies = self.has_dummies.then(|| self.slots() - self.start.len());
        Ok(Chain::new(set, self.start.clone(), dummies, &self.ln_weights))
    }

    /// Walks from the start, and returns the last set in ascending order.
    pub fn sample(
        &self,
        matroid: &dyn Matroid,
        steps: usize,
        rng: &mut Stream,
    ) -> Result<Vec<usize>, Error> {
        let mut chain = self.chain(matroid)?;
        chain.walk(steps, rng)?;
        // A state that has gone wrong on the way would show in a fresh one.
        self.filled(matroid, &chain.members)?;
        let mut set = Vec::from_iter(self.forced().chain(chain.members));
        set.sort_unstable();
        Ok(if self.is_dual { complement(&set, self.ln_weights.len()) } else { set })
    }
}

fn heaviest_first(ln_weights: &[f64]) -> Vec<usize> {
    let mut elements = Vec::from_iter(0..ln_weights.len());
    elements.sort_by(|&a, &b| ln_weights[b].total_cmp(&ln_weights[a]));
    elements
}

fn negated(ln_weights: &[f64]) -> Vec<f64> {
    ln_weights.iter().map(|ln_weight| -ln_weight).collect()
}

fn complement(set: &[usize], ground_size: usize) -> Vec<usize> {
    let mut is_outside = vec![true; ground_size];
    set.iter().for_each(|&element| is_outside[element] = false);
    (0..ground_size).filter(|&element| is_outside[element]).collect()
}
