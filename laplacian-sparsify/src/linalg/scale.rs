use ust_graph::Graph;

use crate::Error;

/// A power of two by which all weights are multiplied, without rounding, to keep sums and
/// reciprocals in range. Its square root is stored because it may itself be out of range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    root: f64,
}

impl Scale {
    /// The scale that takes 2^`from` to about 2^`to`.
    pub fn between(from: i32, to: i32) -> Self {
        let half = (to - from) / 2;
        Self { root: f64::from_bits(((1023 + half) as u64) << 52) }
    }

    /// The scale that takes the largest weight to about 2⁵⁰⁰, which leaves room for a weight 10³⁰⁰
    /// times smaller and for the reciprocals of both.
    pub fn of(graph: &Graph) -> Self {
        Self::between(weight_range(graph).1.log2().clamp(-1074.0, 1024.0) as i32, 500)
    }

    /// Scales a weight, or turns a scaled resistance or potential back.
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        value * self.root * self.root
    }

    /// Turns a scaled resistance back. It is infinite only if it was, as between components.
    #[inline]
    pub fn resistance(self, scaled: f64) -> Result<f64, Error> {
        match self.apply(scaled) {
            f64::INFINITY if scaled.is_finite() => Err(Error::Overflow { what: "a resistance" }),
            resistance => Ok(resistance),
        }
    }

    /// This scale after another.
    pub fn after(self, first: Self) -> Self {
        Self { root: self.root * first.root }
    }

    /// Each vertex's sum of scaled weights.
    pub fn degrees(self, graph: &Graph) -> Vec<f64> {
        let mut degrees = vec![0.0; graph.vertex_count()];
        for edge in graph.edges() {
            degrees[edge.source] += self.apply(edge.weight);
            degrees[edge.target] += self.apply(edge.weight);
        }
        degrees
    }

    pub fn root(self) -> f64 {
        self.root
    }
}

/// The smallest and the largest weight.
pub(crate) fn weight_range(graph: &Graph) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), weight: f64| (low.min(weight), high.max(weight));
    graph.edges().map(|edge| edge.weight).fold((f64::INFINITY, 0.0), widen)
}
