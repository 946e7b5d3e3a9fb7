//! Spanning trees by any method. `sampler` holds what all seeds share, `route` chooses the method,
//! and `run` follows it.

mod clique;
mod clique_graph;
mod method;
mod options;
mod route;
mod run;
mod sampler;
mod summary;
mod tree;

pub use method::Method;
pub use run::Run;
pub use sampler::{Builder, Sampler};
pub use summary::{CliqueCost, Summary};
pub use tree::Tree;
