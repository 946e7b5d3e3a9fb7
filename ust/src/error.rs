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

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option is unknown, or does not go with another.
    Options,
    /// The input is wrong.
    Input,
    /// No tree spans the graph and meets the constraints, or no set has a positive weight.
    NoTree,
    /// The work does not fit in the memory that is free.
    Memory,
    /// The input is sound, but past the time or the precision that this method has.
    Limit,
}

impl Error {
    /// Its sort, whichever crate found it.
    pub fn kind(&self) -> ErrorKind {
        use strongly_rayleigh::Error as Subsets;
        use ust_local::Error as Tree;
        match self {
            Self::Options { .. } => ErrorKind::Options,
            Self::Graph(error) | Self::Tree(Tree::Graph(error)) => of_graph(error),
            Self::Laplacian(error)
            | Self::Tree(Tree::Elimination(error))
            | Self::Clique(ust_distributed::Error::Estimator(error)) => of_laplacian(error),
            Self::Tree(Tree::Edge { .. } | Tree::Vertex { .. } | Tree::Parameter { .. }) => {
                ErrorKind::Input
            }
            Self::Tree(Tree::TooSlow { .. } | Tree::TooLargeToEliminate { .. })
            | Self::Clique(_)
            | Self::Subsets(Subsets::Precision { .. }) => ErrorKind::Limit,
            Self::Tree(_) | Self::Subsets(Subsets::NoSet) => ErrorKind::NoTree,
            Self::Subsets(Subsets::Memory { .. }) => ErrorKind::Memory,
            Self::Subsets(_) => ErrorKind::Input,
        }
    }

    pub(crate) fn options(reason: impl ToString) -> Self {
        Self::Options { reason: reason.to_string() }
    }
}

fn of_graph(error: &ust_graph::Error) -> ErrorKind {
    match error {
        ust_graph::Error::Memory { .. } | ust_graph::Error::TooLarge { .. } => ErrorKind::Memory,
        _ => ErrorKind::Input,
    }
}

fn of_laplacian(error: &laplacian_sparsify::Error) -> ErrorKind {
    use laplacian_sparsify::Error::*;
    match error {
        Graph(error) => of_graph(error),
        Memory { .. } => ErrorKind::Memory,
        Operations { .. }
        | Range { .. }
        | NotConverged { .. }
        | NotFitted { .. }
        | Cancellation
        | Overflow { .. } => ErrorKind::Limit,
        _ => ErrorKind::Input,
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
