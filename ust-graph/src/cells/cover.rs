//! Edges that leave a set of points, drawn by weight without a look at each. A step of a random walk is the case of
//! a set of one.
//!
//! The edges are covered by pairs of cells, each with a bound on its weights. A draw proposes a pair by its count
//! times that bound and a uniform edge in it, and accepts with the true weight over the bound. That is exact for any
//! cover. Cells are split until enough proposals are accepted.

use std::collections::BinaryHeap;

use rand::{Rng, RngExt};
use rand_distr::Binomial;

use super::{Cell, KdTree};
use crate::Seed;

/// Splitting stops once the upper bounds sum to this many times the lower ones. About half of the
/// proposals are then accepted.
const LOOSENESS: f64 = 4.0;

/// In several dimensions lower bounds are poor. So from this many pieces on, proposals are tried, one for each
/// piece, and splitting stops once `ACCEPTED` of them would be accepted. A few draws then cost what the cover did.
const TRIED_FROM: usize = 128;
const ACCEPTED: f64 = 8.0;

/// A split takes about as long as a plain look at this many edges.
const EDGES_PER_SPLIT: usize = 32;

/// This keeps the pieces within some hundred bytes for each point.
const SPLITS_PER_POINT: usize = 4;

/// So few splits take no time.
const FREE_SPLITS: usize = 64;

/// Above this, a bound could overflow a sum.
const HUGE: f64 = 1e280;

/// A cover of the edges from some members of a set to the points outside it.
#[derive(Debug)]
pub struct Cover<'t> {
    tree: &'t KdTree,
    /// The set's places, ascending.
    members: &'t [u32],
    pub(super) pieces: Vec<Piece>,
    /// The pieces that could be split, as the bits of their slack and their number.
    loose: BinaryHeap<(u64, usize)>,
    /// The sum of the upper bounds up to the end of each piece.
    ends: Vec<f64>,
    /// The weight of all its edges, roughly.
    total: f64,
    splits_left: usize,
}

/// The edges from the members in one cell to the other points in another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    from: Cell,
    to: Cell,
    /// Their number. It is zero once the piece is split.
    count: f64,
    /// Bounds on each of their weights.
    floor: f64,
    pub ceiling: f64,
}

impl Piece {
    fn most(&self) -> f64 {
        self.count * self.ceiling
    }

    pub fn is_one_edge(&self) -> bool {
        self.from.size() == 1 && self.to.size() == 1
    }
}

impl<'t> Cover<'t> {
    /// Of one point's edges. Here and below it is None if a plain look at every edge is the quicker or the safer way.
    pub fn of_point(tree: &'t KdTree, point: usize) -> Option<Self> {
        Self::of_member(tree, point, tree.place_alone(point), 0.0)
    }

    /// Of one member's edges out of the set with these ascending places. If they are sure to weigh no more than
    /// `negligible`, it may be too loose to draw from.
    pub fn of_member(
        tree: &'t KdTree,
        point: usize,
        members: &'t [u32],
        negligible: f64,
    ) -> Option<Self> {
        let place = tree.place_of(point);
        let mut cover = Self::empty(tree, members, tree.whole().size() / EDGES_PER_SPLIT);
        // The cells that hold the point itself have no useful bound, so they are split first.
        let mut own = tree.whole();
        let from = own.only(place as u32);
        while let Some([low, high]) = own.halves() {
            let [near, far] = if low.places().contains(&place) { [low, high] } else { [high, low] };
            cover.add(from, far);
            own = near;
        }
        own.for_each_part(|to| cover.add(from, to));
        cover.settle(negligible)
    }

    /// Of all the edges out of the set with these ascending places.
    pub fn of_set(tree: &'t KdTree, members: &'t [u32]) -> Option<Self> {
        let mut cover = Self::empty(tree, members, SPLITS_PER_POINT * tree.whole().size());
        cover.add(tree.whole(), tree.whole());
        cover.settle(0.0)
    }

    fn empty(tree: &'t KdTree, members: &'t [u32], splits: usize) -> Self {
        Self {
            tree,
            members,
            pieces: Vec::with_capacity(TRIED_FROM),
            loose: BinaryHeap::with_capacity(TRIED_FROM),
            ends: Vec::with_capacity(TRIED_FROM),
            total: 0.0,
            splits_left: FREE_SPLITS + splits,
        }
    }

