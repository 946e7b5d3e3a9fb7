//! A reader for each format that is not a table.

pub(super) mod dimacs;
pub(super) mod graphml;
pub(super) mod json;
pub(super) mod matrix_market;
pub(super) mod metis;
pub(super) mod tsplib;

use ndarray::Array2;

use super::number::whole;
use super::{Error, Labels, limits};

/// What a file says besides its records.
pub(super) struct Vertices {
    pub labels: Labels,
    pub coordinates: Option<Array2<f64>>,
    /// The format lists every edge from both ends.
    pub mirrored: bool,
    pub ln_unit: f64,
}

impl Vertices {
    pub fn new(labels: Labels) -> Self {
        Self { labels, coordinates: None, mirrored: false, ln_unit: 0.0 }
    }
}

fn vertex_count(text: &str, line: u64) -> Result<usize, Error> {
    let count = whole(text, "number of vertices", line)?;
    if count > limits::VERTICES {
        Err(Error::limit(line, "vertices", limits::VERTICES))
    } else {
        Ok(count)
    }
}

/// A vertex in a format that counts from 1.
#[inline]
fn vertex(text: Option<&str>, vertices: usize, line: u64) -> Result<u32, Error> {
    match whole(text.ok_or_else(|| cut_short(line))?, "vertex", line)? {
        number if (1..=vertices).contains(&number) => Ok(number as u32 - 1),
        number => {
            Err(Error::invalid(line, format!("vertex {number} is not between 1 and {vertices}")))
        }
    }
}

fn cut_short(line: u64) -> Error {
    Error::invalid(line, "the line is cut short")
}

/// The file disagrees with its header, which is on this line.
pub(super) fn miscount(line: u64, what: &str, declared: usize, found: usize) -> Error {
    let cause = if found < declared { "is it truncated?" } else { "was it edited?" };
    Error::invalid(
        line,
        format!("the header declares {declared} {what}, but the file has {found}; {cause}"),
    )
}
