//! Multifrontal star–mesh elimination. A front holds the weights between its rows, below the
//! diagonal of a column-major square.

use super::plan::{Front, triangle};
use super::{Column, Factor, Plan};
use crate::Error;
use crate::linalg::dense::add_mesh;

/// The root of the least degree allowed. Above it, whatever underflows is negligible.
const LEAST_ROOT_DEGREE: f64 = 1e-76;

pub(super) fn eliminate(plan: Plan) -> Result<Factor, Error> {
    eliminate_all_but(plan, |_| false)
}

/// The vertices that are kept must come last in the plan. Their columns are left with plain weights.
pub(super) fn eliminate_all_but(
    plan: Plan,
    is_kept: impl Fn(usize) -> bool,
) -> Result<Factor, Error> {
    let n = plan.order.len();
    let mut factor = Factor {
        rows: Vec::with_capacity(plan.fronts.iter().map(Front::size).sum()),
        columns: Vec::with_capacity(n),
        values: ust_graph::sys::table_with_capacity(plan.entries() as usize),
        plan,
    };
    let largest = factor.plan.fronts.iter().map(Front::size).max().unwrap_or(0);
    let mut square = vec![0.0; largest * largest];
    // The meshes that fronts have left for their parents, as packed triangles.
    let (mut waiting, mut places) = (Vec::new(), vec![0; n]);
    for index in 0..factor.plan.fronts.len() {
        let front = factor.plan.fronts[index];
        let size = front.size();
        let rows = factor.rows.len();
        let square = &mut square[..size * size];
        factor.list_rows(index, &mut places);
        factor.assemble(index, &places, &mut waiting, square);
        let vertices = factor.plan.order[front.positions()].iter();
        let eliminated = vertices.take_while(|&&vertex| !is_kept(vertex as usize)).count();
        if eliminated > 0 {
            let (stars, later) = square.split_at_mut(eliminated * size);
            eliminate_pivots(stars, 0, size);
            add_mesh(later, eliminated, stars, size);
        }
        let (stars, rest) = square.split_at(front.pivots * size);
        for (pivot, star) in stars.chunks_exact(size).enumerate() {
            let root_degree = star[pivot];
            let length = size - pivot - 1;
            if pivot < eliminated && length > 0 && root_degree < LEAST_ROOT_DEGREE {
                return Err(Error::Range { task: "exact elimination", decades: 300 });
            }
            let values = factor.values.len();
            factor.columns.push(Column { rows: rows + pivot + 1, values, length, root_degree });
            factor.values.extend_from_slice(&star[pivot + 1..]);
        }
        for (column, index) in rest.chunks_exact(size).zip(front.pivots..) {
            waiting.extend_from_slice(&column[index + 1..]);
        }
    }
    Ok(factor)
}

impl Factor {
    /// The later positions that a finished front touches.
    pub(super) fn boundary(&self, front: usize) -> &[u32] {
        self.star(self.plan.fronts[front].positions().end - 1).neighbours
    }

    /// Appends the rows of a front, and notes in `places` where each one stands in it.
    fn list_rows(&mut self, index: usize, places: &mut [u32]) {
        let front = self.plan.fronts[index];
        let start = self.rows.len();
        self.rows.extend(front.positions().map(|position| position as u32));
        let mut admit = |rows: &mut Vec<u32>, row: u32| {
            let listed = rows.get(start + places[row as usize] as usize) == Some(&row);
            if row as usize >= front.positions().end && !listed {
                places[row as usize] = (rows.len() - start) as u32;
                rows.push(row);
            }
        };
        for &child in self.plan.children.of(index) {
            let last = self.columns[self.plan.fronts[child as usize].positions().end - 1];
            for source in last.rows..last.rows + last.length {
                let row = self.rows[source];
                admit(&mut self.rows, row);
            }
        }
        for edge in front.positions().flat_map(|position| self.plan.edges.of(position)) {
            admit(&mut self.rows, edge.position);
        }
        self.rows[start + front.pivots..].sort_unstable();
        self.rows[start..].iter().zip(0..).for_each(|(&row, place)| places[row as usize] = place);
    }

    /// Fills a front from the graph's own edges and the meshes of its children.
    fn assemble(&self, index: usize, places: &[u32], waiting: &mut Vec<f64>, square: &mut [f64]) {
        let front = self.plan.fronts[index];
        let size = front.size();
        square.fill(0.0);
        for (column, position) in square.chunks_exact_mut(size).zip(front.positions()) {
            for edge in self.plan.edges.of(position) {
                column[places[edge.position as usize] as usize] += self.scaled(edge.weight);
            }
        }
        for &child in self.plan.children.of(index).iter().rev() {
            let boundary = self.boundary(child as usize);
            let start = waiting.len() - triangle(boundary.len());
            let mut mesh = &waiting[start..];
            for (before, &first) in boundary.iter().enumerate() {
                let column = &mut square[places[first as usize] as usize * size..][..size];
                for (&second, weight) in boundary[before + 1..].iter().zip(mesh) {
                    column[places[second as usize] as usize] += weight;
                }
                mesh = &mesh[boundary.len() - before - 1..];
            }
            waiting.truncate(start);
        }
    }
}

/// Turns consecutive columns, from number `first`, into stars with the root of the degree on the
/// diagonal. Halving them leaves nearly all the work to matrix products.
fn eliminate_pivots(columns: &mut [f64], first: usize, size: usize) {
    let half = columns.len() / size / 2;
    if half == 0 {
        let root_degree = columns[first + 1..].iter().sum::<f64>().sqrt();
        columns[first] = root_degree;
        let inverse = root_degree.max(LEAST_ROOT_DEGREE).recip();
        return columns[first + 1..].iter_mut().for_each(|weight| *weight *= inverse);
    }
    let (earlier, later) = columns.split_at_mut(half * size);
    eliminate_pivots(earlier, first, size);
    add_mesh(later, first + half, earlier, size);
    eliminate_pivots(later, first + half, size);
}
