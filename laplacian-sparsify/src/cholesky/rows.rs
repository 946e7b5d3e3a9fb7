//! The resistances from one vertex to all, by the recurrence of [`super::edges`]:
//!
//! R(v,b) = shift(v) + Σ p(a)·R(a,b).
//!
//! It holds for every b that could be eliminated after v, so for all but v's descendants.

use super::{Column, Factor};
use crate::error::check_pair;
use crate::{Error, memory};

/// The table of all resistances, a row at a time, in as much memory again as the factor.
///
/// ```
/// let path = "path:4".parse::<ust_graph::Generator>()?.graph()?;
/// let factor = laplacian_sparsify::Factor::new(&path)?;
/// let row = factor.resistance_rows()?.row(1)?;
/// assert!(row.iter().zip([1.0, 0.0, 1.0, 2.0]).all(|(a, b)| (a - b).abs() < 1e-14));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResistanceRows<'f> {
    factor: &'f Factor,
    /// By position.
    shifts: Vec<f64>,
    /// The resistance of each entry of the factor.
    to_stars: Vec<f64>,
}

impl Factor {
    /// Prepares the rows of all resistances, at the cost of [`Factor::edge_scores`].
    ///
    /// # Errors
    /// They would not fit in memory.
    pub fn resistance_rows(&self) -> Result<ResistanceRows<'_>, Error> {
        memory::check("rows of resistances", self.plan.bytes(), None, "ask for chosen pairs")?;
        let (mut shifts, mut to_stars) =
            (vec![0.0; self.columns.len()], vec![0.0; self.values.len()]);
        self.restore(|vertex| {
            let Column { values, length, .. } = self.columns[vertex.position];
            shifts[vertex.position] = vertex.shift;
            to_stars[values..][..length].copy_from_slice(vertex.to_star());
        });
        Ok(ResistanceRows { factor: self, shifts, to_stars })
    }

    /// Fills in, by position, each resistance from one vertex that is still infinite. Those to its
    /// ancestors must be there. Other components stay infinite.
    pub(super) fn spread_down(&self, shifts: &[f64], row: &mut [f64]) {
        for position in (0..row.len()).rev() {
            let star = self.star(position);
            let is_joined = star.neighbours.first().is_some_and(|&a| row[a as usize].is_finite());
            if is_joined && row[position].is_infinite() {
                let inverse = star.root_degree.recip();
                let mean: f64 = star.entries().map(|(a, value)| value * inverse * row[a]).sum();
                row[position] = shifts[position] + mean;
            }
        }
    }
}

impl ResistanceRows<'_> {
    /// The resistance from this vertex to each, in one pass over the factor; infinite between
    /// components.
    ///
    /// # Errors
    /// The vertex is not in the graph, or no float holds a resistance.
    pub fn row(&self, vertex: usize) -> Result<Vec<f64>, Error> {
        let plan = &self.factor.plan;
        check_pair(vertex, vertex, self.shifts.len())?;
        let mut row = self.to_ancestors(plan.positions[vertex] as usize);
        self.factor.spread_down(&self.shifts, &mut row);
        plan.positions.iter().map(|&at| plan.scale.resistance(row[at as usize])).collect()
    }

    /// Applies the recurrence again and again to the source. That makes it a mixture of vertices, which
    /// on reaching an ancestor all lie in its star.
    fn to_ancestors(&self, source: usize) -> Vec<f64> {
        let size = self.shifts.len();
        let (mut row, mut mixture) = (vec![f64::INFINITY; size], vec![0.0; size]);
        let mut position = source;
        let mut shift = 0.0;
        mixture[source] = 1.0;
        loop {
            let star = self.factor.star(position);
            let to_star = &self.to_stars[self.factor.columns[position].values..];
            let own = mixture[position];
            let inverse = star.root_degree.recip();
            row[position] = shift;
            for ((later, value), resistance) in star.entries().zip(to_star) {
                row[position] += mixture[later] * resistance;
                mixture[later] += own * (value * inverse);
            }
            let Some(&parent) = star.neighbours.first() else { return row };
            shift += own * self.shifts[position];
            position = parent as usize;
        }
    }
}
