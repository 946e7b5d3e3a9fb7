mod component;
mod escapes;
mod lifting;
mod matrix;
mod number;
mod pointers;

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use rayon::prelude::*;
use ust_graph::sys::{Lazy, memory};
use ust_graph::{Graph, Seed};

use self::component::{Component, Eliminated};
use self::number::{Wide, choose};
use self::pointers::Pointers;
use crate::edge_set::EdgeSet;
use crate::sampler::{rng_of, stream_from};
use crate::wilson::DirectedWalks;
use crate::{Error, Method, Stream, Tree};

/// The most vertices of a strongly connected component that is eliminated. It then takes under a minute
/// at mild weights.
const LARGEST_COMPONENT: usize = 5000;

/// How the arcs of a directed tree point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the root: one arc enters every other vertex.
    Away,
    /// To the root: one arc leaves every other vertex.
    Towards,
}

/// Where a directed tree is rooted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Root {
    /// Anywhere, so that a vertex is the root in proportion to the weight of its trees.
    Free,
    /// At this vertex.
    At(usize),
    /// At this vertex, which has just one arc of the tree, as in dependency parsing.
    SingleArc(usize),
}

impl Root {
    fn vertex(self) -> Option<usize> {
        match self {
            Self::Free => None,
            Self::At(vertex) | Self::SingleArc(vertex) => Some(vertex),
        }
    }
}

/// The directed spanning trees of a graph, each weighing the product of its arcs' weights.
///
/// Each edge of the [`Graph`] is an arc from its source to its target. Samples are exact: they come
/// from Wilson's algorithm under a budget, and then from an elimination that never subtracts and has
/// no limit of range. That is dense, so it takes O(s³) time and O(s²) memory for each strongly
/// connected component, of up to 5,000 vertices s. Counts and probabilities always need it.
///
/// ```
/// use ust_local::{Arborescences, Direction, Graph, Root};
///
/// let arcs = Graph::from_edges(3, [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 9.0), (2, 1, 1.0)])?;
/// let parses = Arborescences::new(&arcs, Direction::Away, Root::SingleArc(0))?;
/// assert!((parses.probabilities()?[0] - 0.9).abs() < 1e-12);
/// assert!((parses.ln_count()? - 10f64.ln()).abs() < 1e-12);
/// for tree in parses.sample_batch(7, 0..10)? {
///     assert!(tree.ids() == [0, 2] || tree.ids() == [1, 3]);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Arborescences<'g> {
    graph: &'g Graph,
    direction: Direction,
    walk_budget: Option<u64>,
    tables: Arc<Tables>,
}

/// What is empty is prepared when it is first needed.
#[derive(Debug)]
struct Tables {
    pointers: Pointers,
    walks: DirectedWalks,
    odds: Vec<f64>,
    /// Whether a trial has shown long walks to be quicker than the elimination.
    walks_pay: Lazy<bool>,
    components: Lazy<Result<Vec<(Component, Eliminated)>, Error>>,
}

