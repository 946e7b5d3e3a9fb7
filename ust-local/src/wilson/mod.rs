//! Random walks on what is left of a graph once its leaves are peeled and its chains shortened.

mod aldous_broder;
mod chains;
mod directed;
mod lockstep;
mod loop_erasure;
mod moves;
mod reduction;
mod roots;
pub(crate) mod stacks;
mod traps;
mod uniform;
mod weighted;

use std::sync::Mutex;

use rand::SeedableRng;
use ust_graph::Graph;

use self::chains::Chains;
pub(crate) use self::directed::DirectedWalks;
use self::loop_erasure::Scratch;
use self::moves::Moves;
use self::reduction::Reduction;
use self::roots::{Root, roots};
use self::traps::Forests;
pub(crate) use self::traps::Traps;
use self::uniform::Uniform;
use self::weighted::Weighted;
use crate::edge_set::EdgeSet;
use crate::{Method, Stream};

#[derive(Debug)]
pub(crate) struct Walks {
    table: Table,
    roots: Vec<Root>,
    /// The edges that were peeled, and those of the chains.
    settled: EdgeSet,
    chains: Chains,
    /// Whether a tree is so few of the edges, and all from the walk, that sorting beats a set.
    sorts_ids: bool,
    /// What the walks that have ended have left for others.
    spare: Mutex<Vec<Scratch>>,
}

/// The steps that a tree may take past traps, and the ε and the memory of what finishes it then.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    pub steps: u64,
    pub epsilon: f64,
    pub bytes: Option<u64>,
}

#[derive(Debug)]
enum Table {
    Narrow(Uniform<u16>),
    Wide(Uniform<u32>),
    Weighted(Weighted),
}

impl Walks {
    /// `connected` saves a search if the graph is known to be.
    pub fn new(graph: &Graph, connected: bool) -> Result<Self, ust_graph::Error> {
        let core = Reduction::new(graph);
        let per_edge = if core.is_uniform() { 16 } else { 48 };
        let needed = per_edge * graph.edge_count() + 40 * graph.vertex_count();
        ust_graph::sys::memory::check("the tables of a random walk", needed as u64)?;
        let degree = |vertex: u32| core.degrees()[vertex as usize] as f32;
        let (roots, table) = if !core.is_uniform() {
            let (moves, strengths) = Weighted::new::<2>(core.degrees(), core.edges());
            (roots(&moves, connected, |vertex| strengths[vertex as usize]), Table::Weighted(moves))
        } else if Uniform::<u16>::fits(core.degrees().len()) {
            let moves = Uniform::new(core.degrees(), core.edges());
            (roots(&moves, connected, degree), Table::Narrow(moves))
        } else {
            let moves = Uniform::new(core.degrees(), core.edges());
            (roots(&moves, connected, degree), Table::Wide(moves))
        };
        let is_whole = core.degrees().len() == graph.vertex_count();
        let sorts_ids = is_whole && graph.id_bound() > 256 * graph.vertex_count();
        let (settled, chains) = core.into_rest();
        Ok(Self { table, roots, settled, chains, sorts_ids, spare: Mutex::default() })
    }

    /// The steps of a tree beyond which a graph is likely to be slow. Ordinary graphs were measured to
    /// take under half as many.
    pub fn suspicious_steps(&self) -> u64 {
        let steps = |root: &Root| root.reach as u64 * if root.is_shallow { 12 } else { 64 };
        self.roots.iter().map(steps).sum()
    }

    /// The traps of the graph from which these tables were made, unless there are none, or they would take
    /// more than these bytes or than are free.
    pub fn find_traps(&self, graph: &Graph, bytes: Option<u64>) -> Option<Traps> {
        let Table::Weighted(_) = self.table else { return None };
        // The ends of the edges are sorted by scale.
        let needed = 16 * graph.edge_count() as u64 + 96 * graph.vertex_count() as u64;
        let free = bytes.unwrap_or_else(|| ust_graph::sys::memory::available_for(needed));
        free.checked_sub(needed)?;
        let core = Reduction::new(graph);
        Traps::new(core.degrees().len(), core.edges(), bytes)
    }

    /// Whether a tree takes at most `budget` steps if it leaves each trap in one move. That biases the trees that do,
    /// so none is returned.
    pub fn gets_past(&self, traps: &Traps, budget: u64, rng: &mut Stream) -> bool {
        let Table::Weighted(moves) = &self.table else { return false };
        traps.walker(moves, budget, rng).grow(|_, _| ()).is_some()
    }

