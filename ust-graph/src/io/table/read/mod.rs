//! Reads all rows by a layout. One that does not fit it is an error.

mod adjacency;
mod counts;
mod doubts;
mod edges;
mod matrix;
mod pairs;
mod points;

pub(super) use self::adjacency::adjacency;
pub(super) use self::edges::edges;
pub(super) use self::matrix::{cross_table, matrix};
pub(super) use self::pairs::{pairs, values};
pub(super) use self::points::points;
