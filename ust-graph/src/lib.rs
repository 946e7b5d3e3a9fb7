#![doc = include_str!("../README.md")]

// A complete graph has more pairs than 32 bits can number from 92,683 vertices on, and ids would wrap in silence.
#[cfg(not(target_pointer_width = "64"))]
compile_error!("these crates need a target on which usize has 64 bits");

#[doc(hidden)]
pub mod cells;
mod computed;
mod error;
mod generate;
mod graph;
mod incidence;
#[cfg(feature = "io")]
pub mod io;
mod named;
#[doc(hidden)]
pub mod scan;
mod seed;
#[doc(hidden)]
pub mod sys;

pub use computed::ComputedGraph;
pub use computed::centring::Centred;
pub use computed::kernel::Kernel;
pub use computed::metric::Metric;
#[doc(hidden)]
pub use computed::{near::Nearness, pair_id};
pub use error::Error;
pub use generate::{Family, Generator, Weights};
pub use graph::Graph;
pub use graph::components::Components;
pub use incidence::{Edge, Incidence};
pub use named::Named;
pub use seed::Seed;
pub use {ndarray, petgraph, rand};

/// The path under which the guard on memory was first offered.
#[doc(hidden)]
pub use sys::memory;
