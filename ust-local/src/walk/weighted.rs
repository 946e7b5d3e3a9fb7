use ust_graph::Edge;

use super::moves::{Move, Moves, Starts, half_edges};

/// A threshold in two halves, a half-edge's target, and its alias's. The half-edge is taken if a
/// fraction of 2⁶⁴ falls below the threshold. An array, unlike a struct, is allocated zeroed for free.
type Slot = [u32; 4];

/// A share that rounding alone keeps from being even counts as even, so that the tables do not
/// depend on the unit of the weights.
const EVEN: f64 = 1.0 - 1e-14;

/// The steps of any graph, by Walker's alias method.
#[derive(Debug)]
pub(super) struct Weighted {
    starts: Starts,
    slots: Vec<Slot>,
    /// Apart from the slots, since a walk does not read them.
    ids: Vec<[u32; 2]>,
}

impl Weighted {
    /// Also returns each vertex's total weight, relative to the heaviest edge.
    pub fn new(degrees: &[u32], edges: impl Iterator<Item = Edge>) -> (Self, Vec<f32>) {
        let (mut slots, mut ids) =
            (vec![[0; 4]; half_edges(degrees)], vec![[0; 2]; half_edges(degrees)]);
        let mut heaviest = 0;
        // Until its row is balanced, a slot holds its weight, its target and its id.
        let starts = Starts::fill(degrees, edges, |place, target, edge| {
            slots[place] = slot(edge.weight.to_bits(), target, edge.id as u32);
            heaviest = heaviest.max(edge.weight.to_bits());
        });
        let (mut shares, mut order) = (Vec::new(), Vec::new());
        let strengths = (0..degrees.len() as u32).map(|vertex| {
            let (slots, ids) = (&mut slots[starts.row(vertex)], &mut ids[starts.row(vertex)]);
            let largest = f64::from_bits(slots.iter().map(threshold).max().unwrap_or(0));
            shares.clear();
            shares.extend(slots.iter_mut().zip(&mut *ids).map(|(slot, ids)| {
                (*ids, slot[3]) = ([slot[3]; 2], slot[2]);
                f64::from_bits(threshold(slot)) / largest
            }));
            let total = balance(slots, ids, &mut shares, &mut order);
            (largest / f64::from_bits(heaviest) * total) as f32
        });
        let strengths = strengths.collect();
        (Self { starts, slots, ids }, strengths)
    }
}

#[inline]
fn slot(threshold: u64, own: u32, alias: u32) -> Slot {
    [threshold as u32, (threshold >> 32) as u32, own, alias]
}

#[inline]
fn threshold(slot: &Slot) -> u64 {
    u64::from(slot[0]) | u64::from(slot[1]) << 32
}

/// Fills in the aliases of a row whose slots are their own, and returns the sum of the shares.
fn balance(
    slots: &mut [Slot],
    ids: &mut [[u32; 2]],
    shares: &mut [f64],
    order: &mut Vec<u32>,
) -> f64 {
    let total: f64 = shares.iter().sum();
    // The slots with less than an even share go to the front of the order, and the others to the back.
    let (even, mut poor, mut rich) = (slots.len() as f64 / total, 0, slots.len());
    order.resize(slots.len(), 0);
    for (index, share) in shares.iter_mut().enumerate() {
        *share *= even;
        (order[poor], order[rich - 1]) = (index as u32, index as u32);
        poor += usize::from(*share < EVEN);
        rich -= usize::from(*share >= EVEN);
    }
    // A giver that falls short becomes the last of the takers, by staying where it is. What is left
    // at the end is its own alias, so its threshold does not matter.
    let mut taker = 0;
    while taker < rich && rich < slots.len() {
        let (to, from) = (order[taker] as usize, order[rich] as usize);
        let threshold = ((shares[to] * (1u64 << 63) as f64) as i64).max(0) as u64 * 2;
        (slots[to], ids[to][1]) = (slot(threshold, slots[to][2], slots[from][2]), ids[from][0]);
        shares[from] -= 1.0 - shares[to];
        rich += usize::from(shares[from] < EVEN);
        taker += 1;
    }
    total
}

impl Moves for Weighted {
    fn vertex_count(&self) -> usize {
        self.starts.vertex_count()
    }

    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> Move {
        let (place, fraction) = self.starts.draw(vertex, bits);
        let slot = &self.slots[place];
        let aliased = fraction >= threshold(slot);
        let target = std::hint::select_unpredictable(aliased, slot[3], slot[2]);
        Move::new(target, 2 * place as u32 + u32::from(aliased))
    }

    #[inline]
    fn edge(&self, code: u32) -> usize {
        self.ids.as_flattened()[code as usize] as usize
    }

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.slots[self.starts.row(vertex)].iter().map(|slot| slot[2])
    }
}
