use bcc_model::{Board, Link, Network};
use ust_graph::{Edge, Incidence, Seed};

use crate::Error;

const AGREEMENT: &str = "the tree; do their processors round alike?";

/// A spanning tree or forest that every vertex knows.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    edges: Vec<Edge>,
    ids: Vec<usize>,
    accuracy: Accuracy,
}

/// What is known of a tree's law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accuracy {
    Exact,
    Proved,
    Measured,
}

impl Tree {
    /// The stage `output`, for edges whose weights are public.
    pub(crate) fn of_links<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        links: &[Link],
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        network.agree(
            AGREEMENT,
            links.iter().fold(board.seed(), |sum, link| link.coins(sum)).bits(),
        )?;
        Ok(Self::new(board.identify(network, links)?, accuracy))
    }

    /// The stage `output`, for pairs of vertices.
    pub(crate) fn of_pairs<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        pairs: &[(usize, usize)],
        coins: Seed,
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        let checksum = pairs.iter().fold(coins, |sum, &(u, v)| sum.index(u as u64).index(v as u64));
        network.agree(AGREEMENT, checksum.bits())?;
        Ok(Self::new(board.identify_pairs(network, pairs, coins)?, accuracy))
    }

    fn new(edges: Vec<Edge>, accuracy: Accuracy) -> Self {
        Self { ids: edges.iter().map(|edge| edge.id).collect(), edges, accuracy }
    }

    /// The ids of its edges, ascending.
    pub fn ids(&self) -> &[usize] {
        &self.ids
    }

    /// Whether it has the edge with this id, in O(log n) time.
    pub fn contains(&self, id: usize) -> bool {
        self.ids.binary_search(&id).is_ok()
    }

    /// Its edges in order of id, each from its smaller end.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + Clone + '_ {
        self.edges.iter().copied()
    }

    /// The ids of its edges, without the rest.
    pub fn into_ids(self) -> Vec<usize> {
        self.ids
    }

    /// Whether its law is exact up to rounding, and not only within ε. Only
    /// [`Schedule::GatherAll`](crate::Schedule::GatherAll) makes such trees.
    pub fn is_exact(&self) -> bool {
        self.accuracy == Accuracy::Exact
    }

    /// Whether its law is proved to be within ε. It is false if the options ask for a measured
    /// length, or if a step's certificate could not be computed.
    pub fn is_proved(&self) -> bool {
        self.accuracy != Accuracy::Measured
    }
}
