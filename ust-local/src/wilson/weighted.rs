use std::hint::select_unpredictable;

use ust_graph::Edge;
use ust_graph::sys::{prefetch, table_of};

use super::moves::{Move, Moves, Starts, half_edges};

/// A share that rounding alone keeps from being even counts as even, so that the tables do not
/// depend on the unit of the weights.
const EVEN: f64 = 1.0 - 1e-14;

/// The steps of any graph, by Walker's alias method: a uniform slot, and then one of its two moves.
#[derive(Debug)]
pub(super) struct Weighted {
    starts: Starts,
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    /// The mass of its own move. Once the row is balanced, a slot holds 1 in all.
    mass: f64,
    own: Move,
    /// The move that has the rest of the slot.
    alias: Move,
}

impl Weighted {
    /// Also returns each vertex's total weight, relative to the heaviest edge. `HALVES` is as for
    /// [`Starts::fill`].
    pub fn new<const HALVES: usize>(
        degrees: &[u32],
        edges: impl Iterator<Item = Edge>,
    ) -> (Self, Vec<f32>) {
        let mut slots = table_of(Slot::default(), half_edges(degrees));
        let mut heaviest = 0.0f64;
        let starts = Starts::fill::<HALVES>(degrees, edges, |burst| {
            burst.iter().for_each(|half| prefetch(&slots, half.slot));
            for half in burst {
                slots[half.slot] = Slot { mass: half.weight, own: half.step, alias: half.step };
                heaviest = heaviest.max(half.weight);
            }
        });
        let mut strengths = Vec::with_capacity(degrees.len());
        let mut order = Vec::new();
        for vertex in 0..degrees.len() as u32 {
            let row = &mut slots[starts.row(vertex)];
            let (largest, total) = normalise(row);
            strengths.push((largest / heaviest * total) as f32);
            balance(row, &mut order);
        }
        (Self { starts, slots }, strengths)
    }
}

/// Makes the mean mass 1. Returns the largest weight, and the total as a multiple of it, which
/// cannot overflow.
fn normalise(row: &mut [Slot]) -> (f64, f64) {
    let largest = row.iter().map(|slot| slot.mass).fold(0.0, f64::max);
    let mut total = 0.0;
    for slot in row.iter_mut() {
        slot.mass /= largest;
        total += slot.mass;
    }
    let even = row.len() as f64 / total;
    row.iter_mut().for_each(|slot| slot.mass *= even);
    (largest, total)
}

/// Fills up each slot that holds less than 1 from one that holds more.
fn balance(row: &mut [Slot], order: &mut Vec<u32>) {
    // The takers go to the front of the order and the givers to the back, with no branch.
    let mut takers = 0;
    let mut giver = row.len();
    order.resize(row.len(), 0);
    for (place, slot) in (0..).zip(row.iter()) {
        (order[takers], order[giver - 1]) = (place, place);
        takers += usize::from(slot.mass < EVEN);
        giver -= usize::from(slot.mass >= EVEN);
    }
    // A giver that falls short becomes the last of the takers, by staying where it is. What is left
    // at the end is its own alias, so its mass does not matter.
    let mut taker = 0;
    while taker < giver && giver < row.len() {
        let to = order[taker] as usize;
        let from = order[giver] as usize;
        row[to].alias = row[from].own;
        row[from].mass -= 1.0 - row[to].mass;
        giver += usize::from(row[from].mass < EVEN);
        taker += 1;
    }
}

impl Moves for Weighted {
    fn vertex_count(&self) -> usize {
        self.starts.vertex_count()
    }

    #[inline]
    fn draw(&self, vertex: u32, bits: u64) -> Move {
        /// A signed integer turns into a float in one instruction, and keeps its small values whole.
        const UNIT: f64 = 1.0 / (1u64 << 63) as f64;
        let (place, fraction) = self.starts.draw(vertex, bits);
        let slot = &self.slots[place];
        select_unpredictable((fraction >> 1) as i64 as f64 * UNIT < slot.mass, slot.own, slot.alias)
    }

    /// A move is marked by the id itself.
    #[inline]
    fn edge_id(&self, mark: u32) -> usize {
        mark as usize
    }

    #[inline]
    fn prefetch(&self, vertex: u32) {
        self.starts.prefetch(vertex);
    }

    fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.slots[self.starts.row(vertex)].iter().map(|slot| slot.own.target())
    }
}
