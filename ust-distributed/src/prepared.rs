use bcc_model::{Board, Ledger, Network};
use strongly_rayleigh::{Isotropy, step_count};
use ust_graph::{Incidence, Seed};
use ust_local::Constraints;

use crate::gathered::Gathered;
use crate::measure::graph_of;
use crate::sampler::Options;
use crate::walk::Walk;
use crate::{Error, Schedule, Tree};

/// A network on which the shared stages have run. Each tree is then an independent walk.
#[derive(Debug)]
pub struct Prepared<'a, G> {
    network: Network<'a, G>,
    board: Board,
    /// The board as the census left it, from which the baseline would start.
    census: Board,
    source: Source,
    options: Options,
    trees: u64,
}

#[derive(Debug)]
enum Source {
    Walk(Box<Walk>),
    Gathered(Box<Gathered>),
}

impl<'a, G: Incidence> Prepared<'a, G> {
    pub(crate) fn new(
        mut network: Network<'a, G>,
        options: Options,
        seed: u64,
    ) -> Result<Self, Error> {
        step_count(1, options.rate, options.epsilon)?;
        Isotropy::new(1, 1.0, options.gamma.unwrap_or(1.0))?;
        network.agree("the options", Seed::new(0).purpose(&format!("{options:?}")).bits())?;
        let mut board = Board::open(&mut network, seed)?;
        let census = board.clone();
        let gathers = options.schedule == Schedule::GatherAll;
        let links = if gathers {
            board.gather_all(&mut network)?
        } else {
            board.maximum_forest(&mut network)?
        };
        let graph = graph_of(network.vertex_count(), &links)?;
        let constraints = Constraints::new();
        if options.per_component { constraints.per_component() } else { constraints }
            .apply(&graph)?;
        let source = if gathers {
            Source::Gathered(Box::new(Gathered::new(links, graph)))
        } else {
            Source::Walk(Box::new(Walk::prepare(&mut network, &mut board, links, &options)?))
        };
        Ok(Self { network, board, census, source, options, trees: 0 })
    }

    /// Draws the next tree, and charges it to the ledger.
    ///
    /// # Errors
    /// The engine fails, the processes round differently, or the weights span over 10⁶⁰⁰.
    pub fn sample(&mut self) -> Result<Tree, Error> {
        let seed = self.board.seed().purpose("tree").index(self.trees);
        let (links, exact) = match &mut self.source {
            Source::Walk(walk) => (walk.run(&mut self.network, &self.board, seed)?, false),
            Source::Gathered(graph) => {
                graph.sample(self.board.seed().bits(), self.trees, self.options.epsilon)?
            }
        };
        let checksum = links.iter().fold(seed, |sum, link| link.coins(sum));
        self.network.agree("the tree; do their processors round alike?", checksum.bits())?;
        self.trees += 1;
        Ok(Tree::new(self.board.identify(&mut self.network, &links)?, exact))
    }

    /// The cost of the preparation and of all trees so far.
    pub fn ledger(&self) -> &Ledger {
        self.network.ledger()
    }

    /// The number of steps in each walk, unless the graph was gathered.
    pub fn step_count(&self) -> Option<usize> {
        self.walk().map(|walk| walk.steps)
    }

    /// The rate λ: the mean number of an edge's copies drawn in a step, over its overestimate.
    pub fn rate(&self) -> Option<f64> {
        self.walk().map(|walk| walk.draws.rate())
    }

    /// The rounds that [`Schedule::GatherAll`] would take for the trees so far, or for the first.
    /// It looks at every edge and costs no rounds. Every process must call it.
    ///
    /// # Errors
    /// The engine fails.
    pub fn gather_all_rounds(&self) -> Result<u64, Error> {
        let output = self.ledger().stages().iter().find(|stage| stage.name == "output");
        let later_trees = output.map_or(0, |stage| stage.rounds - stage.rounds / self.trees.max(1));
        Ok(self.census.gather_all_rounds(&self.network)? + later_trees)
    }

    fn walk(&self) -> Option<&Walk> {
        match &self.source {
            Source::Walk(walk) => Some(walk),
            Source::Gathered(..) => None,
        }
    }
}
