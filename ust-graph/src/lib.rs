#![doc = include_str!("../README.md")]

mod adjacency;
mod centring;
mod components;
mod computed;
mod convert;
mod error;
mod generate;
mod graph;
mod incidence;
mod inspection;
#[cfg(feature = "io")]
pub mod io;
mod kernel;
mod lazy;
#[doc(hidden)]
pub mod memory;
mod metric;
mod pages;
mod points;
mod prefetch;
mod row;
mod run;
mod seed;

pub use centring::Centred;
pub use components::Components;
pub use computed::ComputedGraph;
pub use error::Error;
pub use generate::{Family, Generator, Weights};
pub use graph::Graph;
pub use incidence::{Edge, Incidence};
pub use inspection::{inspect, inspect_all};
pub use kernel::Kernel;
pub use lazy::Lazy;
pub use metric::Metric;
pub use pages::{table_of, table_with_capacity, untouched_zeros};
pub use prefetch::prefetch;
pub use row::Row;
pub use run::Run;
pub use seed::Seed;
pub use {ndarray, petgraph, rand};
