//! Passes over the edges of a vertex that treat many at once.
//!
//! This is for the crates of this workspace only. It may change in any release.

mod inspection;
mod row;
mod run;

pub use self::inspection::{inspect, inspect_all};
pub use self::row::Row;
pub use self::run::EdgeRun;
