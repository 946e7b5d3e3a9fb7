#![doc = include_str!("../README.md")]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("this crate needs a target on which usize has 64 bits");

mod adaptors;
mod diagnostics;
mod error;
mod halving;
mod isotropy;
mod kernels;
mod matroids;
mod measure;
mod measures;
mod mixing;
mod odds;
mod support;
mod walks;

pub use adaptors::{Complement, Conditioned, Isotropic, Restricted, Tilted};
pub use diagnostics::{Enumeration, overlap_decay};
pub use error::Error;
pub use halving::overestimates;
pub use isotropy::{Copies, Isotropy};
pub use kernels::{ComputedKernel, KernelWalk};
pub use matroids::{
    Dual, Fault, IndependentSet, LaminarMatroid, LinearMatroid, LnCount, Matroid, MatroidWalk,
    OracleMatroid, Sets, TransversalMatroid, Truncated, check,
};
pub use measure::Measure;
pub use measures::{Dpp, KDpp, LEnsemble, Oracle, PartitionMatroid, WeightedSubsets};
pub use support::Support;
pub use walks::{
    ComplementWalk, DownUpWalk, ExchangeWalk, StoppingRule, complement_step, contraction,
    least_epsilon, step_count,
};
pub use {ndarray, rand};

/// The generator of the inner loops.
type Stream = rand::rngs::Xoshiro256PlusPlus;

/// One of the independent streams that a seed names.
fn numbered_stream(seed: u64, index: u64) -> Stream {
    use rand::{Rng, SeedableRng};
    // Scrambling the seed first keeps the streams of neighbouring seeds apart.
    Stream::seed_from_u64(Stream::seed_from_u64(seed).next_u64() ^ index)
}
