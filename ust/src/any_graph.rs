use std::sync::Arc;

use ust_graph::io::Share;
use ust_graph::sys::memory;
use ust_graph::{ComputedGraph, Generator, Graph, Incidence};

use crate::Error;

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
        }
    }

    /// The graph with every edge in memory, under the same ids.
    ///
    /// # Errors
    /// It would not fit, a computed weight is negative or not finite, or it is only a share.
    pub fn stored(&self) -> Result<Arc<Graph>, Error> {
        match self {
            Self::Stored(graph) => Ok(graph.clone()),
            Self::Computed(graph) => {
                let needed = memory::graph_bytes(graph.vertex_count(), self.pair_count());
                memory::check("storing the graph", needed)?;
                Ok(Arc::new(graph.to_graph()?))
            }
            Self::Share(_) => Err(Error::options(
                "a share of a graph serves only the clique, with no constraints",
            )),
        }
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

impl From<Share> for AnyGraph {
    fn from(share: Share) -> Self {
        Self::Share(Arc::new(share))
    }
}
