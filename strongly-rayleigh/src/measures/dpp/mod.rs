//! Determinantal point processes. An `LEnsemble` is a kernel, and a `Dpp` or a `KDpp` is a law that it gives.

mod eigen;
mod ensemble;
mod features;
mod fixed;
mod given;
mod graded;
mod inclusion;
mod law;
mod low_rank;
mod pivoting;
mod projection;
mod rounding;
mod spectrum;

pub use self::ensemble::LEnsemble;
pub use self::fixed::KDpp;
pub use self::law::Dpp;
