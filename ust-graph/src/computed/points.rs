//! Kernels on points, a row at a time, in loops that the compiler can vectorise.
//!
//! Nothing here is fused or reordered, so every processor gives the same bits.

use ndarray::ArrayView2;

use crate::Metric;
use crate::cells::KdTree;

/// Points stored axis by axis.
#[derive(Clone)]
pub(crate) struct Points {
    count: usize,
    coordinates: Vec<f64>,
    /// The radius of the sphere along which distances run, if there is one.
    radius: Option<f64>,
}

impl Points {
    pub fn new(points: ArrayView2<'_, f64>, metric: Metric) -> Self {
        let (points, radius) = metric.embed(points);
        // Adding zero turns −0 into +0, so that equal points have equal bits.
        let coordinates = points.t().iter().map(|x| x + 0.0).collect();
        Self { count: points.nrows(), coordinates, radius }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn dimension(&self) -> usize {
        self.axes().len()
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        self.coordinates.chunks_exact_mut(self.count).for_each(|axis| axis.swap(a, b));
    }

    /// The two smallest numbers of a pair of equal points.
    pub fn coincident(&self) -> Option<(usize, usize)> {
        let bits = |point: usize| self.axes().map(move |axis| axis[point].to_bits());
        // The first coordinate settles nearly every comparison, so it is kept at hand.
        let mut order = Vec::from_iter((0..self.count).map(|point| (bits(point).next(), point)));
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| bits(a.1).cmp(bits(b.1)).then(a.1.cmp(&b.1)))
        });
        let neighbours = order
            .windows(2)
            .filter(|pair| pair[0].0 == pair[1].0)
            .map(|pair| (pair[0].1, pair[1].1));
        neighbours.filter(|&(first, second)| bits(first).eq(bits(second))).min()
    }

    /// No two different points are nearer than the first of these, or further than the second.
    pub fn distance_bounds(&self) -> [f64; 2] {
        let mut nearest = f64::INFINITY;
        let mut furthest = 0.0f64;
        for axis in self.axes() {
            let mut sorted = axis.to_vec();
            sorted.sort_unstable_by(f64::total_cmp);
            let gaps = sorted.windows(2).map(|pair| pair[1] - pair[0]);
            nearest = gaps.filter(|&gap| gap > 0.0).fold(nearest, f64::min);
            furthest = furthest.hypot(sorted[sorted.len() - 1] - sorted[0]);
        }
        // No arc is twice as long as its chord.
        [nearest.min(furthest), furthest * if self.radius.is_some() { 2.0 } else { 1.0 }]
    }

    /// It measures along straight lines.
    pub fn kd_tree(&self) -> KdTree {
        KdTree::new(&Vec::from_iter(self.axes()))
    }

    /// What turns a straight distance into the metric's.
    pub fn along_the_surface(&self) -> impl Fn(f64) -> f64 + use<> {
        let radius = self.radius;
        move |chord| radius.map_or(chord, |radius| arc(radius, chord))
    }

    /// Fills in the distances from `source` to the points from `first` on.
    pub fn measure(&self, source: usize, first: usize, distances: &mut [f64]) {
        crate::sys::vectorised(
            #[inline(always)]
            || self.distances(source, first, distances),
        );
    }

    /// Fills in 1/d from `source` to the points from `first` on.
    pub fn inverse_distances(&self, source: usize, first: usize, weights: &mut [f64]) {
        crate::sys::vectorised(
            #[inline(always)]
            || {
                self.distances(source, first, weights);
                weights.iter_mut().for_each(|slot| *slot = slot.recip());
            },
        );
    }

    /// Fills in exp(−d²/2H²) likewise, with `width` as H.
    pub fn gaussians(&self, width: f64, source: usize, first: usize, weights: &mut [f64]) {
        crate::sys::vectorised(
            #[inline(always)]
            || {
                self.distances(source, first, weights);
                for slot in weights {
                    let ratio = *slot / width;
                    *slot = normal_or_zero(exp_of_negative(-0.5 * (ratio * ratio)));
                }
            },
        );
    }

    #[inline(always)]
    fn distances(&self, source: usize, first: usize, distances: &mut [f64]) {
        let mut axes = self.axes().map(|axis| (axis[source], &axis[first..]));
        match axes.next() {
            Some((own, others)) => {
                for (square, other) in distances.iter_mut().zip(others) {
                    *square = (own - other) * (own - other);
                }
            }
            None => distances.fill(0.0),
        }
        // Four axes at a time keep the sums in registers, and in the same order.
        while axes.len() >= 4 {
            let four: [_; 4] = std::array::from_fn(|_| {
                let (own, others) = axes.next().expect("four are left");
                (own, &others[..distances.len()])
            });
            for (place, square) in distances.iter_mut().enumerate() {
                for (own, others) in four {
                    *square += (own - others[place]) * (own - others[place]);
                }
            }
        }
        for (own, others) in axes {
            for (square, other) in distances.iter_mut().zip(others) {
                *square += (own - other) * (own - other);
            }
        }
        let mut all_normal = true;
        for slot in distances.iter_mut() {
            all_normal &= (*slot >= f64::MIN_POSITIVE) & (*slot <= f64::MAX);
            *slot = slot.sqrt();
        }
        if !all_normal {
            self.mend_extremes(source, first, distances);
        }
        if let Some(radius) = self.radius {
            distances.iter_mut().for_each(|slot| *slot = arc(radius, *slot));
        }
    }

    /// The slow way, for distances whose squares overflow or underflow.
    #[cold]
    fn mend_extremes(&self, source: usize, first: usize, distances: &mut [f64]) {
        for (target, slot) in (first..).zip(distances) {
            let gaps = || self.axes().map(|axis| axis[source] - axis[target]);
            if !gaps().map(|gap| gap * gap).sum::<f64>().is_normal() {
                *slot = gaps().fold(0.0, f64::hypot);
            }
        }
    }

    #[inline(always)]
    fn axes(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.count.max(1))
    }
}

