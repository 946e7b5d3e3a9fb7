//! ln det L = ln det M + tr ln(M⁻¹L), where M is the approximate Cholesky factor's matrix.
//!
//! Conjugate gradients on a random start are Lanczos's method on M⁻¹L, and its tridiagonal matrix is a Gauss
//! quadrature of the logarithm (Ubaru, Chen and Saad). The eigenvalues lie near 1, so few iterations do.

use std::ops::ControlFlow;

use faer::{Mat, Side};
use rand::Rng;

use super::{ITERATION_LIMIT, Solver};
use crate::Error;
use crate::linalg::conjugate_gradients::{self, System};

/// The iterations stop when the residual's energy has fallen to this share, and the quadrature's error with it.
const REMAINDER: f64 = 1e-9;

impl Solver {
    /// ln det M, in the graph's own unit.
    pub(crate) fn rough_ln_determinant(&self) -> f64 {
        let degrees =
            (0..self.components.sizes().sum()).map(|vertex| self.preconditioner.degree(vertex));
        degrees
            .filter(|&degree| degree > 0.0)
            .map(|degree| 2.0 * (degree.sqrt() / self.scale.root()).ln())
            .sum()
    }

    /// An unbiased sample of tr ln(M⁻¹L).
    pub(crate) fn probe_ln_determinant(&self, rng: &mut impl Rng) -> Result<f64, Error> {
        if !self.preconditioner.is_in_range() {
            return Err(Error::Range { task: "an iterative solve", decades: 300 });
        }
        let mut currents = self.gaussian_currents(rng);
        let mut lanczos = Lanczos { solver: self, energies: Vec::new(), curvatures: Vec::new() };
        conjugate_gradients::solve(&mut lanczos, currents.as_chunks_mut().0)?;
        // The start's direction is uniform. Its length would only add noise, so its mean is taken.
        let dimension = currents.len() - self.components.count();
        Ok(dimension as f64 * lanczos.quadrature()?)
    }
}

struct Lanczos<'a> {
    solver: &'a Solver,
    energies: Vec<f64>,
    curvatures: Vec<f64>,
}

impl Lanczos<'_> {
    /// The corner entry of the logarithm of the tridiagonal matrix.
    fn quadrature(&self) -> Result<f64, Error> {
        let size = self.curvatures.len();
        let inverse_step = |j: usize| self.curvatures[j] / self.energies[j];
        let kept = |j: usize| self.energies[j + 1] / self.energies[j];
        let entry = |row: usize, column: usize| match row.checked_sub(column) {
            Some(0) if row == 0 => inverse_step(0),
            Some(0) => inverse_step(row) + kept(row - 1) * inverse_step(row - 1),
            Some(1) => kept(column).sqrt() * inverse_step(column),
            _ => 0.0,
        };
        let eigen = Mat::from_fn(size, size, entry).self_adjoint_eigen(Side::Lower);
        let eigen = eigen.map_err(|_| Error::Eigenvalues { size })?;
        let sum: f64 =
            (0..size).map(|node| eigen.U()[(0, node)].powi(2) * eigen.S()[node].ln()).sum();
        if sum.is_finite() { Ok(sum) } else { Err(Error::Eigenvalues { size }) }
    }
}

impl System<1> for Lanczos<'_> {
    type Outcome = Result<(), Error>;

    fn multiply(
        &mut self,
        potentials: &[[f64; 1]],
        currents: &mut [[f64; 1]],
    ) -> ControlFlow<Self::Outcome, [f64; 1]> {
        let curvature = self.solver.multiply(potentials, currents);
        self.curvatures.extend(curvature);
        ControlFlow::Continue(curvature)
    }

    fn precondition(&self, residual: &mut [[f64; 1]]) -> [f64; 1] {
        self.solver.preconditioner.apply(residual)
    }

    fn judge(
        &mut self,
        iterations: usize,
        _: &[[f64; 1]],
        [energy]: [f64; 1],
    ) -> ControlFlow<Self::Outcome> {
        self.energies.push(energy);
        let excess = (energy / self.energies[0] / REMAINDER).sqrt();
        if excess <= 1.0 {
            ControlFlow::Break(Ok(()))
        } else if iterations == ITERATION_LIMIT {
            ControlFlow::Break(Err(Error::NotConverged { iterations, excess }))
        } else {
            ControlFlow::Continue(())
        }
    }
}
