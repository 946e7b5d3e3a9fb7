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
    // A generator of its own stays in registers.
    let (vertices, mut rng) = (moves.vertex_count() as u32, Stream::from_rng(stream));
    // Each vertex's next arrow is drawn a visit ahead, so that no step waits for the tables. A
    // vertex of the tree has no target, and the code of its edge.
    let mut next = Vec::from_iter((0..vertices).map(|vertex| moves.draw(vertex, rng.next_u64())));
    roots.iter().for_each(|root| next[root.vertex as usize] = Move { target: NONE, code: NONE });
    let (mut exits, mut waiting) = (vec![Move::default(); next.len()], Vec::from_iter(0..vertices));
    while !waiting.is_empty() {
        let walks = waiting.len() / 4 + 1;
        for &start in &waiting[..walks] {
            let mut vertex = start as usize;
            while next[vertex].target != NONE {
                budget = budget.checked_sub(1)?;
                let exit =
                    std::mem::replace(&mut next[vertex], moves.draw(vertex as u32, rng.next_u64()));
                exits[vertex] = exit;
                vertex = exit.target as usize;
            }
            // The last exit from each vertex is the path with its loops erased.
            let end = std::mem::replace(&mut vertex, start as usize);
            while vertex != end {
                next[vertex] = Move { target: NONE, code: exits[vertex].code };
                vertex = exits[vertex].target as usize;
            }
        }
        budget = budget.checked_sub(sweep(&mut waiting, walks, &mut next))?;
    }
    next.iter()
        .filter(|exit| exit.code != NONE)
        .for_each(|exit| tree.insert(moves.edge(exit.code)));
    Some(())
}

/// Makes the walks of one step, without branches, and keeps only the vertices still outside the
/// tree. Returns the number of those walks.
fn sweep(waiting: &mut Vec<u32>, from: usize, next: &mut [Move]) -> u64 {
    let (mut kept, mut joined) = (0, 0);
    for place in from..waiting.len() {
        let (vertex, target) = (waiting[place], next[waiting[place] as usize].target);
        let outside = target != NONE;
        let stays = next[select_unpredictable(outside, target, vertex) as usize].target != NONE;
        next[vertex as usize].target = select_unpredictable(stays, target, NONE);
        waiting[kept] = vertex;
        kept += usize::from(stays);
        joined += u64::from(outside & !stays);
    }
    waiting.truncate(kept);
    joined
}