/// A subnormal float has too few digits to be a weight.
#[inline(always)]
pub(super) fn normal_or_zero(weight: f64) -> f64 {
    if weight < f64::MIN_POSITIVE { 0.0 } else { weight }
}

#[inline(always)]
fn arc(radius: f64, chord: f64) -> f64 {
    2.0 * radius * (chord / (2.0 * radius)).min(1.0).asin()
}

/// eˣ for x ≤ 0, to about the last bit, with no branch. The system's cannot be vectorised.
#[inline(always)]
fn exp_of_negative(x: f64) -> f64 {
    /// Adding this rounds a small number to an integer, and leaves that in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    /// ln 2, as a head whose multiples are exact, and the rest.
    const LN_2: (f64, f64) = (0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10);
    /// 2ᵏ is made this many doublings too large, so that it is normal even if the result is not.
    const LIFT: u64 = 100;
    // Below this everything rounds to zero.
    let x = if x > -750.0 { x } else { -750.0 };
    let shifted = x * std::f64::consts::LOG2_E + ROUNDER;
    let doublings = shifted - ROUNDER;
    let rest = (x - doublings * LN_2.0) - doublings * LN_2.1;
    // The rest is within ±0.35, where Taylor's series is done after fourteen terms.
    let mut series = 0.0;
    for coefficient in INVERSE_FACTORIALS.iter().rev() {
        series = series * rest + coefficient;
    }
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023 + LIFT) << 52);
    series * power * f64::from_bits((1023 - LIFT) << 52)
}

const INVERSE_FACTORIALS: [f64; 14] = {
    let (mut inverses, mut factorial, mut term) = ([1.0; 14], 1.0, 1);
    while term < inverses.len() {
        factorial *= term as f64;
        inverses[term] = 1.0 / factorial;
        term += 1;
    }
    inverses
};

#[test]
fn the_exponential_is_the_systems_down_to_underflow() {
    for step in 0..800_000 {
        let x = f64::from(step) * -0.001;
        let found = exp_of_negative(x);
        let due = x.exp();
        assert!(found.to_bits().abs_diff(due.to_bits()) <= 1, "e^{x} is {due:e}, not {found:e}");
    }
    assert_eq!([0.0, -0.0, f64::NEG_INFINITY].map(exp_of_negative), [1.0, 1.0, 0.0]);
}
