use bcc_model::{Board, Link, Network, plumbing};
use ust_graph::{Edge, Incidence, Seed};

use crate::{Error, Schedule};

/// The ends of an edge, or of several parallel ones.
pub(crate) type Pair = (usize, usize);

const AGREEMENT: &str = "the tree; do their processors round alike?";

/// A spanning tree or forest that every vertex knows.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    edges: Vec<Edge>,
    ids: Vec<usize>,
    origin: Origin,
}

/// How a tree was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub schedule: Schedule,
    pub accuracy: Accuracy,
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
        origin: Origin,
    ) -> Result<Self, Error> {
        network.agree(
            AGREEMENT,
            links.iter().fold(board.seed(), |sum, link| link.coins(sum)).bits(),
        )?;
        Ok(Self::new(board.identify(network, links)?, origin))
    }

    /// The stage `output`, for pairs of vertices. Parallel edges are chosen with the tree's `seed`.
    pub(crate) fn of_pairs<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        pairs: &[Pair],
        seed: Seed,
        origin: Origin,
    ) -> Result<Self, Error> {
        let subseed = seed.purpose("parallel");
        let checksum =
            pairs.iter().fold(subseed, |sum, &(u, v)| sum.index(u as u64).index(v as u64));
        network.agree(AGREEMENT, checksum.bits())?;
        Ok(Self::new(plumbing::identify_pairs(board, network, pairs, subseed)?, origin))
    }

    fn new(edges: Vec<Edge>, origin: Origin) -> Self {
        Self { ids: edges.iter().map(|edge| edge.id).collect(), edges, origin }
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

    /// The protocol that made it, which is never [`Schedule::Auto`].
    pub fn schedule(&self) -> Schedule {
        self.origin.schedule
    }

    /// Whether its law is exact up to rounding, and not only within ε. Stacks and gathering make
    /// such trees.
    pub fn is_exact(&self) -> bool {
        self.origin.accuracy == Accuracy::Exact
    }

    /// Whether its law is proved to be within ε, up to rounding. It is false only for a walk whose
    /// options ask for a measured length.
    pub fn is_proved(&self) -> bool {
        self.origin.accuracy != Accuracy::Measured
    }
}
