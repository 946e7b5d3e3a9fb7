//! Exact answers and goodness-of-fit tests, shared by the tests of this workspace.
//!
//! It depends on none of the crates that it checks, and takes graphs as plain triples.

mod awkward;
mod graphs;
mod law;
mod matroid;
mod rational;

pub use awkward::{Awkward, awkward_graphs};
pub use graphs::{Case, Triple, forest_of, harsh_graphs, mild_graphs, tree_law};
pub use law::{Law, subsets};
pub use matroid::{Family, ranked_law};
pub use rational::{exact_resistances, ln_gaussian_determinant, ln_gram_determinant};

/// Proptest settings with a fixed seed and no files written.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 32,
        ..Default::default()
    }
}

/// Makes Open MPI's launcher stay on loopback, start more ranks than cores, run in a container, and
/// end a job that hangs.
pub const MPI_FLAGS: &str = "--oversubscribe --allow-run-as-root --timeout 120 --mca btl self,vader --mca oob_tcp_if_include lo";
