//! A rooted forest is a tree of the graph with one added *sink*, which is joined to each vertex by its root weight.

use std::sync::Arc;

use ust_graph::Graph;
use ust_local::{Constraints, Hanging};

use crate::{AnyGraph, Error, LogGraph, Sampler, Summary, TreeLaw};

/// Root weights within e to this of 1 are floats beside the graph's.
const IN_RANGE: f64 = 700.0;

/// Spanning forests with a root in each tree. One weighs the product of its edges' weights and of its roots' weights q.
///
/// Their total is det(L + diag q), and the root of v is u with probability q(u) times entry (v, u) of its inverse.
///
/// ```
/// use ust::{Graph, RootedForests};
///
/// // Both vertices are roots, or one hangs from the other: 2·2 + 2·1 + 2·1.
/// let forests = RootedForests::new(Graph::from_edges(2, [(0, 1, 1.0)])?, &[2.0, 2.0])?;
/// assert!((forests.law()?.ln_count()?.exp() - 8.0).abs() < 1e-12);
/// assert!((forests.root_probabilities()?[0] - 0.75).abs() < 1e-12);
/// let (samples, _summary) = forests.sample(7, 10)?;
/// assert!(samples.iter().all(|forest| forest.roots().all(|root| forest.parent(root).is_none())));
/// # Ok::<(), ust::Error>(())
/// ```
#[derive(Debug)]
pub struct RootedForests {
    sampler: Sampler,
    with_sink: AnyGraph,
    shape: Arc<Graph>,
    ln_unit: f64,
}

/// One of [`RootedForests`].
#[derive(Clone, Debug)]
pub struct Forest {
    hanging: Hanging,
    sink: usize,
}

impl RootedForests {
    /// With a root weight for each vertex. A vertex whose weight is 0 is never a root.
    ///
    /// # Errors
    /// There is not one finite weight, zero or more, for each vertex, a component has none above 0, or the graph cannot
    /// be stored.
    pub fn new(graph: impl Into<AnyGraph>, root_weights: &[f64]) -> Result<Self, Error> {
        Self::in_unit(graph, root_weights, 0.0)
    }

    /// The same where a true weight is the graph's times e to `ln_unit`, as a centred reader has it. The root weights
    /// are true ones.
    ///
    /// # Errors
    /// As [`RootedForests::new`].
    pub fn in_unit(
        graph: impl Into<AnyGraph>,
        root_weights: &[f64],
        ln_unit: f64,
    ) -> Result<Self, Error> {
        let with_sink = with_sink(&graph.into(), root_weights, ln_unit)?;
        let shape = with_sink.shape()?;
        let components = shape.components();
        let sink = root_weights.len();
        if let Some(vertex) = (0..sink).find(|&vertex| components.of(vertex) != components.of(sink))
        {
            return Err(ust_local::Error::Rootless { vertex }.into());
        }
        Ok(Self { sampler: Sampler::new(with_sink.clone())?, with_sink, shape, ln_unit })
    }

    /// The graph whose trees they are, for other methods or for constraints. The sink is its last vertex. The graph's own
    /// edges keep their ids, and are followed by an edge from each vertex to the sink.
    pub fn with_sink(&self) -> &AnyGraph {
        &self.with_sink
    }

    /// The default sampler of those trees.
    pub fn sampler(&self) -> &Sampler {
        &self.sampler
    }

    /// The law of those trees, for their count and entropy.
    ///
    /// # Errors
    /// As [`TreeLaw::undirected`].
    pub fn law(&self) -> Result<TreeLaw<'static>, Error> {
        Ok(TreeLaw::undirected(self.with_sink.clone(), &Constraints::new())?.ln_unit(self.ln_unit))
    }

    /// The forest of one of those trees.
    ///
    /// # Panics
    /// An id is not in [`RootedForests::with_sink`].
    pub fn forest(&self, tree: &[usize]) -> Forest {
        let sink = self.shape.vertex_count() - 1;
        let edges = tree.iter().map(|&id| self.shape.edge(id).expect("the ids are this graph's"));
        Forest {
            hanging: Hanging::new(
                sink + 1,
                edges.map(|edge| [edge.source as u32, edge.target as u32]),
                Some(sink),
            ),
            sink,
        }
    }

    /// As [`Sampler::sample`].
    ///
    /// # Errors
    /// As that.
    pub fn sample(&self, seed: u64, count: u64) -> Result<(Vec<Forest>, Summary), Error> {
        let (trees, summary) = self.sampler.sample(seed, count)?;
        Ok((trees.iter().map(|tree| self.forest(tree)).collect(), summary))
    }

    /// By id, the probability that a forest has the edge.
    ///
    /// # Errors
    /// As [`TreeLaw::marginals`].
    pub fn marginals(&self) -> Result<Vec<f64>, Error> {
        let mut probabilities = self.law()?.marginals()?.probabilities;
        probabilities.truncate(self.own_id_bound());
        Ok(probabilities)
    }

    /// The probability that each vertex is a root.
    ///
    /// # Errors
    /// As [`TreeLaw::marginals`].
    pub fn root_probabilities(&self) -> Result<Vec<f64>, Error> {
        Ok(self.law()?.marginals()?.probabilities.split_off(self.own_id_bound()))
    }

    fn own_id_bound(&self) -> usize {
        self.shape.id_bound() + 1 - self.shape.vertex_count()
    }
}

impl Forest {
    /// The next vertex on the way to its root, or `None` for a root.
    ///
    /// # Panics
    /// The vertex is not in the graph.
    #[inline]
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        self.hanging.parent(vertex).filter(|&parent| parent != self.sink)
    }

    /// The root of each vertex.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        self.hanging.tops(Some(self.sink)).into_iter().take(self.sink).map(|root| root as usize)
    }
}

fn with_sink(graph: &AnyGraph, root_weights: &[f64], ln_unit: f64) -> Result<AnyGraph, Error> {
    let sink = graph.vertex_count();
    if root_weights.len() != sink {
        return Err(Error::options(format_args!(
            "there are {} root weights for {sink} vertices",
            root_weights.len()
        )));
    } else if let Some(&value) =
        root_weights.iter().find(|weight| !(0.0..f64::INFINITY).contains(*weight))
    {
        let expected = "a finite number that is not negative";
        return Err(ust_local::Error::Parameter { name: "a root weight", value, expected }.into());
    }
    let shape = graph.shape()?;
    let own = || (0..shape.id_bound()).filter_map(|id| shape.edge(id));
    let joined = |weights: &mut dyn Iterator<Item = f64>| {
        let to_sink = weights.enumerate().map(|(vertex, weight)| (vertex, sink, weight));
        Graph::from_edges(
            sink + 1,
            own().map(|edge| (edge.source, edge.target, edge.weight)).chain(to_sink),
        )
    };
    let logs = || root_weights.iter().map(|weight| weight.ln() - ln_unit);
    if graph.ln_weights().is_none() && ln_unit == 0.0 {
        return Ok(joined(&mut root_weights.iter().copied())?.into());
    } else if graph.ln_weights().is_none()
        && logs().all(|log| log.abs() < IN_RANGE || log.is_infinite())
    {
        return Ok(joined(&mut logs().map(f64::exp))?.into());
    }
    let own_logs =
        own().map(|edge| graph.ln_weights().map_or(edge.weight.ln(), |logs| logs[edge.id]));
    let shape = joined(&mut root_weights.iter().map(|&weight| f64::from(u8::from(weight > 0.0))))?;
    Ok(LogGraph::new(shape, Vec::from_iter(own_logs.chain(logs())))?.into())
}
