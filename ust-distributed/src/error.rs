/// Why a run stopped, by the part that stopped it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph is empty or disconnected.
    #[error(transparent)]
    Tree(#[from] ust_local::Error),
    /// An exchange failed, a vertex found a bad weight, or the processes disagree.
    #[error(transparent)]
    Network(#[from] bcc_model::Error),
    /// The overestimates could not be computed.
    #[error(transparent)]
    Estimator(laplacian_sparsify::Error),
    /// ε, the rate or γ is out of range, or a step failed.
    #[error(transparent)]
    Walk(#[from] strongly_rayleigh::Error),
    /// What was gathered is too large to store.
    #[error(transparent)]
    Graph(#[from] ust_graph::Error),
    /// [`Schedule::Wilson`](crate::Schedule::Wilson) gave up.
    #[error(
        "the stacks of arrows ran out before they made a tree: random walks are slow on this graph, \
         as they are at a narrow or light cut; the schedule auto always ends"
    )]
    StacksRanOut,
}

impl From<laplacian_sparsify::Error> for Error {
    fn from(error: laplacian_sparsify::Error) -> Self {
        match error {
            laplacian_sparsify::Error::Network(error) => Self::Network(error),
            other => Self::Estimator(other),
        }
    }
}
