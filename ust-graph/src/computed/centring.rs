//! A kernel raised to a power, in a unit at which the weights that matter are in range.

use ndarray::ArrayView2;

use super::cloud::Cloud;
use crate::{ComputedGraph, Error, Kernel, Metric};

/// Weights within this many nepers of 1 need no other unit. An edge that underflows is then e¹⁴⁵
/// times lighter than any that a tree needs.
const PLAIN: f64 = 600.0;

/// The graph of a kernel, whose weights may be in a unit of its own.
#[derive(Debug)]
#[non_exhaustive]
pub struct Centred {
    /// The graph.
    pub graph: ComputedGraph<'static>,
    /// A true weight is the graph's times e to this. It is zero unless weights would overflow or
    /// underflow.
    pub ln_unit: f64,
    /// Whether edges that hold the graph together underflow in any unit, and may be missing.
    pub is_cut: bool,
}

impl Kernel {
    /// As [`Kernel::graph`], by any metric and with each weight raised to `power` in logarithms. If the weights that
    /// hold the graph together would leave the range of floats, they are centred on 1, so that only
    /// their span matters. Finding that out may take one look at every pair.
    ///
    /// # Errors
    /// As [`Kernel::graph`], [`Metric::Geo`] has other than two coordinates, the power is not finite, or the heaviest weights overflow in any unit
    /// that keeps the lightest that matter.
    pub fn centred_graph(
        self,
        points: ArrayView2<'_, f64>,
        metric: Metric,
        power: f64,
    ) -> Result<Centred, Error> {
        if !power.is_finite() {
            return Err(Error::parameter(power, "a finite power"));
        }
        let count = points.nrows();
        let cloud = Cloud::new(self.checked_points(points, metric)?, power);
        let ln_weight = |distance: f64| self.ln_weight(distance, power);
        let is_plain = |ends: [f64; 2]| ends.iter().all(|&end| ln_weight(end).abs() <= PLAIN);
        let mut ln_unit = 0.0;
        let mut is_cut = false;
        let bounds = cloud.bounds;
        // Under a falling weight, no edge matters that is far longer than those of some spanning tree.
        let is_plain_nearby =
            || cloud.connecting_distance().is_some_and(|longest| is_plain([bounds[0], longest]));
        if !(count < 2 || is_plain(bounds) || power > 0.0 && is_plain_nearby()) {
            let ends = tree_distances(&cloud, power < 0.0);
            let [heaviest, lightest] = ends.map(ln_weight);
            if heaviest - lightest > 2.0 * PLAIN || !(heaviest - lightest).is_finite() {
                is_cut = true;
                // The heaviest must stay in range. If it is as it stands, so do all that can.
                ln_unit = if heaviest.abs() <= PLAIN { 0.0 } else { heaviest - PLAIN };
            } else if !is_plain(ends) {
                ln_unit = (heaviest + lightest) / 2.0;
            }
        }
        if !ln_unit.is_finite() {
            return Err(Error::parameter(
                power,
                "a power and a width that keep log-weights finite",
            ));
        }
        Ok(Centred { graph: self.graph_of(cloud, power, ln_unit), ln_unit, is_cut })
    }
}

/// The lengths of the best and the worst edge of the heaviest spanning tree, which may be the `longest`.
fn tree_distances(cloud: &Cloud, longest: bool) -> [f64; 2] {
    let mut least = f64::INFINITY;
    let mut most = 0.0f64;
    for &[source, target] in cloud.heaviest_tree() {
        let mut distance = [0.0];
        cloud.points.measure(source as usize, target as usize, &mut distance);
        least = least.min(distance[0]);
        most = most.max(distance[0]);
    }
    if longest { [most, least] } else { [least, most] }
}
