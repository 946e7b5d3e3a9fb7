//! One program for all tests, which links once.

mod subsets;
mod trees;
