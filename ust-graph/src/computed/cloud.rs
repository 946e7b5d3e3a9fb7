//! A kernel's points, with their k-d tree and the heaviest of their spanning trees.

use rayon::prelude::*;

use super::points::Points;
use crate::cells::KdTree;
use crate::sys::Lazy;

/// Up to this many points, a look at all of them is as quick as a k-d tree, and all their pairs are stored in 30 ms.
pub(super) const FEW_POINTS: usize = 2048;

/// In more dimensions, most cells of a k-d tree are near to every point.
const MOST_DIMENSIONS: usize = 6;

pub(super) struct Cloud {
    pub points: Points,
    /// Those of [`Points::distance_bounds`].
    pub bounds: [f64; 2],
    /// If it is of use.
    pub tree: Option<KdTree>,
    /// Whether weights rise with the distance, as under a negative power.
    prefers_long: bool,
    heaviest: Lazy<Vec<[u32; 2]>>,
}

impl Cloud {
    /// For a kernel that is raised to this power.
    pub fn new(points: Points, power: f64) -> Self {
        let bounds = points.distance_bounds();
        let mut cloud =
            Self { points, bounds, tree: None, prefers_long: power < 0.0, heaviest: Lazy::new() };
        if power >= 0.0 && cloud.points.dimension() <= MOST_DIMENSIONS {
            cloud.tree = cloud.new_tree();
        }
        cloud
    }

    fn new_tree(&self) -> Option<KdTree> {
        // The tree squares distances with no guard against overflow or underflow.
        let is_in_range =
            self.bounds[1] == 0.0 || self.bounds.iter().all(|bound| (bound * bound).is_normal());
        let is_of_use = self.points.count() > FEW_POINTS && self.points.dimension() > 0;
        (is_in_range && is_of_use).then(|| self.points.kd_tree())
    }

    /// A bound on the longest edge of the shortest spanning tree, if a k-d tree gives one.
    pub fn connecting_distance(&self) -> Option<f64> {
        let of =
            |tree: &KdTree| self.points.along_the_surface()(tree.connecting_distance(tree.whole()));
        self.tree.as_ref().map(of).or_else(|| self.new_tree().as_ref().map(of))
    }

    /// The heaviest spanning tree in exact arithmetic, in which no weight underflows.
    pub fn heaviest_tree(&self) -> &[[u32; 2]] {
        self.heaviest.get_or_race(|| self.heaviest_forest(|_, _| false))
    }

    /// The same without some pairs.
    pub fn heaviest_forest(
        &self,
        is_barred: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<[u32; 2]> {
        match &self.tree {
            Some(tree) => tree.shortest_forest(is_barred),
            None => self.by_prim(is_barred),
        }
    }

    /// Prim's algorithm, in one look at every pair. The points that it has taken move to the front.
    fn by_prim(&self, is_barred: impl Fn(usize, usize) -> bool + Sync) -> Vec<[u32; 2]> {
        /// So many distances are worth another thread's while.
        const STRETCH: usize = 1024;
        let sign = if self.prefers_long { -1.0 } else { 1.0 };
        let mut points = self.points.clone();
        let mut offers =
            Vec::from_iter((0..points.count() as u32).map(|point| Offer { point, best: None }));
        let mut forest = Vec::new();
        for taken in 1..offers.len() {
            let newest = offers[taken - 1].point;
            let stretches = offers[taken..].par_chunks_mut(STRETCH).enumerate().with_min_len(2);
            let cheapest = stretches.filter_map(|(stretch, offers)| {
                let first = taken + stretch * STRETCH;
                let distances = &mut [0.0; STRETCH][..offers.len()];
                points.measure(taken - 1, first, distances);
                for (offer, distance) in offers.iter_mut().zip(distances) {
                    let cost = sign * *distance;
                    if offer.best.is_none_or(|(known, _)| cost < known)
                        && !is_barred(newest as usize, offer.point as usize)
                    {
                        offer.best = Some((cost, newest));
                    }
                }
                let costs = (first..)
                    .zip(&*offers)
                    .filter_map(|(place, offer)| Some((offer.best?.0, place)));
                costs.reduce(cheaper)
            });
            let chosen = cheapest.reduce_with(cheaper).map_or(taken, |(_, place)| place);
            forest.extend(offers[chosen].best.map(|(_, inside)| [inside, offers[chosen].point]));
            offers.swap(taken, chosen);
            points.swap(taken, chosen);
        }
        forest
    }
}

/// A point outside Prim's tree, and the cost and the other end of its best edge into it.
struct Offer {
    point: u32,
    best: Option<(f64, u32)>,
}

fn cheaper(first: (f64, usize), second: (f64, usize)) -> (f64, usize) {
    if second.0 < first.0 { second } else { first }
}
