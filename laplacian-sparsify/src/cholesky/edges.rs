//! The resistance of every edge, by the recurrence that puts the vertices back in reverse order.
//! With p as the shares of v's edges in its degree d, for any later b,
//!
//! R(v,b) = 1/d + Σ p(a)·R(a,b) − ½ ΣΣ p(a)·p(a′)·R(a,a′).
//!
//! By the triangle inequality, neither sum exceeds R(v,b) by more than about the number of
//! neighbours, so the difference loses few digits whatever the weights are.
//!
//! | Kind of index | Counts |
//! |---|---|
//! | position | vertices in the order of elimination |
//! | place | the rows of one front: its pivots, and then its boundary |
//! | number | fronts |
//! | id | edges |

use std::ops::Range;

use faer::{MatMut, MatRef};

use super::Factor;
use super::plan::{Front, triangle};
use crate::EdgeScore;
use crate::linalg::dense::{add_multiple, dot, multiply};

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
        self.restore(|vertex| {
            for edge in self.plan.edges.of(vertex.position) {
                let resistance = vertex.resistances[vertex.places.of(edge.position)];
                visit(EdgeScore::new(edge.id as usize, edge.weight, resistance, self.plan.scale));
            }
        });
    }

    /// Visits each vertex once its resistances to its star are known.
    pub(super) fn restore(&self, mut visit: impl FnMut(Restored<'_>)) {
        let largest = self.plan.fronts.iter().map(Front::size).max().unwrap_or(0);
        let (mut room, mut shares) = (vec![0.0; largest * largest], Vec::new());
        let (mut places, mut shifts) = (Places(vec![0; self.columns.len()]), vec![0.0; largest]);
        // The resistances on the boundaries of fronts yet to come, as packed triangles.
        let mut waiting = Vec::new();
        for (number, front) in self.plan.fronts.iter().enumerate().rev() {
            let mut square =
                Square { size: front.size(), entries: &mut room[..front.size().pow(2)] };
            let own_triangle = waiting.len() - triangle(front.boundary);
            square.unpack(&waiting[own_triangle..], front.pivots);
            waiting.truncate(own_triangle);
            for start in (0..front.pivots).step_by(PANEL).rev() {
                let pivots = start..front.pivots.min(start + PANEL);
                self.restore_panel(front, pivots, &mut square, &mut shares, &mut shifts);
            }
            places.enter(front.first, self.star(front.first).neighbours);
            for (place, position) in front.positions().enumerate() {
                let resistances = square.column(place);
                let shift = shifts[place];
                visit(Restored { position, shift, resistances, places: &places });
            }
            for &child in self.plan.children.of(number) {
                square.pack(self.boundary(child as usize), &places, &mut waiting);
            }
        }
    }

    /// Extends the symmetric resistances among the later places of a front to one more panel.
    fn restore_panel(
        &self,
        front: &Front,
        pivots: Range<usize>,
        square: &mut Square<'_>,
        shares: &mut Vec<f64>,
        shifts: &mut [f64],
    ) {
        let (size, width, Range { start, end }) = (square.size, pivots.len(), pivots.clone());
        let star_at = |place: usize| self.star(front.first + place);
        shares.resize(width * size, 0.0);
        for (column, place) in shares.chunks_exact_mut(size).zip(pivots.clone()) {
            let star = star_at(place);
            let inverse = star.root_degree.recip();
            column[place + 1..].iter_mut().zip(star.values).for_each(|(p, l)| *p = l * inverse);
        }
        // The terms of Σ p(a)·R(a,b) in which both a and b lie beyond the panel.
        let (panel, later) = square.entries[start * size..].split_at_mut(width * size);
        multiply(
            MatMut::from_column_major_slice_mut(panel, size, width).get_mut(end.., ..),
            MatRef::from_column_major_slice(later, size, size - end).get(end.., ..),
            MatRef::from_column_major_slice(shares, size, width).get(end.., ..),
        );
        for place in pivots.clone().rev() {
            let shares = &shares[(place - start) * size..][..size];
            let (own, done) = panel[(place - start) * size..].split_at_mut(size);
            for (column, other) in done.chunks_exact(size).zip(place + 1..) {
                add_multiple(&mut own[end..], shares[other], &column[end..]);
                own[other] = dot(&column[place + 1..], &shares[place + 1..]);
            }
            let spread = dot(&own[place + 1..], &shares[place + 1..]);
            let shift = star_at(place).root_degree.powi(-2) - 0.5 * spread;
            own[place + 1..].iter_mut().for_each(|resistance| *resistance += shift);
            (own[place], shifts[place]) = (0.0, shift);
            for (column, other) in done.chunks_exact_mut(size).zip(place + 1..) {
                column[place] = own[other];
            }
        }
        // Only a further panel reads the upper half.
        if start > 0 {
            for (column, other) in later.chunks_exact_mut(size).zip(end..) {
                pivots
                    .clone()
                    .for_each(|place| column[place] = panel[(place - start) * size + other]);
            }
        }
    }
}

/// A vertex that has been put back.
pub(super) struct Restored<'a> {
    pub position: usize,
    /// The terms of the recurrence that do not depend on b.
    pub shift: f64,
    /// By place, from its own on.
    resistances: &'a [f64],
    places: &'a Places,
}

impl Restored<'_> {
    /// The resistance to each neighbour in its star.
    pub fn to_star(&self) -> &[f64] {
        &self.resistances[self.places.of(self.position as u32) + 1..]
    }
}

/// By position, the place in the front at hand.
struct Places(Vec<u32>);

impl Places {
    /// A front is its first pivot and that pivot's neighbours.
    fn enter(&mut self, first_pivot: usize, neighbours: &[u32]) {
        self.0[first_pivot] = 0;
        neighbours.iter().zip(1..).for_each(|(&position, place)| self.0[position as usize] = place);
    }

    #[inline]
    fn of(&self, position: u32) -> usize {
        self.0[position as usize] as usize
    }
}

/// The resistances among the places of a front, by columns.
struct Square<'a> {
    size: usize,
    entries: &'a mut [f64],
}

impl Square<'_> {
    #[inline]
    fn column(&self, place: usize) -> &[f64] {
        &self.entries[place * self.size..][..self.size]
    }

    /// Adds the triangle among these positions to `packed`.
    fn pack(&self, positions: &[u32], places: &Places, packed: &mut Vec<f64>) {
        for (done, &position) in positions.iter().enumerate() {
            let column = self.column(places.of(position));
            packed.extend(positions[done + 1..].iter().map(|&later| column[places.of(later)]));
        }
    }

    /// Spreads a packed triangle over both halves, from the place `start` on.
    fn unpack(&mut self, mut packed: &[f64], start: usize) {
        let size = self.size;
        for column in start..size {
            self.entries[column * size + column] = 0.0;
            for (row, &resistance) in (column + 1..size).zip(packed) {
                self.entries[column * size + row] = resistance;
                self.entries[row * size + column] = resistance;
            }
            packed = &packed[size - column - 1..];
        }
    }
}
