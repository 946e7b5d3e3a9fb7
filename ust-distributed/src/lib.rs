#![doc = include_str!("../README.md")]

mod choice;
mod error;
mod gathered;
mod measure;
mod options;
mod prepared;
mod sampler;
mod stacks;
mod stages;
mod tree;
mod walk;

pub use bcc_model::{Engine, Ledger, Network};
pub use error::Error;
pub use laplacian_sparsify::{Bundle, Estimator};
pub use measure::SpanningTrees;
pub use options::{Guarantee, Schedule};
pub use prepared::Prepared;
pub use sampler::{BccSampler, Run};
pub use tree::Tree;
pub use ust_graph::{ComputedGraph, Edge, Graph, Incidence};
pub use {bcc_model, laplacian_sparsify, strongly_rayleigh, ust_graph, ust_local};
