//! Both forms are written in the drops across a maximum forest's edges, each scaled by the root of
//! its weight. No edge outweighs the forest's path between its ends, so the graph's matrix lies
//! between I and n·m·I whatever the weights are.

use ndarray::Array2;
use ust_graph::{Edge, Graph, Incidence};

use super::Certificate;
use crate::Error;

pub(super) fn measure(graph: &Graph, approximation: &Graph) -> Result<Certificate, Error> {
    let forest = Vec::from_iter(graph.maximum_forest().into_iter().filter_map(|id| graph.edge(id)));
    let paths = paths_from_roots(graph.vertex_count(), &forest)?;
    let [form, other] = [graph, approximation].map(|graph| quadratic_form(graph, &forest, &paths));
    if !other.sum().is_finite() {
        return Ok(Certificate::VOID);
    }
    // With the graph's form as C·Cᵀ, the ratios are the eigenvalues of C⁻¹·(the other)·C⁻ᵀ.
    let size = forest.len();
    let failure = Error::Eigenvalues { size };
    let [form, mut other] =
        [form, other].map(|form| faer::Mat::from_fn(size, size, |i, j| form[(i, j)]));
    let cholesky = form.llt(faer::Side::Lower).map_err(|_| failure.clone())?;
    cholesky.L().solve_lower_triangular_in_place(other.as_mut());
    cholesky.L().solve_lower_triangular_in_place(other.as_mut().transpose_mut());
    let ratios = other.self_adjoint_eigenvalues(faer::Side::Lower).map_err(|_| failure)?;
    Ok(Certificate { lower: ratios[0].max(0.0), upper: ratios[ratios.len() - 1] })
}

/// For each vertex, the places in `forest` of the edges from its root down to it.
fn paths_from_roots(vertices: usize, forest: &[Edge]) -> Result<Vec<Vec<usize>>, Error> {
    let forest = Graph::from_edges(vertices, forest.iter().map(|e| (e.source, e.target, 1.0)))?;
    let mut paths = vec![Vec::new(); vertices];
    let mut stack = Vec::from_iter(forest.components().first_vertices());
    while let Some(vertex) = stack.pop() {
        forest.for_each_edge_at(vertex, |edge| {
            if paths[vertex].last() != Some(&edge.id) {
                paths[edge.target] = [&paths[vertex][..], &[edge.id]].concat();
                stack.push(edge.target);
            }
        });
    }
    Ok(paths)
}

fn quadratic_form(graph: &Graph, forest: &[Edge], paths: &[Vec<usize>]) -> Array2<f64> {
    let mut form = Array2::zeros((forest.len(), forest.len()));
    let mut terms = Vec::new();
    for edge in graph.edges() {
        let from = &paths[edge.source];
        let to = &paths[edge.target];
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let size = |place: usize| (edge.weight / forest[place].weight).sqrt();
        terms.clear();
        terms.extend(from[shared..].iter().map(|&place| (place, size(place))));
        terms.extend(to[shared..].iter().map(|&place| (place, -size(place))));
        for &(row, a) in &terms {
            terms.iter().for_each(|&(column, b)| form[(row, column)] += a * b);
        }
    }
    form
}
