//! Wilson's algorithm for several trees at once, a step of each in turn.
//!
//! On a graph beyond the cache one walk waits for memory at every step, and several wait together.
//! Each tree uses its own random numbers just as it would alone, so it comes out the same.

use rand::{Rng, SeedableRng};
use ust_graph::sys::prefetch;

use super::loop_erasure::{STRIDE, Scratch, retrace};
use super::moves::Moves;
use super::roots::Root;
use crate::{NONE, Stream};

/// One tree in the making.
struct Lane<'a> {
    scratch: &'a mut Scratch,
    stream: &'a mut Stream,
    /// The random numbers of this round of walks.
    rng: Stream,
    /// The walk in hand started from this place among the waiting vertices.
    place: usize,
    vertex: usize,
    /// None once it has run out.
    budget: Option<u64>,
}

/// Makes a tree in each scratch, and says for each whether that was within the budget.
pub(super) fn erase_loops(
    moves: &impl Moves,
    roots: &[Root],
    budget: u64,
    scratches: &mut [Scratch],
    streams: &mut [Stream],
) -> Vec<bool> {
    let mut lanes = Vec::new();
    for (scratch, stream) in scratches.iter_mut().zip(streams) {
        scratch.begin(moves, roots, stream);
        let rng = Stream::from_rng(stream);
        lanes.push(Lane { scratch, stream, rng, place: 0, vertex: 0, budget: Some(budget) });
    }
    let mut busy = Vec::from_iter(lanes.iter_mut());
    while !busy.is_empty() {
        let ended = step_until_one_ends(moves, &mut busy);
        busy.swap_remove(ended);
    }
    lanes.iter().map(|lane| lane.budget.is_some()).collect()
}

#[inline(never)]
fn step_until_one_ends(moves: &impl Moves, lanes: &mut [&mut Lane<'_>]) -> usize {
    loop {
        for (number, lane) in lanes.iter_mut().enumerate() {
            if !lane.step(moves) {
                return number;
            }
        }
    }
}

impl Lane<'_> {
    /// Returns whether there is more to do.
    #[inline(always)]
    fn step(&mut self, moves: &impl Moves) -> bool {
        let Scratch { next, exits, .. } = &mut *self.scratch;
        let exit = next[self.vertex];
        if exit.target() == NONE {
            return self.turn();
        }
        next[self.vertex] = moves.draw(self.vertex as u32, self.rng.next_u64());
        exits[self.vertex] = exit;
        self.vertex = exit.target() as usize;
        prefetch(next, self.vertex);
        prefetch(exits, self.vertex);
        moves.prefetch(exit.target());
        self.budget = self.budget.and_then(|budget| budget.checked_sub(1));
        self.budget.is_some()
    }

    /// Joins the walk that has just met the tree, and begins the next.
    #[inline(always)]
    fn turn(&mut self) -> bool {
        let Scratch { next, exits, waiting, .. } = &mut *self.scratch;
        retrace(waiting[self.place] as usize, self.vertex, next, exits);
        self.place += STRIDE;
        if self.place >= waiting.len() {
            let joined = self.scratch.end_round();
            self.budget = self.budget.and_then(|budget| budget.checked_sub(joined));
            if self.scratch.waiting.is_empty() || self.budget.is_none() {
                return false;
            }
            (self.rng, self.place) = (Stream::from_rng(self.stream), 0);
        }
        self.vertex = self.scratch.waiting[self.place] as usize;
        true
    }
}
