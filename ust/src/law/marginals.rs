/// By edge id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginals {
    /// The probability that a tree has the edge.
    pub probabilities: Vec<f64>,
    /// The effective resistance between its ends, once the constraints are built in.
    pub resistances: Resistances,
}

/// Effective resistances by edge id, in the graph's unit. An edge that is absent, included or excluded, or that
/// the included ones short, has NaN.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Resistances {
    /// A directed graph has none.
    None,
    /// As they are.
    Floats(Vec<f64>),
    /// As their logarithms, for a [`LogGraph`](crate::LogGraph), or where no float holds one of them.
    Logs(Vec<f64>),
}
