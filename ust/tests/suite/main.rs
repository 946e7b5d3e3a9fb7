//! One program for all tests, which links once.

mod law;
mod scales;
mod subsets;
mod trees;
