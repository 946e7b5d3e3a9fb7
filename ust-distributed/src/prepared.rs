use bcc_model::{Board, Ledger, Link, Network, plumbing};
use strongly_rayleigh::{Isotropy, step_count};
use ust_graph::{Incidence, Seed};

use crate::choice::Choice;
use crate::gathered::Gathered;
use crate::measure::spanning_graph;
use crate::options::Options;
use crate::stacks::{Patience, Stacks};
use crate::tree::{Accuracy, Origin};
use crate::walk::Walk;
use crate::{Error, Schedule, Tree};

/// A network on which the shared stages have run. The trees that it gives are independent.
#[derive(Debug)]
pub struct Prepared<'a, G> {
    network: Network<'a, G>,
    board: Board,
    /// The board as the census left it, from which the baseline would start.
    census: Board,
    options: Options,
    /// Each of these is made when a tree first needs it.
    heaviest_forest: Option<Vec<Link>>,
    pub(crate) stacks: Option<Stacks>,
    walk: Option<Walk>,
    gathered: Option<Gathered>,
    /// Only [`Schedule::Auto`] has one.
    choice: Option<Choice>,
    trees: u64,
}

impl<'a, G: Incidence> Prepared<'a, G> {
    /// The census, and the stages that the first protocol to be tried shares among its trees.
    pub(crate) fn new(
        mut network: Network<'a, G>,
        options: Options,
        seed: u64,
    ) -> Result<Self, Error> {
        step_count(1, options.rate.unwrap_or(1.0), options.epsilon)?;
        Isotropy::new(1, 1.0, options.gamma.unwrap_or(1.0))?;
        network.agree("the options", Seed::new(0).purpose(&format!("{options:?}")).bits())?;

        let board = Board::open(&mut network, seed)?;
        let bandwidth = network.ledger().bandwidth();
        let mut patience = Patience::new(&board, bandwidth);
        let mut prepared = Self {
            network,
            census: board.clone(),
            board,
            options,
            heaviest_forest: None,
            stacks: None,
            walk: None,
            gathered: None,
            choice: None,
            trees: 0,
        };
        match options.schedule {
            Schedule::Batched | Schedule::Paper => prepared.walk = Some(prepared.new_walk()?),
            Schedule::GatherAll => prepared.gather()?,
            Schedule::Wilson => prepared.prepare_stacks(patience)?,
            Schedule::Auto => {
                let choice = Choice::new(&prepared.network, &prepared.board, &options)?;
                patience.fallback_rounds = Some(choice.fallback_rounds());
                if choice.gathers_at_once(&patience, bandwidth) {
                    prepared.gather()?;
                } else {
                    prepared.prepare_stacks(patience)?;
                }
                prepared.choice = Some(choice);
            }
        }
        Ok(prepared)
    }

    /// Draws the next tree, and charges it to the ledger.
    ///
    /// # Errors
    /// The engine fails, the processes round differently, or a walk's weights span over 10⁶⁰⁰.
    /// Stacks find only now that a graph is disconnected, and [`Schedule::Wilson`] that they run out.
    pub fn sample(&mut self) -> Result<Tree, Error> {
        let seed = self.board.seed().purpose("tree").index(self.trees);
        let tree = match self.options.schedule {
            _ if self.gathered.is_some() => self.by_gathering()?,
            Schedule::GatherAll => self.by_gathering()?,
            Schedule::Batched | Schedule::Paper => self.by_walk(seed)?,
            Schedule::Wilson => self.by_stacks_alone(seed)?,
            Schedule::Auto => self.by_the_cheapest(seed)?,
        };
        self.trees += 1;
        Ok(tree)
    }

    /// A fallback has random numbers of its own, so it owes nothing to the attempt before it.
    fn by_the_cheapest(&mut self, seed: Seed) -> Result<Tree, Error> {
        let rounds_of_stacks = self.stacks.as_ref().map_or(0, |stacks| stacks.forecast_rounds);
        if self.choice().has_paid_for_gathering(rounds_of_stacks) {
            return self.by_gathering();
        }
        if self.choice().tries_stacks() {
            let attempt = self.by_stacks(seed)?;
            self.choice().record_attempt(attempt.is_some());
            if let Some(tree) = attempt {
                return Ok(tree);
            }
        }
        let choice = self.choice.as_mut().expect("the schedule is auto");
        if choice.falls_back_on_gathering(&mut self.network, &self.census)? {
            self.by_gathering()
        } else {
            self.by_walk(seed)
        }
    }

    fn choice(&mut self) -> &mut Choice {
        self.choice.as_mut().expect("the schedule is auto")
    }

