use bcc_model::{Ledger, Network, plumbing};
use ust_graph::Incidence;

use crate::choice::Choice;
use crate::gathered::Gathered;
use crate::options::Options;
use crate::stacks::{Patience, Stacks};
use crate::stages::Stages;
use crate::{Error, Schedule, Tree};

/// A network on which the shared stages have run. The trees that it gives are independent.
#[derive(Debug)]
pub struct Prepared<'a, G> {
    stages: Stages<'a, G>,
    pub(crate) route: Route,
}

/// How the next tree is drawn. Every route but that of stacks alone may end in gathering, which lasts.
#[derive(Debug)]
pub(crate) enum Route {
    Walk,
    Stacks(Stacks),
    /// Stacks, and where they give up, the cheaper of the walk and gathering.
    Cheapest(Stacks, Choice),
    Gathering(Box<Gathered>),
}

impl<'a, G: Incidence> Prepared<'a, G> {
    /// The census, and the stages that the first protocol to be tried shares among its trees.
    pub(crate) fn new(network: Network<'a, G>, options: Options, seed: u64) -> Result<Self, Error> {
        let mut stages = Stages::after_census(network, options, seed)?;
        let bandwidth = stages.network.ledger().bandwidth();
        let mut patience = Patience::new(&stages.board, bandwidth);
        let route = match options.schedule {
            Schedule::Batched | Schedule::Paper => {
                stages.walk = Some(stages.new_walk()?);
                Route::Walk
            }
            Schedule::GatherAll => Route::Gathering(stages.gather()?),
            Schedule::Wilson => Route::Stacks(stages.new_stacks(patience)?),
            Schedule::Auto => {
                let choice = Choice::new(&stages.network, &stages.board, &options)?;
                patience.fallback_rounds = Some(choice.fallback_rounds());
                if choice.gathers_at_once(&patience, bandwidth) {
                    Route::Gathering(stages.gather()?)
                } else {
                    Route::Cheapest(stages.new_stacks(patience)?, choice)
                }
            }
        };
        Ok(Self { stages, route })
    }

    /// Draws the next tree, and charges it to the ledger.
    ///
    /// # Errors
    /// The engine fails, the processes round differently, or a walk's weights span over 10⁶⁰⁰.
    /// Stacks find only now that a graph is disconnected, and [`Schedule::Wilson`] that they run out.
    pub fn sample(&mut self) -> Result<Tree, Error> {
        let tree = self.by_the_route()?;
        self.stages.trees += 1;
        Ok(tree)
    }

    /// A fallback has random numbers of its own, so it owes nothing to the attempt before it.
    fn by_the_route(&mut self) -> Result<Tree, Error> {
        let stages = &mut self.stages;
        let gathers = match &mut self.route {
            Route::Gathering(gathered) => return stages.by_gathering(gathered),
            Route::Stacks(stacks) => return stages.by_stacks_alone(stacks),
            Route::Walk => false,
            Route::Cheapest(stacks, choice) => {
                let has_paid = choice.has_paid_for_gathering(stacks.forecast_rounds);
                if !has_paid && choice.tries_stacks() {
                    let attempt = stages.by_stacks(stacks)?;
                    choice.record_attempt(attempt.is_some());
                    if let Some(tree) = attempt {
                        return Ok(tree);
                    }
                }
                has_paid || choice.falls_back_on_gathering(&mut stages.network, &stages.census)?
            }
        };
        if gathers {
            self.route = Route::Gathering(stages.gather()?);
            return self.by_the_route();
        }
        let (tree, gathered) = stages.by_walk()?;
        if let Some(gathered) = gathered {
            self.route = Route::Gathering(Box::new(gathered));
        }
        Ok(tree)
    }

    /// The cost of the preparation and of all trees so far, lost attempts included.
    pub fn ledger(&self) -> &Ledger {
        self.stages.network.ledger()
    }

    /// What has made the trees so far, or is ready to make the first. Of several, it is the last
    /// resort: the walk, or else gathering. It is never [`Schedule::Auto`].
    pub fn schedule(&self) -> Schedule {
        match (&self.stages.walk, &self.route) {
            (Some(walk), _) => walk.schedule(),
            (None, Route::Gathering(_)) => Schedule::GatherAll,
            (None, _) => Schedule::Wilson,
        }
    }

    /// The number of steps in each walk, if there is a walk. A proved walk finds its own length:
    /// this is the largest so far, and before the first tree a forecast.
    pub fn step_count(&self) -> Option<usize> {
        self.stages.walk.as_ref().map(|walk| walk.pace().steps)
    }

    /// The rate λ: the mean number of an edge's copies drawn in a step, over its overestimate. A
    /// proved walk may raise it, and this is the largest so far.
    pub fn rate(&self) -> Option<f64> {
        self.stages.walk.as_ref().map(|walk| walk.pace().rate)
    }

    /// The rounds that [`Schedule::GatherAll`] would take for the trees so far, or for the first.
    /// It costs no rounds, and at most one look at every edge. Every process must call it.
    ///
    /// # Errors
    /// The engine fails.
    pub fn gather_all_rounds(&self) -> Result<u64, Error> {
        let later_trees = self.stages.trees.saturating_sub(1)
            * plumbing::identify_rounds(&self.stages.census, &self.stages.network);
        Ok(self.stages.census.gather_all_rounds(&self.stages.network)? + later_trees)
    }
}
