//! Which of the sets of single linkage are traps, and the edges that leave them.

use std::ops::Range;

use rand::RngExt;
use ust_graph::Edge;
use ust_graph::sys::{CompressedRows, memory};

use crate::wilson::moves::Move;
use crate::{NONE, Stream};
use ust_graph::sys::Linkage;

/// A set is a trap if a visit takes this many steps for each of its vertices. A move takes about two.
pub(super) const STEPS_PER_VERTEX: f64 = 4.0;

/// A nested family of traps, each before its parent.
#[derive(Debug)]
pub(crate) struct Traps {
    /// A vertex of each component. No trap holds one.
    pub(super) roots: Vec<u32>,
    /// The smallest trap that holds each vertex.
    pub(super) innermost: Vec<u32>,
    pub(super) traps: Vec<Trap>,
    /// Each vertex's weighted degree, in the unit of the cuts.
    pub(super) degrees: Vec<f64>,
    exits: CompressedRows<Exit>,
}

#[derive(Debug)]
pub(super) struct Trap {
    pub parent: u32,
    /// The weight of the edges that leave it.
    pub cut: f64,
    /// Its place and those of the traps inside it, in an order in which those follow it.
    ranks: Range<u32>,
}

/// An edge that leaves a trap.
#[derive(Clone, Copy, Debug, Default)]
struct Exit {
    inside: u32,
    step: Move,
    /// The weight of the trap's exits up to this one, over the heaviest.
    running_sum: f64,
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
        let mut linkage = Linkage::new(vertices, edges.clone());
        let roots = take_out_roots(&mut linkage, vertices, edges.clone());
        let (mut cuts, exit_counts) = cuts(&linkage, edges.clone());
        let is_trap = choose(&linkage, &cuts, vertices, steps_per_vertex);

        let trap_sets = Vec::from_iter((0..cuts.len()).filter(|&set| is_trap[set]));
        let needed =
            size_of::<Exit>() as u64 * trap_sets.iter().map(|&set| exit_counts[set]).sum::<u64>();
        if trap_sets.is_empty() || needed > bytes.unwrap_or_else(|| memory::available_for(needed)) {
            return None;
        }
        // The smallest trap that holds each set, itself included.
        let mut around = vec![NONE; cuts.len()];
        let mut number = trap_sets.len() as u32;
        let above = |around: &[u32], set: usize| {
            around.get(linkage.parents[set] as usize).copied().unwrap_or(NONE)
        };
        for set in (0..cuts.len()).rev() {
            number -= u32::from(is_trap[set]);
            around[set] = if is_trap[set] { number } else { above(&around, set) };
        }
        let trap = |&set: &usize| Trap { parent: above(&around, set), cut: cuts[set], ranks: 0..1 };
        let mut traps = Vec::from_iter(trap_sets.iter().map(trap));
        rank(&mut traps);
        around.truncate(vertices);
        cuts.truncate(vertices);
        let exits = exits(&traps, &around, edges);
        Some(Self { roots, innermost: around, traps, degrees: cuts, exits })
    }

    #[inline]
    pub(super) fn holds(&self, trap: u32, vertex: u32) -> bool {
        let own = self.traps.get(self.innermost[vertex as usize] as usize);
        own.is_some_and(|own| self.traps[trap as usize].ranks.contains(&own.ranks.start))
    }

    /// An edge that leaves the trap, in proportion to its weight: its end inside, and the step along it.
    pub(super) fn draw_exit(&self, trap: u32, rng: &mut Stream) -> (u32, Move) {
        let exits = self.exits.of(trap as usize);
        let mark = rng.random::<f64>() * exits[exits.len() - 1].running_sum;
        let exit = exits[exits.partition_point(|exit| exit.running_sum <= mark)];
        (exit.inside, exit.step)
    }
}

/// Finds a root in each component, by going down into the largest part each time, or of single vertices
/// the strongest. The sets that hold a root lose their parts, since they can be no traps.
fn take_out_roots(
    linkage: &mut Linkage,
    vertices: usize,
    edges: impl Iterator<Item = Edge> + Clone,
) -> Vec<u32> {
    let mut degrees = vec![0.0; vertices];
    edges.for_each(|edge| {
        degrees[edge.source] += edge.weight;
        degrees[edge.target] += edge.weight;
    });
    let Linkage { parents, sizes } = linkage;
    let merit = |set: usize| (sizes[set], degrees.get(set).copied().unwrap_or(0.0));
    let mut largest_parts = vec![NONE; parents.len()];
    for (set, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
        let largest = &mut largest_parts[parent as usize];
        if *largest == NONE || merit(set) > merit(*largest as usize) {
            *largest = set as u32;
        }
    }
    let mut holds_root = vec![false; parents.len()];
    for set in (0..parents.len()).rev() {
        let parent = parents[set] as usize;
        let is_top = parents[set] == NONE;
        holds_root[set] = is_top || holds_root[parent] && largest_parts[parent] == set as u32;
        if !is_top && holds_root[parent] {
            parents[set] = NONE;
        }
    }
    (0..vertices as u32).filter(|&vertex| holds_root[vertex as usize]).collect()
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

/// A visit to a set takes about its volume over its cut. A trap inside it counts as if each entry took a
/// step for each of that trap's vertices.
fn choose(linkage: &Linkage, cuts: &[f64], vertices: usize, steps_per_vertex: f64) -> Vec<bool> {
    let mut volumes = vec![0.0; cuts.len()];
    volumes[..vertices].copy_from_slice(&cuts[..vertices]);
    let mut is_trap = vec![false; cuts.len()];
    for set in 0..cuts.len() {
        let volume_as_trap = f64::from(linkage.sizes[set]) * cuts[set];
        is_trap[set] = set >= vertices && volumes[set] > steps_per_vertex * volume_as_trap;
        let volume = if is_trap[set] { volume_as_trap } else { volumes[set] };
        if let Some(of_parent) = volumes.get_mut(linkage.parents[set] as usize) {
            *of_parent += volume;
        }
    }
    is_trap
}

/// Turns the ranges, which start as `0..1`, into those of a preorder.
fn rank(traps: &mut [Trap]) {
    for trap in 0..traps.len() {
        let count = traps[trap].ranks.end;
        if let Some(parent) = traps.get_mut(traps[trap].parent as usize) {
            parent.ranks.end += count;
        }
    }
    // The next free rank within each trap, and last of all outside them.
    let mut next = vec![0; traps.len() + 1];
    for trap in (0..traps.len()).rev() {
        let free = &mut next[traps.len().min(traps[trap].parent as usize)];
        traps[trap].ranks = *free..*free + traps[trap].ranks.end;
        *free = traps[trap].ranks.end;
        next[trap] = traps[trap].ranks.start + 1;
    }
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
/// its parent, and `NONE` is above them all.
#[inline]
pub(super) fn between(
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
