/// Why a graph could not be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A weight is negative, NaN or infinite.
    #[error("edge {edge} has weight {weight}; weights must be finite and not negative")]
    Weight {
        /// The edge's id.
        edge: usize,
        /// Its weight.
        weight: f64,
    },
    /// An edge ends outside the graph.
    #[error("edge {edge} ends at vertex {vertex}, but the graph has {vertices} vertices")]
    Vertex {
        /// The edge's id.
        edge: usize,
        /// The end at fault.
        vertex: usize,
        /// The number of vertices.
        vertices: usize,
    },
    /// The graph is too large to store.
    #[error("{count} {what} are too many to store; the limit is {limit}")]
    TooLarge {
        /// `"vertices"` or `"edges"`.
        what: &'static str,
        /// How many were asked for.
        count: usize,
        /// How many are allowed.
        limit: usize,
    },
    /// A graph of the user's breaks the rules of [`Incidence`](crate::Incidence).
    #[error("{reason}")]
    Incidence {
        /// Which rule, and where.
        reason: String,
    },
    /// A task needs more memory than the process can get.
    #[error("{task} would take about {} of memory, and {} are free", shown(*.needed), shown(*.available))]
    Memory {
        /// What was asked for.
        task: &'static str,
        /// The bytes that it needs.
        needed: u64,
        /// The bytes that are left.
        available: u64,
    },
    /// Two points are so close that the inverse of their distance is infinite.
    #[error("points {first} and {second} coincide, so their inverse distance is infinite")]
    CoincidentPoints {
        /// The row of the earlier point.
        first: usize,
        /// The row of the later point.
        second: usize,
    },
    /// A coordinate is NaN or infinite.
    #[error("point {point} has the coordinate {value}")]
    Coordinate {
        /// The point's row.
        point: usize,
        /// The coordinate.
        value: f64,
    },
    /// A generator or kernel is described wrongly.
    #[error("`{given}`: expected {expected}")]
    Parameter {
        /// The text or value at fault.
        given: String,
        /// What would have been right.
        expected: &'static str,
    },
}

impl Error {
    pub(crate) fn parameter(given: impl ToString, expected: &'static str) -> Self {
        Self::Parameter { given: given.to_string(), expected }
    }
}

/// Bytes in the unit that suits them.
pub fn shown(bytes: u64) -> String {
    match bytes as f64 / f64::from(1 << 20) {
        mebibytes if mebibytes < 1000.0 => format!("{mebibytes:.0} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes / 1024.0),
    }
}
