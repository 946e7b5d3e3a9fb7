//! A reader for each format that is not a table. Each takes text from an `Input`, and gives `Records`.

mod attributed;
pub(super) mod dimacs;
pub(super) mod gexf;
pub(super) mod gml;
pub(super) mod graphml;
pub(super) mod json;
pub(super) mod matrix_market;
pub(super) mod metis;
mod numbered;
pub(super) mod pajek;
pub(super) mod tsplib;
mod xml;
