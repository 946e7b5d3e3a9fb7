//! Sums of resistances over all vertices, without the pairs.
//!
//! With a vertex g grounded and G the inverse of what is left, R(u,v) = R(u,g) + R(v,g) − 2·G(u,v).
//! If g has the largest mass, the triangle inequality keeps each term of a weighted sum within about
//! 2n times the result, so the difference loses few digits whatever the weights are.

use ust_graph::Graph;

use super::{Factor, Plan};
use crate::Error;
use crate::linalg::scale::Scale;

impl Factor {
    /// For each vertex, the sum of its resistances to all others, at the cost of
    /// [`Factor::edge_scores`]. Its reciprocal is the current-flow closeness. All are infinite if the
    /// graph is disconnected.
    pub fn resistance_sums(&self) -> Vec<f64> {
        let sums = self.weighted_sums(&vec![1.0; self.columns.len()]);
        let by_vertex = self.plan.positions.iter().map(|&position| sums[position as usize]);
        by_vertex.map(|sum| self.plan.scale.apply(sum)).collect()
    }

    /// The sum of the resistances of all unordered pairs, also called the effective graph resistance.
    ///
    /// ```
    /// let cycle = "cycle:100".parse::<ust_graph::Generator>()?.graph()?;
    /// let total = laplacian_sparsify::Factor::new(&cycle)?.kirchhoff_index();
    /// assert!((total - 83_325.0).abs() < 1e-7);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn kirchhoff_index(&self) -> f64 {
        self.resistance_sums().iter().fold(0.0, |total, sum| total + sum / 2.0)
    }

    /// Σ mass(u)·R(u,v) for each v, scaled. Both go by position.
    fn weighted_sums(&self, masses: &[f64]) -> Vec<f64> {
        if self.plan.components.count() != 1 {
            return vec![f64::INFINITY; masses.len()];
        }
        let to_ground = self.resistances_to_grounds();
        let mut potentials = masses.to_vec();
        self.solve_grounded(&mut potentials);
        let total: f64 = masses.iter().sum();
        let of_ground: f64 = masses.iter().zip(&to_ground).map(|(mass, own)| mass * own).sum();
        let sum = |(own, potential): (&f64, f64)| total * own + of_ground - 2.0 * potential;
        to_ground.iter().zip(potentials).map(sum).collect()
    }
}

/// Kemeny's constant: the mean number of steps of a random walk to a vertex that is drawn by its
/// degree, which is the same from every start. Loops are left out. It is infinite if the graph is
/// disconnected, and costs a [`Factor`] with its edge scores.
///
/// ```
/// let complete = "complete:5".parse::<ust_graph::Generator>()?.graph()?;
/// assert!((laplacian_sparsify::kemeny_constant(&complete)? - 3.2).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Factor::new`].
pub fn kemeny_constant(graph: &Graph) -> Result<f64, Error> {
    if graph.components().count() > 1 {
        return Ok(f64::INFINITY);
    } else if graph.edge_count() == 0 {
        return Ok(0.0);
    }
    let degrees = Scale::of(graph).degrees(graph);
    let heaviest = (0..degrees.len()).max_by(|&u, &v| degrees[u].total_cmp(&degrees[v]));
    let factor = Plan::checked(graph, u64::MAX, heaviest.as_slice())?.factor()?;
    let volume: f64 = degrees.iter().sum();
    let shares = Vec::from_iter(factor.order().map(|vertex| degrees[vertex] / volume));
    let sums = factor.weighted_sums(&shares);
    Ok(factor.order().zip(sums).map(|(vertex, sum)| degrees[vertex] * sum / 2.0).sum())
}
