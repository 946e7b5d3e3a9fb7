//! The tests of the public interface, in one program so that its generic code is compiled once.

mod approximate;
mod bounds;
#[cfg(feature = "bcc")]
mod estimators;
mod exact;
mod fit;
mod flow;
mod guarantees;
mod solver;
