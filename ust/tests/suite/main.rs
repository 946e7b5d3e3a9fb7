//! One program for all tests, which links once.

mod trees;
