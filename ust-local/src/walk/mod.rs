//! Random walks on what is left of a graph once its leaves are peeled and its chains shortened.

mod aldous_broder;
mod chains;
mod moves;
mod reduction;
mod roots;
mod wilson;

use ust_graph::Graph;

use self::chains::Chains;
use self::moves::{Moves, Uniform, Weighted};
use self::reduction::Reduction;
use self::roots::Roots;
use crate::edge_set::EdgeSet;
use crate::{Method, Stream};

/// From this many vertices on, a walk that does not stay near its start waits on memory.
const BEYOND_CACHE: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Walks {
    table: Table,
    roots: Roots,
    /// The edges that were peeled, and those of the chains.
    settled: EdgeSet,
    chains: Chains,
}

#[derive(Debug)]
enum Table {
    Uniform(Uniform),
    Weighted(Weighted),
}

impl Walks {
    pub fn new(graph: &Graph) -> Self {
        let core = Reduction::new(graph);
        let (table, roots) = if core.is_uniform() {
            let moves = Uniform::new(core.degrees(), core.edges());
            let roots = Roots::new(&moves, |vertex| moves.neighbours(vertex).len() as f32);
            (Table::Uniform(moves), roots)
        } else {
            let (moves, strengths) = Weighted::new(core.degrees(), core.edges());
            let roots = Roots::new(&moves, |vertex| strengths[vertex as usize]);
            (Table::Weighted(moves), roots)
        };
        let (settled, chains) = core.into_rest();
        Self { table, roots, settled, chains }
    }

    /// A tree by Wilson's algorithm or Aldous and Broder's, unless it takes over `budget` steps.
    pub fn sample(&self, method: Method, budget: u64, rng: &mut Stream) -> Option<EdgeSet> {
        let mut tree = self.settled.clone();
        match &self.table {
            Table::Uniform(moves) => self.walk(moves, method, budget, &mut tree, rng),
            Table::Weighted(moves) => self.walk(moves, method, budget, &mut tree, rng),
        }?;
        self.chains.expand(&mut tree, rng);
        Some(tree)
    }

    fn walk(
        &self,
        moves: &impl Moves,
        method: Method,
        budget: u64,
        tree: &mut EdgeSet,
        rng: &mut Stream,
    ) -> Option<()> {
        if method == Method::AldousBroder {
            aldous_broder::first_entries(moves, &self.roots, budget, tree, rng)
        } else if self.roots.shallow_vertices >= BEYOND_CACHE {
            wilson::pop_cycles(moves, &self.roots, budget, tree, rng)
        } else {
            wilson::erase_loops(moves, &self.roots, budget, tree, rng)
        }
    }
}
