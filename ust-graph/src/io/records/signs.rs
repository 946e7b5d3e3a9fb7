//! Whether a matrix is one of weights or a Laplacian.

use fixedbitset::FixedBitSet;

use crate::io::error::{Error, negative};

/// An entry this small beside the largest of the other sign is what rounding left of a zero.
const ROUNDING: f64 = 1e-13;

/// The signs of the entries off the diagonal. They may have either, but not both.
#[derive(Default)]
pub(crate) struct Signs {
    /// A bit for each record up to the last negative one.
    is_negative: FixedBitSet,
    /// The largest entry of each sign, positive first, and its line.
    largest: [(f64, u64); 2],
}

impl Signs {
    #[inline]
    pub fn see(&mut self, id: usize, value: f64, line: u64) {
        let largest = &mut self.largest[usize::from(value < 0.0)];
        if value.abs() > largest.0 {
            *largest = (value.abs(), line);
        }
        if value < 0.0 {
            self.is_negative.grow_and_insert(id);
        }
    }

    pub fn is_laplacian(&self) -> bool {
        self.largest[1].0 > self.largest[0].0
    }

    /// Whether some entries have the wrong sign, by rounding alone.
    pub fn has_strays(&self) -> Result<bool, Error> {
        let [(positive, _), (most_negative, line)] = self.largest;
        if positive.min(most_negative) > ROUNDING * positive.max(most_negative) {
            return Err(negative(-most_negative, line));
        }
        Ok(positive.min(most_negative) > 0.0)
    }

    pub fn is_negative(&self, id: usize) -> bool {
        self.is_negative.contains(id)
    }

    pub fn is_stray(&self, id: usize) -> bool {
        self.is_negative(id) != self.is_laplacian()
    }
}
