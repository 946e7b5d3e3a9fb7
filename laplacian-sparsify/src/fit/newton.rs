//! Damped Newton steps that never form the Hessian. Its product with a vector is the change of the
//! marginals along that vector, and those are accurate however far apart the weights are.

use std::ops::ControlFlow;

use super::clusters::Clusters;
use super::problem::{Point, Problem};
use crate::linalg::conjugate_gradients::{self, System};
use crate::linalg::dense::dot;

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
        let reach = largest(&direction);
        let slope = dot(&gradient, &direction);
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
    let mut hessian = Hessian { problem, point, clusters, damping, goal: 0.0 };
    let mut solution = gradient.to_vec();
    conjugate_gradients::solve(&mut hessian, solution.as_chunks_mut().0);
    solution
}

struct Hessian<'a> {
    problem: &'a Problem<'a>,
    point: &'a Point,
    clusters: Clusters,
    damping: f64,
    /// The energy of a residual that is small enough.
    goal: f64,
}

impl System<1> for Hessian<'_> {
    type Outcome = ();

    fn multiply(&mut self, vector: &[[f64; 1]], out: &mut [[f64; 1]]) -> ControlFlow<(), [f64; 1]> {
        let vector = vector.as_flattened();
        let Some(product) = multiply(self.problem, self.point, vector, self.damping) else {
            return ControlFlow::Break(());
        };
        out.as_flattened_mut().copy_from_slice(&product);
        // Near a singular Hessian, the error of the difference can outweigh the curvature.
        let curvature = dot(vector, &product);
        let is_sound = curvature > 0.0 && curvature.is_normal();
        if is_sound { ControlFlow::Continue([curvature]) } else { ControlFlow::Break(()) }
    }

    fn precondition(&self, residual: &mut [[f64; 1]]) -> [f64; 1] {
        let residual = residual.as_flattened_mut();
        let step = self.clusters.apply(residual);
        let energy = dot(residual, &step);
        residual.copy_from_slice(&step);
        [energy]
    }

    fn judge(&mut self, iteration: usize, _: &[[f64; 1]], [energy]: [f64; 1]) -> ControlFlow<()> {
        if iteration == 0 {
            self.goal = energy * FORCING * FORCING;
        }
        let goes_on = energy > self.goal && iteration < MOST_PRODUCTS;
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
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
