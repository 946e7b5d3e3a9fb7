//! Wilson's algorithm along the arcs of a directed graph.
//!
//! Where several vertices could head the tree, a walk may also end at each, as if by an arc of weight
//! λ times its exits. That draws a forest, and one that has a single head has the right law whatever
//! λ is. So λ is halved until that happens (Propp and Wilson, 1998). The steps of a forest are
//! independent of it, so a budget on their total adds no bias.

use rand::{Rng, RngExt};
use ust_graph::Edge;

use super::moves::{Move, Moves};
use super::roots::Root;
use super::weighted::Weighted;
use super::wilson::{self, Scratch};
use crate::{NONE, Stream};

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
        wilson::erase_loops(&self.moves, &self.sinks, budget, &mut scratch, rng)?;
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
        let vertices = self.moves.vertex_count();
        let mut forest = Forest { exits: vec![Move::default(); vertices], is_settled: Vec::new() };
        let mut rate = 1.0;
        loop {
            forest.is_settled.clear();
            forest.is_settled.resize(vertices, false);
            for sink in &self.sinks {
                forest.end_at(sink.vertex as usize);
            }
            if let Some(head) = self.attempt(odds, rate, &mut forest, &mut budget, rng)? {
                let marks =
                    forest.exits.iter().map(|exit| exit.mark()).filter(|&mark| mark != NONE);
                marks.map(|mark| self.moves.edge_id(mark)).for_each(visit);
                return Some(head);
            }
            rate /= 2.0;
        }
    }

    /// The head of one forest, or none as soon as it has two. The outer option is the budget's.
    fn attempt(
        &self,
        odds: &[f64],
        rate: f64,
        forest: &mut Forest,
        budget: &mut u64,
        rng: &mut Stream,
    ) -> Option<Option<usize>> {
        let mut head = None;
        for start in 0..odds.len() {
            let mut vertex = start;
            while !forest.is_settled[vertex] {
                *budget = budget.checked_sub(1)?;
                let ending = rate * odds[vertex];
                if rng.random::<f64>() * (1.0 + ending) >= ending {
                    forest.exits[vertex] = self.moves.draw(vertex as u32, rng.next_u64());
                    vertex = forest.exits[vertex].target() as usize;
                } else if head.replace(vertex).is_none() {
                    forest.end_at(vertex);
                } else {
                    return Some(None);
                }
            }
            forest.settle_from(start);
        }
        Some(head)
    }
}

struct Forest {
    /// Each vertex's last move.
    exits: Vec<Move>,
    is_settled: Vec<bool>,
}

impl Forest {
    fn end_at(&mut self, vertex: usize) {
        (self.exits[vertex], self.is_settled[vertex]) = (Move::new(NONE, NONE), true);
    }

    fn settle_from(&mut self, mut vertex: usize) {
        while !std::mem::replace(&mut self.is_settled[vertex], true) {
            vertex = self.exits[vertex].target() as usize;
        }
    }
}
