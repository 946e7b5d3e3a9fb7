use super::Store;
use super::repeats::{Merger, Repeat};
use crate::Graph;
use crate::sys::CompressedRows;

/// Every record. One that is merged away keeps its place with weight zero, so ids stay positions.
#[derive(Default)]
pub(crate) struct GraphStore {
    ends: Vec<[u32; 2]>,
    weights: Vec<f64>,
    weighs_loops: bool,
}

impl GraphStore {
    pub fn new(weighs_loops: bool) -> Self {
        Self { weighs_loops, ..Self::default() }
    }

    pub fn finish(self, vertices: usize) -> Graph {
        Graph::from_valid(vertices, self.ends, self.weights)
    }

    /// The ids of the edges, by their smaller ends.
    fn by_low_end(&self, vertices: usize) -> CompressedRows<u32> {
        let records = self.ends.iter().zip(&self.weights).zip(0..);
        let edges = records.filter(|&((&[u, v], &weight), _)| u != v && weight > 0.0);
        CompressedRows::new(vertices, edges.map(|((&[u, v], _), id)| (u.min(v) as usize, id)))
    }
}

impl Store for GraphStore {
    #[inline]
    fn push(&mut self, _: u32, ends: [u32; 2], weight: f64) {
        self.ends.push(ends);
        self.weights.push(weight);
    }

    fn merge(&mut self, vertices: usize, merger: &mut Merger) {
        let by_low_end = self.by_low_end(vertices);
        let mut row = Vec::new();
        let mut group = Vec::new();
        for low in 0..vertices as u32 {
            // A key is the larger end above the id, so sorting brings the repeats of a pair together.
            let ids = by_low_end.of(low as usize);
            row.clear();
            row.extend(
                ids.iter()
                    .map(|&id| (self.ends[id as usize], id))
                    .map(|([u, v], id)| u64::from(u.max(v)) << 32 | u64::from(id)),
            );
            row.sort_unstable();
            for run in row.chunk_by(|a, b| a >> 32 == b >> 32) {
                let first = run[0] as u32;
                let high = (run[0] >> 32) as u32;
                // A lone record matters only as the first without an opposite.
                if run.len() == 1 && merger.one_way.is_some_and(|(id, _)| id < first) {
                    continue;
                }
                group.extend(run.iter().map(|&key| {
                    let id = key as u32 as usize;
                    Repeat {
                        id: id as u32,
                        forward: self.ends[id][0] == low,
                        weight: std::mem::take(&mut self.weights[id]),
                    }
                }));
                merger.merge([low, high], &mut group);
                // Parallel edges all point one way, so that they read back as they are.
                for Repeat { id, weight, .. } in group.drain(..) {
                    self.weights[id as usize] = weight;
                    if !merger.as_arcs {
                        self.ends[id as usize] = self.ends[first as usize];
                    }
                }
            }
        }
    }

    fn reweigh(&mut self, change: &mut dyn FnMut(u32, &mut f64)) {
        let records = self.ends.iter().zip(&mut self.weights).zip(0..);
        records
            .filter(|(([u, v], weight), _)| (u != v || self.weighs_loops) && **weight > 0.0)
            .for_each(|((_, weight), id)| change(id, weight));
    }
}
