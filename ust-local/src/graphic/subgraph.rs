use strongly_rayleigh::IndependentSet;
use ust_graph::sys::CompressedRows;

/// Edges whose deletion leaves every component connected: an independent set of the dual.
pub(super) struct Deletions<'m> {
    ends: &'m [[u32; 2]],
    neighbours: &'m CompressedRows<(u32, u32)>,
    is_deleted: Vec<bool>,
    /// The last side of a search that met each vertex. Each search has two new numbers for its sides.
    met_by: Vec<u64>,
    sides_used: u64,
    queues: [Vec<u32>; 2],
}

impl<'m> Deletions<'m> {
    pub fn new(
        vertices: usize,
        ends: &'m [[u32; 2]],
        neighbours: &'m CompressedRows<(u32, u32)>,
    ) -> Self {
        let is_deleted = vec![false; ends.len()];
        let met_by = vec![0; vertices];
        Self { ends, neighbours, is_deleted, met_by, sides_used: 0, queues: Default::default() }
    }

    /// Two breadth-first searches take turns, so a bridge costs only twice its smaller side.
    fn are_connected(&mut self, ends: [u32; 2]) -> bool {
        let numbers = [self.sides_used + 1, self.sides_used + 2];
        self.sides_used += 2;
        for side in 0..2 {
            self.met_by[ends[side] as usize] = numbers[side];
            self.queues[side].clear();
            self.queues[side].push(ends[side]);
        }
        for turn in 0.. {
            let side = turn % 2;
            let Some(&vertex) = self.queues[side].get(turn / 2) else { break };
            for &(neighbour, id) in self.neighbours.of(vertex as usize) {
                let met_by = &mut self.met_by[neighbour as usize];
                if self.is_deleted[id as usize] || *met_by == numbers[side] {
                    continue;
                } else if *met_by == numbers[1 - side] {
                    return true;
                }
                *met_by = numbers[side];
                self.queues[side].push(neighbour);
            }
        }
        false
    }
}

impl IndependentSet for Deletions<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let [u, v] = self.ends[element];
        self.is_deleted[element] = true;
        self.is_deleted[element] = u == v || self.are_connected([u, v]);
        self.is_deleted[element]
    }

    fn remove(&mut self, element: usize) {
        self.is_deleted[element] = false;
    }
}
