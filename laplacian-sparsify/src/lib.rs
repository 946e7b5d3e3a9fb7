#![doc = include_str!("../README.md")]

mod bands;
mod bounds;
mod certificate;
mod conjugate_gradients;
mod count;
mod eigen;
mod error;
#[cfg(feature = "bcc")]
mod estimator;
mod factor;
mod fit;
mod groups;
mod iterative;
mod means;
mod memory;
mod projection;
mod quickest;
mod scale;
mod score;
mod sketch;
mod sparsifier;
mod workers;

#[cfg(feature = "bcc")]
pub use bcc_model;
pub use bounds::ResistanceBounds;
pub use certificate::Certificate;
pub use count::{exact_count_operations, exact_tree_count};
pub use error::Error;
#[cfg(feature = "bcc")]
pub use estimator::{Approximation, Bundle, Drawer, Draws, Estimator, Overestimates};
pub use factor::{Factor, Plan, ResistanceRows, Star, kemeny_constant};
pub use fit::Fit;
pub use iterative::Solver;
pub use quickest::{resistances, resistances_within};
pub use score::EdgeScore;
pub use sketch::{Sketch, Sketcher};
pub use sparsifier::Sparsifier;
pub use ust_graph::{Edge, Graph};
pub use {ndarray, ust_graph};
