#![doc = include_str!("../README.md")]

mod adaptors;
mod diagnostics;
mod error;
mod halving;
mod isotropy;
mod measure;
mod measures;
mod support;
mod walks;

pub use adaptors::{Complement, Conditioned, Isotropic, Restricted, Tilted};
pub use diagnostics::{Enumeration, overlap_decay};
pub use error::Error;
pub use halving::overestimates;
pub use isotropy::{Copies, Isotropy};
pub use measure::Measure;
pub use measures::{KDpp, Oracle, PartitionMatroid, WeightedSubsets};
pub use support::Support;
pub use walks::{
    ComplementWalk, DownUpWalk, ExchangeWalk, StoppingRule, complement_step, contraction,
    least_epsilon, step_count,
};
pub use {ndarray, rand};
