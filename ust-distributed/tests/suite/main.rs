//! The tests of the public interface, in one program so that its generic code is compiled once.

mod guarantees;
mod law;
mod proof;
mod runs;
