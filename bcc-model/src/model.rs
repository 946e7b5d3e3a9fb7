/// Who can talk to whom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A vertex sends one message, which everyone hears: only [`broadcast`](crate::Network::broadcast).
    #[default]
    BroadcastClique,
    /// A vertex may send a different message to each vertex: both kinds of exchange.
    CongestedClique,
    /// A vertex may send a message to each neighbour: only [`send`](crate::Network::send).
    Congest,
}
