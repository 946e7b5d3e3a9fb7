//! The stages of each protocol, on the state that all of them share.

use bcc_model::{Board, Link, Network, plumbing};
use strongly_rayleigh::{Isotropy, step_count};
use ust_graph::{Incidence, Seed};

use crate::gathered::Gathered;
use crate::measure::spanning_graph;
use crate::options::Options;
use crate::stacks::{Patience, Stacks};
use crate::tree::{Accuracy, Origin};
use crate::walk::Walk;
use crate::{Error, Schedule, Tree};

#[derive(Debug)]
pub(crate) struct Stages<'a, G> {
    pub network: Network<'a, G>,
    pub board: Board,
    /// The board as the census left it, from which the baseline would start.
    pub census: Board,
    options: Options,
    /// These two are kept from when a tree first needs them.
    heaviest_forest: Option<Vec<Link>>,
    pub walk: Option<Walk>,
    /// How many have been drawn.
    pub trees: u64,
}

impl<'a, G: Incidence> Stages<'a, G> {
    pub fn after_census(
        mut network: Network<'a, G>,
        options: Options,
        seed: u64,
    ) -> Result<Self, Error> {
        step_count(1, options.rate.unwrap_or(1.0), options.epsilon)?;
        Isotropy::new(1, 1.0, options.gamma.unwrap_or(1.0))?;
        network.agree("the options", Seed::new(0).purpose(&format!("{options:?}")).bits())?;
        let board = Board::open(&mut network, seed)?;
        let census = board.clone();
        Ok(Self { network, board, census, options, heaviest_forest: None, walk: None, trees: 0 })
    }

    fn seed_of_tree(&self) -> Seed {
        self.board.seed().purpose("tree").index(self.trees)
    }

    pub fn by_stacks_alone(&mut self, stacks: &mut Stacks) -> Result<Tree, Error> {
        if let Some(tree) = self.by_stacks(stacks)? {
            return Ok(tree);
        }
        // The cause may be that no tree exists.
        self.heaviest_forest()?;
        Err(Error::StacksRanOut)
    }

    pub fn by_stacks(&mut self, stacks: &mut Stacks) -> Result<Option<Tree>, Error> {
        let seed = self.seed_of_tree();
        let Some(pairs) = stacks.attempt(&mut self.network)? else { return Ok(None) };
        let origin = Origin { schedule: Schedule::Wilson, accuracy: Accuracy::Exact };
        Tree::of_pairs(&mut self.network, &self.board, &pairs, seed, origin).map(Some)
    }

    /// The tree, and the whole graph if the walk had to gather it.
    pub fn by_walk(&mut self) -> Result<(Tree, Option<Gathered>), Error> {
        let seed = self.seed_of_tree();
        let walk = match self.walk.take() {
            Some(walk) => walk,
            None => self.new_walk()?,
        };
        let mut gathered = None;
        let tree =
            self.walk.insert(walk).sample(&mut self.network, &self.board, seed, &mut gathered)?;
        Ok((tree, gathered))
    }

    pub fn by_gathering(&mut self, gathered: &mut Gathered) -> Result<Tree, Error> {
        let seed = self.board.seed().bits();
        let (links, accuracy) = gathered.sample(seed, self.trees, self.options.epsilon)?;
        self.network.lap("sampling");
        let origin = Origin { schedule: Schedule::GatherAll, accuracy };
        Tree::of_links(&mut self.network, &self.board, &links, origin)
    }

    pub fn gather(&mut self) -> Result<Box<Gathered>, Error> {
        Gathered::new(&mut self.network, &self.board, self.options.per_component).map(Box::new)
    }

    /// A tree that comes proves the graph connected, so only a forest needs the components first.
    pub fn new_stacks(&mut self, patience: Patience) -> Result<Stacks, Error> {
        let degrees = self.board.degrees();
        let is_plainly_split = degrees.is_empty() || degrees.contains(&0);
        let mut components = None;
        if self.options.per_component || is_plainly_split {
            let forest = self.heaviest_forest()?;
            components =
                Some(spanning_graph(self.network.vertex_count(), &forest, true)?.components());
        }
        Stacks::new(&mut self.network, &self.board, components.as_ref(), patience)
    }

    pub fn new_walk(&mut self) -> Result<Walk, Error> {
        let start = self.heaviest_forest()?;
        Walk::prepare(&mut self.network, &mut self.board, start, &self.options)
    }

    /// The stage `start`, and an error unless the options allow the components that it finds.
    fn heaviest_forest(&mut self) -> Result<Vec<Link>, Error> {
        let forest = match self.heaviest_forest.take() {
            Some(forest) => forest,
            // The proof holds from any start. What is only measured was measured from the heaviest.
            None if self.options.starts_roughly() => {
                plumbing::rough_forest(&mut self.board, &mut self.network)?
            }
            None => self.board.maximum_forest(&mut self.network)?,
        };
        let forest = self.heaviest_forest.insert(forest);
        spanning_graph(self.network.vertex_count(), forest, self.options.per_component)?;
        Ok(forest.clone())
    }
}