impl<'g> Arborescences<'g> {
    /// Checks that there is a tree, and prepares the walks, in linear time.
    ///
    /// # Errors
    /// The graph is empty or too large, the root is not in it, a vertex is
    /// [out of reach](Error::Unreachable), or two have [no common head](Error::Divided).
    pub fn new(graph: &'g Graph, direction: Direction, root: Root) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        if let Some(vertex) = root.vertex().filter(|&vertex| vertex >= vertices) {
            return Err(Error::Vertex { vertex, vertices });
        }
        let needed = 112 * graph.edge_count() as u64 + 192 * vertices as u64;
        memory::check("the tables of a random walk", needed)?;
        let pointers = Pointers::new(graph, direction, root)?;
        let walks = DirectedWalks::new(vertices, &pointers.arcs);
        let odds = pointers.odds();
        let tables =
            Tables { pointers, walks, odds, walks_pay: Lazy::new(), components: Lazy::new() };
        Ok(Self { graph, direction, walk_budget: None, tables: Arc::new(tables) })
    }

    /// Sets the most steps of the random walks for one tree. The default is 32m + 256n, and then about
    /// the time of the elimination, or 32 times as many plus 2²⁸ if that is out of reach.
    #[must_use]
    pub fn walk_budget(self, steps: u64) -> Self {
        Self { walk_budget: Some(steps), ..self }
    }

    /// Draws a tree.
    ///
    /// # Errors
    /// The walks pass their budget, and the graph is too large to eliminate. The trees that are
    /// returned have the right law all the same.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Tree<'g>, Error> {
        let rng = &mut stream_from(rng);
        let mut arcs = EdgeSet::new(self.graph.id_bound());
        let method = match self.by_walks(&mut arcs, rng) {
            Ok(()) => Method::Wilson,
            Err(steps) => {
                for (component, eliminated) in
                    self.components().map_err(|error| after(steps, error))?
                {
                    component.sample(eliminated, |id| arcs.insert(id), rng);
                }
                Method::Elimination
            }
        };
        let mut ids = Vec::new();
        arcs.write_ids(&mut ids);
        Ok(Tree { graph: self.graph, ids, method })
    }

    /// The trees with these numbers in the sequence that `seed` names, in parallel on the current
    /// rayon pool. The result does not depend on the number of threads.
    ///
    /// # Errors
    /// As [`Arborescences::sample`].
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Result<Vec<Tree<'g>>, Error> {
        indices.into_par_iter().map(|index| self.sample(&mut rng_of(seed, index))).collect()
    }

    /// The root of one of its trees, from which [`Tree::parents`] can hang it.
    ///
    /// # Panics
    /// It is not one of its trees. [`Arborescences::try_root_of`] gives an error instead.
    pub fn root_of(&self, tree: &Tree<'_>) -> usize {
        self.try_root_of(tree).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`Arborescences::root_of`], for a tree that may have come from elsewhere.
    ///
    /// # Errors
    /// It is a tree of another graph, or its arcs do not all point in this direction.
    pub fn try_root_of(&self, tree: &Tree<'_>) -> Result<usize, Error> {
        let mut is_child = vec![false; self.graph.vertex_count()];
        for arc in tree.edges() {
            let fault = |reason| Err(Error::Edge { edge: arc.id, reason });
            let child = if self.direction == Direction::Away { arc.target } else { arc.source };
            if self.graph.edge(arc.id) != Some(arc) {
                return fault("of the tree is not an arc of this graph");
            } else if std::mem::replace(&mut is_child[child], true) {
                return fault("gives a vertex a second parent, so the tree is not one of these");
            }
        }
        let mut roots = (0..is_child.len()).filter(|&vertex| !is_child[vertex]);
        match (roots.next(), roots.next()) {
            (Some(root), None) => Ok(root),
            _ => Err(Error::Parameter {
                name: "the number of the tree's arcs",
                value: tree.ids().len() as f64,
                expected: "one fewer than this graph has vertices",
            }),
        }
    }

    /// The natural logarithm of the trees' total weight.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn ln_count(&self) -> Result<f64, Error> {
        Ok(self
            .components()?
            .iter()
            .map(|(component, eliminated)| component.ln_count(eliminated))
            .sum())
    }

    /// By id, the probability that a tree has the arc, each to its own relative accuracy. It costs
    /// about four eliminations.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn probabilities(&self) -> Result<Vec<f64>, Error> {
        self.check_size(0)?;
        let mut probabilities = vec![0.0; self.graph.id_bound()];
        for component in Component::all(&self.tables.pointers) {
            component.probabilities(&mut probabilities)?;
        }
        Ok(probabilities)
    }

    /// The error is the budget that was spent in vain. What is tried depends only on the graph, so a
    /// tree is the same whichever came before it.
    fn by_walks(&self, arcs: &mut EdgeSet, rng: &mut Stream) -> Result<(), u64> {
        let usual = 32 * self.graph.edge_count() as u64 + 256 * self.graph.vertex_count() as u64;
        if let Some(steps) = self.walk_budget {
            return self.walk(steps, arcs, rng);
        } else if self.largest_component() > LARGEST_COMPONENT {
            return self.walk(32 * usual + (1 << 28), arcs, rng);
        } else if self.walk(usual, arcs, rng).is_ok() {
            return Ok(());
        }
        // A step takes about as long as a hundred of the elimination's s³/3 operations.
        let patience = (self.largest_component() as u64).pow(3) / 300;
        let trial = || {
            let mut arcs = EdgeSet::new(self.graph.id_bound());
            self.walk(patience, &mut arcs, &mut Seed::new(0).purpose("trial").rng()).is_ok()
        };
        if patience > usual && *self.tables.walks_pay.get_or_init(trial) {
            return self.walk(8 * patience, arcs, rng);
        }
        Err(usual)
    }

    fn walk(&self, steps: u64, arcs: &mut EdgeSet, rng: &mut Stream) -> Result<(), u64> {
        let Tables { pointers, walks, odds, .. } = &*self.tables;
        let head = match pointers.components[0][..] {
            [only] => walks.to_sinks(steps, |id| arcs.insert(id), rng).map(|()| only),
            _ => walks.to_one_head(odds, steps, |id| arcs.insert(id), rng),
        };
        let head = head.ok_or(steps)?;
        let exits = pointers.exits.iter().filter(|exit| exit.vertex == head);
        if let Some(Some(id)) = choose(exits.map(|exit| (exit.id, Wide::new(exit.weight))), rng) {
            arcs.insert(id);
        }
        Ok(())
    }

    /// The elimination uses no other thread, so those that wait for it cannot block it.
    fn components(&self) -> Result<&[(Component, Eliminated)], Error> {
        let make = || {
            self.check_size(size_of::<Wide>())?;
            let components = Component::all(&self.tables.pointers).into_iter();
            Ok(Vec::from_iter(components.map(|component| {
                let eliminated = component.eliminate();
                (component, eliminated)
            })))
        };
        self.tables.components.get_or_init(make).as_deref().map_err(Error::clone)
    }

    fn largest_component(&self) -> usize {
        self.tables.pointers.components.iter().map(Vec::len).max().unwrap_or(0)
    }

    fn check_size(&self, bytes_per_entry: usize) -> Result<(), Error> {
        let vertices = self.largest_component();
        if vertices > LARGEST_COMPONENT {
            return Err(Error::TooLargeToEliminate {
                vertices,
                limit: LARGEST_COMPONENT,
                walked: None,
            });
        }
        let squares: usize =
            self.tables.pointers.components.iter().map(|own| own.len().pow(2)).sum();
        let needed = squares * bytes_per_entry + 64 * self.graph.edge_count();
        Ok(memory::check("the elimination of a directed graph", needed as u64)?)
    }
}

fn after(steps: u64, error: Error) -> Error {
    match error {
        Error::TooLargeToEliminate { vertices, limit, .. } => {
            Error::TooLargeToEliminate { vertices, limit, walked: Some(steps) }
        }
        other => other,
    }
}
