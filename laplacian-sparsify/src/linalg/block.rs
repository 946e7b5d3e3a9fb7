//! Columns of potentials that are solved and stored together.

/// The columns that are solved together: a cache line for each vertex.
pub(crate) const LANES: usize = 8;
pub(crate) type Block = [f64; LANES];

#[inline]
pub(crate) fn squared_distance(a: &[Block], b: &[Block]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + (a[lane] - b[lane]).powi(2));
    }
    let [a, b, c, d]: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (a + c) + (b + d)
}
