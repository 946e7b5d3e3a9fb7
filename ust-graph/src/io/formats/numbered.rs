//! For formats that number their vertices from 1.

use crate::io::error::Error;
use crate::io::limits;
use crate::io::number::whole;

pub(super) fn vertex_count(text: &str, line: u64) -> Result<usize, Error> {
    let count = whole(text, "number of vertices", line)?;
    if count > limits::VERTICES {
        Err(Error::limit(line, "vertices", limits::VERTICES))
    } else {
        Ok(count)
    }
}

/// A vertex in a format that counts from 1.
#[inline]
pub(super) fn vertex(text: Option<&str>, vertices: usize, line: u64) -> Result<u32, Error> {
    match whole(text.ok_or_else(|| cut_short(line))?, "vertex", line)? {
        number if (1..=vertices).contains(&number) => Ok(number as u32 - 1),
        number => {
            Err(Error::invalid(line, format!("vertex {number} is not between 1 and {vertices}")))
        }
    }
}

pub(super) fn cut_short(line: u64) -> Error {
    Error::invalid(line, "the line is cut short")
}
