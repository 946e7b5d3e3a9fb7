//! Wilson's algorithm, seen as a stack of random arrows at each vertex from which cycles are popped.
//!
//! Neither the tree nor the number of arrows used depends on the order of the work, and the two are
//! independent. So giving up when the *total* passes a budget leaves the law of the trees that are
//! returned unchanged. A budget for each walk would not.
//!
//! [`pop_cycles`](crate::pop_cycles) is the plain loop, for any source of arrows. This one is for
//! stored tables: it draws each arrow a visit ahead, and joins most vertices in sweeps with no branch.
//! The benchmark group `one-loop` times the two against each other.

use std::hint::select_unpredictable;

use rand::{Rng, SeedableRng};
use ust_graph::sys::table_of;

use super::moves::{Move, Moves};
use super::roots::Root;
use crate::{NONE, Stream};

/// A round walks from one waiting vertex in this many. Starts that lie apart spread the tree over the
/// whole graph, and a sweep then joins most of the rest with no branch to mispredict. Strides from 5
/// to 17 were measured to do about as well.
pub(super) const STRIDE: usize = 7;

/// The vertices of a deep graph wait in blocks of this size, whose rounds stay in the cache. A walk
/// on a shallow graph leaves any block at once, so all its vertices wait together.
const BLOCK: usize = 1 << 14;

/// The memory of one walk, which the next can use again.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// Each vertex's next arrow, drawn a visit ahead so that no step waits for the tables. A vertex
    /// of the tree has no target, and the mark of its edge.
    pub next: Vec<Move>,
    pub exits: Vec<Move>,
    /// The vertices of the present block that may still be outside the tree.
    pub waiting: Vec<u32>,
    /// Where the next block starts.
    admitted: usize,
    /// The number of vertices in a block.
    block: usize,
}

impl Scratch {
    /// Makes the roots the tree, and gives every other vertex its first arrow.
    pub fn begin(&mut self, moves: &impl Moves, roots: &[Root], stream: &mut Stream) {
        if self.next.len() != moves.vertex_count() {
            self.next = table_of(Move::default(), moves.vertex_count());
            self.exits = table_of(Move::default(), moves.vertex_count());
        }
        first_arrows(moves, &mut self.next, stream);
        roots.iter().for_each(|root| self.next[root.vertex as usize] = Move::new(NONE, NONE));
        let is_shallow = roots.iter().any(|root| root.is_shallow && root.reach > BLOCK);
        (self.admitted, self.block) = (0, if is_shallow { self.next.len() } else { BLOCK });
        self.waiting.clear();
        self.admit_block();
    }

    fn admit_block(&mut self) {
        let end = self.next.len().min(self.admitted + self.block);
        self.waiting.extend(self.admitted as u32..end as u32);
        self.admitted = end;
    }

    /// Follows a round's walks with a sweep, and returns the sweep's steps. A finished block gives
    /// way to the next, so `waiting` is empty only once the tree is whole.
    pub fn end_round(&mut self) -> u64 {
        let steps = sweep(&mut self.waiting, &mut self.next);
        if self.waiting.is_empty() {
            self.admit_block();
        }
        steps
    }

    /// The ids of the tree that [`erase_loops`] has made, by vertex.
    pub fn ids(&self, moves: &impl Moves) -> impl Iterator<Item = usize> {
        self.next.iter().filter(|exit| exit.mark() != NONE).map(|exit| moves.edge_id(exit.mark()))
    }
}

/// Makes a tree, unless that takes over `budget` steps.
pub(super) fn erase_loops(
    moves: &impl Moves,
    roots: &[Root],
    mut budget: u64,
    scratch: &mut Scratch,
    stream: &mut Stream,
) -> Option<()> {
    scratch.begin(moves, roots, stream);
    while !scratch.waiting.is_empty() {
        let Scratch { next, exits, waiting, .. } = scratch;
        budget = walk(moves, waiting, next, exits, budget, stream)?;
        budget = budget.checked_sub(scratch.end_round())?;
    }
    Some(())
}

// Each hot loop is a function apart, with a copy of the generator, so that it fits in registers.
#[inline(never)]
fn first_arrows(moves: &impl Moves, arrows: &mut [Move], stream: &mut Stream) {
    let mut rng = stream.clone();
    for (vertex, arrow) in arrows.iter_mut().enumerate() {
        *arrow = moves.draw(vertex as u32, rng.next_u64());
    }
    *stream = rng;
}

/// Joins a round's starts to the tree, and returns what is left of the budget.
#[inline(never)]
fn walk(
    moves: &impl Moves,
    waiting: &[u32],
    next: &mut [Move],
    exits: &mut [Move],
    mut budget: u64,
    stream: &mut Stream,
) -> Option<u64> {
    let vertices = moves.vertex_count();
    let mut rng = Stream::from_rng(stream);
    let next = &mut next[..vertices];
    let exits = &mut exits[..vertices];
    for &start in waiting.iter().step_by(STRIDE) {
        let mut vertex = start as usize;
        let mut exit = next[start as usize];
        // `NONE` is out of range, so one comparison finds the tree and checks the bounds.
        while (exit.target() as usize) < vertices {
            budget = budget.checked_sub(1)?;
            next[vertex] = moves.draw(vertex as u32, rng.next_u64());
            exits[vertex] = exit;
            vertex = exit.target() as usize;
            exit = next[vertex];
        }
        retrace(start as usize, vertex, next, exits);
    }
    Some(budget)
}

/// Joins a walk to the tree. The last exit from each vertex is its path with the loops erased.
#[inline(always)]
pub(super) fn retrace(mut vertex: usize, end: usize, next: &mut [Move], exits: &[Move]) {
    while vertex != end {
        next[vertex] = Move::new(NONE, exits[vertex].mark());
        vertex = exits[vertex].target() as usize;
    }
}

/// Makes the walks of one step, without branches, and keeps only the vertices still outside the
/// tree. Returns the number of those walks.
#[inline(never)]
fn sweep(waiting: &mut Vec<u32>, next: &mut [Move]) -> u64 {
    let mut kept = 0;
    let mut joined = 0;
    let places = &mut waiting[..];
    for place in 0..places.len() {
        let vertex = places[place];
        let arrow = next[places[place] as usize];
        let outside = arrow.target() != NONE;
        let ahead = next[select_unpredictable(outside, arrow.target(), vertex) as usize];
        let stays = ahead.target() != NONE;
        next[vertex as usize] = select_unpredictable(stays, arrow, Move::new(NONE, arrow.mark()));
        places[kept] = vertex;
        kept += usize::from(stays);
        joined += u64::from(outside & !stays);
    }
    waiting.truncate(kept);
    joined
}
