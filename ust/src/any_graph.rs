use std::sync::Arc;

use ust_graph::io::Share;
use ust_graph::sys::memory;
use ust_graph::{Components, ComputedGraph, Edge, Generator, Graph, Incidence};
use ust_local::Constraints;

use crate::near::Reach;
use crate::{Error, NearGraph};

/// A graph in any of the forms that a [`Sampler`](crate::Sampler) takes. Clones share the edges.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyGraph {
    /// Every edge is in memory.
    Stored(Arc<Graph>),
    /// The weights come from a function.
    Computed(ComputedGraph<'static>),
    /// One MPI rank's part of a file. It serves only the clique, and takes no constraints.
    Share(Arc<Share>),
    /// The weights lie too far apart for floats. It serves a [`TreeLaw`](crate::TreeLaw), and the methods
    /// `auto` and `elimination`.
    Logs(LogGraph),
}

/// A graph whose weights are known by their logarithms, which may lie any distance apart.
#[derive(Clone, Debug)]
pub struct LogGraph {
    shape: Arc<Graph>,
    ln_weights: Arc<[f64]>,
}

impl LogGraph {
    /// Each edge that `shape` has weighs e to its entry in `ln_weights`.
    ///
    /// # Errors
    /// There is not one log-weight for each id, or that of an edge is not finite.
    pub fn new(
        shape: impl Into<Arc<Graph>>,
        ln_weights: impl Into<Arc<[f64]>>,
    ) -> Result<Self, Error> {
        let graph = Self { shape: shape.into(), ln_weights: ln_weights.into() };
        let counts = [graph.ln_weights.len(), graph.shape.id_bound()];
        if counts[0] != counts[1] {
            return Err(Error::options(format_args!(
                "there are {} log-weights for {} edges",
                counts[0], counts[1]
            )));
        } else if let Some(edge) =
            graph.shape.edges().find(|edge| !graph.ln_weights[edge.id].is_finite())
        {
            return Err(ust_local::Error::Edge {
                edge: edge.id,
                reason: "has no finite log-weight",
            }
            .into());
        }
        Ok(graph)
    }

    /// The edges. Their weights there say only whether they are present.
    pub fn shape(&self) -> &Arc<Graph> {
        &self.shape
    }

    /// By id.
    pub fn ln_weights(&self) -> &[f64] {
        &self.ln_weights
    }
}

impl AnyGraph {
    /// A graph of a named family, computed if the family allows that.
    ///
    /// # Errors
    /// It would not fit in memory.
    pub fn generate(generator: &Generator) -> Result<Self, Error> {
        let vertices = generator.vertex_count();
        memory::check("this graph", memory::graph_bytes(vertices, 0.0))?;
        if let Some(graph) = generator.computed()? {
            return Ok(graph.into());
        }
        memory::check("this graph", memory::graph_bytes(vertices, generator.expected_edges()))?;
        Ok(generator.graph()?.into())
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        match self {
            Self::Stored(graph) => graph.vertex_count(),
            Self::Computed(graph) => graph.vertex_count(),
            Self::Share(share) => share.vertex_count(),
            Self::Logs(graph) => graph.shape.vertex_count(),
        }
    }

    /// The graph with every edge in memory, under the same ids.
    ///
    /// # Errors
    /// It would not fit, a computed weight is negative or not finite, it is only a share, or no floats hold its weights.
    pub fn stored(&self) -> Result<Arc<Graph>, Error> {
        match self {
            Self::Stored(graph) => Ok(graph.clone()),
            Self::Computed(graph) => {
                let needed = memory::graph_bytes(graph.vertex_count(), self.pair_count());
                memory::check("storing the graph", needed)?;
                Ok(Arc::new(graph.to_graph()?))
            }
            Self::Logs(_) | Self::Share(_) => Err(self.unstorable()),
        }
    }

    /// Why logarithms or a share cannot be stored as floats.
    pub(crate) fn unstorable(&self) -> Error {
        Error::options(match self {
            Self::Logs(_) => {
                "the weights span over 600 powers of ten, which only samples by the default method, counts, marginals and the best tree take"
            }
            _ => "a share of a graph serves only the clique, with no constraints",
        })
    }

    /// As [`AnyGraph::stored`], but of [`AnyGraph::Logs`] it is the shape.
    ///
    /// # Errors
    /// As that.
    pub fn shape(&self) -> Result<Arc<Graph>, Error> {
        if let Self::Logs(graph) = self { Ok(graph.shape.clone()) } else { self.stored() }
    }

    /// One more than the largest id.
    pub fn id_bound(&self) -> usize {
        match self {
            Self::Stored(graph) | Self::Logs(LogGraph { shape: graph, .. }) => graph.id_bound(),
            _ => self.vertex_count() * self.vertex_count().saturating_sub(1) / 2,
        }
    }

    /// The edge with this id. Of [`AnyGraph::Logs`] it is the shape's, and a share gives none.
    pub fn edge(&self, id: usize) -> Option<Edge> {
        match self {
            Self::Stored(graph) | Self::Logs(LogGraph { shape: graph, .. }) => graph.edge(id),
            Self::Computed(graph) => graph.edge(id),
            Self::Share(_) => None,
        }
    }

    /// Its connected components. A kernel on many points is not stored for them.
    ///
    /// # Errors
    /// As [`AnyGraph::shape`].
    pub fn components(&self) -> Result<Components, Error> {
        Ok(NearGraph::under(self, &Constraints::new().per_component(), Reach::Forest)?
            .graph()
            .components())
    }

    /// It, if it is a kernel's on many points.
    pub(crate) fn large_cloud(&self) -> Option<&ComputedGraph<'static>> {
        if let Self::Computed(graph) = self
            && graph.is_large_cloud()
        {
            Some(graph)
        } else {
            None
        }
    }

    /// By id, if no floats hold the weights.
    pub fn ln_weights(&self) -> Option<&[f64]> {
        if let Self::Logs(graph) = self { Some(&graph.ln_weights) } else { None }
    }

    pub(crate) fn pair_count(&self) -> f64 {
        (self.vertex_count() as f64).powi(2) / 2.0
    }
}

impl From<Graph> for AnyGraph {
    fn from(graph: Graph) -> Self {
        Self::Stored(Arc::new(graph))
    }
}

impl From<Arc<Graph>> for AnyGraph {
    fn from(graph: Arc<Graph>) -> Self {
        Self::Stored(graph)
    }
}

impl From<ComputedGraph<'static>> for AnyGraph {
    fn from(graph: ComputedGraph<'static>) -> Self {
        Self::Computed(graph)
    }
}

impl From<LogGraph> for AnyGraph {
    fn from(graph: LogGraph) -> Self {
        Self::Logs(graph)
    }
}

impl From<Share> for AnyGraph {
    fn from(share: Share) -> Self {
        Self::Share(Arc::new(share))
    }
}
