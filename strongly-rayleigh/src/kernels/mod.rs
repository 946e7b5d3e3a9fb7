//! k-DPPs whose kernel is a function, and is never stored.

mod cholesky;
mod greedy;
mod kernel;
mod walk;

pub use kernel::ComputedKernel;
pub use walk::KernelWalk;
