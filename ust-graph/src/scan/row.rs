use std::ops::Range;

use rand::{Rng, RngExt};
use rand_distr::Binomial;

use crate::scan::EdgeRun;
use crate::{Edge, Incidence};

/// One vertex's edges, laid out for drawing steps of a random walk from it.
#[derive(Debug, Default)]
pub struct Row {
    /// In a unit in which their sum neither overflows nor loses digits.
    weights: Vec<f64>,
    pieces: Vec<Piece>,
    /// The total weight up to the end of each piece.
    ends: Vec<f64>,
    /// The first edge whose weight is negative or not finite.
    pub fault: Option<Edge>,
}

/// One edge, or a [`EdgeRun`] of edges to consecutive targets.
#[derive(Clone, Debug)]
struct Piece {
    places: Range<usize>,
    first_target: usize,
    /// Only a single edge has one.
    id: Option<usize>,
}

impl Row {
    /// Looks at every edge of the vertex, and returns the logarithm of its weighted degree.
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
        self.weights.clear();
        self.pieces.clear();
        self.ends.clear();
        self.fault = None;
        let absorb = |row: &mut Self, run: EdgeRun<'_>| {
            let total = run.sum(|place| run.weights[place] * unit);
            let is_sound = total.is_finite() && run.all(|place| run.weights[place] >= 0.0);
            if is_sound && total > 0.0 {
                row.add(run.first, None, run.weights.map(|weight| weight * unit), total);
            }
            is_sound
        };
        graph.scan_edges_at(vertex, self, absorb, |row, edge| {
            if (0.0..f64::INFINITY).contains(&edge.weight) {
                let weight = edge.weight * unit;
                row.add(edge.target, Some(edge.id), [weight], weight);
            } else {
                row.fault.get_or_insert(edge);
            }
        });
        self.total()
    }

    #[inline]
    fn add<const N: usize>(
        &mut self,
        first: usize,
        id: Option<usize>,
        weights: [f64; N],
        sum: f64,
    ) {
        let start = self.weights.len();
        self.weights.extend_from_slice(&weights);
        self.ends.push(self.total() + sum);
        self.pieces.push(Piece { places: start..start + N, first_target: first, id });
    }

    #[inline]
    fn total(&self) -> f64 {
        self.ends.last().copied().unwrap_or(0.0)
    }

    /// The target of an edge drawn in proportion to its weight, unless the vertex has none. The
    /// edge's id comes with it, unless it is the only edge to that target.
    pub fn draw(&self, rng: &mut impl Rng) -> Option<(usize, Option<usize>)> {
        let offset = rng.random::<f64>() * self.total();
        let index = self.ends.partition_point(|&end| end <= offset);
        let piece = self.pieces.get(index)?;
        let weights = &self.weights[piece.places.clone()];
        // Count back from the piece's end. If rounding leaves something over, the first edge has it.
        let mut left = self.ends[index] - offset;
        let mut chosen = None;
        for (place, &weight) in weights.iter().enumerate().rev() {
            if weight > 0.0 && left > 0.0 {
                chosen = Some(piece.first_target + place);
                left -= weight;
            }
        }
        Some((chosen?, piece.id))
    }

    /// The probabilities of those edges that a draw takes with probability over `least`.
    pub(super) fn probabilities_above(&self, least: f64) -> Vec<f64> {
        let heavy = self.heavier_than(least * self.total());
        heavy.into_iter().map(|(_, place)| self.weights[place] / self.total()).collect()
    }

    /// The target and place of each edge above this weight.
    fn heavier_than(&self, least: f64) -> Vec<(usize, usize)> {
        let mut heavy = Vec::new();
        let mut start = 0.0;
        for (piece, &end) in self.pieces.iter().zip(&self.ends) {
            if end - start > least {
                let edges = (piece.first_target..).zip(piece.places.clone());
                heavy.extend(edges.filter(|&(_, place)| self.weights[place] > least));
            }
            start = end;
        }
        heavy
    }

    /// The targets of `count` independent draws, with repeats, each with a number of its draws.
    /// The time grows with the number of targets, not of draws. Load the row again afterwards.
    pub(super) fn tally(&mut self, count: u64, rng: &mut impl Rng) -> Vec<(usize, u64)> {
        /// From this many draws of an edge on average, one binomial number is quicker than they.
        const BULK_FROM: f64 = 16.0;
        let mut bulk = Vec::new();
        for (target, place) in self.heavier_than(BULK_FROM / count as f64 * self.total()) {
            bulk.push((target, std::mem::take(&mut self.weights[place])));
        }
        if !bulk.is_empty() {
            self.sum_again();
        }

        let mut tallies = Vec::new();
        let mut left = count;
        for (index, &(target, weight)) in bulk.iter().enumerate() {
            let later: f64 = bulk[index + 1..].iter().map(|edge| edge.1).sum();
            let rest = later + self.total();
            let law = Binomial::new(left, rest / (rest + weight));
            let passed_on = rng.sample(law.expect("a share is from 0 to 1"));
            tallies.push((target, left - passed_on));
            left = passed_on;
        }
        tallies.extend((0..left).filter_map(|_| Some((self.draw(rng)?.0, 1))));

        tallies
    }

    /// Subtracting what was taken out would lose the digits of what is left.
    fn sum_again(&mut self) {
        let mut total = 0.0;
        for (piece, end) in self.pieces.iter().zip(&mut self.ends) {
            total += self.weights[piece.places.clone()].iter().sum::<f64>();
            *end = total;
        }
    }
}

#[test]
fn tallies_are_multinomial_in_runs_and_single_edges() {
    // Vertex 0 has two runs and seven single edges. Each part has a heavy edge and a missing one.
    let weight = |target: usize| match target {
        5 | 35 => 1e4,
        6 | 39 => 0.0,
        _ => target as f64,
    };
    let graph = crate::ComputedGraph::new(40, |_, target| weight(target));
    let degree: f64 = (1..40).map(weight).sum();
    let mut rng = crate::Seed::new(1).rng();
    let mut row = Row::default();
    for (count, repeats) in [(12, 100_000), (3000, 400), (1_000_000_000, 1)] {
        let mut seen = [0.0; 40];
        for _ in 0..repeats {
            let tallies = super::Look::at(&graph, None, 0, &mut row).0.tally(count, &mut rng);
            assert!(tallies.is_sorted_by(|a, b| a.0 < b.0));
            tallies.iter().for_each(|&(target, draws)| seen[target] += draws as f64);
        }
        let draws = (count * repeats) as f64;
        assert_eq!(seen.iter().sum::<f64>(), draws);
        for (target, seen) in seen.into_iter().enumerate() {
            let due = draws * weight(target) / degree;
            assert!((seen - due).abs() <= 4.0 * due.sqrt(), "{seen} draws of {target} for {due}");
        }
    }
}
