//! What one vertex privately knows of its edges.

use std::cmp::Ordering;

use bcc_model::{Link, Vertex};
use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;
use ust_graph::{Incidence, Seed};

/// Orders edges by 1/weight, and then by a public hash, so that equal weights make no hubs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Length(u64, u64);

impl Length {
    pub const ZERO: Self = Self(0, 0);
    pub const INFINITE: Self = Self(u64::MAX, u64::MAX);

    #[inline]
    pub fn new(link: &Link, quarterings: u32, ties: Seed) -> Self {
        Self(Self::rough_of(link.weight, quarterings), link.coins(ties).bits())
    }

    /// The length without its tie-break, which costs a hash.
    pub fn rough(self) -> u64 {
        self.0
    }

    #[inline]
    fn rough_of(weight: f64, quarterings: u32) -> u64 {
        // Adding to the exponent multiplies by four, with the sign bit as room against overflow.
        !(weight.to_bits() + (u64::from(quarterings) << 53))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Open,
    Chosen,
    Gone,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    weight: f64,
    target: u32,
    parallel: u32,
    quarterings: u8,
    /// The edge exists with probability 4^−doubt.
    pub doubt: u8,
    pub fate: Fate,
}

impl Candidate {
    #[inline]
    pub fn link(&self, source: usize) -> Link {
        let target = self.target as usize;
        let parallel = self.parallel as usize;
        Link { source, target, parallel, weight: self.weight }
    }

    #[inline]
    fn length(&self, source: usize, ties: Seed) -> Length {
        Length::new(&self.link(source), self.quarterings.into(), ties)
    }

    fn toss(&mut self, rng: &mut impl Rng) -> bool {
        let exists = self.doubt == 0 || rng.next_u64().leading_zeros() >= 2 * u32::from(self.doubt);
        self.settle(exists);
        exists
    }

    fn settle(&mut self, exists: bool) {
        (self.fate, self.doubt) = (if exists { Fate::Chosen } else { Fate::Gone }, 0);
    }
}

pub(super) struct Holding {
    vertex: usize,
    /// The edges outside the bundle, shortest first.
    pub candidates: Vec<Candidate>,
    bundled: Vec<Candidate>,
    /// What it will announce next.
    pub outgoing: Vec<Link>,
    ties: Seed,
    rng: Xoshiro256PlusPlus,
}

impl Holding {
    pub fn new<G: Incidence>(vertex: &Vertex<'_, G>, ties: Seed, tosses: Seed) -> Self {
        let mut candidates = Vec::new();
        vertex.for_each_link(|Link { target, parallel, weight, .. }| {
            let target = target as u32;
            let parallel = parallel as u32;
            let fate = Fate::Open;
            candidates.push(Candidate { weight, target, parallel, quarterings: 0, doubt: 0, fate });
        });
        candidates.shrink_to_fit();
        let (vertex, rng) = (vertex.id(), tosses.index(vertex.id() as u64).rng());
        candidates.sort_by_cached_key(|candidate| candidate.length(vertex, ties));
        Self { vertex, candidates, bundled: Vec::new(), outgoing: Vec::new(), ties, rng }
    }

    /// For each of `groups` groups of edges below `limit`, tosses the shortest until one exists.
    pub fn offer(
        &mut self,
        limit: Length,
        groups: usize,
        group: impl Fn(usize, Length) -> Option<u32>,
    ) {
        self.outgoing.clear();
        let mut served = Vec::new();
        for candidate in self.candidates.iter_mut().filter(|c| c.fate != Fate::Gone) {
            let length = candidate.length(self.vertex, self.ties);
            if length >= limit || served.len() == groups {
                return;
            }
            let wanted = group(candidate.target as usize, length).filter(|g| !served.contains(g));
            if wanted.is_some() && candidate.toss(&mut self.rng) {
                served.extend(wanted);
                self.outgoing.push(candidate.link(self.vertex));
            }
        }
    }

    /// Learns the fate of each edge that its other end may have tossed: those within that end's
    /// `reach`, of which `horizon` is the largest. `answer` gives the length that this end
    /// announced for the edge's group.
    pub fn deduce(
        &mut self,
        reach: &[u64],
        horizon: u64,
        answer: impl Fn(usize, Length) -> Option<Length>,
    ) {
        for candidate in &mut self.candidates {
            let rough = Length::rough_of(candidate.weight, candidate.quarterings.into());
            if rough > horizon {
                return;
            } else if rough > reach[candidate.target as usize] || candidate.fate == Fate::Gone {
                continue;
            }
            let length = candidate.length(self.vertex, self.ties);
            match answer(candidate.target as usize, length).map(|answer| length.cmp(&answer)) {
                Some(Ordering::Less) => candidate.settle(false),
                Some(Ordering::Equal) => candidate.settle(true),
                _ => {}
            }
        }
    }

    pub fn close_spanner(&mut self) {
        let settled = self.candidates.extract_if(.., |candidate| candidate.fate != Fate::Open);
        self.bundled.extend(settled.filter(|candidate| candidate.fate == Fate::Chosen));
    }

    pub fn close_bundle(&mut self) {
        self.close_spanner();
        for candidate in &mut self.candidates {
            candidate.quarterings += 1;
            candidate.doubt += 1;
        }
        self.candidates.extend(self.bundled.drain(..).map(|c| Candidate { fate: Fate::Open, ..c }));
        self.candidates.sort_by_key(|candidate| candidate.length(self.vertex, self.ties));
    }

    pub fn has_doubts(&self) -> bool {
        self.candidates.iter().any(|candidate| candidate.doubt > 0)
    }

    pub fn toss_the_rest(&mut self) {
        self.outgoing.clear();
        for candidate in &mut self.candidates {
            let own = candidate.doubt > 0 && candidate.target as usize > self.vertex;
            if own && candidate.toss(&mut self.rng) {
                self.outgoing.push(candidate.link(self.vertex));
            }
        }
    }
}
