//! Which of the sets of single linkage are traps.

use std::ops::Range;

use ust_graph::sys::Linkage;

use crate::NONE;

/// A set is a trap if a visit takes this many steps for each of its vertices. A move takes about two.
pub(super) const STEPS_PER_VERTEX: f64 = 4.0;

/// A nested family of traps, each before its parent.
#[derive(Clone, Debug)]
pub(super) struct Family {
    /// A vertex of each component. No trap holds one.
    pub roots: Vec<u32>,
    /// The smallest trap that holds each vertex.
    pub innermost: Vec<u32>,
    pub traps: Vec<Trap>,
    /// Each vertex's weighted degree, in the unit of the cuts.
    pub degrees: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Trap {
    pub parent: u32,
    /// Its number among the sets of single linkage.
    pub set: usize,
    /// The weight of the edges that leave it.
    pub cut: f64,
    /// Its place and those of the traps inside it, in an order in which those follow it.
    ranks: Range<u32>,
}

impl Family {
    /// From the linkage and the roots of [`take_out_roots`], and the weight that leaves each set. That may be rough.
    pub fn new(
        linkage: &Linkage,
        roots: Vec<u32>,
        mut cuts: Vec<f64>,
        vertices: usize,
        steps_per_vertex: f64,
    ) -> Self {
        let is_trap = choose(linkage, &cuts, vertices, steps_per_vertex);
        let trap_sets = Vec::from_iter((0..cuts.len()).filter(|&set| is_trap[set]));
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
        let trap =
            |&set: &usize| Trap { parent: above(&around, set), set, cut: cuts[set], ranks: 0..1 };
        let mut traps = Vec::from_iter(trap_sets.iter().map(trap));
        rank(&mut traps);
        around.truncate(vertices);
        cuts.truncate(vertices);
        Self { roots, innermost: around, traps, degrees: cuts }
    }

    #[inline]
    pub fn holds(&self, trap: u32, vertex: u32) -> bool {
        let own = self.traps.get(self.innermost[vertex as usize] as usize);
        own.is_some_and(|own| self.traps[trap as usize].ranks.contains(&own.ranks.start))
    }
}

/// Finds a root in each component, by going down into the largest part each time, or of single vertices
/// the strongest. The sets that hold a root lose their parts and their size, since they can be no traps.
pub(super) fn take_out_roots(linkage: &mut Linkage, degrees: &[f64]) -> Vec<u32> {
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
        if holds_root[set] && set >= degrees.len() {
            sizes[set] = 0;
        }
    }
    (0..degrees.len() as u32).filter(|&vertex| holds_root[vertex as usize]).collect()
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
