//! What a k-d tree answers of a kernel's graph without a look at every pair.
//!
//! A *place* is a point's position in the tree's order, and a *cell* is a range of places with a box around them.
//!
//! This is for the crates of this workspace only. It may change in any release.

mod cover;
mod fragments;
mod kd_tree;
mod probe;
mod search;
#[cfg(test)]
mod tests;

pub use self::cover::Cover;
pub use self::fragments::Fragments;
pub use self::kd_tree::{ByCell, Cell, KdTree};
pub use self::probe::{PROPOSALS_PER_CELL, Sighting};
