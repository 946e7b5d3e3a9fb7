use super::matroid::{IndependentSet, Matroid};

/// The dual of a matroid. Its bases are the complements of the other's.
#[derive(Clone, Debug)]
pub struct Dual<M>(pub M);

impl<M: Matroid> Matroid for Dual<M> {
    fn ground_size(&self) -> usize {
        self.0.ground_size()
    }

    fn has_element(&self, element: usize) -> bool {
        self.0.has_element(element)
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        AroundGaps::wrap(self, self.0.empty_dual_set(), false)
    }

    fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
        AroundGaps::wrap(self, self.0.empty_set(), true)
    }
}

/// A gap is a loop of the dual too, where a real loop would be in every basis.
struct AroundGaps<'m> {
    matroid: &'m dyn Matroid,
    set: Box<dyn IndependentSet + 'm>,
    takes_gaps: bool,
}

impl<'m> AroundGaps<'m> {
    fn wrap(
        matroid: &'m dyn Matroid,
        set: Box<dyn IndependentSet + 'm>,
        takes_gaps: bool,
    ) -> Box<dyn IndependentSet + 'm> {
        let has_gaps = (0..matroid.ground_size()).any(|element| !matroid.has_element(element));
        if has_gaps { Box::new(Self { matroid, set, takes_gaps }) } else { set }
    }
}

impl IndependentSet for AroundGaps<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        if self.matroid.has_element(element) {
            self.set.try_insert(element)
        } else {
            self.takes_gaps
        }
    }

    fn remove(&mut self, element: usize) {
        if self.matroid.has_element(element) {
            self.set.remove(element);
        }
    }
}
