//! What can be computed of a law on trees. It goes one of three ways:
//!
//! - An undirected graph has its constraints contracted, and is a [`Circuit`].
//! - If its weights lie too far apart for one factor, each band of them is a circuit.
//! - A directed graph is eliminated with no limit of range.
//!
//! Of a kernel on many points, each question stores only the pairs that it needs.

mod edges;
mod marginals;
mod scales;

use std::fmt;
use std::sync::Arc;

use laplacian_sparsify::Factor;
use self_cell::self_cell;
use ust_graph::Graph;
use ust_graph::sys::Lazy;
use ust_local::{Arborescences, Constraints, Direction, RankedTrees, Root};

pub(crate) use self::edges::Edges;
pub use self::marginals::{Marginals, Resistances};
pub(crate) use self::scales::{BandSampler, bottleneck};
use self::scales::{Minors, needs_bands};
use crate::near::Reach;
use crate::{AnyGraph, Circuit, Error, NearGraph};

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
    /// Of a large kernel it has only the skeleton, which serves for the best tree.
    form: Form,
    cloud: Option<Box<Cloud>>,
    /// The number of edges in a tree.
    size: usize,
    ln_unit: f64,
    accuracy: Option<(f64, u64)>,
    forecast: Box<dyn Fn(f64) + Send + Sync + 'a>,
}

enum Form {
    Edges(Edges),
    Bands(Edges, Box<Minors>),
    Arcs(Arcs),
}

struct Cloud {
    graph: AnyGraph,
    constraints: Constraints,
    skeleton: NearGraph,
    near: Lazy<Result<Form, Error>>,
    whole: Lazy<Result<Form, Error>>,
}

impl Form {
    fn undirected(edges: Edges) -> Self {
        if edges.ln_weights().is_none() && !needs_bands(edges.rest()) {
            return Self::Edges(edges);
        }
        let minors = Box::new(Minors::new(&edges));
        Self::Bands(edges, minors)
    }
}

self_cell!(
    struct Arcs {
        owner: Arc<Graph>,
        #[covariant]
        dependent: Arborescences,
    }
);

impl<'a> TreeLaw<'a> {
    /// The spanning trees or forests that meet the constraints.
    ///
    /// # Errors
    /// There is none, or the graph cannot be stored.
    pub fn undirected(
        graph: impl Into<AnyGraph>,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let graph = graph.into();
        let skeleton = NearGraph::under(&graph, constraints, Reach::Forest)?;
        let edges = Edges::new(&graph, &skeleton, constraints)?;
        let size = edges.size();
        let cloud = (!skeleton.is_whole()).then(|| {
            Box::new(Cloud {
                graph,
                constraints: constraints.clone(),
                skeleton,
                near: Lazy::new(),
                whole: Lazy::new(),
            })
        });
        Ok(Self { cloud, ..Self::of(Form::undirected(edges), size) })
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
        let arcs = Arcs::try_new(graph.shape()?, |shape| {
            Arborescences::conditioned(shape, graph.ln_weights(), direction, root, constraints)
        })?;
        let has_added_root = matches!(root, Root::Loops | Root::SingleLoop);
        Ok(Self::of(Form::Arcs(arcs), graph.vertex_count() - usize::from(!has_added_root)))
    }

    fn of(form: Form, size: usize) -> Self {
        Self { form, cloud: None, size, ln_unit: 0.0, accuracy: None, forecast: Box::new(|_| ()) }
    }

