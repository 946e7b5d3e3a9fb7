//! Matroids with state, the built-in kinds, and the down-up walk on them.

mod check;
mod dual;
mod kinds;
mod matroid;
mod truncated;
mod walk;

pub use check::{Fault, check};
pub use dual::Dual;
pub use kinds::{LaminarMatroid, LinearMatroid, OracleMatroid, TransversalMatroid};
pub(crate) use matroid::Coindependent;
pub use matroid::{IndependentSet, Matroid};
pub use truncated::Truncated;
pub(crate) use walk::Course;
pub use walk::{LnCount, MatroidWalk, Sets};
