use std::collections::BTreeMap;
use std::time::Duration;

use ust_distributed::{Ledger, Schedule};

use crate::{Method, Note};

/// What a [`Run`](crate::Run) did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// What made the trees. If [`Method::Auto`] used several methods, it is the last resort.
    pub method: Method,
    /// How many trees each method made.
    pub trees_by_method: BTreeMap<Method, u64>,
    /// Whether every tree's law is exact up to rounding.
    pub exact: bool,
    /// Whether every tree's law is exact, or proved to be within ε.
    pub proved: bool,
    /// The steps of the longest walk, if there was one.
    pub steps: Option<usize>,
    /// The highest rate of draws in a complement walk, if there was one.
    pub rate: Option<f64>,
    /// The cost of [`Method::Bcc`].
    pub clique: Option<CliqueCost>,
    /// What the user of the trees should hear.
    pub notes: Vec<Note>,
    /// The time spent on what all trees share.
    pub preparing: Duration,
    /// The time spent on the trees themselves.
    pub sampling: Duration,
}

/// What a run cost in the Broadcast Congested Clique.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CliqueCost {
    /// The rounds and bits of the preparation and of all trees, lost attempts included.
    pub ledger: Ledger,
    /// For each stage of the ledger, the bits that each vertex sent. Roots, or the ends of included edges, act as one
    /// vertex, whose bits stand under one of them.
    pub loads: Vec<Vec<u64>>,
    /// The rounds that announcing the whole graph would take.
    pub gather_all_rounds: u64,
    /// What made the trees. Of several protocols it is the last resort: the walk, or else gathering.
    pub schedule: Schedule,
    /// How many trees each protocol made.
    pub trees_by_schedule: Vec<(Schedule, u64)>,
}