    fn by_stacks_alone(&mut self, seed: Seed) -> Result<Tree, Error> {
        if let Some(tree) = self.by_stacks(seed)? {
            return Ok(tree);
        }
        // The cause may be that no tree exists.
        self.heaviest_forest()?;
        Err(Error::StacksRanOut)
    }

    fn by_stacks(&mut self, seed: Seed) -> Result<Option<Tree>, Error> {
        let stacks = self.stacks.as_mut().expect("the schedule has prepared them");
        let Some(pairs) = stacks.attempt(&mut self.network)? else { return Ok(None) };
        let origin = Origin { schedule: Schedule::Wilson, accuracy: Accuracy::Exact };
        Tree::of_pairs(&mut self.network, &self.board, &pairs, seed, origin).map(Some)
    }

    fn by_walk(&mut self, seed: Seed) -> Result<Tree, Error> {
        let walk = match self.walk.take() {
            Some(walk) => walk,
            None => self.new_walk()?,
        };
        self.walk.insert(walk).sample(&mut self.network, &self.board, seed, &mut self.gathered)
    }

    fn by_gathering(&mut self) -> Result<Tree, Error> {
        self.gather()?;
        let gathered = self.gathered.as_mut().expect("the graph has just been gathered");
        let seed = self.board.seed().bits();
        let (links, accuracy) = gathered.sample(seed, self.trees, self.options.epsilon)?;
        self.network.lap("sampling");
        let origin = Origin { schedule: Schedule::GatherAll, accuracy };
        Tree::of_links(&mut self.network, &self.board, &links, origin)
    }

    fn gather(&mut self) -> Result<(), Error> {
        if self.gathered.is_none() {
            let per_component = self.options.per_component;
            self.gathered = Some(Gathered::new(&mut self.network, &self.board, per_component)?);
        }
        Ok(())
    }

    /// A tree that comes proves the graph connected, so only a forest needs the components first.
    fn prepare_stacks(&mut self, patience: Patience) -> Result<(), Error> {
        let degrees = self.board.degrees();
        let is_plainly_split = degrees.is_empty() || degrees.contains(&0);
        let mut components = None;
        if self.options.per_component || is_plainly_split {
            let forest = self.heaviest_forest()?;
            components =
                Some(spanning_graph(self.network.vertex_count(), &forest, true)?.components());
        }
        let stacks = Stacks::new(&mut self.network, &self.board, components.as_ref(), patience)?;
        self.stacks = Some(stacks);
        Ok(())
    }

    fn new_walk(&mut self) -> Result<Walk, Error> {
        let start = self.heaviest_forest()?;
        Walk::prepare(&mut self.network, &mut self.board, start, &self.options)
    }

    /// The stage `start`, and an error unless the options allow the components that it finds.
    fn heaviest_forest(&mut self) -> Result<Vec<Link>, Error> {
        let forest = match self.heaviest_forest.take() {
            Some(forest) => forest,
            None => self.board.maximum_forest(&mut self.network)?,
        };
        let forest = self.heaviest_forest.insert(forest);
        spanning_graph(self.network.vertex_count(), forest, self.options.per_component)?;
        Ok(forest.clone())
    }

    /// The cost of the preparation and of all trees so far, lost attempts included.
    pub fn ledger(&self) -> &Ledger {
        self.network.ledger()
    }

    /// What has made the trees so far, or is ready to make the first. Of several, it is the last
    /// resort: the walk, or else gathering. It is never [`Schedule::Auto`].
    pub fn schedule(&self) -> Schedule {
        match (&self.walk, &self.gathered) {
            (Some(walk), _) => walk.schedule(),
            (None, Some(_)) => Schedule::GatherAll,
            (None, None) => Schedule::Wilson,
        }
    }

    /// The number of steps in each walk, if there is a walk. A proved walk finds its own length:
    /// this is the largest so far, and before the first tree a forecast.
    pub fn step_count(&self) -> Option<usize> {
        self.walk.as_ref().map(|walk| walk.pace().steps)
    }

    /// The rate λ: the mean number of an edge's copies drawn in a step, over its overestimate. A
    /// proved walk may raise it, and this is the largest so far.
    pub fn rate(&self) -> Option<f64> {
        self.walk.as_ref().map(|walk| walk.pace().rate)
    }

    /// The rounds that [`Schedule::GatherAll`] would take for the trees so far, or for the first.
    /// It costs no rounds, and at most one look at every edge. Every process must call it.
    ///
    /// # Errors
    /// The engine fails.
    pub fn gather_all_rounds(&self) -> Result<u64, Error> {
        let later_trees =
            self.trees.saturating_sub(1) * plumbing::identify_rounds(&self.census, &self.network);
        Ok(self.census.gather_all_rounds(&self.network)? + later_trees)
    }
}
