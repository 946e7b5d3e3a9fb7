use rand::Rng;

use super::Row;
use crate::Incidence;
use crate::cells::{Cover, KdTree};

/// One look at a vertex's edges, for steps of a random walk from it.
#[derive(Debug)]
pub enum Look<'a> {
    /// At each of them.
    Row(&'a mut Row),
    /// Through a k-d tree.
    Cover(Cover<'a>),
}

impl<'a> Look<'a> {
    /// The quicker look, and the logarithm of the vertex's rough weighted degree. `row` is only scratch memory.
    pub fn at(
        graph: &impl Incidence,
        points: Option<&'a KdTree>,
        vertex: usize,
        row: &'a mut Row,
    ) -> (Self, f64) {
        if let Some(cover) = points.and_then(|tree| Cover::of_point(tree, vertex)) {
            let ln_degree = cover.rough_weight().ln();
            return (Self::Cover(cover), ln_degree);
        }
        let ln_degree = row.load(graph, vertex);
        (Self::Row(row), ln_degree)
    }

    /// As [`Row::draw`].
    #[inline]
    pub fn draw(&self, rng: &mut impl Rng) -> Option<(usize, Option<usize>)> {
        match self {
            Self::Row(row) => row.draw(rng),
            Self::Cover(cover) => Some((cover.draw(rng)?[1], None)),
        }
    }

    /// The probabilities of those edges that a draw takes with probability over `least`. Their sum may be
    /// `tolerance` too low.
    pub fn probabilities_above(&mut self, least: f64, tolerance: f64) -> Vec<f64> {
        match self {
            Self::Row(row) => row.probabilities_above(least),
            Self::Cover(cover) => cover.probabilities_above(least, tolerance),
        }
    }

    /// The targets of `count` independent draws, ascending, each with the number of its draws.
    pub fn tally(self, count: u64, rng: &mut impl Rng) -> Vec<(usize, u64)> {
        merge_tallies(match self {
            Self::Row(row) => row.tally(count, rng),
            Self::Cover(cover) => cover.tally(count, rng),
        })
    }
}

/// Sorts targets with counts, adds up the repeats, and drops the zeros.
pub fn merge_tallies(mut tallies: Vec<(usize, u64)>) -> Vec<(usize, u64)> {
    tallies.retain(|&(_, draws)| draws > 0);
    tallies.sort_unstable_by_key(|&(target, _)| target);
    tallies.dedup_by(|next, kept| {
        let is_repeat = next.0 == kept.0;
        kept.1 += if is_repeat { next.1 } else { 0 };
        is_repeat
    });
    tallies
}
