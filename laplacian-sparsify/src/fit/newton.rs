//! Damped Newton steps that never form the Hessian. Its product with a vector is the change of the
//! marginals along that vector, and those are accurate however far apart the weights are.

use super::clusters::Clusters;
use super::problem::{Point, Problem};
use crate::factor::{add_multiple, dot};

/// The step of a central difference. It is off by about 10⁻⁷ of itself, and by 10⁻¹³ from rounding.
const PROBE: f64 = 1e-3;

/// The most that a log-weight moves in one step.
const LONGEST: f64 = 6.0;

/// Within this distance the objective is nearly quadratic, and its gain may be lost in rounding.
const NEAR: f64 = 0.2;

/// A step leaves this share of the gradient unexplained. Less was measured to cost more than it saves.
const FORCING: f64 = 0.1;
const MOST_PRODUCTS: usize = 400;
const MOST_HALVINGS: i32 = 8;

pub(super) struct Newton {
    /// The damping over the gradient's size. It keeps a step finite where the Hessian is singular.
    caution: f64,
}

impl Default for Newton {
    fn default() -> Self {
        Self { caution: 1.0 }
    }
}

impl Newton {
    /// A better point, or else the same one.
    pub fn step(&mut self, problem: &Problem<'_>, point: Point) -> Point {
        let gradient = problem.gradient(&point);
        let size =
            gradient.iter().map(|x| x.abs()).sum::<f64>() / problem.targets.iter().sum::<f64>();
        let direction = solve(problem, &point, &gradient, self.caution * size);
        let (reach, slope) = (largest(&direction), dot(&gradient, &direction));
        for halvings in (0..MOST_HALVINGS).filter(|_| slope > 0.0) {
            let length = (LONGEST / reach).min(1.0) * 0.5f64.powi(halvings);
            let Ok(next) = problem.moved(&point, &direction, length) else { continue };
            let slope_there = dot(&problem.gradient(&next), &direction);
            let has_gained = slope_there >= 0.0
                || next.objective > point.objective
                || length * reach <= NEAR && slope_there >= -slope / 2.0;
            if has_gained {
                // A step that was cut short for one edge's sake has done little for the others.
                self.adjust(if length == 1.0 { 0.25 } else { length.recip().max(2.0) });
                return next;
            }
        }
        self.adjust(16.0);
        point
    }

    fn adjust(&mut self, factor: f64) {
        self.caution = (self.caution * factor).clamp(1e-3, 1e3);
    }
}

/// Solves (Hessian + damping·targets)·x = gradient roughly, by conjugate gradients. The
/// Hessian is here the covariance of the edges.
fn solve(problem: &Problem<'_>, point: &Point, gradient: &[f64], damping: f64) -> Vec<f64> {
    let clusters = Clusters::new(problem.graph, point, damping);
    let (mut solution, mut residual) = (vec![0.0; gradient.len()], gradient.to_vec());
    let mut direction = clusters.apply(&residual);
    let mut energy = dot(&residual, &direction);
    let goal = energy * FORCING * FORCING;
    for _ in 0..MOST_PRODUCTS {
        let Some(product) = multiply(problem, point, &direction, damping) else { break };
        let length = energy / dot(&direction, &product);
        if !(length > 0.0 && length.is_finite()) {
            break;
        }
        add_multiple(&mut solution, length, &direction);
        add_multiple(&mut residual, -length, &product);
        let mut fresh = clusters.apply(&residual);
        let before = std::mem::replace(&mut energy, dot(&residual, &fresh));
        if energy <= goal {
            break;
        }
        add_multiple(&mut fresh, energy / before, &direction);
        direction = fresh;
    }
    solution
}

fn multiply(
    problem: &Problem<'_>,
    point: &Point,
    vector: &[f64],
    damping: f64,
) -> Option<Vec<f64>> {
    let length = Some(PROBE / largest(vector)).filter(|length| length.is_normal())?;
    let mut product = problem.moved(point, vector, length).ok()?.marginals;
    let behind = problem.moved(point, vector, -length).ok()?.marginals;
    for (id, entry) in product.iter_mut().enumerate() {
        *entry =
            (*entry - behind[id]) / (2.0 * length) + damping * problem.targets[id] * vector[id];
    }
    Some(product)
}

fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |largest, x| x.abs().max(largest))
}
