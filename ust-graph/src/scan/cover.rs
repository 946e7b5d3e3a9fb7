//! Steps of a random walk among points, without a look at every other point.
//!
//! The other points are covered by cells of a k-d tree, each with a bound on its weights. A step proposes
//! a cell by its count times that bound and a uniform point in it, and accepts with the true weight over the
//! bound. That is exact for any cover. Cells are split until enough proposals are sure to be accepted.

use std::collections::BinaryHeap;

use rand::{Rng, RngExt};

use crate::computed::kd_tree::{Cell, KdTree};

/// Splitting stops once the upper bounds sum to this many times the lower ones. About half of the
/// proposals are then accepted.
const LOOSENESS: f64 = 4.0;

/// A split takes about as long as a plain look at this many edges.
const EDGES_PER_SPLIT: usize = 32;

/// Above this, a bound could overflow a sum.
const HUGE: f64 = 1e280;

/// One point's cover.
#[derive(Debug, Default)]
pub struct Cover {
    place: usize,
    pieces: Vec<Piece>,
    /// The cells that could be split, as the bits of their slack and their number among the pieces.
    loose: BinaryHeap<(u64, usize)>,
    /// The sum of the upper bounds up to the end of each piece.
    ends: Vec<f64>,
}

/// A cell, or one point of a leaf.
#[derive(Clone, Copy, Debug)]
struct Piece {
    cell: Cell,
    /// The bound on each of its weights. It is zero once the cell is split.
    ceiling: f64,
    /// A lower bound on their sum.
    least: f64,
}

impl Piece {
    fn most(&self) -> f64 {
        self.cell.places().len() as f64 * self.ceiling
    }
}

impl Cover {
    /// Covers the points for one of them, and returns the logarithm of its rough weighted degree. It is
    /// None if a plain look at every edge is the quicker or the safer way.
    pub fn load(&mut self, tree: &KdTree, point: usize) -> Option<f64> {
        self.place = tree.place_of(point);
        self.pieces.clear();
        self.loose.clear();
        // The cells that hold the point itself have no useful bound, so they are split first.
        let mut own = tree.whole();
        while let Some([low, high]) = own.halves() {
            let [near, far] =
                if low.places().contains(&self.place) { [low, high] } else { [high, low] };
            self.add_cell(tree, far);
            own = near;
        }
        self.split(tree, own);

        let mut splits_left = tree.whole().places().len() / EDGES_PER_SPLIT;
        loop {
            // These are summed afresh, since taking a loose bound out of a sum would lose the rest.
            let least: f64 = self.pieces.iter().map(|piece| piece.least).sum();
            let most = self.sum_ceilings();
            if most <= LOOSENESS * least {
                return (1.0 / HUGE..HUGE).contains(&most).then(|| least.midpoint(most).ln());
            }
            // A round splits the loosest few, which keeps the summing to a constant share of the work.
            for _ in 0..1 + self.pieces.len() / 8 {
                splits_left = splits_left.checked_sub(1)?;
                let Some((_, number)) = self.loose.pop() else { break };
                let cell = self.pieces[number].cell;
                self.pieces[number] = Piece { cell, ceiling: 0.0, least: 0.0 };
                self.split(tree, cell);
            }
        }
    }

    fn split(&mut self, tree: &KdTree, cell: Cell) {
        match cell.halves() {
            Some(halves) => halves.into_iter().for_each(|half| self.add_cell(tree, half)),
            None => {
                for place in cell.start..cell.end {
                    let weight = tree.weight(self.place, place as usize);
                    let mut point = cell;
                    (point.start, point.end) = (place, place + 1);
                    self.pieces.push(Piece { cell: point, ceiling: weight, least: weight });
                }
            }
        }
    }

    fn add_cell(&mut self, tree: &KdTree, cell: Cell) {
        let [floor, ceiling] = tree.weight_bounds(self.place, cell);
        let piece = Piece { cell, ceiling, least: cell.places().len() as f64 * floor };
        // Floats that are not negative are ordered as their bits are.
        self.loose.push(((piece.most() - piece.least).max(0.0).to_bits(), self.pieces.len()));
        self.pieces.push(piece);
    }

    fn sum_ceilings(&mut self) -> f64 {
        let mut sum = 0.0;
        self.ends.clear();
        for piece in &self.pieces {
            sum += piece.most();
            self.ends.push(sum);
        }
        sum
    }

    /// Another point, in proportion to its weight. The cover must have been loaded from this tree.
    pub fn draw(&self, tree: &KdTree, rng: &mut impl Rng) -> usize {
        loop {
            let mark = rng.random::<f64>() * self.ends[self.ends.len() - 1];
            let piece = self.pieces[self.ends.partition_point(|&end| end <= mark)];
            let place = rng.random_range(piece.cell.start..piece.cell.end) as usize;
            if rng.random::<f64>() * piece.ceiling < tree.weight(self.place, place) {
                return tree.number_at(place);
            }
        }
    }
}

#[test]
fn draws_follow_the_weights_of_clustered_and_repeated_points() {
    use crate::{Incidence, Kernel, Metric, Seed};

    const DRAWS: usize = 200_000;
    let mut rng = Seed::new(1).rng();
    let spread = |point: usize| [1.0, 0.02, 1e-4][point % 3];
    let mut points =
        ndarray::Array2::from_shape_fn((9000, 2), |(point, _)| spread(point) * rng.random::<f64>());
    let mut kernels = vec![
        (Kernel::InverseDistance, Metric::Euclidean, 1.0),
        (Kernel::InverseDistance, Metric::Geo, 3.0),
    ];
    for repeats in [false, true] {
        for &(kernel, metric, power) in &kernels {
            let graph = kernel.centred_graph(points.view(), metric, power).unwrap().graph;
            let tree = graph.insight().points.unwrap();
            for source in 0..3 {
                let mut cover = Cover::default();
                cover.load(tree, source).unwrap();
                let mut seen = vec![0.0; 9000];
                (0..DRAWS).for_each(|_| seen[cover.draw(tree, &mut rng)] += 1.0);
                let mut edges = Vec::new();
                graph.for_each_edge_at(source, |edge| edges.push(edge));
                edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
                let degree: f64 = edges.iter().map(|edge| edge.weight).sum();
                // The heaviest edge, the next two, the next four, and so on.
                for group in (0..14).map(|bit| {
                    &edges[edges.len().min((1 << bit) - 1)..edges.len().min((2 << bit) - 1)]
                }) {
                    let due =
                        DRAWS as f64 * group.iter().map(|edge| edge.weight).sum::<f64>() / degree;
                    let found: f64 = group.iter().map(|edge| seen[edge.target]).sum();
                    assert!(
                        (found - due).abs() <= 4.5 * due.sqrt() + 2.0,
                        "{kernel:?}, {repeats}: {found} for {due}"
                    );
                }
                assert_eq!(seen[source], 0.0);
            }
        }
        points.mapv_inplace(|coordinate| (coordinate * 100.0).round() / 100.0);
        kernels = vec![(Kernel::Gaussian(0.03), Metric::Euclidean, 1.0)];
    }
}
