//! The Cholesky factor of a kernel on a set, as items come and go.
//!
//! An item's *residual* is its diagonal entry in the Schur complement of the set: the factor by which
//! adding it would multiply the determinant.

use super::kernel::{ComputedKernel, dot};
use crate::Error;

/// A residual below this share of its diagonal entry is rounding.
pub(super) const ROUNDING: f64 = 1e-14;

/// A residual that is negative by this share of its diagonal entry is no rounding, even of single
/// precision in an ill-conditioned set.
const INDEFINITE: f64 = 0.01;

#[derive(Clone, Debug, Default)]
pub(super) struct Cholesky {
    pub items: Vec<usize>,
    /// The lower triangle. Row j ends with the root of item j's residual given those before it.
    rows: Vec<Vec<f64>>,
}

/// An item's row against the first few members of a set, and its residual given those.
#[derive(Clone, Debug, Default)]
pub(super) struct Candidate {
    pub row: Vec<f64>,
    pub residual: f64,
}

impl Candidate {
    pub fn restart(&mut self, diagonal: f64) {
        self.row.clear();
        self.residual = diagonal;
    }
}

impl Cholesky {
    /// Whether an item's residual given the whole set is above `mark`. A residual only falls as its row
    /// grows, so this stops as soon as the answer is no. A later call goes on from there.
    #[inline]
    pub fn exceeds(
        &self,
        kernel: &ComputedKernel<'_>,
        item: usize,
        candidate: &mut Candidate,
        mark: f64,
    ) -> Result<bool, Error> {
        while candidate.residual > mark && candidate.row.len() < self.items.len() {
            let done = candidate.row.len();
            let member = &self.rows[done];
            let explained = dot(&member[..done], &candidate.row);
            let coordinate = (kernel.entry(item, self.items[done])? - explained) / member[done];
            candidate.row.push(coordinate);
            candidate.residual -= coordinate * coordinate;
            if candidate.residual < -INDEFINITE * kernel.diagonal[item] {
                return Err(Error::Indefinite { element: item });
            }
        }
        Ok(candidate.residual > mark)
    }

    /// Adds an item whose row is whole.
    pub fn push(&mut self, item: usize, candidate: &Candidate) {
        self.items.push(item);
        self.rows.push([&candidate.row[..], &[candidate.residual.sqrt()]].concat());
    }

    /// Takes a member out. Each later row then reaches one column too far, which a Givens rotation mends.
    pub fn remove(&mut self, place: usize) -> usize {
        self.rows.remove(place);
        for column in place..self.rows.len() {
            let [kept, cleared] = [column, column + 1].map(|at| self.rows[column][at]);
            let length = kept.hypot(cleared);
            let [cosine, sine] = [kept / length, cleared / length];
            for row in &mut self.rows[column..] {
                let [a, b] = [row[column], row[column + 1]];
                row[column] = cosine * a + sine * b;
                row[column + 1] = cosine * b - sine * a;
            }
            self.rows[column].pop();
        }
        self.items.remove(place)
    }

    /// The residual of the member at this place, given those before it.
    pub fn pivot(&self, place: usize) -> f64 {
        self.rows[place][place].powi(2)
    }
}
