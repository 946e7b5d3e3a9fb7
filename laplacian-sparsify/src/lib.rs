#![doc = include_str!("../README.md")]

#[cfg(feature = "bcc")]
mod bcc;
mod certificate;
mod cholesky;
mod count;
mod error;
mod fit;
mod flow;
mod forest;
mod linalg;
mod memory;
mod resistance;
mod solver;
mod sparsifier;

#[cfg(feature = "bcc")]
pub use bcc::{Bundle, Estimator, Overestimates};
#[cfg(feature = "bcc")]
pub use bcc_model;
pub use certificate::Certificate;
pub use cholesky::{Factor, Plan, ResistanceRows, kemeny_constant, reduce};
pub use count::exact_tree_count;
pub use error::Error;
pub use fit::Fit;
pub use flow::{Betweenness, BoundarySolver, Flow};
pub use resistance::bounds::ResistanceBounds;
pub use resistance::pairs::resistances;
pub use resistance::score::EdgeScore;
pub use resistance::sketch::{Sketch, Sketcher};
pub use solver::Solver;
pub use sparsifier::Sparsifier;
pub use ust_graph::{Edge, Graph};
pub use {ndarray, ust_graph};

/// The draws of the clique's walk, which the estimator `refining` uses too.
///
/// This is for `ust-distributed` only, which pins this crate's version. It may change in any release.
#[cfg(feature = "bcc")]
#[doc(hidden)]
pub mod draws {
    pub use crate::bcc::{Approximation, Drawer, Draws};
}

/// The columns of a factor, the fronts of its plan, and the product that eliminates them.
///
/// This is for `ust-local` only, which pins this crate's version. It may change in any release.
#[doc(hidden)]
pub mod stars {
    pub use crate::cholesky::{Star, Stars, fronts_of};
    pub use crate::linalg::dense::add_product;
}
