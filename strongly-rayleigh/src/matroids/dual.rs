use super::matroid::{IndependentSet, Matroid};

/// The dual of a matroid. Its bases are the complements of the other's.
#[derive(Clone, Debug)]
pub struct Dual<M>(pub M);

impl<M: Matroid> Matroid for Dual<M> {
    fn ground_size(&self) -> usize {
        self.0.ground_size()
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        self.0.empty_dual_set()
    }

    fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
        self.0.empty_set()
    }
}
