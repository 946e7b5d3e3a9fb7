use rand::{Rng, RngExt};
use ust_graph::{Incidence, Run};

use super::Arrow;
use crate::elimination::at_offset;

/// One vertex's edges, laid out for drawing from.
#[derive(Debug, Default)]
pub(super) struct Row {
    pieces: Vec<Piece>,
    /// The total weight up to the end of each piece.
    ends: Vec<f64>,
    runs: Vec<[f64; Run::LENGTH]>,
    /// The first edge whose weight is negative or not finite.
    pub fault: Option<ust_graph::Edge>,
}

#[derive(Clone, Copy, Debug)]
enum Piece {
    Edge { target: u32, id: usize },
    Run { first: u32, place: u32 },
}

impl Row {
    /// Looks at every edge of the vertex, and returns the logarithm of their total weight.
    pub fn load(&mut self, graph: &impl Incidence, vertex: usize) -> f64 {
        /// A second look in another unit mends a total that overflows or has lost digits.
        const SHIFT: f64 = 1e150;
        let unit = match self.load_in(graph, vertex, 1.0) {
            total if total > 1e300 => SHIFT.recip(),
            total if total < 1e-280 && total > 0.0 => SHIFT,
            total => return total.ln(),
        };
        self.load_in(graph, vertex, unit).ln() - unit.ln()
    }

    fn load_in(&mut self, graph: &impl Incidence, vertex: usize, unit: f64) -> f64 {
        self.pieces.clear();
        self.ends.clear();
        self.runs.clear();
        self.fault = None;
        let absorb = |row: &mut Self, run: Run<'_>| {
            let total = run.sum(|place| run.weights[place] * unit);
            let is_sound = total.is_finite() && run.all(|place| run.weights[place] >= 0.0);
            if is_sound && total > 0.0 {
                row.add(
                    Piece::Run { first: run.first as u32, place: row.runs.len() as u32 },
                    total,
                );
                row.runs.push(*run.weights);
            }
            is_sound
        };
        graph.scan_edges_at(vertex, self, absorb, |row, edge| {
            if (0.0..f64::INFINITY).contains(&edge.weight) {
                row.add(
                    Piece::Edge { target: edge.target as u32, id: edge.id },
                    edge.weight * unit,
                );
            } else {
                row.fault.get_or_insert(edge);
            }
        });
        self.total()
    }

    #[inline]
    fn add(&mut self, piece: Piece, weight: f64) {
        self.ends.push(self.total() + weight);
        self.pieces.push(piece);
    }

    #[inline]
    fn total(&self) -> f64 {
        self.ends.last().copied().unwrap_or(0.0)
    }

    /// Puts this many independent arrows on a stack, or none if the vertex has no edge.
    pub fn draw(&self, count: usize, stack: &mut Vec<Arrow>, rng: &mut impl Rng) {
        stack.reserve_exact(count);
        stack.extend((0..count).filter_map(|_| self.arrow(rng)));
    }

    fn arrow(&self, rng: &mut impl Rng) -> Option<Arrow> {
        let offset = rng.random::<f64>() * self.total();
        Some(match *self.pieces.get(self.ends.partition_point(|&end| end <= offset))? {
            Piece::Edge { target, id } => Arrow { target, id: Some(id) },
            Piece::Run { first, place } => {
                let weights = &self.runs[place as usize];
                let heaviest = weights.iter().copied().fold(0.0, f64::max);
                let shares = (first..)
                    .zip(weights.map(|weight| weight / heaviest))
                    .filter(|share| share.1 > 0.0);
                let offset = rng.random::<f64>() * shares.clone().map(|share| share.1).sum::<f64>();
                Arrow { target: at_offset(shares, offset)?, id: None }
            }
        })
    }
}
