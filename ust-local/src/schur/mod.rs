//! Trees through Schur complements: eliminate the vertices, and put them back one by one.

pub(crate) mod elimination;
pub(crate) mod lifting;
