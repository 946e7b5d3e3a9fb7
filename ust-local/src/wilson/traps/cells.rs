//! The traps of a kernel's points. No edge is stored: cells give the rough cuts, and draw the exits exactly.

use std::ops::Range;

use rayon::prelude::*;
use ust_graph::cells::{Cover, KdTree};
use ust_graph::sys::Linkage;
use ust_graph::{Edge, Seed};

use super::family::{Family, STEPS_PER_VERTEX, take_out_roots};
use super::walker::{Steps, Walker};
use crate::wilson::moves::Move;

/// A cover is built to give about this many draws in the time that it took.
const FIRST_EXITS: usize = 8;

/// A trap draws twice as many exits each time that it runs out, up to this many for each of its vertices.
const EXITS_PER_VERTEX: usize = 32;

#[derive(Clone, Debug)]
pub(in crate::wilson) struct CellTraps {
    family: Family,
    /// The vertices, with each trap as a range.
    order: Vec<u32>,
    stocks: Vec<Stock>,
}

/// A trap's exits that were drawn ahead, as a vertex's arrows are.
#[derive(Clone, Debug)]
struct Stock {
    members: Range<usize>,
    exits: Vec<[u32; 2]>,
    /// The key and the size of the next batch.
    stream_seed: Seed,
    count: usize,
}

/// The steps of one tree. An edge's mark is the exclusive or of its ends.
struct FromCells<'a, A> {
    tree: &'a KdTree,
    order: &'a [u32],
    stocks: &'a mut [Stock],
    next_arrow: A,
}

impl CellTraps {
    /// From the heaviest forest and the rough degrees. None if cells do not bound the exits of some set.
    pub fn new(tree: &KdTree, forest: &[Edge], degrees: &[f64], stream_seed: Seed) -> Option<Self> {
        let vertices = degrees.len();
        let mut linkage = Linkage::new(vertices, forest.iter().copied());
        let starts = linkage.starts();
        let order = Linkage::order(&starts[..vertices]);
        let roots = take_out_roots(&mut linkage, degrees);
        let members =
            |set: usize| starts[set] as usize..(starts[set] + linkage.sizes[set]) as usize;
        let cut = |set: usize| match degrees.get(set) {
            Some(&degree) => Some(degree),
            None => {
                Some(Cover::of_set(tree, &tree.places_of(&order[members(set)]))?.rough_weight())
            }
        };
        let cuts =
            (0..starts.len()).into_par_iter().with_max_len(16).map(cut).collect::<Option<_>>()?;
        let family = Family::new(&linkage, roots, cuts, vertices, STEPS_PER_VERTEX);
        let stocks = family.traps.iter().map(|trap| Stock {
            members: members(trap.set),
            exits: Vec::new(),
            stream_seed: stream_seed.index(trap.set as u64),
            count: FIRST_EXITS,
        });
        Some(Self { stocks: stocks.collect(), family, order })
    }

    /// Each vertex but the roots with its parent, unless the budget of a trial runs out.
    pub fn grow(
        &mut self,
        tree: &KdTree,
        next_arrow: impl FnMut(u32) -> u32,
        budget: u64,
    ) -> Option<Vec<[u32; 2]>> {
        let steps = FromCells { tree, order: &self.order, stocks: &mut self.stocks, next_arrow };
        let mut pairs = Vec::with_capacity(self.order.len());
        Walker::new(&self.family, steps, budget)
            .grow(|vertex, mark| pairs.push([vertex, vertex ^ mark]))?;
        Some(pairs)
    }
}

impl<A: FnMut(u32) -> u32> Steps for FromCells<'_, A> {
    #[inline]
    fn step(&mut self, vertex: u32) -> Move {
        let target = (self.next_arrow)(vertex);
        Move::new(target, vertex ^ target)
    }

    fn exit(&mut self, trap: u32) -> (u32, Move) {
        let stock = &mut self.stocks[trap as usize];
        if stock.exits.is_empty() {
            stock.refill(self.tree, self.order);
        }
        let [inside, outside] =
            stock.exits.pop().expect("a trap holds no root, so an edge leaves it");
        (inside, Move::new(outside, inside ^ outside))
    }
}

impl Stock {
    fn refill(&mut self, tree: &KdTree, order: &[u32]) {
        let places = tree.places_of(&order[self.members.clone()]);
        let cover = Cover::of_set(tree, &places).expect("the same cover gave the trap's cut");
        let rng = &mut self.stream_seed.purpose("exits").rng();
        let exits = (0..self.count).filter_map(|_| cover.draw(rng));
        self.exits.extend(exits.map(|ends| ends.map(|end| end as u32)));
        self.stream_seed = self.stream_seed.purpose("next");
        self.count = (2 * self.count).min(EXITS_PER_VERTEX * places.len().min(1 << 10));
    }
}
