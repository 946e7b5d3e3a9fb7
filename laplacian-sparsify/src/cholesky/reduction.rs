use ust_graph::Graph;

use super::Plan;
use crate::Error;
use crate::error::check_pair;

/// Kron reduction: the graph on the vertices of `keep`, numbered in that order, that has the same resistances and
/// currents among them. Its Laplacian is the Schur complement.
///
/// It is the elimination of a [`Factor`](crate::Factor), stopped early, so each weight is right at any span. A pair
/// has at most one edge, and the edges ascend by their ends.
///
/// ```
/// let path = "path:5".parse::<ust_graph::Generator>()?.graph()?;
/// let ends = laplacian_sparsify::reduce(&path, &[0, 4])?;
/// assert!(ends.edges().all(|edge| (edge.weight - 0.25).abs() < 1e-15));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A vertex is not in the graph or is named twice, a weight overflows, or as [`Plan::factor`].
pub fn reduce(graph: &Graph, keep: &[usize]) -> Result<Graph, Error> {
    let mut numbers = vec![None; graph.vertex_count()];
    for (number, &vertex) in keep.iter().enumerate() {
        check_pair(vertex, vertex, numbers.len())?;
        if numbers[vertex].replace(number).is_some() {
            return Err(Error::Repeated { vertex });
        }
    }
    let plan = Plan::checked(graph, u64::MAX, keep)?;
    let factor = super::numeric::eliminate_all_but(plan, |vertex| numbers[vertex].is_some())?;
    let root = factor.plan.scale.root();
    let number_at = |position: usize| numbers[factor.plan.order[position] as usize];
    let mut edges = Vec::new();
    for (source, &vertex) in keep.iter().enumerate() {
        let star = factor.star(factor.plan.positions[vertex] as usize);
        for (later, weight) in star.entries().filter(|&(_, weight)| weight > 0.0) {
            let target = number_at(later).expect("the kept vertices come last");
            edges.push((
                source.min(target) as u32,
                source.max(target) as u32,
                weight / root / root,
            ));
        }
    }
    if edges.iter().any(|edge| edge.2.is_infinite()) {
        return Err(Error::Overflow { what: "a reduced weight" });
    }
    edges.retain(|edge| edge.2 > 0.0);
    let by_source =
        edges.iter().map(|&(source, target, weight)| (source as usize, (target, weight)));
    let mut rows = ust_graph::sys::CompressedRows::new(keep.len(), by_source);
    rows.sort_each_by_key(|&(target, _)| target);
    let of_row = |source| {
        rows.of(source).iter().map(move |&(target, weight)| (source, target as usize, weight))
    };
    Ok(Graph::from_edges(keep.len(), (0..keep.len()).flat_map(of_row))?)
}
