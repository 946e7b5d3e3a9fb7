//! The resistance of every edge, by the recurrence that puts the vertices back in reverse order.
//! With p as the shares of v's edges in its degree d, for any later b,
//!
//! R(v,b) = 1/d + Σ p(a)·R(a,b) − ½ ΣΣ p(a)·p(a′)·R(a,a′).
//!
//! By the triangle inequality, neither sum exceeds R(v,b) by more than about the number of
//! neighbours, so the difference loses few digits whatever the weights are.

use faer::{MatMut, MatRef};

use super::Factor;
use super::kernels::{add_multiple, dot, multiply};
use super::plan::{Front, triangle};
use crate::EdgeScore;

/// The pivots that share one matrix product.
const PANEL: usize = 24;

impl Factor {
    /// The resistance and tree probability of each edge of [`Graph::edges`](ust_graph::Graph::edges),
    /// in that order. It costs about twice the arithmetic of the factorisation.
    pub fn edge_scores(&self) -> Vec<EdgeScore> {
        let absent = EdgeScore { id: usize::MAX, resistance: 0.0, probability: 0.0 };
        let mut scores = vec![absent; self.plan.id_bound];
        self.for_each_score(|score| scores[score.id] = score);
        scores.retain(|score| score.id != absent.id);
        scores
    }

    /// By edge id, the probability that a random spanning tree of its component has the edge.
    pub fn edge_probabilities(&self) -> Vec<f64> {
        let mut probabilities = vec![0.0; self.plan.id_bound];
        self.for_each_score(|score| probabilities[score.id] = score.probability);
        probabilities
    }

    fn for_each_score(&self, mut visit: impl FnMut(EdgeScore)) {
        let largest = self.plan.fronts.iter().map(Front::size).max().unwrap_or(0);
        let (mut square, mut shares) = (vec![0.0; largest * largest], Vec::new());
        // The resistances on the boundaries of fronts yet to come, as packed triangles.
        let (mut waiting, mut places) = (Vec::new(), vec![0; self.columns.len()]);
        for (index, front) in self.plan.fronts.iter().enumerate().rev() {
            let size = front.size();
            let square = &mut square[..size * size];
            let start = waiting.len() - triangle(front.boundary);
            unpack(&waiting[start..], square, front.pivots, size);
            waiting.truncate(start);
            for first in (0..front.pivots).step_by(PANEL).rev() {
                self.restore_panel(front, first, square, &mut shares);
            }
            let rows = self.star(front.first).neighbours.iter();
            rows.zip(1..).for_each(|(&row, place)| places[row as usize] = place as u32);
            places[front.first] = 0;
            let place = |row: u32| places[row as usize] as usize;
            for (column, position) in square.chunks_exact(size).zip(front.positions()) {
                for edge in self.plan.edges.of(position) {
                    let resistance = column[place(edge.position)];
                    visit(EdgeScore::new(
                        edge.id as usize,
                        edge.weight,
                        resistance,
                        self.plan.scale,
                    ));
                }
            }
            for &child in self.plan.children.of(index) {
                let boundary = self.boundary(child as usize);
                for (before, &first) in boundary.iter().enumerate() {
                    let column = &square[place(first) * size..][..size];
                    waiting.extend(boundary[before + 1..].iter().map(|&row| column[place(row)]));
                }
            }
        }
    }

    /// Extends the symmetric resistances among the later rows of a front to one more panel.
    fn restore_panel(
        &self,
        front: &Front,
        first: usize,
        square: &mut [f64],
        shares: &mut Vec<f64>,
    ) {
        let (size, end) = (front.size(), front.pivots.min(first + PANEL));
        let width = end - first;
        shares.resize(width * size, 0.0);
        for (column, pivot) in shares.chunks_exact_mut(size).zip(first..) {
            let star = self.star(front.first + pivot);
            let inverse = star.root_degree.recip();
            column[pivot + 1..].iter_mut().zip(star.values).for_each(|(p, l)| *p = l * inverse);
        }
        let (panel, later) = square[first * size..].split_at_mut(width * size);
        multiply(
            MatMut::from_column_major_slice_mut(panel, size, width).get_mut(end.., ..),
            MatRef::from_column_major_slice(later, size, size - end).get(end.., ..),
            MatRef::from_column_major_slice(shares, size, width).get(end.., ..),
        );
        for pivot in (first..end).rev() {
            let shares = &shares[(pivot - first) * size..][..size];
            let (own, done) = panel[(pivot - first) * size..].split_at_mut(size);
            for (other, row) in done.chunks_exact(size).zip(pivot + 1..) {
                add_multiple(&mut own[end..], shares[row], &other[end..]);
                own[row] = dot(&other[pivot + 1..], &shares[pivot + 1..]);
            }
            let root_degree = self.columns[front.first + pivot].root_degree;
            let shift = root_degree.powi(-2) - 0.5 * dot(&own[pivot + 1..], &shares[pivot + 1..]);
            own[pivot + 1..].iter_mut().for_each(|resistance| *resistance += shift);
            own[pivot] = 0.0;
            done.chunks_exact_mut(size)
                .zip(pivot + 1..)
                .for_each(|(other, row)| other[pivot] = own[row]);
        }
        if first > 0 {
            for (column, row) in later.chunks_exact_mut(size).zip(end..) {
                (first..end).for_each(|pivot| column[pivot] = panel[(pivot - first) * size + row]);
            }
        }
    }
}

/// Spreads a packed triangle over both halves of the square, from row and column `first`.
fn unpack(mut packed: &[f64], square: &mut [f64], first: usize, size: usize) {
    for column in first..size {
        square[column * size + column] = 0.0;
        for (row, &resistance) in (column + 1..size).zip(packed) {
            square[column * size + row] = resistance;
            square[row * size + column] = resistance;
        }
        packed = &packed[size - column - 1..];
    }
}