    /// Splits until draws are quick.
    fn settle(mut self, negligible: f64) -> Option<Self> {
        let mut next_trial = TRIED_FROM;
        loop {
            let [least, most] = self.sum();
            self.total = least.midpoint(most);
            if most <= negligible {
                return Some(self);
            } else if most <= LOOSENESS * least {
                break;
            } else if self.pieces.len() >= next_trial && most < HUGE {
                next_trial = 3 * self.pieces.len() / 2;
                self.total = self.estimate();
                if self.total * self.pieces.len() as f64 >= ACCEPTED * most {
                    break;
                }
            }
            self.split_the_loosest()?;
        }
        (1.0 / HUGE..HUGE).contains(&self.most()).then_some(self)
    }

    /// A round splits a few, which keeps the summing to a constant share of the work.
    fn split_the_loosest(&mut self) -> Option<()> {
        self.loose.peek()?;
        let round = 1 + self.pieces.len() / 8;
        self.splits_left = self.splits_left.checked_sub(round.min(self.loose.len()))?;
        for _ in 0..round {
            let Some((_, number)) = self.loose.pop() else { break };
            let Piece { from, to, .. } = self.pieces[number];
            self.pieces[number] = Piece { from, to, count: 0.0, floor: 0.0, ceiling: 0.0 };
            let width = |cell: Cell| self.tree.squares_between(cell, cell)[1];
            if from.size() > 1 && (to.size() == 1 || width(from) >= width(to)) {
                from.for_each_part(|part| self.add(part, to));
            } else {
                to.for_each_part(|part| self.add(from, part));
            }
        }
        Some(())
    }

