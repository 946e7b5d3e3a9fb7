//! A sketch's points rounded to a byte for each coordinate. A pair's distance then reads an eighth of the memory,
//! which is most of its time. The rounding is bounded, so no proof is lost.

use ust_graph::sys::{prefetch, table_with_capacity};

/// A coarse bound is used only if it is at most this many times the exact one.
pub(super) const COARSENESS: f64 = 1.02;

#[derive(Clone, Debug)]
pub(super) struct CoarsePoints {
    heads: Vec<Head>,
    digits: Vec<i8>,
    columns: usize,
}

#[derive(Clone, Copy, Debug)]
struct Head {
    /// A coordinate is about its digit times this.
    unit: f64,
    /// The squared length of the rounded point, and a bound on its distance from the true one.
    square: f64,
    error: f64,
}

impl CoarsePoints {
    pub fn new(coordinates: &[f64], columns: usize) -> Self {
        /// Of a point's length. It covers what cancels when a distance is taken from squares and a product.
        const CANCELLED: f64 = 1e-7;
        let mut heads = table_with_capacity(coordinates.len() / columns);
        let mut digits = table_with_capacity(coordinates.len());
        for point in coordinates.chunks_exact(columns) {
            let largest = point.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
            let unit = largest / f64::from(i8::MAX);
            let mut square = 0.0;
            let mut missed = 0.0;
            for &coordinate in point {
                let digit = (coordinate / unit + 0.5f64.copysign(coordinate)) as i8;
                let rounded = unit * f64::from(digit);
                square += rounded * rounded;
                missed += (coordinate - rounded).powi(2);
                digits.push(digit);
            }
            heads.push(Head {
                unit,
                square,
                error: f64::sqrt(missed) + CANCELLED * f64::sqrt(square),
            });
        }
        Self { heads, digits, columns }
    }

    /// A bound on `offset` plus a pair's squared distance, unless that would be too coarse.
    #[inline]
    pub fn bound(&self, offset: f64, u: usize, v: usize) -> Option<f64> {
        let [first, second] = [self.heads[u], self.heads[v]];
        let products = self.digits_of(u).iter().zip(self.digits_of(v));
        let product: i32 = products.map(|(&a, &b)| i32::from(i16::from(a) * i16::from(b))).sum();
        let square =
            first.square + second.square - 2.0 * (first.unit * second.unit) * f64::from(product);
        let distance = square.max(0.0).sqrt();
        let error = first.error + second.error;
        let least = offset + (distance - error).max(0.0).powi(2);
        let most = offset + (distance + error).powi(2);
        (square.is_finite() && most <= COARSENESS * least).then_some(most)
    }

    /// A number for each point, such that no pair's distance, exact or coarse, is above the sum of its two.
    #[cfg(feature = "bcc")]
    pub fn reach(&self, vertex: usize) -> f64 {
        self.heads[vertex].square.sqrt() + self.heads[vertex].error
    }

    #[inline]
    pub fn prefetch(&self, vertex: usize) {
        const CACHE_LINE: usize = 64;
        prefetch(&self.heads, vertex);
        for offset in (0..self.columns + CACHE_LINE - 1).step_by(CACHE_LINE) {
            prefetch(&self.digits, vertex * self.columns + offset);
        }
    }

    #[inline]
    fn digits_of(&self, vertex: usize) -> &[i8] {
        &self.digits[vertex * self.columns..][..self.columns]
    }
}

#[test]
fn a_coarse_bound_is_just_above_the_exact_one_or_is_not_given() {
    use rand::RngExt;
    let mut rng = ust_graph::Seed::new(1).rng();
    // The later points lie close together, far from the origin.
    let coordinates = Vec::from_iter(
        (0..40 * 96)
            .map(|place| rng.random_range(-1.0..1.0) + if place < 20 * 96 { 0.0 } else { 1e3 }),
    );
    let coarse = CoarsePoints::new(&coordinates, 96);
    let points = Vec::from_iter(coordinates.chunks(96));
    for (u, v) in (0..40).flat_map(|v| (0..v).map(move |u| (u, v))) {
        let exact =
            100.0 + points[u].iter().zip(points[v]).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        match coarse.bound(100.0, u, v) {
            Some(bound) => assert!((exact..=COARSENESS * exact).contains(&bound)),
            None => assert!(v >= 20),
        }
    }
}
