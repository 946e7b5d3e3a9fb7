//! A flow between vertices that are held at given potentials.

use ndarray::Axis;
use ust_graph::Graph;

use super::{BoundarySolver, Flow, TOLERANCE};
use crate::Error;

impl Flow {
    /// The flow when each of these vertices is held at a potential. A component with none of them is at 0.
    ///
    /// The currents are within 10⁻⁹ of all that enters, at any span of the weights.
    ///
    /// # Errors
    /// As [`BoundarySolver::new`] and [`BoundarySolver::solve`].
    pub fn with_potentials(graph: &Graph, held: &[(usize, f64)]) -> Result<Self, Error> {
        let (fixed, given): (Vec<usize>, Vec<f64>) = held.iter().copied().unzip();
        let column = ndarray::aview1(&given).insert_axis(Axis(1));
        let potentials =
            BoundarySolver::new(graph, &[], &fixed)?.solve(None, Some(column))?.column(0).to_vec();
        let (mut currents, mut outflows) = currents_of(graph, &potentials);
        let entering: f64 =
            fixed.iter().map(|&vertex| std::mem::take(&mut outflows[vertex]).abs()).sum();
        // The drop along a heavy edge can be lost in rounding, and Kirchhoff's law then fails. What enters at each
        // fixed vertex is still known from the graph that is reduced to those.
        let is_lawful =
            outflows.iter().map(|unmet| unmet.abs()).sum::<f64>() <= TOLERANCE * entering;
        if !is_lawful {
            let reduced = crate::reduce(graph, &fixed)?;
            let (between, _) = currents_of(&reduced, &given);
            let sources = reduced.edges().flat_map(|edge| {
                [(fixed[edge.source], between[edge.id]), (fixed[edge.target], -between[edge.id])]
            });
            currents = Self::from_sources(graph, sources)?.currents;
        }
        Ok(Self { potentials, currents, imbalance: 0.0 })
    }
}

/// By edge, and what leaves each vertex.
fn currents_of(graph: &Graph, potentials: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let mut currents = vec![0.0; graph.id_bound()];
    let mut outflows = vec![0.0; graph.vertex_count()];
    for edge in graph.edges() {
        currents[edge.id] = edge.weight * (potentials[edge.source] - potentials[edge.target]);
        outflows[edge.source] += currents[edge.id];
        outflows[edge.target] -= currents[edge.id];
    }
    (currents, outflows)
}
