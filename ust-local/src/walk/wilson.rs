//! Wilson's algorithm, seen as a stack of random arrows at each vertex from which cycles are popped.
//!
//! Neither the tree nor the number of arrows used depends on the order of the work, and the two are
//! independent. So giving up when the *total* passes a budget leaves the law of the trees that are
//! returned unchanged. A budget for each walk would not.

use std::hint::select_unpredictable;

use rand::{Rng, SeedableRng};

use super::moves::{Move, Moves};
use super::roots::Root;
use crate::{NONE, Stream};

/// The memory of one walk, which the next can use again.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// Each vertex's next arrow, drawn a visit ahead so that no step waits for the tables. A vertex
    /// of the tree has no target, and the mark of its edge.
    pub next: Vec<Move>,
    pub exits: Vec<Move>,
    /// The vertices that may still be outside the tree.
    pub waiting: Vec<u32>,
}

impl Scratch {
    /// Makes the roots the tree, and gives every other vertex its first arrow.
    pub fn begin(&mut self, moves: &impl Moves, roots: &[Root], stream: &mut Stream) {
        first_arrows(moves, &mut self.next, stream);
        roots.iter().for_each(|root| self.next[root.vertex as usize] = Move::new(NONE, NONE));
        self.exits.resize(self.next.len(), Move::default());
        self.waiting.clear();
        self.waiting.extend(0..self.next.len() as u32);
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
    let Scratch { next, exits, waiting } = scratch;
    while !waiting.is_empty() {
        let walks = walks_in_a_round(waiting);
        budget = walk(moves, &waiting[..walks], next, exits, budget, stream)?;
        budget = budget.checked_sub(sweep(waiting, walks, next))?;
    }
    Some(())
}

/// After these walks the tree is large enough for a sweep to pay. Fewer were measured to be slower.
pub(super) fn walks_in_a_round(waiting: &[u32]) -> usize {
    waiting.len() / 4 + 1
}

// Each hot loop is a function apart, with a copy of the generator, so that it fits in registers.
#[inline(never)]
fn first_arrows(moves: &impl Moves, arrows: &mut Vec<Move>, stream: &mut Stream) {
    let mut rng = stream.clone();
    arrows.resize(moves.vertex_count(), Move::default());
    for (vertex, arrow) in arrows.iter_mut().enumerate() {
        *arrow = moves.draw(vertex as u32, rng.next_u64());
    }
    *stream = rng;
}

/// Joins each start to the tree, and returns what is left of the budget.
#[inline(never)]
fn walk(
    moves: &impl Moves,
    starts: &[u32],
    next: &mut [Move],
    exits: &mut [Move],
    mut budget: u64,
    stream: &mut Stream,
) -> Option<u64> {
    let vertices = moves.vertex_count();
    let (mut rng, next, exits) =
        (Stream::from_rng(stream), &mut next[..vertices], &mut exits[..vertices]);
    for &start in starts {
        let mut vertex = start as usize;
        while next[vertex].target() != NONE {
            budget = budget.checked_sub(1)?;
            let exit =
                std::mem::replace(&mut next[vertex], moves.draw(vertex as u32, rng.next_u64()));
            exits[vertex] = exit;
            vertex = exit.target() as usize;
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
pub(super) fn sweep(waiting: &mut Vec<u32>, from: usize, next: &mut [Move]) -> u64 {
    let (mut kept, mut joined, places) = (0, 0, &mut waiting[..]);
    for place in from..places.len() {
        let (vertex, arrow) = (places[place], next[places[place] as usize]);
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
