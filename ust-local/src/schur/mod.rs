//! Exact sampling through Schur complements: eliminate vertices, draw a tree of what is left, and
//! put them back.

pub(crate) mod elimination;
pub(crate) mod lifting;
pub(crate) mod traps;
