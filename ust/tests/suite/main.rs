//! One program for all tests, which links once.

mod clouds;
mod forests;
mod law;
mod scales;
mod subsets;
mod trees;
