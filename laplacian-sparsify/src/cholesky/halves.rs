//! One solve on two threads.
//!
//! Fronts come in postorder, and each touches only its ancestors. So after a cut in that order, the two sides share
//! nothing but the *joint*: the ancestors of the last front before the cut.

use super::Factor;
use super::plan::Front;

/// A vertex of a solve was measured to cost as much as this many entries of the factor.
const VERTEX_COST: usize = 24;

/// Below this cost, a solve takes under a millisecond, and another thread saves nothing.
const LEAST_COST: usize = 1 << 20;

/// It depends only on the factor, so the rounding of a solve does not depend on the threads.
#[derive(Debug)]
pub(crate) struct Halves {
    /// The number of fronts before the cut.
    cut: usize,
    later: Vec<Front>,
    joint: Vec<Front>,
}

impl Factor {
    /// The cut that makes a solve the quickest, unless none helps.
    pub(crate) fn halves(&self) -> Option<Halves> {
        let fronts = &self.plan.fronts;
        let cost = |front: &Front| front.entries() + VERTEX_COST * front.pivots;
        let total: usize = fronts.iter().map(cost).sum();
        let mut parents = vec![None; fronts.len()];
        let mut of_ancestors = vec![0; fronts.len()];
        for (parent, front) in fronts.iter().enumerate().rev() {
            for &child in self.plan.children.of(parent) {
                parents[child as usize] = Some(parent);
                of_ancestors[child as usize] = of_ancestors[parent] + cost(front);
            }
        }
        let mut earlier = 0;
        let times = fronts.iter().zip(of_ancestors).map(|(front, joint)| {
            earlier += cost(front);
            earlier.max(total - earlier - joint) + joint
        });
        let (time, last) = times.zip(0..).min()?;
        if total < LEAST_COST || 4 * time > 3 * total {
            return None;
        }
        let ancestors =
            Vec::from_iter(std::iter::successors(parents[last], |&front| parents[front]));
        let later =
            (last + 1..fronts.len()).filter(|front| ancestors.binary_search(front).is_err());
        Some(Halves {
            cut: last + 1,
            later: later.map(|front| fronts[front]).collect(),
            joint: ancestors.iter().map(|&front| fronts[front]).collect(),
        })
    }

    /// As [`Factor::solve_grounded`]. The earlier half works on a copy.
    pub(crate) fn solve_in_halves(&self, halves: &Halves, x: &mut [f64]) {
        let Halves { cut, later, joint } = halves;
        let earlier = &self.plan.fronts[..*cut];
        let middle = earlier[cut - 1].positions().end;
        let mut copy = x[..middle].to_vec();
        copy.resize(x.len(), 0.0);
        rayon::join(|| self.pass_up(earlier, &mut copy), || self.pass_up(later, x));
        for position in joint.iter().flat_map(Front::positions) {
            x[position] += copy[position];
        }
        self.pass_up(joint, x);
        self.pull_down(joint, x);
        for position in joint.iter().flat_map(Front::positions) {
            copy[position] = x[position];
        }
        rayon::join(|| self.pull_down(earlier, &mut copy), || self.pull_down(later, x));
        x[..middle].copy_from_slice(&copy[..middle]);
    }
}
