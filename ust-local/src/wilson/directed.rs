//! Wilson's algorithm along the arcs of a directed graph.
//!
//! Where several vertices could head the tree, a walk may also end at each, as if by an arc of weight
//! λ times its exits. That draws a forest, and one that has a single head has the right law whatever
//! λ is. So λ is halved until that happens (Propp and Wilson, 1998). The steps of a forest are
//! independent of it, so a budget on their total adds no bias.

use rand::{Rng, RngExt};
use ust_graph::Edge;

use super::loop_erasure::{self, Scratch};
use super::moves::{Move, Moves};
use super::roots::Root;
use super::weighted::Weighted;
use crate::{Stream, pop_cycles};

#[derive(Debug)]
pub(crate) struct DirectedWalks {
    moves: Weighted,
    /// The vertices that have no arc.
    sinks: Vec<Root>,
}

impl DirectedWalks {
    pub fn new(vertices: usize, arcs: &[Edge]) -> Self {
        let mut degrees = vec![0; vertices];
        arcs.iter().for_each(|arc| degrees[arc.source] += 1);
        let sinks = Vec::from_iter((0..vertices).filter(|&vertex| degrees[vertex] == 0));
        // The tables need a move at every vertex, though no walk takes these.
        sinks.iter().for_each(|&sink| degrees[sink] = 1);
        let loops =
            sinks.iter().map(|&sink| Edge { id: 0, source: sink, target: sink, weight: 1.0 });
        let (moves, _) = Weighted::new::<1>(&degrees, arcs.iter().copied().chain(loops));
        let root = |sink| Root { vertex: sink as u32, reach: vertices, is_shallow: false };
        Self { moves, sinks: sinks.into_iter().map(root).collect() }
    }

    /// Visits the arcs of a forest that leads to the sinks, unless it takes over `budget` steps.
    pub fn to_sinks(&self, budget: u64, visit: impl FnMut(usize), rng: &mut Stream) -> Option<()> {
        let mut scratch = Scratch::default();
        loop_erasure::erase_loops(&self.moves, &self.sinks, budget, &mut scratch, rng)?;
        scratch.ids(&self.moves).for_each(visit);
        Some(())
    }

    /// The same for a tree that leads to a head, which is returned. `odds` holds each vertex's exits
    /// over its arcs, up to a common factor.
    pub fn to_one_head(
        &self,
        odds: &[f64],
        mut budget: u64,
        visit: impl FnMut(usize),
        rng: &mut Stream,
    ) -> Option<usize> {
        let mut is_sink = vec![false; odds.len()];
        self.sinks.iter().for_each(|sink| is_sink[sink.vertex as usize] = true);
        let mut last_moves = vec![Move::default(); odds.len()];
        let mut rate = 1.0;
        loop {
            let mut heads = Vec::new();
            let mut steps = 0;
            let next_arrow = |vertex: usize| {
                // A forest with two heads is lost, and ends at once if every vertex is a root.
                if is_sink[vertex] || heads.len() > 1 {
                    return None;
                }
                steps += 1;
                let odds_of_ending = rate * odds[vertex];
                if rng.random::<f64>() * (1.0 + odds_of_ending) < odds_of_ending {
                    heads.push(vertex);
                    return None;
                }
                last_moves[vertex] = self.moves.draw(vertex as u32, rng.next_u64());
                Some(last_moves[vertex].target() as usize)
            };
            let parents = pop_cycles(odds.len(), budget, next_arrow).ok()?;
            budget = budget.checked_sub(steps)?;
            if let [head] = heads[..] {
                let children = (0..odds.len()).filter(|&vertex| parents[vertex].is_some());
                children.map(|child| self.moves.edge_id(last_moves[child].mark())).for_each(visit);
                return Some(head);
            }
            rate /= 2.0;
        }
    }
}
