//! Single linkage by scales: the components of the edges above each of a falling row of weights.

use ust_graph::Edge;
use ust_graph::petgraph::unionfind::UnionFind;
use ust_graph::sys::CompressedRows;

use crate::NONE;

/// The weights of one scale lie within a factor of 2 to this power. Finer scales find no better traps.
const BITS_PER_SCALE: u64 = 2;

/// One more than the largest exponent of a float.
const EXPONENTS: u64 = 1 << 11;

/// A forest of nested sets. The first sets are the single vertices, and each comes before its parent.
pub(super) struct Linkage {
    pub parents: Vec<u32>,
    pub sizes: Vec<u32>,
}

impl Linkage {
    /// It takes linear time, since the edges are sorted only by their exponents.
    pub fn new(vertices: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        let scale = |edge: &Edge| (EXPONENTS - 1 - (edge.weight.to_bits() >> 52)) / BITS_PER_SCALE;
        let ends =
            edges.map(|edge| (scale(&edge) as usize, [edge.source as u32, edge.target as u32]));
        let scales = (EXPONENTS / BITS_PER_SCALE) as usize;
        let by_scale = CompressedRows::new(scales, ends);

        let mut linkage = Self { parents: vec![NONE; vertices], sizes: vec![1; vertices] };
        let mut components = UnionFind::<u32>::new(vertices);
        // The set of each component's leader, as it was before the present scale.
        let mut sets = Vec::from_iter(0..vertices as u32);
        let mut joined = Vec::new();
        for scale in 0..scales {
            for ends in by_scale.of(scale) {
                let leaders = ends.map(|end| components.find_mut(end));
                if components.union(leaders[0], leaders[1]) {
                    joined.extend(leaders.map(|leader| (leader, sets[leader as usize])));
                }
            }
            let first_new = linkage.parents.len() as u32;
            for (old_leader, part) in joined.drain(..) {
                let whole = &mut sets[components.find_mut(old_leader) as usize];
                if *whole < first_new {
                    *whole = linkage.add_set();
                }
                linkage.adopt(*whole, part);
            }
        }
        linkage
    }

    fn add_set(&mut self) -> u32 {
        self.parents.push(NONE);
        self.sizes.push(0);
        self.parents.len() as u32 - 1
    }

    fn adopt(&mut self, whole: u32, part: u32) {
        if std::mem::replace(&mut self.parents[part as usize], whole) == NONE {
            self.sizes[whole as usize] += self.sizes[part as usize];
        }
    }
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