    /// Puts the ids of such a tree in `ids`, ascending. After its `patience`, other methods finish it.
    pub fn sample_past(
        &self,
        graph: &Graph,
        traps: &Traps,
        patience: Patience,
        ids: &mut Vec<usize>,
        rng: &mut Stream,
    ) -> Method {
        let Table::Weighted(moves) = &self.table else {
            unreachable!("equal weights have no traps")
        };
        let edges = || Reduction::new(graph).edges().collect();
        let Patience { steps, epsilon, bytes } = patience;
        let mut forests =
            Forests::new(edges, moves.vertex_count(), epsilon, bytes, Stream::from_rng(rng));
        let mut tree = self.settled.clone();
        let outcome = traps
            .walker(moves, steps, rng)
            .with_rescue(&mut forests)
            .grow(|_, id| tree.insert(id as usize));
        outcome.expect("only a trial gives up");
        self.complete(tree, ids, rng);
        forests.method
    }

    /// Puts the ids of a tree in `ids`, ascending, by Wilson's algorithm or Aldous and Broder's, unless
    /// it takes over `budget` steps.
    pub fn sample(
        &self,
        method: Method,
        budget: u64,
        ids: &mut Vec<usize>,
        rng: &mut Stream,
    ) -> Option<()> {
        match &self.table {
            Table::Narrow(moves) => self.walk(moves, method, budget, ids, rng),
            Table::Wide(moves) => self.walk(moves, method, budget, ids, rng),
            Table::Weighted(moves) => self.walk(moves, method, budget, ids, rng),
        }
    }

    fn walk(
        &self,
        moves: &impl Moves,
        method: Method,
        budget: u64,
        ids: &mut Vec<usize>,
        rng: &mut Stream,
    ) -> Option<()> {
        if method == Method::AldousBroder {
            let mut tree = self.settled.clone();
            aldous_broder::first_entries(moves, &self.roots, budget, &mut tree, rng)?;
            self.complete(tree, ids, rng);
            return Some(());
        }
        let mut scratch = self.scratch();
        let outcome = loop_erasure::erase_loops(moves, &self.roots, budget, &mut scratch, rng);
        self.finish(moves, scratch, outcome.map(|()| ids), rng);
        outcome
    }

    /// How many trees are best made together. That was measured to pay only where a walk jumps about
    /// a graph beyond the cache. On a deep graph, such as a grid, it stays near what it has just read.
    pub fn lanes(&self) -> usize {
        let misses_cache = self.roots.iter().any(|root| root.is_shallow && root.reach >= 1 << 17);
        if misses_cache { 8 } else { 1 }
    }

    /// As [`Walks::sample`] by Wilson's algorithm, for several trees in step. Says for each whether it
    /// was within the budget.
    pub fn sample_together(
        &self,
        budget: u64,
        ids: &mut [&mut Vec<usize>],
        rngs: &mut [Stream],
    ) -> Vec<bool> {
        match &self.table {
            Table::Narrow(moves) => self.walk_together(moves, budget, ids, rngs),
            Table::Wide(moves) => self.walk_together(moves, budget, ids, rngs),
            Table::Weighted(moves) => self.walk_together(moves, budget, ids, rngs),
        }
    }

    fn walk_together(
        &self,
        moves: &impl Moves,
        budget: u64,
        ids: &mut [&mut Vec<usize>],
        rngs: &mut [Stream],
    ) -> Vec<bool> {
        let mut scratches = Vec::from_iter(ids.iter().map(|_| self.scratch()));
        let outcomes = lockstep::erase_loops(moves, &self.roots, budget, &mut scratches, rngs);
        for (lane, scratch) in scratches.into_iter().enumerate() {
            self.finish(moves, scratch, outcomes[lane].then_some(&mut *ids[lane]), &mut rngs[lane]);
        }
        outcomes
    }

    /// Reads the tree into `ids`, if there is one, and leaves the scratch for another walk.
    fn finish(
        &self,
        moves: &impl Moves,
        scratch: Scratch,
        ids: Option<&mut Vec<usize>>,
        rng: &mut Stream,
    ) {
        match ids {
            Some(ids) if self.sorts_ids => {
                ids.clear();
                ids.extend(scratch.ids(moves));
                ids.sort_unstable();
            }
            Some(ids) => {
                let mut tree = self.settled.clone();
                scratch.ids(moves).for_each(|id| tree.insert(id));
                self.complete(tree, ids, rng);
            }
            None => {}
        }
        if let Ok(mut spare) = self.spare.try_lock() {
            spare.push(scratch);
        }
    }

    /// It never waits for the lock, which a fork may have left held for good.
    fn scratch(&self) -> Scratch {
        self.spare.try_lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default()
    }

    fn complete(&self, mut tree: EdgeSet, ids: &mut Vec<usize>, rng: &mut Stream) {
        self.chains.expand(&mut tree, rng);
        tree.write_ids(ids);
    }
}