    fn form(&self, reach: Reach) -> Result<&Form, Error> {
        let Some(cloud) = &self.cloud else { return Ok(&self.form) };
        let Cloud { graph, constraints, near, whole, .. } = &**cloud;
        let make = || {
            let stored = NearGraph::under(graph, constraints, reach)?;
            Ok(Form::undirected(Edges::new(graph, &stored, constraints)?))
        };
        let cell = if reach == Reach::Whole { whole } else { near };
        cell.get_or_race(make).as_ref().map_err(Clone::clone)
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

    fn factor(&self, graph: &Graph) -> Result<Factor, Error> {
        self.circuit(graph).factor()
    }

    fn trees<'s>(&'s self, arcs: &'s Arcs) -> Arborescences<'s> {
        arcs.borrow_dependent().clone().on_forecast(&self.forecast)
    }

    /// The natural logarithm of the trees' total weight.
    ///
    /// # Errors
    /// The graph is too large to eliminate, or as [`Circuit::ln_tree_count`].
    pub fn ln_count(&self) -> Result<f64, Error> {
        Ok(self.ln_count_with_error()?.0)
    }

    /// The same, and the most by which [`TreeLaw::within`] has let it be off. That is measured, and 0 if it is exact.
    ///
    /// # Errors
    /// As [`TreeLaw::ln_count`].
    pub fn ln_count_with_error(&self) -> Result<(f64, f64), Error> {
        let of_unit = self.ln_unit * self.size as f64;
        let exact = match self.form(Reach::Near)? {
            Form::Edges(edges) => {
                return self
                    .circuit(edges.rest())
                    .shifted_ln_tree_count(of_unit + edges.ln_forced());
            }
            Form::Bands(edges, minors) => {
                minors.ln_count_over_best(&|band| self.factor(band))?
                    + minors.ln_best()
                    + edges.ln_forced()
            }
            Form::Arcs(arcs) => self.trees(arcs).ln_count()?,
        };
        Ok((exact + of_unit, 0.0))
    }

    /// Every digit of that total, for an undirected graph.
    ///
    /// # Errors
    /// The weights are not whole, or as [`Circuit::exact_tree_count`].
    pub fn exact_count(&self) -> Result<String, Error> {
        match self.form(Reach::Near)? {
            Form::Edges(edges) | Form::Bands(edges, _)
                if self.ln_unit == 0.0 && edges.ln_weights().is_none() =>
            {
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
        match self.form(Reach::Whole)? {
            // A sketch has bands of its own.
            Form::Bands(edges, minors)
                if self.accuracy.is_none() || edges.ln_weights().is_some() =>
            {
                let [probabilities, ln_resistances] =
                    minors.marginals(&|band| self.factor(band))?;
                Ok(edges.marginals_of_logs(probabilities, ln_resistances))
            }
            Form::Edges(edges) | Form::Bands(edges, _) => {
                Ok(edges.marginals(self.circuit(edges.rest()).edge_scores()?))
            }
            Form::Arcs(arcs) => Ok(Marginals {
                probabilities: self.trees(arcs).probabilities()?,
                resistances: Resistances::None,
            }),
        }
    }

    /// The entropy of the law in nats. It is always exact up to rounding.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn entropy(&self) -> Result<f64, Error> {
        match self.form(Reach::Near)? {
            Form::Edges(edges) => Ok(edges.entropy(&self.factor(edges.rest())?)),
            Form::Bands(_, minors) => minors.entropy(&|band| self.factor(band)),
            Form::Arcs(arcs) => Ok(self.trees(arcs).entropy()?),
        }
    }

    /// The ids of the heaviest tree, which is the likeliest, ascending. It takes O(m log n) time.
    pub fn best(&self) -> Vec<usize> {
        let ids = match &self.form {
            Form::Edges(edges) => edges.with_forced(edges.rest().maximum_forest()),
            Form::Bands(edges, minors) => edges.with_forced(minors.best()),
            Form::Arcs(arcs) => self.trees(arcs).best(),
        };
        match &self.cloud {
            Some(cloud) => ids.into_iter().map(|id| cloud.skeleton.original_id(id)).collect(),
            None => ids,
        }
    }

    /// The undirected trees in order, likeliest first, each as [`TreeLaw::best`] gives it. Each takes near-linear time.
    ///
    /// # Errors
    /// The trees are directed, or a kernel's pairs do not fit in memory.
    pub fn ranked(&self) -> Result<impl Iterator<Item = Vec<usize>> + '_, Error> {
        let (Form::Edges(edges) | Form::Bands(edges, _)) = self.form(Reach::Whole)? else {
            return Err(Error::options(
                "directed trees cannot be listed in order; only the best one is found",
            ));
        };
        let trees = match edges.ln_weights() {
            Some(logs) => RankedTrees::with_ln_weights(edges.rest(), |id| logs[id]),
            None => RankedTrees::new(edges.rest()),
        };
        Ok(trees.map(|ids| edges.with_forced(ids)))
    }

    /// The sampler of a law on arcs.
    pub(crate) fn arborescences(&self) -> Option<&Arborescences<'_>> {
        if let Form::Arcs(arcs) = &self.form { Some(arcs.borrow_dependent()) } else { None }
    }
}

impl fmt::Debug for TreeLaw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeLaw").field("size", &self.size).finish_non_exhaustive()
    }
}
