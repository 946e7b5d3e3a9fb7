/// Why there is no answer, by the crate that found out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph is wrong, or too large.
    #[error(transparent)]
    Graph(#[from] ust_graph::Error),
    /// No tree meets the constraints, or the method cannot finish.
    #[error(transparent)]
    Tree(#[from] ust_local::Error),
    /// A run in the clique failed for a reason of its own.
    #[error(transparent)]
    Clique(ust_distributed::Error),
    /// A factor, a solve or a sketch failed.
    #[error(transparent)]
    Laplacian(#[from] laplacian_sparsify::Error),
    /// A k-DPP or a walk on subsets failed.
    #[error(transparent)]
    Subsets(#[from] strongly_rayleigh::Error),
    /// An option is unknown, or does not go with another.
    #[error("{reason}")]
    Options {
        /// Which, and why.
        reason: String,
    },
}

impl Error {
    pub(crate) fn options(reason: impl ToString) -> Self {
        Self::Options { reason: reason.to_string() }
    }
}

/// One fault has one form, whichever method met it.
impl From<ust_distributed::Error> for Error {
    fn from(error: ust_distributed::Error) -> Self {
        match error {
            ust_distributed::Error::Tree(error) => Self::Tree(error),
            ust_distributed::Error::Graph(error) => Self::Graph(error),
            other => Self::Clique(other),
        }
    }
}
