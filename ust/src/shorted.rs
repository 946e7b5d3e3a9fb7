use ust_graph::Graph;
use ust_graph::petgraph::unionfind::UnionFind;

use crate::{Error, Flow};

/// A graph in which groups of vertices act as one, for resistances and currents between regions.
///
/// Edges keep their ids, and those within a group become loops.
///
/// ```
/// use ust::{Circuit, Generator, Shorted};
///
/// let path = "path:9".parse::<Generator>()?.graph()?;
/// let shorted = Shorted::new(&path, &[vec![0, 1, 2], vec![7, 8]])?;
/// let ends = (shorted.vertices()[0], shorted.vertices()[8]);
/// assert!((Circuit::new(shorted.graph()).resistances(&[ends])?[0] - 5.0).abs() < 1e-12);
/// # Ok::<(), ust::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shorted {
    graph: Graph,
    vertices: Vec<usize>,
}

impl Shorted {
    /// Groups that share a vertex become one.
    ///
    /// # Errors
    /// A vertex is not in the graph.
    pub fn new(graph: &Graph, groups: &[Vec<usize>]) -> Result<Self, Error> {
        let count = graph.vertex_count();
        if let Some(&vertex) = groups.iter().flatten().find(|&&vertex| vertex >= count) {
            return Err(laplacian_sparsify::Error::Vertex { vertex, vertices: count }.into());
        }
        let mut sets = UnionFind::<usize>::new(count);
        for pair in groups.iter().flat_map(|group| group.windows(2)) {
            sets.union(pair[0], pair[1]);
        }
        let mut numbers = vec![None; count];
        let mut left = 0;
        let mut vertices = Vec::with_capacity(count);
        for leader in sets.into_labeling() {
            let number = *numbers[leader].get_or_insert(left);
            left = left.max(number + 1);
            vertices.push(number);
        }
        let records = (0..graph.id_bound()).filter_map(|id| graph.edge(id));
        let edges = records.map(|edge| (vertices[edge.source], vertices[edge.target], edge.weight));
        Ok(Self { graph: Graph::from_edges(left, edges)?, vertices })
    }

    /// The graph that is left. Its vertices are in the order of their first members.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// For each vertex of the whole graph, the one that it became.
    pub fn vertices(&self) -> &[usize] {
        &self.vertices
    }

    /// The flow for an injection at each of the whole graph's vertices. Those of a group may cancel.
    ///
    /// # Errors
    /// As [`Flow::from_sources`].
    pub fn flow(&self, injections: &[f64]) -> Result<Flow, Error> {
        if injections.len() != self.vertices.len() {
            let counts = [injections.len(), self.vertices.len()];
            return Err(Error::options(format_args!(
                "there are {} injections for {} vertices",
                counts[0], counts[1]
            )));
        }
        Ok(Flow::from_sources(
            &self.graph,
            self.vertices.iter().copied().zip(injections.iter().copied()),
        )?)
    }

    /// Adds up values that are given for the whole graph's vertices.
    pub fn sum_by_group(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.graph.vertex_count()];
        self.vertices.iter().zip(values).for_each(|(&group, value)| sums[group] += value);
        sums
    }
}
