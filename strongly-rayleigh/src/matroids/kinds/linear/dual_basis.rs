//! An independent set over a prime field, kept as the inverse of a basis that extends it.

use ndarray::Array2;

use super::fields::Field;
use crate::matroids::matroid::IndependentSet;

/// A basis of linear functionals. Each member owns one, which is 1 on it and 0 on the other members.
/// The rest are *free*, and vanish on all members. So a vector fits if a free one does not vanish on it.
pub(super) struct DualBasis<'m, F> {
    field: F,
    /// A run of `width` words for each element.
    vectors: &'m [u64],
    width: usize,
    /// The same for each functional.
    functionals: Vec<u64>,
    free: Vec<usize>,
    /// The functional of each member.
    owned: Vec<usize>,
    pivot: Vec<u64>,
}

impl<'m, F: Field> DualBasis<'m, F> {
    pub fn new(field: F, vectors: &'m Array2<u64>, dimension: usize) -> Self {
        let (size, width) = vectors.dim();
        let mut functionals = vec![0; dimension * width];
        for axis in 0..dimension {
            field.set_axis(&mut functionals[axis * width..][..width], axis);
        }
        Self {
            field,
            vectors: vectors.as_slice().expect("the vectors are stored by rows"),
            width,
            functionals,
            free: (0..dimension).collect(),
            owned: vec![0; size],
            pivot: vec![0; width],
        }
    }

    fn functional(&self, number: usize) -> &[u64] {
        &self.functionals[number * self.width..][..self.width]
    }

    /// Gauss–Jordan elimination: makes one functional 1 on the vector, and all others 0.
    fn pivot_on(&mut self, number: usize, vector: &[u64]) {
        self.pivot.copy_from_slice(&self.functionals[number * self.width..][..self.width]);
        let value = self.field.dot(&self.pivot, vector);
        self.field.divide(&mut self.pivot, value);
        for functional in self.functionals.chunks_exact_mut(self.width) {
            let value = self.field.dot(functional, vector);
            self.field.subtract(functional, value, &self.pivot);
        }
        self.functionals[number * self.width..][..self.width].copy_from_slice(&self.pivot);
    }
}

impl<F: Field> IndependentSet for DualBasis<'_, F> {
    fn try_insert(&mut self, element: usize) -> bool {
        let vector = &self.vectors[element * self.width..][..self.width];
        let sees_it = |&number: &usize| self.field.dot(self.functional(number), vector) != 0;
        let Some(place) = self.free.iter().rposition(sees_it) else { return false };
        self.owned[element] = self.free.swap_remove(place);
        self.pivot_on(self.owned[element], vector);
        true
    }

    fn remove(&mut self, element: usize) {
        self.free.push(self.owned[element]);
    }
}
