mod batch;
mod best;
mod choices;
mod components;
mod elimination;
mod number;
mod root;
mod summaries;
mod tables;
mod walks;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use rayon::prelude::*;
use ust_graph::Graph;
use ust_graph::sys::memory;

pub use self::batch::ScoreBatch;
use self::choices::Choices;
pub use self::root::{Direction, Root};
use self::tables::Tables;
use crate::edge_set::EdgeSet;
use crate::sampler::{rng_of, stream_from};
use crate::{Constraints, Error, Tree};

/// Is told roughly how many seconds an elimination will take, before it begins.
type Forecast<'a> = &'a (dyn Fn(f64) + Sync);

/// The directed spanning trees of a graph, each weighing the product of its arcs' weights.
///
/// Each edge of the [`Graph`] is an arc from its source to its target. Samples are exact: they come
/// from Wilson's algorithm under a budget, and then from a sparse elimination that never subtracts and
/// has no limit of range. Counts and probabilities always need that. It may cost as much as 10,000
/// vertices that are all joined, which is far more than a grid of a million does.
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
#[derive(Clone)]
pub struct Arborescences<'g> {
    graph: &'g Graph,
    direction: Direction,
    root: Root,
    walk_budget: Option<u64>,
    forecast: Forecast<'g>,
    tables: Arc<Tables>,
}

impl<'g> Arborescences<'g> {
    /// Checks that there is a tree, in linear time.
    ///
    /// # Errors
    /// The graph is empty or too large, the root is not in it, a vertex is
    /// [out of reach](Error::Unreachable), or two have [no common head](Error::Divided).
    pub fn new(graph: &'g Graph, direction: Direction, root: Root) -> Result<Self, Error> {
        Self::conditioned(graph, None, direction, root, &Constraints::new())
    }

    /// The trees that have the included arcs and lack the excluded ones.
    ///
    /// With `ln_weights`, an arc weighs e to its entry there, and its weight in the graph only says
    /// whether it is present. They may lie any distance apart, as a parser's scores and masks do.
    ///
    /// ```
    /// use ust_local::{Arborescences, Constraints, Direction, Graph, Root};
    ///
    /// let arcs = Graph::from_edges(3, [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0), (2, 1, 1.0)])?;
    /// let scores = [2000.0, 0.0, 2.0, 1.0];
    /// let parses =
    ///     Arborescences::conditioned(&arcs, Some(&scores), Direction::Away, Root::At(0), &Constraints::new())?;
    /// assert!((parses.ln_count()? - 2002.126928).abs() < 1e-6);
    /// assert_eq!(parses.best(), [0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Arborescences::new`]; no tree meets the constraints, or they have roots or components; a
    /// log-weight is missing, NaN or +∞; or every tree needs one that lies 10¹⁴ below its rivals, where
    /// floats have no digits left to compare.
    pub fn conditioned(
        graph: &'g Graph,
        ln_weights: Option<&[f64]>,
        direction: Direction,
        root: Root,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        if vertices == 0 {
            return Err(Error::Empty);
        } else if let Some(vertex) = root.vertex().filter(|&vertex| vertex >= vertices) {
            return Err(Error::Vertex { vertex, vertices });
        }
        let is_bad = |id: usize| {
            ln_weights.is_some_and(|logs| !logs.get(id).is_some_and(|&log| log < f64::INFINITY))
        };
        if let Some(edge) = (0..graph.id_bound()).find(|&id| is_bad(id)) {
            return Err(Error::Edge { edge, reason: "has no log-weight that is finite or -inf" });
        }
        let needed = 112 * graph.edge_count() as u64 + 192 * vertices as u64;
        memory::check("the tables of a directed graph", needed)?;
        let tables =
            Tables::new(Choices::new(graph, ln_weights, direction, root, constraints)?, root)?;
        Ok(Self {
            graph,
            direction,
            root,
            walk_budget: None,
            forecast: &|_| (),
            tables: Arc::new(tables),
        })
    }

    /// Sets the most steps of the random walks for one tree. The default is 32m + 256n, and then about
    /// the time of the elimination, or 32 times as many plus 2²⁸ if that is out of reach.
    #[must_use]
    pub fn walk_budget(self, steps: u64) -> Self {
        Self { walk_budget: Some(steps), ..self }
    }

    /// Sets a function that is told roughly how many seconds an elimination will take, before it begins.
    #[must_use]
    pub fn on_forecast(self, forecast: &'g (dyn Fn(f64) + Sync)) -> Self {
        Self { forecast, ..self }
    }

    /// Draws a tree.
    ///
    /// # Errors
    /// The walks pass their budget, and the graph is too large to eliminate. The trees that are
    /// returned have the right law all the same.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Tree<'g>, Error> {
        let mut arcs = EdgeSet::new(self.graph.id_bound());
        let method = self.tables.sample(
            self.walk_budget,
            self.forecast,
            &mut |id| arcs.insert(id),
            &mut stream_from(rng),
        )?;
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
    /// It is not one of its trees, or has several loops as roots. [`Arborescences::try_root_of`] gives an error instead.
    pub fn root_of(&self, tree: &Tree<'_>) -> usize {
        self.try_root_of(tree).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`Arborescences::root_of`], for a tree that may have come from elsewhere.
    ///
    /// # Errors
    /// As [`Arborescences::roots_of`], or it has several loops as roots.
    pub fn try_root_of(&self, tree: &Tree<'_>) -> Result<usize, Error> {
        match self.roots_of(tree)?[..] {
            [root] => Ok(root),
            ref roots => Err(Error::Parameter {
                name: "the number of the tree's loops",
                value: roots.len() as f64,
                expected: "1 for a single root; roots_of gives them all",
            }),
        }
    }

    /// The roots of one of its trees, ascending. Only under [`Root::Loops`] can there be several: the vertices
    /// whose loops it has.
    ///
    /// # Errors
    /// It is a tree of another graph, or of another direction or kind of root.
    pub fn roots_of(&self, tree: &Tree<'_>) -> Result<Vec<usize>, Error> {
        let vertices = self.graph.vertex_count();
        let mut parents = vec![None; vertices];
        for arc in tree.edges() {
            let fault = |reason| Err(Error::Edge { edge: arc.id, reason });
            let (parent, child) = match self.direction {
                Direction::Away => (arc.source, arc.target),
                Direction::Towards => (arc.target, arc.source),
            };
            if self.graph.edge(arc.id) != Some(arc) {
                return fault("of the tree is not an arc of this graph");
            } else if parent == child && !self.root.uses_loops() {
                return fault("is a loop, and these trees have none");
            } else if parents[child].replace(parent).is_some() {
                return fault("gives a vertex a second parent, so the tree is not one of these");
            }
        }
        let (size, expected) = match self.root.uses_loops() {
            true => (vertices, "one for each vertex of this graph, a root's loop included"),
            false => (vertices - 1, "one fewer than this graph has vertices"),
        };
        if tree.ids().len() != size {
            let value = tree.ids().len() as f64;
            return Err(Error::Parameter {
                name: "the number of the tree's arcs",
                value,
                expected,
            });
        }
        Ok((0..vertices)
            .filter(|&vertex| parents[vertex].is_none_or(|parent| parent == vertex))
            .collect())
    }
}

impl fmt::Debug for Arborescences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Arborescences");
        fields.field("direction", &self.direction).field("root", &self.root).finish_non_exhaustive()
    }
}
