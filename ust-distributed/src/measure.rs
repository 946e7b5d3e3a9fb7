use bcc_model::Link;
use laplacian_sparsify::{Plan, Sketcher};
use rand::Rng;
use strongly_rayleigh::{ComplementWalk, Measure, Support};
use ust_graph::Graph;
use ust_local::{Constraints, TreeSampler};

use crate::Error;

/// A sketch takes about as long as this many of a factor's multiply-adds for each edge, given that
/// the factor's scores take twice as many again.
const SKETCH_OPERATIONS: u64 = 15_000;

/// The weighted spanning trees of a graph, one in each component, as a [`Measure`] on edge ids.
///
/// Its sampler is [`Method::Auto`](ust_local::Method::Auto) on the support.
///
/// ```
/// use rand::SeedableRng;
/// use ust_distributed::{Graph, SpanningTrees};
///
/// let square = Graph::from_edges(4, (0..4).map(|v| (v, (v + 1) % 4, 1.0)))?;
/// let walk = SpanningTrees::new(&square).complement_walk(1)?.epsilon(1e-9);
/// let ids = walk.sample(&mut rand::rngs::Xoshiro256PlusPlus::seed_from_u64(2))?;
/// assert_eq!(ids.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SpanningTrees<'g> {
    graph: &'g Graph,
    size: usize,
    memory_limit: Option<u64>,
}

impl<'g> SpanningTrees<'g> {
    /// The measure μ(T) ∝ ∏ w.
    pub fn new(graph: &'g Graph) -> Self {
        Self::of_size(graph, graph.vertex_count() - graph.components().count(), None)
    }

    pub(crate) fn of_size(graph: &'g Graph, size: usize, memory_limit: Option<u64>) -> Self {
        Self { graph, size, memory_limit }
    }

    /// The distributed sampler's walk without a network, from the heaviest tree.
    ///
    /// The overestimates are the exact marginals, or come from a sketch with this seed where
    /// that is predicted to be quicker.
    ///
    /// # Errors
    /// A solve does not converge.
    pub fn complement_walk(self, seed: u64) -> Result<ComplementWalk<Self>, Error> {
        const ACCURACY: f64 = 0.5;
        let (scores, safety) =
            match Plan::within(self.graph, SKETCH_OPERATIONS * self.graph.edge_count() as u64)
                .and_then(Plan::factor)
                .ok()
            {
                Some(factor) => (factor.edge_scores(), 1.0),
                None => (
                    Sketcher::new(ACCURACY).seed(seed).edge_scores(self.graph)?,
                    1.0 / (1.0 - ACCURACY),
                ),
            };
        let mut overestimates = vec![0.0; self.graph.id_bound()];
        for score in scores {
            overestimates[score.id] = (safety * score.probability).clamp(f64::MIN_POSITIVE, 1.0);
        }
        Ok(ComplementWalk::new(self, &overestimates)?)
    }

    /// The edges of the support, numbered by their places in it, with the field on their weights.
    fn tilted(&self, support: &Support) -> Result<Graph, strongly_rayleigh::Error> {
        let vertices = self.graph.vertex_count();
        let ground_size = self.ground_size();
        let edge = |(element, factor)| {
            let edge = self
                .graph
                .edge(element)
                .ok_or(strongly_rayleigh::Error::Element { element, ground_size })?;
            Ok((edge, factor))
        };
        let edges = support.entries().map(edge).collect::<Result<Vec<_>, _>>()?;
        let present = edges.iter().filter(|(edge, _)| edge.weight > 0.0);
        let graph = if present.clone().all(|(edge, factor)| (edge.weight * factor).is_normal()) {
            Graph::from_edges(
                vertices,
                edges.iter().map(|(edge, factor)| (edge.source, edge.target, edge.weight * factor)),
            )
        } else {
            let logs = present.map(|(edge, factor)| edge.weight.log2() + factor.log2());
            let (low, high) =
                logs.fold((f64::MAX, f64::MIN), |(low, high), log| (low.min(log), high.max(log)));
            if (high - low) * 2f64.log10() > 600.0 {
                let name = "the span of the weights in powers of ten";
                let value = (high - low) * 2f64.log10();
                return Err(strongly_rayleigh::Error::Parameter {
                    name,
                    value,
                    expected: "at most 600",
                });
            }
            let centred = |weight: f64, factor: f64| {
                (weight.log2() + factor.log2() - (low + high) / 2.0).exp2()
            };
            Graph::from_edges(
                vertices,
                edges.iter().map(|&(edge, factor)| {
                    (edge.source, edge.target, centred(edge.weight, factor))
                }),
            )
        };
        graph.map_err(failure)
    }
}

impl Measure for SpanningTrees<'_> {
    fn ground_size(&self) -> usize {
        self.graph.id_bound()
    }

    fn subset_size(&self) -> usize {
        self.size
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, strongly_rayleigh::Error> {
        let graph = self.tilted(support)?;
        let tree = local_sampler(&graph, support.tolerance(), self.memory_limit)
            .map_err(failure)?
            .sample(rng);
        if tree.ids().len() < self.size {
            return Err(strongly_rayleigh::Error::NoSet);
        }
        Ok(tree.ids().iter().map(|&place| support.elements()[place]).collect())
    }

    fn start(&self) -> Result<Vec<usize>, strongly_rayleigh::Error> {
        let mut heaviest = self.graph.maximum_forest();
        heaviest.sort_unstable();
        Ok(heaviest)
    }
}

fn failure(error: impl ToString) -> strongly_rayleigh::Error {
    strongly_rayleigh::Error::Sampler { reason: error.to_string() }
}

/// The graph whose edge i is `links[i]`.
pub(crate) fn graph_of(vertices: usize, links: &[Link]) -> Result<Graph, ust_graph::Error> {
    Graph::from_edges(vertices, links.iter().map(|link| (link.source, link.target, link.weight)))
}

/// The graph of these links, if it is connected or may have several components.
pub(crate) fn spanning_graph(
    vertices: usize,
    links: &[Link],
    per_component: bool,
) -> Result<Graph, Error> {
    let graph = graph_of(vertices, links)?;
    let constraints = Constraints::new();
    if per_component { constraints.per_component() } else { constraints }.apply(&graph)?;
    Ok(graph)
}

/// A tree in each component. Processes that have one limit on memory choose one method.
pub(crate) fn local_sampler(
    graph: &Graph,
    epsilon: f64,
    memory_limit: Option<u64>,
) -> Result<TreeSampler<'_>, ust_local::Error> {
    let mut options = TreeSampler::builder(graph).constraints(Constraints::new().per_component());
    if let Some(bytes) = memory_limit {
        options = options.memory_limit(bytes);
    }
    options.epsilon(epsilon).build()
}
