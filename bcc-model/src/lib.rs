#![doc = include_str!("../README.md")]

mod bits;
mod engine;
mod error;
mod ledger;
mod model;
mod network;
#[doc(hidden)]
pub mod plumbing;
mod protocols;
mod unicast;
mod vertex;

pub use bits::{Malformed, Reader, Writer};
pub use engine::Engine;
pub use error::Error;
pub use ledger::{Exchange, Ledger, Stage};
pub use model::Model;
#[cfg(feature = "mpi")]
pub use mpi;
pub use network::Network;
pub use protocols::{Association, Board};
pub use unicast::Outbox;
pub use ust_graph;
pub use ust_graph::{ComputedGraph, Edge, Graph, Incidence, Seed};
pub use vertex::{Link, Private, Vertex};
