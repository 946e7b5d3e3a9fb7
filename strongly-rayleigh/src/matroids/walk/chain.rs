//! The down-up walk on the bases of a matroid, or on all its independent sets.
//!
//! For sets of any size, add n dummies to the n elements, and fill each set up to n with dummies.
//! Give a set with j real elements 1/C(n, j) of its weight for each way of doing that. This measure
//! is log-concave (Anari, Liu, Oveis Gharan and Vinzant, arXiv 1811.01600), so the walk mixes as on
//! a matroid of rank n. The dummies are all alike, and only their number is kept.

use rand::RngExt;

use super::urn::Urn;
use crate::matroids::matroid::IndependentSet;
use crate::{Error, Stream};

pub(super) struct Chain<'m> {
    set: Box<dyn IndependentSet + 'm>,
    /// The members that may leave. The set may hold others for good.
    pub members: Vec<usize>,
    /// The members and the dummies together.
    slots: usize,
    has_dummies: bool,
    urn: Urn,
    /// Only scratch memory, for the replacements of a member.
    shortlist: Vec<usize>,
}

/// What a step changed.
#[derive(Clone, Copy, Default)]
pub(super) struct Swap {
    pub dropped: Option<usize>,
    pub added: Option<usize>,
}

impl<'m> Chain<'m> {
    /// `set` holds the `members`. With `dummies`, sets of any size are walked.
    pub fn new(
        set: Box<dyn IndependentSet + 'm>,
        members: Vec<usize>,
        dummies: Option<usize>,
        ln_weights: &[f64],
    ) -> Self {
        let slots = members.len() + dummies.unwrap_or(0);
        let urn = Urn::new(ln_weights, &members);
        Self { set, members, slots, has_dummies: dummies.is_some(), urn, shortlist: Vec::new() }
    }

    /// Goes on under other weights, which must be finite for the same elements.
    pub fn reweigh(&mut self, ln_weights: &[f64]) {
        self.urn = Urn::new(ln_weights, &self.members);
    }

    pub fn walk(&mut self, steps: usize, rng: &mut Stream) -> Result<(), Error> {
        (0..steps).try_for_each(|_| self.step(rng).map(drop))
    }

    pub fn step(&mut self, rng: &mut Stream) -> Result<Swap, Error> {
        if self.slots == 0 {
            return Ok(Swap::default());
        }
        let dropped = self.step_down(rng);
        Ok(Swap { dropped, added: self.step_up(dropped, rng)? })
    }

    /// Empties a uniform slot, which may hold a dummy.
    fn step_down(&mut self, rng: &mut Stream) -> Option<usize> {
        let slot = rng.random_range(0..self.slots);
        let element = (slot < self.members.len()).then(|| self.members.swap_remove(slot))?;
        self.set.remove(element);
        self.urn.put_back(element);
        Some(element)
    }

    /// Tests elements in a random order drawn by weight. The first that fits is then drawn by weight
    /// among all that fit. One that is refused stays aside until the set loses a member.
    fn step_up(
        &mut self,
        dropped: Option<usize>,
        rng: &mut Stream,
    ) -> Result<Option<usize>, Error> {
        if let Some(dropped) = dropped.filter(|_| !self.has_dummies)
            && let Some(element) = self.add_from_shortlist(dropped, rng)?
        {
            return Ok(Some(element));
        }
        // With j members, adding a dummy and adding e have the odds (n − j) : wₑ.
        let dummies = if self.has_dummies { self.slots - self.members.len() } else { 0 };
        while let Some(element) = self.urn.draw(dummies, rng) {
            if self.admit(element) {
                return Ok(Some(element));
            } else if Some(element) == dropped {
                return Err(Error::Contradiction { element });
            }
        }
        Ok(None)
    }

    /// The same among the replacements that the set names, if it names so few that the urn would be slow to find one.
    fn add_from_shortlist(
        &mut self,
        dropped: usize,
        rng: &mut Stream,
    ) -> Result<Option<usize>, Error> {
        /// With s of n elements on the list, a look at it takes s operations, and the urn n/s or more that each take
        /// about this many times as long.
        const TEST_COST: usize = 32;
        /// A few refusals cost less than a copy of the list.
        const TRIES: usize = 4;
        let most_squared = TEST_COST * self.urn.ground_size();
        for tries in 1.. {
            let replacements = self.set.replacements(dropped);
            let Some(listed) = replacements.filter(|list| list.len() * list.len() <= most_squared)
            else {
                return Ok(None);
            };
            let Some(element) = self.urn.propose_among(listed, rng).filter(|_| tries <= TRIES)
            else {
                listed.clone_into(&mut self.shortlist);
                break;
            };
            if self.admit(element) {
                return Ok(Some(element));
            }
        }
        while let Some(element) = self.urn.draw_among(&mut self.shortlist, rng) {
            if self.admit(element) {
                return Ok(Some(element));
            }
        }
        Err(Error::Contradiction { element: dropped })
    }

    /// Moves an element from the urn to the set, if it fits.
    #[inline]
    fn admit(&mut self, element: usize) -> bool {
        let fits = self.set.try_insert(element);
        if fits {
            self.urn.take(element);
            self.members.push(element);
        }
        fits
    }
}
