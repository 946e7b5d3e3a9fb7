mod dense;
mod lanczos;

use ust_graph::Graph;

pub(crate) use self::lanczos::WIDEST_SPAN;
use crate::Error;

/// The most vertices for which the dense method is used.
pub(crate) const DENSE_UP_TO: usize = 256;

/// Bounds on xᵀL′x / xᵀLx over all x, for a graph L and an approximation L′ of it.
///
/// Up to 256 vertices these are the extreme generalised eigenvalues, to rounding, at any weight
/// range. Above that they are Lanczos estimates from a random start, widened by 0.5% of their
/// spread; the step count makes a miss less likely than 10⁻³ if the solves are exact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
}

impl Certificate {
    pub(crate) const EQUAL: Self = Self { lower: 1.0, upper: 1.0 };
    const VOID: Self = Self { lower: 0.0, upper: f64::INFINITY };

    /// Measures `approximation` against `graph`. If their components differ, the bounds are 0
    /// and infinity.
    ///
    /// # Errors
    /// A solve fails, or there are over 256 vertices and the weights span more than 10²⁰.
    pub fn new(graph: &Graph, approximation: &Graph, seed: u64) -> Result<Self, Error> {
        if graph.components() != approximation.components() {
            Ok(Self::VOID)
        } else if graph.edge_count() == 0 {
            Ok(Self::EQUAL)
        } else if graph.vertex_count() <= DENSE_UP_TO {
            dense::measure(graph, approximation)
        } else {
            lanczos::measure(graph, approximation, seed)
        }
    }

    /// The least ε for which the bounds lie in [1 − ε, 1 + ε].
    pub fn epsilon(&self) -> f64 {
        (1.0 - self.lower).max(self.upper - 1.0)
    }
}
