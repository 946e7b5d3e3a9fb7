//! Single linkage by scales: the components of the edges above each of a falling row of weights.

use petgraph::unionfind::UnionFind;

use super::CompressedRows;
use crate::Edge;

/// The weights of one scale lie within a factor of 2 to this power. Finer scales find no better traps.
const BITS_PER_SCALE: u64 = 2;

/// One more than the largest exponent of a float.
const EXPONENTS: u64 = 1 << 11;

/// A forest of nested sets. The first sets are the single vertices, and each comes before its parent.
#[derive(Debug)]
pub struct Linkage {
    /// By set, the next above it, or [`Linkage::TOP`].
    pub parents: Vec<u32>,
    /// By set, its number of vertices.
    pub sizes: Vec<u32>,
}

impl Linkage {
    /// The parent of a whole component.
    pub const TOP: u32 = u32::MAX;

    /// It takes linear time, since the edges are sorted only by their exponents.
    pub fn new(vertices: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        let scale = |edge: &Edge| (EXPONENTS - 1 - (edge.weight.to_bits() >> 52)) / BITS_PER_SCALE;
        let ends =
            edges.map(|edge| (scale(&edge) as usize, [edge.source as u32, edge.target as u32]));
        let scales = (EXPONENTS / BITS_PER_SCALE) as usize;
        let by_scale = CompressedRows::new(scales, ends);

        let mut linkage = Self { parents: vec![Self::TOP; vertices], sizes: vec![1; vertices] };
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

    /// By set, where it starts in an order of the vertices in which each set is a range.
    pub fn starts(&self) -> Vec<u32> {
        let sets = self.sizes.len();
        let mut starts = vec![0; sets];
        // By set, and last for the whole graph, the first rank that is not yet given out.
        let mut free = vec![0; sets + 1];
        for set in (0..sets).rev() {
            let room = &mut free[sets.min(self.parents[set] as usize)];
            starts[set] = *room;
            *room += self.sizes[set];
            free[set] = starts[set];
        }
        starts
    }

    /// The vertices in that order, from the starts of the single ones.
    pub fn order(ranks: &[u32]) -> Vec<u32> {
        let mut order = vec![0; ranks.len()];
        (0..).zip(ranks).for_each(|(vertex, &rank)| order[rank as usize] = vertex);
        order
    }

    fn add_set(&mut self) -> u32 {
        self.parents.push(Self::TOP);
        self.sizes.push(0);
        self.parents.len() as u32 - 1
    }

    fn adopt(&mut self, whole: u32, part: u32) {
        if std::mem::replace(&mut self.parents[part as usize], whole) == Self::TOP {
            self.sizes[whole as usize] += self.sizes[part as usize];
        }
    }
}
