//! What [`Schedule::Auto`](crate::Schedule::Auto) knows of the three protocols' rounds.
//!
//! All of it is public: the census, the options and how earlier attempts ended.

use std::ops::RangeInclusive;

use bcc_model::{Board, Network};
use ust_graph::Incidence;

use crate::Error;
use crate::gathered::Gathered;
use crate::options::Options;
use crate::stacks::{DEGREE_BITS, Patience};
use crate::walk::forecast_walk;

/// Gathering is sure to end, which is worth this many rounds against stacks.
const WORTH_OF_CERTAINTY: u64 = 3;

#[derive(Debug)]
pub(crate) struct Choice {
    /// The fewest and the most rounds that gathering takes, unless the graph is too large to hold.
    gathering: Option<RangeInclusive<u64>>,
    /// The forecast for the first tree of the walk, and for each further one.
    first_walk: u64,
    further_walk: u64,
    /// The trees that each protocol has made, and the attempts that stacks have lost.
    stacked: u64,
    walked: u64,
    given_up: u64,
}

impl Choice {
    pub fn new<G: Incidence>(
        network: &Network<'_, G>,
        board: &Board,
        options: &Options,
    ) -> Result<Self, Error> {
        // A saving of a few rounds is not worth gigabytes. The walk's own state takes as much
        // memory as 200 edges for each vertex.
        let most_edges = (1 << 24) + 200 * network.vertex_count() as u64;
        let can_gather =
            board.edge_count() <= most_edges && Gathered::fits(network, board)?.is_ok();
        let (first_walk, further_walk) =
            forecast_walk(board, network.ledger().bandwidth(), options)?;
        Ok(Self {
            gathering: can_gather.then(|| board.forecast_gather_all(network)),
            first_walk,
            further_walk,
            stacked: 0,
            walked: 0,
            given_up: 0,
        })
    }

    /// The fewest and the most rounds of a tree if stacks fail.
    pub fn fallback_rounds(&self) -> [u64; 2] {
        let fewest = self.gathering.as_ref().map_or(u64::MAX, |rounds| *rounds.start());
        [fewest, self.most_gathering_rounds()].map(|rounds| rounds.min(self.first_walk))
    }

    /// Whether gathering costs no more than stacks would with no top-up.
    pub fn gathers_at_once(&self, patience: &Patience, bandwidth: u64) -> bool {
        let degrees = u64::from(DEGREE_BITS).div_ceil(bandwidth);
        let stacks = degrees + patience.rounds_of(patience.first_breadth);
        self.most_gathering_rounds() <= stacks + WORTH_OF_CERTAINTY
    }

    /// Whether the trees so far have cost as much as gathering, after which trees are nearly free.
    /// No one knows how many will follow, and this is within twice the best for any number.
    pub fn has_paid_for_gathering(&self, rounds_of_stacks: u64) -> bool {
        rounds_of_stacks + self.walked * self.further_walk >= self.most_gathering_rounds()
    }

    /// One lost attempt may be bad luck. Stacks that lose more than they win are dropped.
    pub fn tries_stacks(&self) -> bool {
        self.given_up <= self.stacked + 1
    }

    pub fn record_attempt(&mut self, has_tree: bool) {
        self.stacked += u64::from(has_tree);
        self.given_up += u64::from(!has_tree);
    }

    /// Chooses between gathering and the walk. If the census leaves that open, it takes an exchange.
    pub fn falls_back_on_gathering<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
        board: &Board,
    ) -> Result<bool, Error> {
        let walk = if self.walked == 0 { self.first_walk } else { self.further_walk };
        if let Some(rounds) = &mut self.gathering
            && (*rounds.start()..*rounds.end()).contains(&walk)
        {
            let announced = board.announce_gather_all_rounds(network)?;
            *rounds = announced..=announced;
        }
        let gathers = self.most_gathering_rounds() <= walk;
        self.walked += u64::from(!gathers);
        Ok(gathers)
    }

    fn most_gathering_rounds(&self) -> u64 {
        self.gathering.as_ref().map_or(u64::MAX, |rounds| *rounds.end())
    }
}
