use foldhash::HashMap;

use super::Store;
use super::repeats::{Merger, Repeat};
use crate::graph::adjacency::{HalfEdge, leading_to};
use crate::scan::Insight;
use crate::{Edge, Incidence, Seed};

/// While a file is read, this bit of an id says that the record leaves the row's vertex.
const OUTWARD: u32 = 1 << 31;

/// The edges at some of a graph's vertices: one process's part in a distributed run.
///
/// It takes 16 bytes for each end that it holds. The other vertices appear to have no edges.
#[derive(Clone, Debug)]
pub struct Share {
    rows: Vec<Vec<HalfEdge>>,
    checksum: Seed,
}

impl Share {
    /// A hash of all records of the file, held or not, by which processes can compare their input.
    pub fn checksum(&self) -> u64 {
        self.checksum.bits()
    }
}

impl Incidence for Share {
    fn vertex_count(&self) -> usize {
        self.rows.len()
    }

    fn insight(&self) -> Insight<'_> {
        Insight::OURS
    }

    fn for_each_edge_between(&self, source: usize, target: usize, visit: impl FnMut(Edge)) {
        let row = self.rows.get(source).map_or(&[][..], Vec::as_slice);
        leading_to(row, target).map(|half| half.seen_from(source)).for_each(visit);
    }

    #[inline]
    fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge)) {
        self.rows[vertex].iter().map(|half| half.seen_from(vertex)).for_each(visit);
    }
}

pub(crate) struct ShareStore<F> {
    holds: F,
    /// By vertex. A map, since a header alone may vouch for a large vertex number.
    rows: HashMap<u32, Vec<HalfEdge>>,
    checksum: Seed,
}

impl<F: Fn(usize) -> bool> ShareStore<F> {
    pub fn new(holds: F) -> Self {
        Self { holds, rows: HashMap::default(), checksum: Seed::new(0) }
    }

    pub fn finish(self, vertices: usize) -> Share {
        let mut rows = vec![Vec::new(); vertices];
        self.rows.into_iter().for_each(|(vertex, row)| rows[vertex as usize] = row);
        Share { rows, checksum: self.checksum.index(vertices as u64) }
    }
}

impl<F: Fn(usize) -> bool> Store for ShareStore<F> {
    fn push(&mut self, id: u32, [u, v]: [u32; 2], weight: f64) {
        self.checksum =
            self.checksum.index(u64::from(u) << 32 | u64::from(v)).index(weight.to_bits());
        for (vertex, target, id) in [(u, v, id | OUTWARD), (v, u, id)] {
            if u != v && weight > 0.0 && (self.holds)(vertex as usize) {
                let row = self.rows.entry(vertex).or_default();
                if row.len() == row.capacity() {
                    // Doubling would waste a third of the memory.
                    row.reserve_exact(row.len() / 8 + 4);
                }
                row.push(HalfEdge { target, id, weight });
            }
        }
    }

    fn merge(&mut self, _: usize, merger: &mut Merger) {
        let mut group = Vec::new();
        let mut kept = Vec::new();
        for (&vertex, row) in &mut self.rows {
            row.retain(|half| half.weight > 0.0);
            row.sort_unstable_by_key(|half| (half.target, half.id & !OUTWARD));
            for run in row.chunk_by(|a, b| a.target == b.target) {
                let target = run[0].target;
                let score = (merger.summed, merger.merged, merger.parallel);
                let forward = |half: &HalfEdge| (half.id & OUTWARD != 0) == (vertex < target);
                group.extend(run.iter().map(|half| Repeat {
                    id: half.id & !OUTWARD,
                    forward: forward(half),
                    weight: half.weight,
                }));
                merger.merge([vertex.min(target), vertex.max(target)], &mut group);
                kept.extend(group.drain(..).map(|Repeat { id, weight, .. }| HalfEdge {
                    target,
                    id,
                    weight,
                }));
                // Both ends merge alike, and the smaller keeps the score.
                if vertex > target {
                    (merger.summed, merger.merged, merger.parallel) = score;
                }
            }
            row.clear();
            row.append(&mut kept);
        }
    }

    fn reweigh(&mut self, change: &mut dyn FnMut(u32, &mut f64)) {
        self.rows
            .values_mut()
            .flatten()
            .for_each(|half| change(half.id & !OUTWARD, &mut half.weight));
    }
}
