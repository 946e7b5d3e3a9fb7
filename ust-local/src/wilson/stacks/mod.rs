//! Wilson's algorithm with no tables, on arrows that were drawn ahead.
//!
//! Each vertex has a stack of independent random arrows, and it does not matter when they are
//! drawn. So one look at a vertex's edges can draw many, and what one tree leaves serves the next.

mod passes;
mod popping;
mod sampler;

use rand::Rng;
use ust_graph::scan::Look;

pub(crate) use self::passes::{is_dense, sample_by_passes};
pub use self::popping::pop_cycles;
pub use self::sampler::RowSampler;

/// A tree takes about two arrows from each vertex of a dense graph, so few need more than this.
const FIRST_ARROWS: usize = 24;

#[derive(Clone, Copy, Debug, Default)]
struct Arrow {
    target: u32,
    /// The edge's id, unless it is the only edge to the target and must still be looked up.
    id: usize,
}

impl Arrow {
    /// In place of an id. An `Option` would make an arrow half as large again.
    const UNKNOWN: usize = usize::MAX;

    fn new(target: usize, id: Option<usize>) -> Self {
        Self { target: target as u32, id: id.unwrap_or(Self::UNKNOWN) }
    }

    fn id(self) -> Option<usize> {
        Some(self.id).filter(|&id| id != Self::UNKNOWN)
    }
}

/// The last arrow of each vertex but the root, unless the tree takes over `budget` arrows in all.
/// That total is independent of the tree, as time or the number of refills would not be.
///
/// `refill` must put some arrows on a stack that is empty.
fn erase_loops(
    stacks: &mut [Vec<Arrow>],
    root: usize,
    budget: u64,
    mut refill: impl FnMut(usize, &mut Vec<Arrow>),
) -> Option<Vec<Arrow>> {
    let vertices = stacks.len();
    let mut exits = vec![Arrow::default(); vertices];
    let next_arrow = |vertex: usize| {
        if vertex == root {
            return None;
        } else if stacks[vertex].is_empty() {
            refill(vertex, &mut stacks[vertex]);
        }
        exits[vertex] = stacks[vertex].pop()?;
        Some(exits[vertex].target as usize)
    };
    let parents = pop_cycles(vertices, budget, next_arrow).ok()?;
    // A vertex with no edges has no arrows, and is a second root.
    (parents.iter().flatten().count() + 1 == vertices).then_some(exits)
}

/// Puts this many independent arrows on a stack, or none if the vertex has no edge.
fn draw_arrows(look: &Look<'_>, count: usize, stack: &mut Vec<Arrow>, rng: &mut impl Rng) {
    stack.reserve_exact(count);
    let arrows = (0..count).filter_map(|_| look.draw(rng));
    stack.extend(arrows.map(|(target, id)| Arrow::new(target, id)));
}

/// The vertex with the largest weighted degree, which walks find soonest.
fn strongest(ln_strengths: impl Iterator<Item = f64>) -> usize {
    ln_strengths.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(vertex, _)| vertex)
}
