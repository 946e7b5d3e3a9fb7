//! Runs the Rust snippets of the README and the docs as tests.

#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../docs/extending.md")]
mod extending {}

#[doc = include_str!("../../docs/mpi.md")]
mod mpi {}
