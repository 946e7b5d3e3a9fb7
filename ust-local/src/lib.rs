#![doc = include_str!("../README.md")]

mod builder;
mod constraints;
mod directed;
mod edge_set;
mod elimination;
mod error;
mod exchange;
mod growth;
mod link_cut;
mod method;
mod plan;
mod rooted;
mod sampler;
mod stacks;
mod traps;
mod tree;
mod walk;

pub use builder::Builder;
pub use constraints::{Constraints, Contraction};
pub use directed::{Arborescences, Direction, Root};
pub use error::Error;
pub use method::Method;
pub use sampler::TreeSampler;
pub use stacks::{RowSampler, pop_cycles};
pub use tree::Tree;
pub use ust_graph::{Edge, Graph};
pub use {laplacian_sparsify, petgraph, rand, ust_graph};

/// The generator of the inner loops. It is seeded from the caller's for each tree.
type Stream = rand::rngs::Xoshiro256PlusPlus;

/// No vertex, edge or node.
const NONE: u32 = u32::MAX;
