//! The traps of a stored graph, with a table of the edges that leave each.

use rand::{Rng, RngExt};
use ust_graph::Edge;
use ust_graph::sys::{CompressedRows, Linkage, memory};

use super::family::{Family, STEPS_PER_VERTEX, Trap, take_out_roots};
use super::walker::{Steps, Walker};
use crate::Stream;
use crate::wilson::moves::{Move, Moves};
use crate::wilson::weighted::Weighted;

#[derive(Debug)]
pub(crate) struct Traps {
    family: Family,
    exits: CompressedRows<Exit>,
}

/// An edge that leaves a trap.
#[derive(Clone, Copy, Debug, Default)]
struct Exit {
    inside: u32,
    step: Move,
    /// The weight of the trap's exits up to this one, over the heaviest.
    running_sum: f64,
}

/// The steps of one tree.
pub(in crate::wilson) struct FromTables<'a> {
    moves: &'a Weighted,
    exits: &'a CompressedRows<Exit>,
    rng: &'a mut Stream,
}

impl Traps {
    /// None if there is no trap, or their exits would not fit in these bytes or in memory.
    pub(in crate::wilson) fn new(
        vertices: usize,
        edges: impl Iterator<Item = Edge> + Clone,
        bytes: Option<u64>,
    ) -> Option<Self> {
        Self::with_threshold(vertices, edges, bytes, STEPS_PER_VERTEX)
    }

    pub(super) fn with_threshold(
        vertices: usize,
        edges: impl Iterator<Item = Edge> + Clone,
        bytes: Option<u64>,
        steps_per_vertex: f64,
    ) -> Option<Self> {
        let mut degrees = vec![0.0; vertices];
        edges.clone().for_each(|edge| {
            degrees[edge.source] += edge.weight;
            degrees[edge.target] += edge.weight;
        });
        let mut linkage = Linkage::new(vertices, edges.clone());
        let roots = take_out_roots(&mut linkage, &degrees);
        let (cuts, exit_counts) = cuts(&linkage, edges.clone());
        let family = Family::new(&linkage, roots, cuts, vertices, steps_per_vertex);

        let exit_count: u64 = family.traps.iter().map(|trap| exit_counts[trap.set]).sum();
        let needed = size_of::<Exit>() as u64 * exit_count;
        if family.traps.is_empty()
            || needed > bytes.unwrap_or_else(|| memory::available_for(needed))
        {
            return None;
        }
        Some(Self { exits: exits(&family.traps, &family.innermost, edges), family })
    }

    pub(in crate::wilson) fn walker<'a>(
        &'a self,
        moves: &'a Weighted,
        budget: u64,
        rng: &'a mut Stream,
    ) -> Walker<'a, FromTables<'a>> {
        Walker::new(&self.family, FromTables { moves, exits: &self.exits, rng }, budget)
    }
}

impl Steps for FromTables<'_> {
    #[inline]
    fn step(&mut self, vertex: u32) -> Move {
        self.moves.draw(vertex, self.rng.next_u64())
    }

    fn exit(&mut self, trap: u32) -> (u32, Move) {
        let exits = self.exits.of(trap as usize);
        let mark = self.rng.random::<f64>() * exits[exits.len() - 1].running_sum;
        let exit = exits[exits.partition_point(|exit| exit.running_sum <= mark)];
        (exit.inside, exit.step)
    }
}

/// The weight and the number of the edges that leave each set. Nothing is subtracted, so a thin cut keeps
/// its digits.
fn cuts(linkage: &Linkage, edges: impl Iterator<Item = Edge> + Clone) -> (Vec<f64>, Vec<u64>) {
    /// This leaves room for sums of 2³² weights, and for their products with sizes.
    const SHRINKING: f64 = 1.0 / (1u128 << 72) as f64;
    let unit =
        if edges.clone().any(|edge| edge.weight > f64::MAX * SHRINKING) { SHRINKING } else { 1.0 };
    let mut cuts = vec![0.0; linkage.parents.len()];
    let mut counts = vec![0; linkage.parents.len()];
    edges.for_each(|edge| {
        let ends = [edge.source as u32, edge.target as u32];
        for (set, _) in between(ends, |set| linkage.parents[set as usize]) {
            cuts[set as usize] += unit * edge.weight;
            counts[set as usize] += 1;
        }
    });
    (cuts, counts)
}

fn exits(
    traps: &[Trap],
    innermost: &[u32],
    edges: impl Iterator<Item = Edge> + Clone,
) -> CompressedRows<Exit> {
    let exits_along = |edge: Edge| {
        let ends = [edge.source as u32, edge.target as u32];
        let sets = ends.map(|end| innermost[end as usize]);
        between(sets, |trap| traps[trap as usize].parent).map(move |(trap, side)| {
            let step = Move::new(ends[1 - side], edge.id as u32);
            (trap as usize, Exit { inside: ends[side], step, running_sum: edge.weight })
        })
    };
    let mut exits = CompressedRows::new(traps.len(), edges.flat_map(exits_along));
    for trap in 0..traps.len() {
        let own = exits.of_mut(trap);
        let heaviest = own.iter().map(|exit| exit.running_sum).fold(0.0, f64::max);
        let mut sum = 0.0;
        for exit in own {
            sum += exit.running_sum / heaviest;
            exit.running_sum = sum;
        }
    }
    exits
}

/// Each set that holds just one of two sets, with the number of that one. Every set must come before
/// its parent, and `Linkage::TOP` is above them all.
#[inline]
fn between(
    mut sets: [u32; 2],
    parent_of: impl Fn(u32) -> u32 + Clone,
) -> impl Iterator<Item = (u32, usize)> + Clone {
    std::iter::from_fn(move || {
        if sets[0] == sets[1] {
            return None;
        }
        let side = usize::from(sets[1] < sets[0]);
        let set = sets[side];
        sets[side] = parent_of(set);
        Some((set, side))
    })
}
