//! The marginals of several score matrices of one size, in the lanes of the processor's vectors.
//!
//! A matrix of 40 words is too small to fill a vector by itself, and most of its time would go into
//! preparing a sparse elimination. This is the same dense elimination, on floats alone.

use std::array::from_fn;
use std::ops::{Add, Div, Mul};

use super::escapes::escapes;
use super::matrix::Matrix;
use crate::arborescence::number::Arithmetic;

/// The floats in a vector of the common processors.
pub(in crate::arborescence) const LANES: usize = 4;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Lanes([f64; LANES]);

macro_rules! by_lanes {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}

by_lanes!(Add, add);
by_lanes!(Mul, mul);
by_lanes!(Div, div);

impl Arithmetic for Lanes {
    const ZERO: Self = Self([0.0; LANES]);
    const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.iter().fold(true, |all, lane| all & lane.is_zero())
    }

    #[inline(always)]
    fn is_safe(self) -> bool {
        self.0.iter().fold(true, |all, lane| all & lane.is_safe())
    }
}

/// Entry (h, d) of a matrix, by rows, is the log-weight of the arc from h to d, and the diagonal has the roots'.
/// None if floats are not safe for one of them, or it has a bad score or no tree.
pub(in crate::arborescence) fn probabilities_together(
    matrices: [&[f64]; LANES],
    has_one_root: bool,
) -> Option<[Vec<f64>; LANES]> {
    let size = matrices[0].len().isqrt();
    // Row d has the choices of the word d. Being a root is its exit.
    let column_of = |word: usize, head: usize| if head == word { size } else { head };
    let mut weights = Matrix::<Lanes>::new(size, has_one_root);
    for word in 0..size {
        let scores = (0..size).map(|head| matrices.map(|matrix| matrix[head * size + word]));
        let best =
            scores.clone().fold([f64::MIN; LANES], |a, b| from_fn(|lane| a[lane].max(b[lane])));
        for (head, score) in scores.enumerate() {
            weights.add(
                word,
                column_of(word, head),
                Lanes(from_fn(|lane| weight(score[lane], best[lane]))),
            );
        }
    }
    let is_safe = |word| weights.row(word).iter().all(|weight| weight.is_safe());
    (0..size).all(is_safe).then_some(())?;

    let chances = escapes(weights.clone())?;
    let mut probabilities = [(); LANES].map(|()| vec![0.0; size * size]);
    for word in 0..size {
        let chance =
            |head: usize| if head == word { Lanes::ONE } else { chances[head * size + word] };
        let odds = (0..size).map(|head| weights.row(word)[column_of(word, head)] * chance(head));
        let total = Lanes::sum(odds.clone());
        (total.is_safe() && !total.0.contains(&0.0)).then_some(())?;
        for (head, odds) in odds.enumerate() {
            for (own, share) in probabilities.iter_mut().zip((odds / total).0) {
                own[head * size + word] = share;
            }
        }
    }
    Some(probabilities)
}

/// Only a score of −∞ gives 0. One that would underflow gives a weight that is not safe.
#[inline]
fn weight(score: f64, best: f64) -> f64 {
    match (score - best).exp() {
        0.0 if score.is_finite() => f64::MIN_POSITIVE,
        weight => weight,
    }
}
