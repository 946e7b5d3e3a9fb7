use ust_graph::Edge;

use super::moves::{Move, Moves, Starts, half_edges};

/// The steps of a graph with equal weights. A word holds a half-edge's id above its target, and
/// narrow words keep a small graph in the cache.
#[derive(Debug)]
pub(super) struct Uniform<W> {
    starts: Starts,
    words: Vec<W>,
    target_bits: u32,
}

impl<W: Copy + Default + Into<u64> + TryFrom<u64>> Uniform<W> {
    pub fn fits(vertices: usize, id_bound: usize) -> bool {
        W::try_from((id_bound as u64) << target_bits(vertices)).is_ok()
    }

    pub fn new(degrees: &[u32], edges: impl Iterator<Item = Edge>) -> Self {
        let (mut words, target_bits) =
            (vec![W::default(); half_edges(degrees)], target_bits(degrees.len()));
        let starts = Starts::fill::<2>(degrees, edges, |slot, target, edge| {
            words[slot] = W::try_from((edge.id as u64) << target_bits | u64::from(target))
                .unwrap_or_default();
        });
        Self { starts, words, target_bits }
    }

    #[inline]
    fn unpack(&self, word: W) -> Move {
        let word: u64 = word.into();
        Move::new((word & ((1 << self.target_bits) - 1)) as u32, (word >> self.target_bits) as u32)
    }
}

fn target_bits(vertices: usize) -> u32 {
    vertices.next_power_of_two().ilog2()
}

impl<W: Copy + Default + Into<u64> + TryFrom<u64>> Moves for Uniform<W> {
    fn vertex_count(&self) -> usize {
        self.starts.vertex_count()
    }

    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> Move {
        self.unpack(self.words[self.starts.draw(vertex, bits).0])
    }

    #[inline]
    fn prefetch(&self, vertex: u32) {
        self.starts.prefetch(vertex);
    }

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.words[self.starts.row(vertex)].iter().map(|&word| self.unpack(word).target())
    }
}
