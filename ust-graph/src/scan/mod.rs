//! Passes over the edges of a vertex that treat many at once.
//!
//! This is for the crates of this workspace only. It may change in any release.

mod inspection;
mod look;
mod row;
mod run;

pub use self::inspection::{inspect, inspect_all};
pub use self::look::{Look, merge_tallies};
pub use self::row::Row;
pub use self::run::EdgeRun;
use crate::cells::KdTree;

/// What is known of a graph beyond its edges.
#[derive(Clone, Copy, Debug, Default)]
pub struct Insight<'a> {
    /// It is one of our own graphs, whose edges need no inspection, and which find those between two
    /// vertices quickly.
    pub keeps_its_contract: bool,
    /// Its vertices, if they are many points and a weight falls with their distance.
    pub points: Option<&'a KdTree>,
}

impl Insight<'_> {
    pub(crate) const OURS: Self = Self { keeps_its_contract: true, points: None };
}
