//! Spanning trees by any method. `sampler` holds what all seeds share, and `run` chooses the method.

mod clique;
mod method;
mod options;
mod run;
mod sampler;
mod summary;
mod tree;

pub use method::Method;
pub use run::Run;
pub use sampler::{Builder, Sampler};
pub use summary::{CliqueCost, Summary};
pub use tree::Tree;
