//! Effective resistances by solves and by Johnson–Lindenstrauss sketches, for graphs that are too
//! large for a Cholesky factor.

pub(crate) mod bands;
pub(crate) mod bounds;
pub(crate) mod degrees;
pub(crate) mod pairs;
pub(crate) mod score;
pub(crate) mod sketch;
pub(crate) mod workers;
