use ust_graph::Edge;
use ust_graph::sys::{prefetch, table_of};

use super::moves::{Move, Moves, Starts, half_edges};

/// The steps of a graph with equal weights. A walk reads only the targets, so they lie apart from
/// the ids, and narrow ones keep a small graph in the cache. A move is marked by its slot.
#[derive(Debug)]
pub(super) struct Uniform<T> {
    starts: Starts,
    targets: Vec<T>,
    ids: Vec<u32>,
}

impl<T: Copy + Default + Into<u32> + TryFrom<u32>> Uniform<T> {
    pub fn fits(vertices: usize) -> bool {
        T::try_from(vertices as u32).is_ok()
    }

    pub fn new(degrees: &[u32], edges: impl Iterator<Item = Edge>) -> Self {
        let slots = half_edges(degrees);
        let mut targets = table_of(T::default(), slots);
        let mut ids = table_of(0, slots);
        let starts = Starts::fill::<2>(degrees, edges, |burst| {
            for half in burst {
                prefetch(&targets, half.slot);
                prefetch(&ids, half.slot);
            }
            for half in burst {
                targets[half.slot] = T::try_from(half.step.target()).unwrap_or_default();
                ids[half.slot] = half.step.mark();
            }
        });
        Self { starts, targets, ids }
    }
}

impl<T: Copy + Into<u32>> Moves for Uniform<T> {
    fn vertex_count(&self) -> usize {
        self.starts.vertex_count()
    }

    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> Move {
        let slot = self.starts.draw(vertex, bits).0;
        Move::new(self.targets[slot].into(), slot as u32)
    }

    #[inline]
    fn edge_id(&self, mark: u32) -> usize {
        self.ids[mark as usize] as usize
    }

    #[inline]
    fn prefetch(&self, vertex: u32) {
        self.starts.prefetch(vertex);
    }

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.targets[self.starts.row(vertex)].iter().map(|&target| target.into())
    }
}
