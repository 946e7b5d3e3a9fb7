//! An exact tree from announced stacks: Propp and Wilson's cycle popping, in the clique.
//!
//! Every vertex but the root has a stack of independent arrows to its neighbours, drawn by weight.
//! It draws them alone and announces them without weights. Everyone then pops the same cycles. If no
//! stack runs out, the top arrows are the tree. Otherwise all stacks are topped up.
//!
//! The tree is independent of the popped cycles, and those decide which stacks run out. So an
//! attempt may be given up without bias, as long as that choice and the stacks' heights depend only
//! on the graph and on how many arrows each vertex has popped. They must never depend on bits,
//! rounds or time, which the tree's own arrows take part in.

mod heights;
mod patience;
#[cfg(test)]
mod tests;
mod urn;

use std::cell::RefCell;

use bcc_model::{Board, Network, Private, Vertex, plumbing};
use rand::rngs::Xoshiro256PlusPlus;
use ust_graph::cells::KdTree;
use ust_graph::scan::{Look, Row};
use ust_graph::{Components, Incidence, Seed};
use ust_local::pop_cycles;

pub(crate) use self::patience::Patience;
use self::patience::Shortage;
use self::urn::Urn;
use crate::Error;
use crate::tree::Pair;

/// A degree is announced in quarters of a doubling. This many bits cover the range of floats.
pub(crate) const DEGREE_BITS: u32 = 14;

/// Arrows as they are announced: ascending targets, each with its number of arrows.
type Tallies = Vec<(usize, u64)>;

/// The public stacks. What one tree leaves of them is independent of it, and serves the next.
#[derive(Debug)]
pub(crate) struct Stacks {
    /// A root has none.
    urns: Vec<Option<Urn>>,
    /// Arrows that were drawn in the same look at the edges as the degrees, and are still private.
    first_arrows: Option<Private<(u64, Tallies)>>,
    private_seed: Seed,
    shuffle: Xoshiro256PlusPlus,
    pub patience: Patience,
    /// The number of top-ups so far.
    top_ups: u64,
    /// What those were forecast to cost. Unlike the ledger, this is safe to steer by.
    pub forecast_rounds: u64,
}

/// How popping ended.
enum Popped {
    Tree(Vec<Pair>),
    RanOut(Shortage),
    TooSlow,
}

