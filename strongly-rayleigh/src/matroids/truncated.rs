use super::matroid::{IndependentSet, Matroid};

/// A matroid without its independent sets above some size. Its bases are those of that size.
#[derive(Clone, Debug)]
pub struct Truncated<M> {
    matroid: M,
    rank: usize,
}

impl<M> Truncated<M> {
    /// A `rank` above the matroid's own changes nothing.
    pub fn new(matroid: M, rank: usize) -> Self {
        Self { matroid, rank }
    }
}

impl<M: Matroid> Matroid for Truncated<M> {
    fn ground_size(&self) -> usize {
        self.matroid.ground_size()
    }

    fn has_element(&self, element: usize) -> bool {
        self.matroid.has_element(element)
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Capped { set: self.matroid.empty_set(), room: self.rank })
    }
}

struct Capped<'m> {
    set: Box<dyn IndependentSet + 'm>,
    room: usize,
}

impl IndependentSet for Capped<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let fits = self.room > 0 && self.set.try_insert(element);
        self.room -= usize::from(fits);
        fits
    }

    fn remove(&mut self, element: usize) {
        self.set.remove(element);
        self.room += 1;
    }
}
