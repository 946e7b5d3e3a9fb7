//! Solves by a factor: for one vector of currents, or for several side by side, so that one pass serves them all.

use std::array;

use ust_graph::sys::prefetch;

use super::plan::Front;
use super::{Factor, Star};
use crate::linalg::dense::{add_multiple, dot};

/// The stars of a front have the same rows. With this many, it pays to copy those rows side by side.
const DENSE_FROM: usize = 4;

/// A single solve waits on memory, so it asks for the values this far ahead of those that it reads.
const AHEAD: isize = 512;

/// The floats in a line of the cache.
const LINE: usize = 8;

impl Factor {
    /// Turns currents into scaled potentials, by position, with the last vertex of each component
    /// grounded. If no current is negative, nothing is subtracted.
    pub(super) fn solve_grounded(&self, x: &mut [f64]) {
        self.pass_currents_up(x);
        self.pull_down(&self.plan.fronts, x);
    }

    /// Each vertex shares its current out among its star. It is left with that current over the root of its degree.
    pub(super) fn pass_currents_up(&self, x: &mut [f64]) {
        self.pass_up(&self.plan.fronts, x);
    }

    /// The same for the vertices of some fronts.
    pub(super) fn pass_up(&self, fronts: &[Front], x: &mut [f64]) {
        let mut dense = Vec::new();
        for front in fronts {
            if front.pivots < DENSE_FROM {
                for position in front.positions() {
                    let star = self.star_with_prefetch(position, AHEAD);
                    let flow = star.over_root_degree(x[position]);
                    x[position] = flow;
                    star.entries().for_each(|(later, value)| x[later] += value * flow);
                }
                continue;
            }
            let rows = self.rows_of(front);
            gather(x, rows, &mut dense);
            for (pivot, position) in front.positions().enumerate() {
                let star = self.star_with_prefetch(position, AHEAD);
                let flow = star.over_root_degree(dense[pivot]);
                dense[pivot] = flow;
                add_multiple(&mut dense[pivot + 1..], flow, star.values);
            }
            rows.iter().zip(&dense).for_each(|(&row, &current)| x[row as usize] = current);
        }
    }

    /// Each potential is the weighted mean of those of its star, plus its own current over its degree.
    pub(super) fn pull_down(&self, fronts: &[Front], x: &mut [f64]) {
        let mut dense = Vec::new();
        for front in fronts.iter().rev() {
            if front.pivots < DENSE_FROM {
                for position in front.positions().rev() {
                    let star = self.star_with_prefetch(position, -AHEAD);
                    let pull: f64 = star.entries().map(|(later, value)| value * x[later]).sum();
                    x[position] = star.over_root_degree(x[position] + pull);
                }
                continue;
            }
            gather(x, self.rows_of(front), &mut dense);
            for (pivot, position) in front.positions().enumerate().rev() {
                let star = self.star_with_prefetch(position, -AHEAD);
                let pull = dot(star.values, &dense[pivot + 1..]);
                dense[pivot] = star.over_root_degree(dense[pivot] + pull);
            }
            x[front.positions()].copy_from_slice(&dense[..front.pivots]);
        }
    }

    #[inline]
    fn star_with_prefetch(&self, position: usize, offset: isize) -> Star<'_> {
        let column = &self.columns[position];
        let first = column.values.saturating_add_signed(offset);
        (first..first + column.length)
            .step_by(LINE)
            .for_each(|index| prefetch(&self.values, index));
        self.star(position)
    }

    /// Its pivots, and then its boundary.
    fn rows_of(&self, front: &Front) -> &[u32] {
        &self.rows[self.columns[front.first].rows - 1..][..front.size()]
    }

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

impl Star<'_> {
    /// It is 0 for a ground, which has no star.
    #[inline]
    fn over_root_degree(&self, value: f64) -> f64 {
        if self.values.is_empty() { 0.0 } else { value / self.root_degree }
    }
}

fn gather(x: &[f64], rows: &[u32], dense: &mut Vec<f64>) {
    dense.clear();
    dense.extend(rows.iter().map(|&row| x[row as usize]));
}
