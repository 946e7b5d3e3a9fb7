use std::ops::Range;

use ust_graph::Edge;
use ust_graph::sys::table_of;

/// One step of a walk: where it leads, and the mark by which its table knows its edge.
/// It is one word, since a processor stalls on loading what it has just stored in halves.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Move(u64);

impl Move {
    #[inline]
    pub fn new(target: u32, mark: u32) -> Self {
        Self(u64::from(mark) << 32 | u64::from(target))
    }

    #[inline]
    pub fn target(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn mark(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// Tables from which a step is drawn in constant time. Every vertex has an edge.
pub(super) trait Moves {
    fn vertex_count(&self) -> usize;

    /// A step from `vertex`, in proportion to the weights, out of 64 uniform bits.
    fn draw(&self, vertex: u32, bits: u64) -> Move;

    fn edge_id(&self, mark: u32) -> usize;

    /// Asks for what a draw from this vertex reads first.
    fn prefetch(&self, vertex: u32);

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32>;
}

/// Where each vertex's half-edges start. Unlike `CompressedRows` it has 32-bit offsets and serves
/// several arrays, since a step's time is set by how much of the tables stays in the cache.
#[derive(Debug)]
pub(super) struct Starts(Vec<u32>);

/// The half-edges that are placed together.
const BURST: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct HalfEdge {
    /// Its place in the table. Until that is known, its vertex.
    pub slot: usize,
    /// Marked by the id of its edge.
    pub step: Move,
    pub weight: f64,
}

#[inline]
fn flush(pending: &mut Vec<HalfEdge>, starts: &mut [u32], mut place: impl FnMut(&[HalfEdge])) {
    for half in pending.iter_mut() {
        let next_free = &mut starts[half.slot + 1];
        half.slot = *next_free as usize;
        *next_free += 1;
    }
    place(pending);
    pending.clear();
}

impl Starts {
    /// Lays out the rows, and gives `place` the half-edges in bursts. An edge has two
    /// `HALVES`, and an arc has one, at its source.
    pub fn fill<const HALVES: usize>(
        degrees: &[u32],
        edges: impl Iterator<Item = Edge>,
        mut place: impl FnMut(&[HalfEdge]),
    ) -> Self {
        let mut starts = table_of(0, degrees.len() + 1);
        (1..degrees.len())
            .for_each(|vertex| starts[vertex + 1] = starts[vertex] + degrees[vertex - 1]);
        // Each slot is a miss of the cache. Finding many before writing any lets those overlap.
        let mut pending = Vec::with_capacity(BURST + HALVES);
        edges.for_each(|edge| {
            for &(from, to) in &[(edge.source, edge.target), (edge.target, edge.source)][..HALVES] {
                let step = Move::new(to as u32, edge.id as u32);
                pending.push(HalfEdge { slot: from, step, weight: edge.weight });
            }
            if pending.len() >= BURST {
                flush(&mut pending, &mut starts, &mut place);
            }
        });
        flush(&mut pending, &mut starts, &mut place);
        Self(starts)
    }

    pub fn vertex_count(&self) -> usize {
        self.0.len() - 1
    }

    #[inline]
    pub fn row(&self, vertex: u32) -> Range<usize> {
        let ends = &self.0[vertex as usize..vertex as usize + 2];
        ends[0] as usize..ends[1] as usize
    }

    #[inline]
    pub fn prefetch(&self, vertex: u32) {
        ust_graph::sys::prefetch(&self.0, vertex as usize);
    }

    /// A uniform slot of the row, and the bits that are left over, as a uniform fraction.
    #[inline]
    pub fn draw(&self, vertex: u32, bits: u64) -> (usize, u64) {
        let row = self.row(vertex);
        let product = u128::from(bits) * (row.end - row.start) as u128;
        (row.start + (product >> 64) as usize, product as u64)
    }
}

pub(super) fn half_edges(degrees: &[u32]) -> usize {
    degrees.iter().map(|&degree| degree as usize).sum()
}
