//! Solves for several vectors of currents side by side, so that one pass over the factor serves them all.

use std::array;

use super::Factor;

impl Factor {
    /// As [`Factor::solve_grounded`], for a row of N currents at each position.
    pub(crate) fn solve_lanes<const N: usize>(&self, rows: &mut [[f64; N]]) {
        if N == 1 {
            return self.solve_grounded(rows.as_flattened_mut());
        }
        ust_graph::sys::vectorised(
            #[inline(always)]
            || {
                self.pass_lanes_up(rows);
                self.pull_lanes_down(rows);
            },
        );
    }

    #[inline(always)]
    fn pass_lanes_up<const N: usize>(&self, rows: &mut [[f64; N]]) {
        for position in 0..rows.len() {
            let star = self.star(position);
            // A few currents reach few stars.
            if star.values.is_empty() || rows[position] == [0.0; N] {
                rows[position] = [0.0; N];
                continue;
            }
            let flows = rows[position].map(|current| current / star.root_degree);
            rows[position] = flows;
            for (later, value) in star.entries() {
                rows[later] = array::from_fn(|lane| rows[later][lane] + value * flows[lane]);
            }
        }
    }

    #[inline(always)]
    fn pull_lanes_down<const N: usize>(&self, rows: &mut [[f64; N]]) {
        for position in (0..rows.len()).rev().filter(|&position| self.columns[position].length > 0)
        {
            let star = self.star(position);
            let mut pulls = [0.0; N];
            for (later, value) in star.entries() {
                pulls = array::from_fn(|lane| pulls[lane] + value * rows[later][lane]);
            }
            rows[position] =
                array::from_fn(|lane| (rows[position][lane] + pulls[lane]) / star.root_degree);
        }
    }

    /// The position of each vertex in the order of elimination. Those of a component are consecutive.
    pub(crate) fn positions(&self) -> &[u32] {
        &self.plan.positions
    }

    /// By position, the scaled resistance to the last vertex of its component.
    pub(crate) fn resistances_to_grounds(&self) -> Vec<f64> {
        let mut shifts = vec![0.0; self.columns.len()];
        self.restore(|vertex| shifts[vertex.position] = vertex.shift);
        let start = |column: &super::Column| if column.length == 0 { 0.0 } else { f64::INFINITY };
        let mut resistances = Vec::from_iter(self.columns.iter().map(start));
        self.spread_down(&shifts, &mut resistances);
        resistances
    }
}
