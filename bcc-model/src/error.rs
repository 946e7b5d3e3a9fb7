use crate::Model;

/// Why a protocol stopped.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bandwidth is zero.
    #[error("the bandwidth must be at least one bit")]
    Bandwidth,
    /// There are more vertices than 32 bits can name.
    #[error("{vertices} vertices are too many; the limit is {}", u32::MAX)]
    TooLarge {
        /// The number of vertices.
        vertices: usize,
    },
    /// A vertex found its input wrong, or wrote something that cannot be sent.
    #[error("vertex {vertex} stopped stage `{stage}`: {reason}")]
    Stopped {
        /// The stage.
        stage: &'static str,
        /// The first vertex that stopped.
        vertex: usize,
        /// What it said.
        reason: String,
    },
    /// A message was cut short, had bits left over, or held an impossible value.
    #[error("the message of vertex {vertex} in stage `{stage}` is truncated or malformed")]
    Malformed {
        /// The stage.
        stage: &'static str,
        /// The sender.
        vertex: usize,
    },
    /// The two ends of some edge see different ids or weights, or only one sees it.
    #[error("the two ends of an edge do not see the same id and weight")]
    Asymmetric,
    /// Another process has dropped its engine, so no exchange can follow.
    #[error("rank {rank} has left the protocol")]
    Left {
        /// The first rank that did.
        rank: usize,
    },
    /// The model has no such kind of exchange.
    #[error("stage `{stage}` makes a kind of exchange that the {model:?} model does not have")]
    Model {
        /// The stage.
        stage: &'static str,
        /// The network's model.
        model: Model,
    },
    /// Processes differ in something that they must share.
    #[error("rank {rank} and rank 0 disagree on {what}")]
    Disagreement {
        /// What differs.
        what: String,
        /// The first rank that differs from rank 0.
        rank: usize,
    },
    /// What a process sent did not arrive whole.
    #[error("the data from rank {rank} is truncated")]
    Truncated {
        /// The sender.
        rank: usize,
    },
    /// The engine could not start, or was used wrongly.
    #[error("{reason}")]
    Engine {
        /// What went wrong.
        reason: &'static str,
    },
}
