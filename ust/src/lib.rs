#![doc = include_str!("../README.md")]

mod any_graph;
mod any_matroid;
mod batches;
mod circuit;
mod dpp;
mod error;
mod forests;
mod law;
mod near;
mod note;
mod shorted;
mod trees;

pub use any_graph::{AnyGraph, LogGraph};
pub use any_matroid::{AnyMatroid, MatroidSampler};
pub use batches::Batches;
pub use circuit::Circuit;
pub use dpp::{Dpp, DppBuilder, DppKernel, DppMethod, DppSampler};
pub use error::{Error, ErrorKind};
pub use forests::{Forest, RootedForests};
pub use laplacian_sparsify::{Betweenness, BoundarySolver as Solver, Flow, reduce};
pub use law::{Marginals, Resistances, TreeLaw};
pub use near::NearGraph;
pub use note::Note;
pub use shorted::Shorted;
pub use strongly_rayleigh::{
    ComputedKernel, LaminarMatroid, LinearMatroid, LnCount, OracleMatroid, Sets,
    TransversalMatroid, WeightedSubsets,
};
pub use trees::{Builder, CliqueCost, Method, Run, Sampler, Summary, Tree};
pub use ust_distributed::{Bundle, Engine, Estimator, Guarantee, Schedule};
pub use ust_graph::{ComputedGraph, Edge, Generator, Graph, Kernel, Named, Seed, io};
pub use ust_local::{Arborescences, Constraints, Direction, Root, ScoreBatch};
pub use {
    bcc_model, laplacian_sparsify, ndarray, rand, strongly_rayleigh, ust_distributed, ust_graph,
    ust_local,
};

/// The total variation that a walk is allowed unless the caller says otherwise.
const DEFAULT_EPSILON: f64 = 1e-6;
