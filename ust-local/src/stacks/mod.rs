//! Wilson's algorithm with no tables, on arrows that were drawn ahead.
//!
//! Each vertex has a stack of independent random arrows, and it does not matter when they are
//! drawn. So one look at a vertex's edges can draw many, and what one tree leaves serves the next.

mod passes;
mod row;
mod sampler;

pub(crate) use self::passes::{is_dense, sample_by_passes};
pub use self::sampler::RowSampler;

/// A tree takes about two arrows from each vertex of a dense graph, so few need more than this.
const FIRST_ARROWS: usize = 24;

#[derive(Clone, Copy, Debug, Default)]
struct Arrow {
    target: u32,
    /// The edge's id, unless it is the only edge to the target and must still be looked up.
    id: Option<usize>,
}

/// The last arrow of each vertex but the root, unless the tree takes over `budget` arrows in all.
/// That total is independent of the tree, as time or the number of refills would not be.
///
/// `refill` must put some arrows on a stack that is empty.
fn erase_loops(
    stacks: &mut [Vec<Arrow>],
    root: usize,
    mut budget: u64,
    mut refill: impl FnMut(usize, &mut Vec<Arrow>),
) -> Option<Vec<Arrow>> {
    let (mut exits, mut in_tree) =
        (vec![Arrow::default(); stacks.len()], vec![false; stacks.len()]);
    in_tree[root] = true;
    for start in 0..stacks.len() {
        let mut vertex = start;
        while !in_tree[vertex] {
            budget = budget.checked_sub(1)?;
            if stacks[vertex].is_empty() {
                refill(vertex, &mut stacks[vertex]);
            }
            exits[vertex] = stacks[vertex].pop()?;
            vertex = exits[vertex].target as usize;
        }
        vertex = start;
        while !std::mem::replace(&mut in_tree[vertex], true) {
            vertex = exits[vertex].target as usize;
        }
    }
    Some(exits)
}

/// The vertex with the largest weighted degree, which walks find soonest.
fn strongest(ln_strengths: impl Iterator<Item = f64>) -> usize {
    ln_strengths.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(vertex, _)| vertex)
}
