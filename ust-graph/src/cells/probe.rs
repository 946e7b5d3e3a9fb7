//! A Poisson process on a point's edges, by cells.
//!
//! A cell is opened until its count times a bound on any one edge's mean is small. It then gets a Poisson number of
//! uniform proposals at that bound. Keeping each with its true mean over the bound is exact.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::{Cell, KdTree};

/// A cell is opened if it would get more proposals than this, which take about as long as opening it.
pub const PROPOSALS_PER_CELL: f64 = 6.0;

/// An edge that a probe has met.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// Its other end.
    pub target: usize,
    /// Its weight.
    pub weight: f64,
    /// The mean number of times that it is proposed. With none, it is met just once, for sure.
    pub intensity: Option<f64>,
}

impl KdTree {
    /// `mean_within` bounds the mean of each edge to a cell, given a bound on their weights.
    pub fn probe<R: Rng>(
        &self,
        point: usize,
        mean_within: impl Fn(Cell, f64) -> f64,
        rng: &mut R,
        mut visit: impl FnMut(Sighting, &mut R),
    ) {
        let place = self.place_of(point);
        // All places are chosen before any is read, so that the reads overlap.
        let mut met = Vec::new();
        // One process runs along all the cells. This much of it is left before its next arrival.
        let mut wait: f64 = rng.sample(Exp1);
        self.descend(&mut |cell| {
            if let Some(other) = cell.single() {
                met.push((other, None));
                return false;
            }
            let ceiling = self.ceiling(place, cell);
            let intensity = if ceiling > 0.0 { mean_within(cell, ceiling) } else { 0.0 };
            let proposals = intensity * cell.size() as f64;
            // NaN opens the cell too.
            let is_settled = proposals <= PROPOSALS_PER_CELL;
            if is_settled {
                wait -= proposals;
                while wait < 0.0 {
                    let other = rng.random_range(cell.start..cell.end) as usize;
                    self.prefetch(other);
                    met.push((other, Some(intensity)));
                    wait += rng.sample::<f64, _>(Exp1);
                }
            }
            !is_settled
        });
        for (other, intensity) in met {
            let weight = self.weight(place, other);
            if weight > 0.0 {
                visit(Sighting { target: self.number_at(other), weight, intensity }, rng);
            }
        }
    }
}
