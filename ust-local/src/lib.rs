#![doc = include_str!("../README.md")]

mod arborescence;
mod constraints;
mod edge_set;
mod error;
mod graphic;
mod link_cut;
mod method;
mod ranking;
mod rooted;
mod sampler;
mod schur;
mod tree;
mod wilson;

pub use arborescence::{Arborescences, Direction, Root, ScoreBatch};
pub use constraints::{Constraints, Contraction};
pub use error::Error;
pub use graphic::GraphicMatroid;
pub use method::Method;
pub use ranking::RankedTrees;
pub use rooted::{Hanging, parents};
pub use sampler::TreeSampler;
pub use sampler::builder::Builder;
pub use tree::Tree;
pub use ust_graph::{Edge, Graph};
pub use wilson::stacks::{RowSampler, pop_cycles};
pub use {laplacian_sparsify, petgraph, rand, strongly_rayleigh, ust_graph};

/// The generator of the inner loops. It is seeded from the caller's for each tree.
type Stream = rand::rngs::Xoshiro256PlusPlus;

/// No vertex, edge or node.
const NONE: u32 = u32::MAX;
