//! Whether a matrix with negative entries has a Laplacian's diagonal.

use foldhash::HashMap;

/// A row sums to 0 if it does to the six digits that a saved matrix is likely to have.
const TOLERANCE: f64 = 1e-5;

#[derive(Default)]
pub(super) struct Diagonal {
    /// The entries on it that are neither zero nor records.
    pub omitted: usize,
    /// By vertex. A map, since a header alone may vouch for a large vertex number.
    sums: HashMap<u32, Sums>,
}

/// The diagonal entry, and the sizes of the negative entries beside it.
#[derive(Clone, Copy, Default)]
struct Sums {
    diagonal: f64,
    row: f64,
    column: f64,
}

impl Diagonal {
    #[inline]
    pub fn see(&mut self, [row, column]: [u32; 2], value: f64) {
        if row == column {
            self.sums.entry(row).or_default().diagonal += value;
        } else if value < 0.0 {
            self.sums.entry(row).or_default().row -= value;
            self.sums.entry(column).or_default().column -= value;
        }
    }

    /// The first row that does not sum to 0. The Laplacian of arcs may have columns that do instead, and half
    /// of a symmetric one has each row partly in its column.
    pub fn unbalanced_row(&self) -> Option<u32> {
        let readings: [fn(&Sums) -> f64; 3] =
            [|sums| sums.row, |sums| sums.column, |sums| sums.row + sums.column];
        let first_miss = |beside: fn(&Sums) -> f64| {
            let misses =
                |sums: &Sums| (sums.diagonal - beside(sums)).abs() > TOLERANCE * beside(sums);
            self.sums.iter().filter(|(_, sums)| misses(sums)).map(|(&vertex, _)| vertex).min()
        };
        // The reading that holds longest is the likeliest.
        readings.into_iter().try_fold(0, |latest, reading| Some(first_miss(reading)?.max(latest)))
    }
}
