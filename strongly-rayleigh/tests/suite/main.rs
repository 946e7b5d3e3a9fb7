//! The tests of the public interface, in one program so that its generic code is compiled once.

mod contract;
mod dpp;
mod kernels;
mod matroids;
mod precision;
mod ranks;
mod walks;
