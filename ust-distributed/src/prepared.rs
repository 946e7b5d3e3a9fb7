use bcc_model::{Board, Ledger, Link, Network};
use laplacian_sparsify::Drawer;
use strongly_rayleigh::{Isotropy, StoppingRule, step_count};
use ust_graph::{Graph, Incidence, Seed};
use ust_local::Constraints;

use crate::gathered::Gathered;
use crate::measure::graph_of;
use crate::sampler::Options;
use crate::tree::Accuracy;
use crate::walk::{Batched, Length, Pace, Paper};
use crate::{Error, Schedule, Tree};

/// A network on which the shared stages have run. Each tree is then an independent walk.
#[derive(Debug)]
pub struct Prepared<'a, G> {
    network: Network<'a, G>,
    board: Board,
    /// The board as the census left it, from which the baseline would start.
    census: Board,
    source: Source,
    /// The largest over the trees so far, or what the first is expected to take.
    pace: Option<Pace>,
    epsilon: f64,
    trees: u64,
}

#[derive(Debug)]
enum Source {
    Batched(Box<Batched>),
    Paper(Box<Paper>),
    Gathered(Box<Gathered>),
}

impl<'a, G: Incidence> Prepared<'a, G> {
    /// The paper's stages, up to the walk.
    pub(crate) fn new(
        mut network: Network<'a, G>,
        options: Options,
        seed: u64,
    ) -> Result<Self, Error> {
        let Options { estimator, epsilon, .. } = options;
        step_count(1, options.rate.unwrap_or(1.0), epsilon)?;
        Isotropy::new(1, 1.0, options.gamma.unwrap_or(1.0))?;
        network.agree("the options", Seed::new(0).purpose(&format!("{options:?}")).bits())?;

        let mut board = Board::open(&mut network, seed)?;
        let census = board.clone();
        let (source, pace) = if options.schedule == Schedule::GatherAll {
            let links = board.gather_all(&mut network)?;
            let graph = spanning(network.vertex_count(), &links, &options)?;
            (
                Source::Gathered(Box::new(Gathered::new(links, graph, network.common_memory()?))),
                None,
            )
        } else {
            let start = board.maximum_forest(&mut network)?;
            spanning(network.vertex_count(), &start, &options)?;
            if options.schedule == Schedule::Paper && !start.is_empty() {
                let overestimates = estimator.run(&mut network, &mut board, &start)?;
                let walk = Paper::prepare(&mut network, &board, start, overestimates, &options)?;
                let pace = walk.pace;
                (Source::Paper(Box::new(walk)), Some(pace))
            } else {
                let sparsifier = estimator.sparsify(&mut network, &mut board, &start)?;
                let failure = StoppingRule::<()>::new(start.len(), epsilon)?.shared_failure();
                let drawer = Drawer::new(&mut network, &board, &sparsifier, failure)?;
                let length = length(&options, start.len())?;
                let walk = Batched {
                    start,
                    drawer,
                    length,
                    epsilon,
                    memory_limit: network.common_memory()?,
                };
                let pace = walk.expected_pace()?;
                (Source::Batched(Box::new(walk)), Some(pace))
            }
        };
        Ok(Self { network, board, census, source, pace, epsilon, trees: 0 })
    }

    /// Draws the next tree, and charges it to the ledger.
    ///
    /// # Errors
    /// The engine fails, the processes round differently, or the weights span over 10⁶⁰⁰.
    pub fn sample(&mut self) -> Result<Tree, Error> {
        let Self { network, board, .. } = self;
        let seed = board.seed().purpose("tree").index(self.trees);
        let tree = match &mut self.source {
            Source::Batched(walk) => {
                let (tree, pace) = walk.sample(network, board, seed)?;
                let earlier = self.pace.filter(|_| self.trees > 0).unwrap_or(pace);
                let (steps, rate) = (pace.steps.max(earlier.steps), pace.rate.max(earlier.rate));
                self.pace = Some(Pace { steps, rate });
                tree
            }
            Source::Paper(walk) => {
                let links = walk.run(network, board, seed)?;
                Tree::of_links(network, board, &links, Accuracy::Measured)?
            }
            Source::Gathered(graph) => {
                let (links, exact) = graph.sample(board.seed().bits(), self.trees, self.epsilon)?;
                network.lap("sampling");
                let accuracy = if exact { Accuracy::Exact } else { Accuracy::Proved };
                Tree::of_links(network, board, &links, accuracy)?
            }
        };
        self.trees += 1;
        Ok(tree)
    }

    /// The cost of the preparation and of all trees so far.
    pub fn ledger(&self) -> &Ledger {
        self.network.ledger()
    }

    /// The number of steps in each walk, unless the graph was gathered. A proved walk finds its own
    /// length: this is the largest so far, and before the first tree a forecast.
    pub fn step_count(&self) -> Option<usize> {
        self.pace.map(|pace| pace.steps)
    }

    /// The rate λ: the mean number of an edge's copies drawn in a step, over its overestimate. A
    /// proved walk may raise it, and this is the largest so far.
    pub fn rate(&self) -> Option<f64> {
        self.pace.map(|pace| pace.rate)
    }

    /// The rounds that [`Schedule::GatherAll`] would take for the trees so far, or for the first.
    /// It costs no rounds, and at most one look at every edge. Every process must call it.
    ///
    /// # Errors
    /// The engine fails.
    pub fn gather_all_rounds(&self) -> Result<u64, Error> {
        let later_trees = self.trees.saturating_sub(1) * self.census.identify_rounds(&self.network);
        Ok(self.census.gather_all_rounds(&self.network)? + later_trees)
    }
}

/// The graph of these links, if it has the components that the options allow.
fn spanning(vertices: usize, links: &[Link], options: &Options) -> Result<Graph, Error> {
    let graph = graph_of(vertices, links)?;
    let constraints = Constraints::new();
    if options.per_component { constraints.per_component() } else { constraints }.apply(&graph)?;
    Ok(graph)
}

fn length(options: &Options, size: usize) -> Result<Length, Error> {
    if options.is_proved() {
        return Ok(Length::Proved);
    }
    Ok(Length::Fixed(options.measured_pace(size, options.rate.unwrap_or(1.0))?))
}
