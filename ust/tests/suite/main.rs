//! One program for all tests, which links once.

mod law;
mod subsets;
mod trees;
