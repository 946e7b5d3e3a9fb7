use crate::linalg::scale::Scale;

/// What the network of conductances says about one edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeScore {
    /// The edge's id.
    pub id: usize,
    /// The effective resistance between its ends.
    pub resistance: f64,
    /// Its weight times that resistance: the probability that a random spanning tree has it.
    pub probability: f64,
}

impl EdgeScore {
    pub(crate) fn new(id: usize, weight: f64, scaled_resistance: f64, scale: Scale) -> Self {
        let probability = (scale.apply(weight) * scaled_resistance).min(1.0);
        Self { id, resistance: scale.apply(scaled_resistance), probability }
    }
}
