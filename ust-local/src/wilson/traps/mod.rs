//! Wilson's algorithm past *traps*: sets of vertices whose volume is far above their cut.
//!
//! A walk circles in a trap for long before it gets out. But let the tip v be the loop-erased path's only
//! vertex in the trap C, and let C hold no vertex of the tree. Then one move takes the place of all that:
//!
//! 1. Draw an edge (a, b) that leaves C, in proportion to its weight.
//! 2. Run a loop-erased walk from a until it hits v. If it leaves C first, go back to 1.
//! 3. Append that path, reversed, and then b.
//!
//! This is exact. The chance that the loop-erased walk from v leaves by a path γ and the edge (a, b), over
//! the chance that the one from a reaches v by γ reversed, is w(a, b) times a factor that depends only on
//! C and v. The walk of step 2 uses the same move on the traps inside C.
//!
//! Any nested family of sets is valid, and a poor one costs only time. But the number of steps now depends
//! on the tree, so only a trial may give up.

mod cells;
mod family;
mod rescue;
mod tables;
#[cfg(test)]
mod tests;
mod walker;

pub(super) use self::cells::CellTraps;
pub(super) use self::rescue::Forests;
pub(crate) use self::tables::Traps;
