//! Resistances between vertices that need not be adjacent.

use ndarray::Array2;

use super::Factor;
use crate::error::check_pair;
use crate::linalg::dense::add_multiple;
use crate::{Error, memory};

impl Factor {
    /// The effective resistance between two vertices; infinite between components.
    ///
    /// # Errors
    /// A vertex is not in the graph, or no float holds a resistance.
    pub fn resistance(&self, u: usize, v: usize) -> Result<f64, Error> {
        Ok(self.resistances(&[(u, v)])?[0])
    }

    /// The resistance of each pair. A pair costs at most one pass over the factor.
    ///
    /// # Errors
    /// A vertex is not in the graph, or no float holds a resistance.
    pub fn resistances(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, Error> {
        let mut currents = vec![0.0; self.columns.len()];
        let Self { plan, .. } = self;
        let resistance = |&(u, v): &(usize, usize)| {
            check_pair(u, v, currents.len())?;
            if plan.components.of(u) != plan.components.of(v) {
                return Ok(f64::INFINITY);
            }
            let ends = [u, v].map(|vertex| plan.positions[vertex] as usize);
            plan.scale.resistance(self.energy(ends, &mut currents))
        };
        pairs.iter().map(resistance).collect()
    }

    /// Pushes a unit current up the elimination tree from both ends, and leaves `currents` zero.
    fn energy(&self, mut ends: [usize; 2], currents: &mut [f64]) -> f64 {
        currents[ends[0]] += 1.0;
        currents[ends[1]] -= 1.0;
        let mut energy = 0.0;
        loop {
            let position = ends[0].min(ends[1]);
            let star = self.star(position);
            let mut current = std::mem::take(&mut currents[position]);
            let Some(&parent) = star.neighbours.first() else { return energy };
            if ends[0] == ends[1] {
                // All the current is now on this star, and sums to zero. If most of it has just
                // cancelled here, what is left is rounding, which a weak edge would magnify.
                let others = star.neighbours.iter().map(|&later| currents[later as usize]);
                let (sum, mass) = others.fold((0.0, 0.0), |(s, m), x: f64| (s + x, m + x.abs()));
                if current.abs() > 0.5 * mass {
                    current = -sum;
                }
            }
            let flow = current / star.root_degree;
            energy += flow * flow;
            star.entries().for_each(|(later, value)| currents[later] += value * flow);
            ends = ends.map(|end| if end == position { parent as usize } else { end });
        }
    }

    /// The resistances between all pairs, in n passes over the factor.
    ///
    /// # Errors
    /// The n² numbers would not fit in memory.
    pub fn all_resistances(&self) -> Result<Array2<f64>, Error> {
        let n = self.columns.len();
        let order = &self.plan.order;
        let advice = "ask for chosen pairs, or use a sketch";
        memory::check(
            "a table of all pairs",
            (n as u64 * n as u64).saturating_mul(8),
            None,
            advice,
        )?;
        let (mut table, mut sums) = (vec![0.0; n * n], vec![0.0; n]);
        for position in (0..n).rev().filter(|&position| self.columns[position].length > 0) {
            let star = self.star(position);
            let vertex = order[position] as usize;
            let shares = || star.entries().map(|(a, l)| (order[a] as usize, l / star.root_degree));
            sums.fill(0.0);
            shares().for_each(|(a, share)| add_multiple(&mut sums, share, &table[a * n..][..n]));
            let spread: f64 = shares().map(|(a, share)| share * sums[a]).sum();
            let shift = star.root_degree.powi(-2) - 0.5 * spread;
            for later in order[position + 1..].iter().map(|&later| later as usize) {
                table[vertex * n + later] = sums[later] + shift;
                table[later * n + vertex] = sums[later] + shift;
            }
        }
        let components = &self.plan.components;
        let mut table = Array2::from_shape_vec((n, n), table).expect("it has n² entries");
        for ((u, v), entry) in table.indexed_iter_mut() {
            let joined = components.of(u) == components.of(v);
            *entry = if joined { self.plan.scale.resistance(*entry)? } else { f64::INFINITY };
        }
        Ok(table)
    }
}