impl Stacks {
    /// Announces rough degrees, as stage `degrees`. The root of each component is its vertex of the
    /// largest degree, which walks find soonest. With no `components`, there is one root.
    pub fn new<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &Board,
        components: Option<&Components>,
        patience: Patience,
    ) -> Result<Self, Error> {
        let stream_seed = board.seed().purpose("stacks");
        let private_seed = stream_seed.purpose("private");
        let points = plumbing::points(network);
        let first_arrows = network.private(|vertex| {
            look(vertex, points, &patience, patience.first_breadth, 0, private_seed.index(0))
        });
        let degrees = network.broadcast(
            "degrees",
            |vertex, writer| writer.bits(first_arrows.at(vertex).0, DEGREE_BITS),
            |_, reader| reader.bits(DEGREE_BITS),
        )?;

        let mut roots = vec![None; components.map_or(1, Components::count)];
        for (vertex, &degree) in degrees.iter().enumerate() {
            let root = &mut roots[components.map_or(0, |components| components.of(vertex))];
            *root = (*root).max(Some((degree, vertex)));
        }
        let mut urns = vec![Some(Urn::default()); degrees.len()];
        for (_, root) in roots.into_iter().flatten() {
            urns[root] = None;
        }
        Ok(Self {
            urns,
            first_arrows: Some(first_arrows),
            private_seed,
            shuffle: stream_seed.purpose("shuffle").rng(),
            patience,
            top_ups: 0,
            forecast_rounds: 0,
        })
    }

    /// The pairs of an exact tree, unless the pop counts show that stacks will not do.
    pub fn attempt<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
    ) -> Result<Option<Vec<Pair>>, Error> {
        let mut steps_left = self.patience.most_steps;
        let mut top_ups = Vec::new();
        loop {
            let popped = self.pop(&mut steps_left)?;
            network.lap("popping");
            let next = match popped {
                Popped::Tree(pairs) => return Ok(Some(pairs)),
                Popped::RanOut(shortage) => self
                    .patience
                    .next_breadth(&top_ups, shortage)
                    .map(|breadth| (breadth, shortage)),
                Popped::TooSlow => None,
            };
            let Some((breadth, shortage)) = next else {
                self.urns.iter_mut().flatten().for_each(|urn| *urn = Urn::default());
                return Ok(None);
            };
            let heard = self.announce(network, breadth)?;
            self.fill(heard);
            top_ups.push((breadth, shortage));
        }
    }

    /// Pops every cycle that the known arrows show. A stack that runs out acts as a root.
    fn pop(&mut self, steps_left: &mut u64) -> Result<Popped, Error> {
        let Self { urns, shuffle, .. } = self;
        let mut steps = 0;
        let outcome = pop_cycles(urns.len(), *steps_left, |vertex| {
            let target = urns[vertex].as_mut()?.take(shuffle)?;
            steps += 1;
            Some(target)
        });
        let parents = match outcome {
            Err(ust_local::Error::TooSlow { .. }) => return Ok(Popped::TooSlow),
            other => other?,
        };
        *steps_left -= steps;

        let has_run_out = |&vertex: &usize| urns[vertex].is_some() && parents[vertex].is_none();
        let empty = (0..urns.len()).filter(has_run_out).count();
        let arrows = (0..urns.len()).filter_map(|vertex| Some((vertex, parents[vertex]?)));
        if empty == 0 {
            return Ok(Popped::Tree(arrows.collect()));
        }
        // The top arrows were not popped. They must stay on top, or the tree would be biased.
        for (vertex, target) in arrows {
            urns[vertex].iter_mut().for_each(|urn| urn.put_back(target));
        }
        let half_empty = urns.iter().flatten().filter(|urn| urn.is_half_empty()).count();
        Ok(Popped::RanOut(Shortage { empty, half_empty }))
    }

    /// One exchange, as stage `arrows`: what brings every stack to the height for this breadth.
    fn announce<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
        breadth: u64,
    ) -> Result<Vec<Tallies>, Error> {
        let drawn = self.first_arrows.take();
        let stream_seed = self.private_seed.index(self.top_ups);
        let points = plumbing::points(network);
        let arrows = |vertex: &Vertex<'_, G>| match (&self.urns[vertex.id()], &drawn) {
            (None, _) => Tallies::new(),
            (Some(_), Some(drawn)) => drawn.at(vertex).1.clone(),
            (Some(urn), None) => {
                look(vertex, points, &self.patience, breadth, urn.height(), stream_seed).1
            }
        };
        let heard =
            plumbing::gather_targets(network, "arrows", arrows, |_, tallies| tallies.to_vec())?;
        self.top_ups += 1;
        self.forecast_rounds += self.patience.rounds_of(breadth);
        Ok(heard)
    }

    fn fill(&mut self, heard: Vec<Tallies>) {
        for (urn, tallies) in self.urns.iter_mut().zip(heard) {
            urn.iter_mut().for_each(|urn| urn.top_up(&tallies));
        }
    }
}

/// One private look at a vertex's edges. It gives the rough degree, and the arrows that a stack
/// lacks of its height for this breadth, if it has `held` arrows.
fn look<G: Incidence>(
    vertex: &Vertex<'_, G>,
    points: Option<&KdTree>,
    patience: &Patience,
    breadth: u64,
    held: u64,
    stream_seed: Seed,
) -> (u64, Tallies) {
    thread_local! {
        /// Only scratch memory. Growing it anew for each vertex would take as long as the look.
        static ROW: RefCell<Row> = RefCell::default();
    }
    // Taken out, since a user's weight function may let rayon start another look on this thread.
    let mut row = ROW.take();
    let (mut look, ln_degree) = Look::at(vertex, points, vertex.id(), &mut row);
    let height = heights::height(&mut look, breadth, vertex.vertex_count(), patience.most_steps);
    let mut rng = stream_seed.index(vertex.id() as u64).rng();
    let tallies = look.tally(height.saturating_sub(held), &mut rng);
    ROW.set(row);

    // The least float is 2⁻¹⁰⁷⁴, and no degree reaches 2¹⁰⁹⁰.
    let doublings = ln_degree * std::f64::consts::LOG2_E + 1075.0;
    ((4.0 * doublings) as u64, tallies)
}
