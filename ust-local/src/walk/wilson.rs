//! Wilson's algorithm, seen as a stack of random arrows at each vertex from which cycles are popped.
//!
//! Neither the tree nor the number of arrows used depends on the order of the work, and the two are
//! independent. So giving up when the *total* passes a budget leaves the law of the trees that are
//! returned unchanged. A budget for each walk would not.

use std::hint::select_unpredictable;

use rand::{Rng, SeedableRng};

use super::moves::{Move, Moves};
use super::roots::Root;
use crate::edge_set::EdgeSet;
use crate::{NONE, Stream};

pub(super) fn erase_loops(
    moves: &impl Moves,
    roots: &[Root],
    mut budget: u64,
    tree: &mut EdgeSet,
    stream: &mut Stream,
) -> Option<()> {
    // Each vertex's next arrow is drawn a visit ahead, so that no step waits for the tables. A
    // vertex of the tree has no target, and the code of its edge.
    let (vertices, mut next) = (moves.vertex_count() as u32, first_arrows(moves, stream));
    roots.iter().for_each(|root| next[root.vertex as usize] = Move::new(NONE, NONE));
    let (mut exits, mut waiting) = (vec![Move::default(); next.len()], Vec::from_iter(0..vertices));
    while !waiting.is_empty() {
        let walks = waiting.len() / 4 + 1;
        budget = walk(moves, &waiting[..walks], &mut next, &mut exits, budget, stream)?;
        budget = budget.checked_sub(sweep(&mut waiting, walks, &mut next))?;
    }
    next.iter()
        .filter(|exit| exit.code() != NONE)
        .for_each(|exit| tree.insert(moves.edge(exit.code())));
    Some(())
}

// Each hot loop is a function apart, with a copy of the generator, so that it fits in registers.
#[inline(never)]
fn first_arrows(moves: &impl Moves, stream: &mut Stream) -> Vec<Move> {
    let (mut rng, mut arrows) = (stream.clone(), vec![Move::default(); moves.vertex_count()]);
    for (vertex, arrow) in arrows.iter_mut().enumerate() {
        *arrow = moves.draw(vertex as u32, rng.next_u64());
    }
    *stream = rng;
    arrows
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
        // The last exit from each vertex is the path with its loops erased.
        let end = std::mem::replace(&mut vertex, start as usize);
        while vertex != end {
            next[vertex] = Move::new(NONE, exits[vertex].code());
            vertex = exits[vertex].target() as usize;
        }
    }
    Some(budget)
}

/// Makes the walks of one step, without branches, and keeps only the vertices still outside the
/// tree. Returns the number of those walks.
#[inline(never)]
fn sweep(waiting: &mut Vec<u32>, from: usize, next: &mut [Move]) -> u64 {
    let (mut kept, mut joined, places) = (0, 0, &mut waiting[..]);
    for place in from..places.len() {
        let (vertex, arrow) = (places[place], next[places[place] as usize]);
        let outside = arrow.target() != NONE;
        let ahead = next[select_unpredictable(outside, arrow.target(), vertex) as usize];
        let stays = ahead.target() != NONE;
        next[vertex as usize] = select_unpredictable(stays, arrow, Move::new(NONE, arrow.code()));
        places[kept] = vertex;
        kept += usize::from(stays);
        joined += u64::from(outside & !stays);
    }
    waiting.truncate(kept);
    joined
}
