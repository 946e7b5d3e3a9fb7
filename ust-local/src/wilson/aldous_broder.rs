use rand::Rng;

use super::moves::Moves;
use super::roots::Root;
use crate::Stream;
use crate::edge_set::EdgeSet;

/// Walks from each root until its component is covered, and keeps the edge of each first entry.
pub(super) fn first_entries(
    moves: &impl Moves,
    roots: &[Root],
    mut budget: u64,
    tree: &mut EdgeSet,
    rng: &mut Stream,
) -> Option<()> {
    let mut seen = vec![false; moves.vertex_count()];
    for &Root { mut vertex, reach: mut unseen, .. } in roots {
        seen[vertex as usize] = true;
        while unseen > 1 {
            budget = budget.checked_sub(1)?;
            let step = moves.draw(vertex, rng.next_u64());
            vertex = step.target();
            if !std::mem::replace(&mut seen[vertex as usize], true) {
                tree.insert(moves.edge_id(step.mark()));
                unseen -= 1;
            }
        }
    }
    Some(())
}
