use ust_graph::sys::memory::shown;

/// Why a computation was refused or failed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The result or its workspace would not fit.
    #[error("{}; {advice}", lack_of_memory(task, *.needed, *.limit))]
    Memory {
        /// What was asked for.
        task: &'static str,
        /// The bytes that it needs.
        needed: u64,
        /// The bytes that it may have.
        limit: u64,
        /// A cheaper route.
        advice: &'static str,
    },
    /// An elimination would take longer than was allowed.
    #[error(
        "exact elimination would take {needed:.1e} operations or more, and {limit:.1e} are allowed"
    )]
    Operations {
        /// The multiply-adds that it needs.
        needed: f64,
        /// Those that it may make.
        limit: f64,
    },
    /// The weights that hold the graph together are too far apart for 64-bit floats.
    #[error("{task} needs the weights to lie within {decades} powers of ten of each other")]
    Range {
        /// What was asked for.
        task: &'static str,
        /// The span that it can take.
        decades: u32,
    },
    /// Conjugate gradients stopped short of the tolerance.
    #[error(
        "the solve did not converge: {iterations} iterations left {excess:.1e} times the allowed residual"
    )]
    NotConverged {
        /// The iterations made.
        iterations: usize,
        /// The residual over its target.
        excess: f64,
    },
    /// The dense eigenvalue routine failed.
    #[error("the eigenvalues of a {size}×{size} matrix did not converge")]
    Eigenvalues {
        /// The size of the matrix.
        size: usize,
    },
    /// A vertex is not in the graph.
    #[error("there is no vertex {vertex} among {vertices}")]
    Vertex {
        /// The vertex asked for.
        vertex: usize,
        /// The number of vertices.
        vertices: usize,
    },
    /// A vertex is in a list twice.
    #[error("vertex {vertex} is named twice")]
    Repeated {
        /// That vertex.
        vertex: usize,
    },
    /// An exact count met a weight that is not an integer.
    #[error("edge {edge} has weight {weight:?}; an exact count needs integers up to 2^53")]
    NotInteger {
        /// The edge's id.
        edge: usize,
        /// Its weight.
        weight: f64,
    },
    /// Target marginals do not sum to the size of a tree.
    #[error("the targets sum to {}, but a spanning tree has {edges} edges", rounded(*.sum))]
    TargetSum {
        /// Their sum.
        sum: f64,
        /// The edges of a spanning tree, or of one in each component.
        edges: usize,
    },
    /// Target marginals ask for more edges among some vertices than a tree can have.
    #[error(
        "the targets among {} vertices sum to {}, but a tree has at most {} edges there",
        vertices.len(), rounded(*.sum), vertices.len().saturating_sub(1)
    )]
    Overfull {
        /// The vertices, ascending.
        vertices: Vec<usize>,
        /// The sum over the edges between them.
        sum: f64,
    },
    /// The search for weights stopped short of the tolerance.
    #[error(
        "the fit stalled at a relative error of {error:.1e}, above {tolerance:e}; the targets may lie \
         just outside the spanning-tree polytope, or need weights over 10^300 apart, or a looser tolerance"
    )]
    NotFitted {
        /// The largest relative error of a marginal.
        error: f64,
        /// The one allowed.
        tolerance: f64,
    },
    /// A sparsifier's budget cannot hold the graph together.
    #[error("a budget of {edges} edges is too small; this graph needs at least {least}")]
    Budget {
        /// The budget.
        edges: usize,
        /// The size of a spanning forest, summed over the classes of weights.
        least: usize,
    },
    /// The currents into a component do not balance those out of it.
    #[error(
        "the injections sum to {sum:e} on the component of vertex {vertex}; they must sum to 0 on each"
    )]
    Unbalanced {
        /// A vertex of it.
        vertex: usize,
        /// Their sum.
        sum: f64,
    },
    /// Rounding in the injections could decide the potentials.
    #[error(
        "rounding could decide the potentials: currents cancel behind an edge that is far lighter than those that carry them"
    )]
    Cancellation,
    /// An answer is finite, and too large for a 64-bit float.
    #[error("no float can hold {what}; rescale the weights")]
    Overflow {
        /// Which.
        what: &'static str,
    },
    /// An argument is out of range.
    #[error("{name} is {value}; expected {expected}")]
    Parameter {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What would have been right.
        expected: &'static str,
    },
    /// A graph could not be built.
    #[error(transparent)]
    Graph(#[from] ust_graph::Error),
    /// A protocol failed.
    #[cfg(feature = "bcc")]
    #[error(transparent)]
    Network(#[from] bcc_model::Error),
}

pub(crate) fn check_fraction(name: &'static str, value: f64) -> Result<f64, Error> {
    let expected = "a number strictly between 0 and 1";
    (value > 0.0 && value < 1.0).then_some(value).ok_or(Error::Parameter { name, value, expected })
}

pub(crate) fn check_pair(u: usize, v: usize, vertices: usize) -> Result<(), Error> {
    let vertex = u.max(v);
    if vertex < vertices { Ok(()) } else { Err(Error::Vertex { vertex, vertices }) }
}

/// A sum without the noise of its last digits.
fn rounded(sum: f64) -> f64 {
    format!("{sum:.11e}").parse().unwrap_or(sum)
}

impl Error {
    /// The message without its advice, for a caller who has other ways out to offer.
    pub fn without_advice(&self) -> String {
        match *self {
            Self::Memory { task, needed, limit, .. } => lack_of_memory(task, needed, limit),
            _ => self.to_string(),
        }
    }
}

fn lack_of_memory(task: &str, needed: u64, limit: u64) -> String {
    format!("{task} would take {} of memory or more, and {} are free", shown(needed), shown(limit))
}
