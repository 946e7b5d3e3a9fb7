//! The sparse elimination of one strongly connected component, with no subtraction.
//!
//! It is multifrontal, in the order that a Cholesky factor of the same shape would take. It runs on floats
//! if they are safe or what underflows cannot matter, and otherwise on wide numbers.

mod chances;
mod escapes;
mod fronts;
mod lanes;
mod lifting;
mod matrix;

pub(super) use self::fronts::{Component, MOST_DENSE_VERTICES};
pub(super) use self::lanes::{LANES, probabilities_together};
pub(super) use self::lifting::Factors;

const ALWAYS_SAFE: &str = "wide numbers are always safe";
