use std::ops::Range;

use ust_graph::Edge;

/// One step of a walk: where it leads, and a code from which its edge can be found later.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Move {
    pub target: u32,
    pub code: u32,
}

/// Tables from which a step is drawn in constant time. Every vertex has an edge.
pub(super) trait Moves {
    fn vertex_count(&self) -> usize;

    /// A step from `vertex`, in proportion to the weights, out of 64 uniform bits.
    fn draw(&self, vertex: u32, bits: u64) -> Move;

    fn edge(&self, code: u32) -> usize;

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32>;
}

/// Where each vertex's half-edges start.
#[derive(Debug)]
struct Starts(Vec<u32>);

impl Starts {
    /// Lays out the rows, and calls `place(slot, target, edge)` for each half-edge.
    fn fill(
        degrees: &[u32],
        edges: impl Iterator<Item = Edge>,
        mut place: impl FnMut(usize, u32, Edge),
    ) -> Self {
        let mut starts = vec![0; degrees.len() + 1];
        (1..degrees.len())
            .for_each(|vertex| starts[vertex + 1] = starts[vertex] + degrees[vertex - 1]);
        edges.for_each(|edge| {
            for (from, to) in [(edge.source, edge.target), (edge.target, edge.source)] {
                place(starts[from + 1] as usize, to as u32, edge);
                starts[from + 1] += 1;
            }
        });
        Self(starts)
    }

    #[inline]
    fn row(&self, vertex: u32) -> Range<usize> {
        let ends = &self.0[vertex as usize..vertex as usize + 2];
        ends[0] as usize..ends[1] as usize
    }

    /// A uniform slot of the row, and the bits that are left over, as a uniform fraction.
    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> (usize, u64) {
        let row = self.row(vertex);
        let product = u128::from(bits) * (row.end - row.start) as u128;
        (row.start + (product >> 64) as usize, product as u64)
    }
}

fn half_edges(degrees: &[u32]) -> usize {
    degrees.iter().map(|&degree| degree as usize).sum()
}

/// The steps of a graph with equal weights.
#[derive(Debug)]
pub(super) struct Uniform {
    starts: Starts,
    targets: Vec<u32>,
    ids: Vec<u32>,
}

impl Uniform {
    pub fn new(degrees: &[u32], edges: impl Iterator<Item = Edge>) -> Self {
        let (mut targets, mut ids) = (vec![0; half_edges(degrees)], vec![0; half_edges(degrees)]);
        let starts = Starts::fill(degrees, edges, |slot, target, edge| {
            (targets[slot], ids[slot]) = (target, edge.id as u32)
        });
        Self { starts, targets, ids }
    }
}

impl Moves for Uniform {
    fn vertex_count(&self) -> usize {
        self.starts.0.len() - 1
    }

    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> Move {
        let (slot, _) = self.starts.draw(vertex, bits);
        Move { target: self.targets[slot], code: slot as u32 }
    }

    #[inline]
    fn edge(&self, code: u32) -> usize {
        self.ids[code as usize] as usize
    }

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.targets[self.starts.row(vertex)].iter().copied()
    }
}

/// The steps of any graph, by Walker's alias method.
#[derive(Debug)]
pub(super) struct Weighted {
    starts: Starts,
    slots: Vec<Slot>,
    /// Apart from the slots, since a walk does not read them.
    ids: Vec<[u32; 2]>,
}

/// A half-edge, which is taken if a fraction of 2⁶⁴ falls below `threshold`, and its alias.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    threshold: u64,
    targets: [u32; 2],
}

impl Weighted {
    /// Also returns each vertex's total weight, relative to the heaviest edge.
    pub fn new(degrees: &[u32], edges: impl Iterator<Item = Edge>) -> (Self, Vec<f32>) {
        let (mut slots, mut ids) =
            (vec![Slot::default(); half_edges(degrees)], vec![[0; 2]; half_edges(degrees)]);
        let mut heaviest = 0.0_f64;
        let starts = Starts::fill(degrees, edges, |slot, target, edge| {
            // Until its row is balanced, a slot holds its weight.
            slots[slot] = Slot { threshold: edge.weight.to_bits(), targets: [target; 2] };
            ids[slot] = [edge.id as u32; 2];
            heaviest = heaviest.max(edge.weight);
        });
        let mut scratch = Balance::default();
        let strengths = (0..degrees.len() as u32).map(|vertex| {
            let (largest, total) =
                scratch.balance(&mut slots[starts.row(vertex)], &mut ids[starts.row(vertex)]);
            (largest / heaviest * total) as f32
        });
        let strengths = strengths.collect();
        (Self { starts, slots, ids }, strengths)
    }
}

#[derive(Default)]
struct Balance {
    shares: Vec<f64>,
    /// The slots with less than an even share, from the front, and the others from the back.
    order: Vec<u32>,
}

impl Balance {
    /// A share that rounding alone keeps from being even counts as even, so that the tables do not
    /// depend on the unit of the weights.
    const EVEN: f64 = 1.0 - 1e-14;

    /// Fills in a row's aliases. Returns its largest weight, and its total in units of that.
    fn balance(&mut self, slots: &mut [Slot], ids: &mut [[u32; 2]]) -> (f64, f64) {
        let Self { shares, order } = self;
        let largest = f64::from_bits(slots.iter().map(|slot| slot.threshold).max().unwrap_or(0));
        shares.clear();
        shares.extend(slots.iter().map(|slot| f64::from_bits(slot.threshold) / largest));
        let total: f64 = shares.iter().sum();
        let (even, mut poor, mut rich) = (slots.len() as f64 / total, 0, slots.len());
        order.resize(slots.len(), 0);
        for (index, share) in shares.iter_mut().enumerate() {
            *share *= even;
            (order[poor], order[rich - 1]) = (index as u32, index as u32);
            poor += usize::from(*share < Self::EVEN);
            rich -= usize::from(*share >= Self::EVEN);
        }
        // A giver that falls short becomes the last of the takers, by staying where it is. What is
        // left at the end is its own alias, so its threshold does not matter.
        let mut taker = 0;
        while taker < rich && rich < slots.len() {
            let (to, from) = (order[taker] as usize, order[rich] as usize);
            slots[to].threshold = ((shares[to] * (1u64 << 63) as f64) as i64).max(0) as u64 * 2;
            (slots[to].targets[1], ids[to][1]) = (slots[from].targets[0], ids[from][0]);
            shares[from] -= 1.0 - shares[to];
            rich += usize::from(shares[from] < Self::EVEN);
            taker += 1;
        }
        (largest, total)
    }
}

impl Moves for Weighted {
    fn vertex_count(&self) -> usize {
        self.starts.0.len() - 1
    }

    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> Move {
        let (index, fraction) = self.starts.draw(vertex, bits);
        let Slot { threshold, targets: [own, alias] } = self.slots[index];
        let aliased = fraction >= threshold;
        Move {
            target: std::hint::select_unpredictable(aliased, alias, own),
            code: 2 * index as u32 + u32::from(aliased),
        }
    }

    #[inline]
    fn edge(&self, code: u32) -> usize {
        self.ids.as_flattened()[code as usize] as usize
    }

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.slots[self.starts.row(vertex)].iter().map(|slot| slot.targets[0])
    }
}
