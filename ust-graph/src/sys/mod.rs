//! Memory, caches, vectors, forks, one layout of rows, and single linkage.
//!
//! This is for the crates of this workspace only. It may change in any release.

mod compressed_rows;
mod lazy;
mod linkage;
pub mod memory;
mod pages;
mod prefetch;
mod vectors;

pub use self::compressed_rows::CompressedRows;
pub use self::lazy::{Lazy, stop_waiting_for_makers};
pub use self::linkage::Linkage;
pub use self::pages::{table_of, table_with_capacity, untouched_zeros};
pub use self::prefetch::prefetch;
pub use self::vectors::vectorised;