    #[inline]
    fn members_in(&self, cell: Cell) -> &'t [u32] {
        if let &[only] = self.members {
            return &self.members[..usize::from((cell.start..cell.end).contains(&only))];
        }
        let later = &self.members[self.members.partition_point(|&place| place < cell.start)..];
        &later[..later.partition_point(|&place| place < cell.end)]
    }

    #[inline]
    fn add(&mut self, from: Cell, to: Cell) {
        let sources = self.members_in(from);
        let count = sources.len() * (to.size() - self.members_in(to).len());
        if count == 0 {
            return;
        }
        let from = if let &[only] = sources { from.only(only) } else { from };
        let [nearest, furthest] = self.tree.squares_between(from, to);
        let ceiling = self.tree.weight_of_square(nearest);
        let floor =
            if furthest == nearest { ceiling } else { self.tree.weight_of_square(furthest) };
        let piece = Piece { from, to, count: count as f64, floor, ceiling };
        if floor < ceiling {
            // Floats that are not negative are ordered as their bits are.
            self.loose.push(((piece.count * (ceiling - floor)).to_bits(), self.pieces.len()));
        }
        self.pieces.push(piece);
    }

    /// The lower and the upper bounds. They are summed afresh, since taking a loose one out would lose the rest.
    pub(super) fn sum(&mut self) -> [f64; 2] {
        let mut least = 0.0;
        let mut most = 0.0;
        self.ends.clear();
        for piece in &self.pieces {
            least += piece.count * piece.floor;
            most += piece.most();
            self.ends.push(most);
        }
        [least, most]
    }

    fn most(&self) -> f64 {
        self.ends.last().copied().unwrap_or(0.0)
    }

    /// The weight of its edges, to within a small factor.
    pub fn rough_weight(&self) -> f64 {
        self.total
    }

    /// The same to within some percent, from evenly spread proposals. It depends on the cover alone.
    pub fn estimate(&self) -> f64 {
        let proposals = self.pieces.len().max(TRIED_FROM / 2);
        let stride = self.most() / proposals as f64;
        let seed = Seed::new(self.most().to_bits());
        let mut rng = seed.rng();
        let mut accepted = 0.0;
        let mut mark = stride * seed.unit();
        for (piece, &end) in self.pieces.iter().zip(&self.ends).take_while(|_| stride > 0.0) {
            while mark < end {
                let [from, to] = self.uniform_edge(piece, &mut rng);
                accepted += self.tree.weight(from, to) / piece.ceiling;
                mark += stride;
            }
        }
        accepted * stride
    }

    #[inline]
    fn uniform_edge(&self, piece: &Piece, rng: &mut impl Rng) -> [usize; 2] {
        let from = piece.from.single().unwrap_or_else(|| {
            let sources = self.members_in(piece.from);
            sources[rng.random_range(0..sources.len())] as usize
        });
        let inside = self.members_in(piece.to);
        let uncorrected =
            piece.to.start + rng.random_range(0..(piece.to.size() - inside.len()) as u32);
        // The place moves on by one for each member before it, and bisection finds how many those are.
        let mut passed = 0..inside.len();
        while !passed.is_empty() {
            let middle = passed.start.midpoint(passed.end);
            if inside[middle] - middle as u32 <= uncorrected {
                passed.start = middle + 1
            } else {
                passed.end = middle
            }
        }
        [from, uncorrected as usize + passed.start]
    }

    #[inline]
    fn propose(&self, piece: &Piece, rng: &mut impl Rng) -> Option<[usize; 2]> {
        let ends = self.uniform_edge(piece, rng);
        let mark = rng.random::<f64>() * piece.ceiling;
        let is_accepted = mark < piece.floor || mark < self.tree.weight(ends[0], ends[1]);
        is_accepted.then(|| ends.map(|place| self.tree.number_at(place)))
    }

    /// The inner and the outer end of an edge, in proportion to its weight, unless there is none.
    pub fn draw(&self, rng: &mut impl Rng) -> Option<[usize; 2]> {
        loop {
            let mark = rng.random::<f64>() * self.most();
            let piece = self.pieces.get(self.ends.partition_point(|&end| end <= mark))?;
            if let Some(ends) = self.propose(piece, rng) {
                return Some(ends);
            }
        }
    }

    /// The probabilities of those edges that a draw takes with probability over `least`. Their sum may be
    /// `tolerance` too low.
    pub(crate) fn probabilities_above(&mut self, least: f64, tolerance: f64) -> Vec<f64> {
        let heavy = |cover: &Self| {
            let least = least * cover.total;
            Vec::from_iter(cover.pieces.iter().copied().filter(|piece| piece.ceiling > least))
        };
        if heavy(self).iter().map(Piece::most).sum::<f64>() <= tolerance * self.total {
            return Vec::new();
        }
        while let [least, most] = self.sum()
            && most > (1.0 + tolerance) * least
            && self.split_the_loosest().is_some()
        {}
        self.total = self.most();
        // The edges of a piece with no slack are equal, as those to a point's repeats are.
        let known = heavy(self).into_iter().filter(|piece| piece.floor == piece.ceiling);
        known
            .flat_map(|piece| std::iter::repeat_n(piece.ceiling / self.total, piece.count as usize))
            .collect()
    }

    /// The outer ends of `count` draws, with repeats, each with a number of its draws. Many draws of one edge take
    /// no longer than one.
    pub(crate) fn tally(&self, count: u64, rng: &mut impl Rng) -> Vec<(usize, u64)> {
        let mut tallies = Vec::new();
        let mut left = count;
        while left > self.pieces.len() as u64 && self.most() > 0.0 {
            left -= self.propose_in_bulk(left, &mut tallies, rng);
        }
        tallies.extend((0..left).filter_map(|_| Some((self.draw(rng)?[1], 1))));
        tallies
    }

    /// Deals this many proposals to the pieces, last first, and returns how many were accepted.
    fn propose_in_bulk(
        &self,
        mut proposals: u64,
        tallies: &mut Vec<(usize, u64)>,
        rng: &mut impl Rng,
    ) -> u64 {
        let known = tallies.len();
        for (number, piece) in
            self.pieces.iter().enumerate().rev().filter(|(_, piece)| piece.most() > 0.0)
        {
            let before = number.checked_sub(1).map_or(0.0, |previous| self.ends[previous]);
            let law = Binomial::new(proposals, before / self.ends[number]);
            let passed_on = rng.sample(law.expect("a share is from 0 to 1"));
            let own = std::mem::replace(&mut proposals, passed_on) - passed_on;
            if piece.is_one_edge() {
                tallies.push((self.tree.number_at(piece.to.start as usize), own));
            } else {
                tallies.extend((0..own).filter_map(|_| Some((self.propose(piece, rng)?[1], 1))));
            }
        }
        tallies[known..].iter().map(|&(_, draws)| draws).sum()
    }
}
