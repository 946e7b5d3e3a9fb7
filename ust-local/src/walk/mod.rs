//! Random walks on what is left of a graph once its leaves are peeled and its chains shortened.

mod aldous_broder;
mod chains;
mod moves;
mod reduction;
mod roots;
mod uniform;
mod weighted;
mod wilson;

use ust_graph::Graph;

use self::chains::Chains;
use self::moves::Moves;
use self::reduction::Reduction;
use self::roots::{Root, roots};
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
}

#[derive(Debug)]
enum Table {
    Narrow(Uniform<u32>),
    Wide(Uniform<u64>),
    Weighted(Weighted),
}

impl Walks {
    /// `connected` saves a search if the graph is known to be.
    pub fn new(graph: &Graph, connected: bool) -> Result<Self, ust_graph::Error> {
        let core = Reduction::new(graph);
        let per_edge = if core.is_uniform() { 16 } else { 48 };
        let needed = per_edge * graph.edge_count() + 40 * graph.vertex_count();
        ust_graph::memory::check("the tables of a random walk", needed as u64)?;
        let degree = |vertex: u32| core.degrees()[vertex as usize] as f32;
        let (roots, table) = if !core.is_uniform() {
            let (moves, strengths) = Weighted::new(core.degrees(), core.edges());
            (roots(&moves, connected, |vertex| strengths[vertex as usize]), Table::Weighted(moves))
        } else if Uniform::<u32>::fits(core.degrees().len(), graph.id_bound()) {
            let moves = Uniform::new(core.degrees(), core.edges());
            (roots(&moves, connected, degree), Table::Narrow(moves))
        } else {
            let moves = Uniform::new(core.degrees(), core.edges());
            (roots(&moves, connected, degree), Table::Wide(moves))
        };
        let (settled, chains) = core.into_rest();
        Ok(Self { table, roots, settled, chains })
    }

    pub fn is_weighted(&self) -> bool {
        matches!(self.table, Table::Weighted(_))
    }

    /// A tree by Wilson's algorithm or Aldous and Broder's, unless it takes over `budget` steps.
    pub fn sample(&self, method: Method, budget: u64, rng: &mut Stream) -> Option<EdgeSet> {
        let mut tree = self.settled.clone();
        match &self.table {
            Table::Narrow(moves) => self.walk(moves, method, budget, &mut tree, rng),
            Table::Wide(moves) => self.walk(moves, method, budget, &mut tree, rng),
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
        } else {
            wilson::erase_loops(moves, &self.roots, budget, tree, rng)
        }
    }
}
