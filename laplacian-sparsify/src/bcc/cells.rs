//! A vertex's draws on a kernel's points, without a look at each of its edges.
//!
//! The k-d tree only makes the simulation quick. Each count has the law that the vertex would give it alone.

use bcc_model::Link;
use rand::{Rng, RngExt};
use ust_graph::cells::{ByCell, Cell, KdTree, PROPOSALS_PER_CELL, Sighting};
use ust_graph::scan::merge_tallies;

use super::poisson::poisson;
use super::rates::Rates;
use crate::resistance::bounds::Ball;

/// The mean number of copies that one vertex draws of each of its edges.
pub(super) trait Means {
    fn source(&self) -> usize;

    fn of(&self, link: &Link) -> f64;

    /// A bound on those of the edges to a cell, none of which is above this weight.
    fn within(&self, cell: Cell, weight: f64) -> f64;

    /// Whether the mean is above this mark, if that is quick to tell. Otherwise it is asked for later.
    fn at_a_glance(&self, link: &Link, mark: f64) -> Option<bool> {
        Some(mark < self.of(link))
    }

    /// Poisson counts of the wanted edges, by ascending target.
    fn draw(
        &self,
        tree: &KdTree,
        is_wanted: impl Fn(&Link) -> bool,
        rng: &mut impl Rng,
    ) -> Vec<(usize, u64)> {
        let mut tallies = Vec::new();
        let mut doubtful = Vec::new();
        let within = |cell, weight| self.within(cell, weight);
        tree.probe(self.source(), within, rng, |sighting, rng| {
            let link = link_to(self.source(), sighting);
            if !is_wanted(&link) {
                return;
            }
            let Some(intensity) = sighting.intensity else {
                return tallies.push((link.target, poisson(self.of(&link), rng)));
            };
            let mark = intensity * rng.random::<f64>();
            match self.at_a_glance(&link, mark) {
                Some(is_kept) => tallies.push((link.target, u64::from(is_kept))),
                None => doubtful.push((link, mark)),
            }
        });
        tallies.extend(
            doubtful.iter().map(|(link, mark)| (link.target, u64::from(*mark < self.of(link)))),
        );
        merge_tallies(tallies)
    }
}

pub(super) fn link_to(source: usize, Sighting { target, weight, .. }: Sighting) -> Link {
    Link { source, target, parallel: 0, weight }
}

/// What bounds the rates of the edges to each cell.
#[derive(Clone, Debug)]
pub(super) struct CellRates {
    /// The largest of the cell's vertices.
    slacks: ByCell<f64>,
    surpluses: ByCell<f64>,
    /// None if no edge has a rest.
    balls: Option<ByCell<Ball>>,
}

impl CellRates {
    pub fn new(tree: &KdTree, rates: &Rates) -> Self {
        let largest = |values: &[f64]| {
            tree.by_cell(|cell| {
                let own = tree.numbers_in(cell).iter().map(|&vertex| values[vertex as usize]);
                own.fold(f64::NEG_INFINITY, f64::max)
            })
        };
        let balls = rates
            .has_rests()
            .then(|| tree.by_cell(|cell| rates.bounds.ball(tree.numbers_in(cell))));
        Self { slacks: largest(&rates.slacks), surpluses: largest(&rates.surpluses), balls }
    }

    #[inline]
    pub fn has_rests(&self) -> bool {
        self.balls.is_some()
    }

    /// A bound on min(r/s, 2).
    #[inline]
    pub fn slack(&self, rates: &Rates, source: usize, cell: Cell) -> f64 {
        rates.slacks[source].max(self.slacks[cell])
    }

    /// A bound on `factor` times the rest. The sketch is read only if that may save proposals.
    #[inline]
    pub fn rest(&self, rates: &Rates, source: usize, cell: Cell, factor: f64) -> f64 {
        let cheap = factor * (rates.surpluses[source] + self.surpluses[cell]).max(0.0);
        match &self.balls {
            Some(balls) if cheap * cell.size() as f64 > PROPOSALS_PER_CELL / 4.0 => {
                let rest =
                    rates.bounds.to_ball(source, &balls[cell]) - 2.0 * rates.inverse_degree(source);
                cheap.min(factor * rest.max(0.0))
            }
            _ => cheap,
        }
    }
}
