//! What can be computed of a law on trees. It goes one of two ways:
//!
//! - An undirected graph whose weights are floats has its constraints contracted, and is a [`Circuit`].
//! - A directed graph is eliminated with no limit of range. So is an undirected one that floats cannot hold,
//!   as two arcs for each edge.

mod arcs;
mod edges;
mod marginals;

use std::fmt;
use std::ops::Range;

use ust_graph::Graph;
use ust_local::{Constraints, Direction, Root};

use self::arcs::Arcs;
pub(crate) use self::edges::Edges;
pub use self::marginals::{Marginals, Resistances};
use crate::{AnyGraph, Circuit, Error};

/// The trees of a graph, directed or not, each weighing the product of its edges' weights: their count,
/// marginals and entropy, and the heaviest of them. A [`Sampler`](crate::Sampler) draws them.
///
/// ```
/// use ust::{Constraints, Graph, TreeLaw};
///
/// let triangle = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 2.0)])?;
/// let law = TreeLaw::undirected(triangle, &Constraints::new().include([2]))?;
/// assert!((law.entropy()? - 2f64.ln()).abs() < 1e-12);
/// assert_eq!(law.best(), [0, 2]);
/// # Ok::<(), ust::Error>(())
/// ```
pub struct TreeLaw<'a> {
    form: Form,
    /// The number of edges in a tree.
    size: usize,
    ln_unit: f64,
    accuracy: Option<(f64, u64)>,
    forecast: Box<dyn Fn(f64) + Send + Sync + 'a>,
}

enum Form {
    Edges(Edges),
    Arcs(Arcs),
}

impl<'a> TreeLaw<'a> {
    /// The spanning trees or forests that meet the constraints.
    ///
    /// # Errors
    /// There is none, or the graph cannot be stored.
    pub fn undirected(
        graph: impl Into<AnyGraph>,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let graph: AnyGraph = graph.into();
        let edges = Edges::new(graph.shape()?, constraints)?;
        let size = edges.size();
        Ok(match graph.ln_weights() {
            Some(ln_weights) => Self::of(Form::Arcs(Arcs::two_way(&edges, ln_weights)?), size),
            None => Self::of(Form::Edges(edges), size),
        })
    }

    /// The directed trees, with each edge as an arc from its source to its target. The constraints may include
    /// and exclude arcs.
    ///
    /// # Errors
    /// As [`Arborescences::conditioned`](crate::Arborescences::conditioned).
    pub fn directed(
        graph: impl Into<AnyGraph>,
        direction: Direction,
        root: Root,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let graph: AnyGraph = graph.into();
        let arcs = Arcs::new(graph.shape()?, graph.ln_weights(), direction, root, constraints)?;
        let has_added_root = matches!(root, Root::Loops | Root::SingleLoop);
        Ok(Self::of(Form::Arcs(arcs), graph.vertex_count() - usize::from(!has_added_root)))
    }

    fn of(form: Form, size: usize) -> Self {
        Self { form, size, ln_unit: 0.0, accuracy: None, forecast: Box::new(|_| ()) }
    }

    /// Says that a true weight is the graph's times e to this, as a centred reader does.
    #[must_use]
    pub fn ln_unit(self, ln_unit: f64) -> Self {
        Self { ln_unit, ..self }
    }

    /// As [`Circuit::within`], for the count and the marginals of an undirected graph whose weights are floats.
    #[must_use]
    pub fn within(self, epsilon: f64, seed: u64) -> Self {
        Self { accuracy: Some((epsilon, seed)), ..self }
    }

    /// As [`Circuit::on_forecast`].
    #[must_use]
    pub fn on_forecast(self, forecast: impl Fn(f64) + Send + Sync + 'a) -> Self {
        Self { forecast: Box::new(forecast), ..self }
    }

    fn circuit<'g>(&'g self, graph: &'g Graph) -> Circuit<'g> {
        let circuit = Circuit::new(graph).on_forecast(&self.forecast);
        match self.accuracy {
            Some((epsilon, seed)) => circuit.within(epsilon, seed),
            None => circuit,
        }
    }

    /// The natural logarithm of the trees' total weight.
    ///
    /// # Errors
    /// The graph is too large to eliminate, or as [`Circuit::ln_tree_count`].
    pub fn ln_count(&self) -> Result<f64, Error> {
        let of_unit = self.ln_unit * self.size as f64;
        match &self.form {
            Form::Edges(edges) => {
                self.circuit(edges.rest()).shifted_ln_tree_count(of_unit + edges.ln_forced())
            }
            Form::Arcs(arcs) => Ok(arcs.ln_count()? + of_unit),
        }
    }

    /// Every digit of that total, for an undirected graph.
    ///
    /// # Errors
    /// The weights are not whole, or as [`Circuit::exact_tree_count`].
    pub fn exact_count(&self) -> Result<String, Error> {
        match &self.form {
            Form::Edges(edges) if self.ln_unit == 0.0 => {
                self.circuit(&edges.with_forced_apart()?).exact_tree_count()
            }
            _ => Err(Error::options(
                "an exact count needs an undirected graph, and weights that are integers up to 2^53",
            )),
        }
    }

    /// The probability of each edge, and its resistance.
    ///
    /// # Errors
    /// As [`TreeLaw::ln_count`].
    pub fn marginals(&self) -> Result<Marginals, Error> {
        match &self.form {
            Form::Edges(edges) => Ok(edges.marginals(self.circuit(edges.rest()).edge_scores()?)),
            Form::Arcs(arcs) => arcs.marginals(),
        }
    }

    /// The entropy of the law in nats. It is always exact up to rounding.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn entropy(&self) -> Result<f64, Error> {
        match &self.form {
            Form::Edges(edges) => Ok(edges.entropy(&self.circuit(edges.rest()).factor()?)),
            Form::Arcs(arcs) => Ok(arcs.trees().entropy()?),
        }
    }

    /// The ids of the heaviest tree, which is the likeliest, ascending. It takes O(m log n) time.
    pub fn best(&self) -> Vec<usize> {
        match &self.form {
            Form::Edges(edges) => edges.with_forced(edges.rest().maximum_forest()),
            Form::Arcs(arcs) => arcs.as_given(arcs.trees().best()),
        }
    }

    /// Samples of a law on arcs, with what made each. The samplers of `ust-local` serve the other form.
    pub(crate) fn sample_arcs(
        &self,
        may_walk: bool,
        seed: u64,
        indices: Range<u64>,
    ) -> Result<Vec<(ust_local::Method, Vec<usize>)>, Error> {
        let Form::Arcs(arcs) = &self.form else { return Ok(Vec::new()) };
        let trees =
            if may_walk { arcs.trees().clone() } else { arcs.trees().clone().walk_budget(0) };
        let described = |tree: ust_local::Tree<'_>| (tree.method(), arcs.as_given(tree.into_ids()));
        Ok(trees.sample_batch(seed, indices)?.into_iter().map(described).collect())
    }
}

impl fmt::Debug for TreeLaw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeLaw").field("size", &self.size).finish_non_exhaustive()
    }
}
