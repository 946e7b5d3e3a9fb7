//! An independent set of real vectors, kept as a QR factorisation.
//!
//! It changes only by Givens rotations, so rounding does not build up when the walk passes through a
//! set that is nearly dependent, as it would in an inverse.

use ndarray::{Array2, s};

use crate::matroids::matroid::IndependentSet;

/// A unit vector this near to the span is in it. That is midway, in digits, between the rounding of a
/// set whose condition is 10³ and the distances that come by chance in ten million tests.
pub(super) const TOLERANCE: f64 = 1e-10;

pub(super) struct Qr<'m> {
    vectors: &'m Array2<f64>,
    /// Orthonormal rows. The first j span the first j members.
    axes: Array2<f64>,
    members: Vec<Member>,
    /// The element whose removal was the last change. It fits again, however near to the span it lies, since
    /// distances at the tolerance depend on the order in which the members came.
    just_removed: Option<usize>,
}

struct Member {
    element: usize,
    /// Along the axes: its column of R.
    coordinates: Vec<f64>,
}

impl<'m> Qr<'m> {
    pub fn new(vectors: &'m Array2<f64>) -> Self {
        Self {
            vectors,
            axes: Array2::eye(vectors.ncols()),
            members: Vec::new(),
            just_removed: None,
        }
    }

    /// Turns two neighbouring axes so that a member has no part along the second, which is its last.
    fn clear_last_coordinate(&mut self, member: usize) {
        let coordinates = &mut self.members[member].coordinates;
        let axis = coordinates.len() - 2;
        let [kept, cleared] = [coordinates[axis], coordinates[axis + 1]];
        let length = kept.hypot(cleared);
        coordinates.truncate(axis + 1);
        coordinates[axis] = length;
        if length == 0.0 {
            return;
        }
        let [cosine, sine] = [kept / length, cleared / length];
        let rotate = |a: &mut f64, b: &mut f64| {
            (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
        };
        for later in &mut self.members[member + 1..] {
            let (first, second) = later.coordinates.split_at_mut(axis + 1);
            rotate(&mut first[axis], &mut second[0]);
        }
        let (first, second) = self.axes.multi_slice_mut((s![axis, ..], s![axis + 1, ..]));
        ndarray::Zip::from(first).and(second).for_each(rotate);
    }
}

impl IndependentSet for Qr<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let vector = self.vectors.row(element);
        let size = self.members.len();
        let outside = self.axes.slice(s![size.., ..]);
        let squares = outside.rows().into_iter().map(|axis| axis.dot(&vector).powi(2));
        if squares.sum::<f64>() <= TOLERANCE * TOLERANCE && self.just_removed != Some(element) {
            return false;
        }
        self.just_removed = None;
        self.members.push(Member { element, coordinates: self.axes.dot(&vector).to_vec() });
        while self.members[size].coordinates.len() > size + 1 {
            self.clear_last_coordinate(size);
        }
        true
    }

    fn remove(&mut self, element: usize) {
        let Some(place) = self.members.iter().position(|member| member.element == element) else {
            return;
        };
        self.members.remove(place);
        self.just_removed = Some(element);
        // Each later member now reaches one axis too far.
        (place..self.members.len()).for_each(|member| self.clear_last_coordinate(member));
    }
}
