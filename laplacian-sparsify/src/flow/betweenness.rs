use ndarray::Array1;
use rayon::prelude::*;
use ust_graph::{Components, Edge, Graph};

use crate::{Error, Factor};

/// The current-flow betweenness of Newman, and of Brandes and Fleischer: the current that passes when a unit
/// flows from one vertex to another, summed over all unordered pairs in a component.
///
/// It takes a solve and a sort for each edge, in parallel, and the memory of a [`Factor`].
///
/// ```
/// let path = "path:3".parse::<ust_graph::Generator>()?.graph()?;
/// let found = laplacian_sparsify::Betweenness::new(&path)?;
/// assert!((found.of_vertices[1] - 1.0).abs() < 1e-12 && (found.of_edges[0] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Betweenness {
    /// By vertex, over the pairs of other vertices.
    pub of_vertices: Vec<f64>,
    /// By edge id.
    pub of_edges: Vec<f64>,
}

impl Betweenness {
    /// Of every vertex and edge.
    ///
    /// # Errors
    /// As [`Factor::new`], or the weights lie so far apart that rounding shows in the currents.
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        let factor = Factor::new(graph)?;
        let components = graph.components();
        let edges = Vec::from_iter(graph.edges());
        let sums = edges.par_iter().map(|&edge| sums_of_currents(&factor, &components, edge));
        let sums = sums.collect::<Result<Vec<_>, _>>()?;
        let mut found = Self {
            of_vertices: vec![0.0; graph.vertex_count()],
            of_edges: vec![0.0; graph.id_bound()],
        };
        for (edge, (of_all, of_ends)) in edges.into_iter().zip(sums) {
            found.of_edges[edge.id] = of_all;
            // What passes a vertex comes in by one edge and leaves by another.
            found.of_vertices[edge.source] += (of_all - of_ends[0]).max(0.0) / 2.0;
            found.of_vertices[edge.target] += (of_all - of_ends[1]).max(0.0) / 2.0;
        }
        Ok(found)
    }
}

/// The edge's current summed over all pairs, and over the pairs that hold each of its ends.
///
/// By reciprocity, its current for the pair (s, t) is its weight times the drop from s to t when a unit flows
/// between its own ends.
fn sums_of_currents(
    factor: &Factor,
    components: &Components,
    edge: Edge,
) -> Result<(f64, [f64; 2]), Error> {
    /// Every potential lies between those of the two ends. One that lies further outside shows rounding.
    const SLACK: f64 = 1e-8;
    let mut injections = Array1::zeros(components.sizes().sum::<usize>());
    injections[edge.source] = 1.0;
    injections[edge.target] = -1.0;
    let potentials = factor.solve(injections.view())?;
    let level = |vertex: usize| edge.weight * (potentials[vertex] - potentials[edge.target]);
    let own =
        (0..potentials.len()).filter(|&vertex| components.of(vertex) == components.of(edge.source));
    let mut levels = Vec::from_iter(own.map(level));
    levels.sort_unstable_by(f64::total_cmp);
    let top = level(edge.source);
    let offset = (edge.weight * potentials[edge.target]).abs() * f64::EPSILON;
    if !levels.iter().all(|level| (offset - SLACK..=top + SLACK).contains(level)) {
        return Err(Error::Range { task: "the betweenness of this graph", decades: 8 });
    }
    let count = levels.len();
    // A gap between neighbouring levels counts for each pair with one vertex on either side.
    let gaps = levels
        .windows(2)
        .zip(1..)
        .map(|(pair, below)| (pair[1] - pair[0]) * (below * (count - below)) as f64);
    let from = |end: f64| levels.iter().map(|level| (level - end).abs()).sum();
    Ok((gaps.sum(), [from(top), from(0.0)]))
}
