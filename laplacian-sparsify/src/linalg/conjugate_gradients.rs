//! Preconditioned conjugate gradients (Hestenes and Stiefel), for N systems side by side.
//!
//! The solver, the certificates and Newton's method differ only in their matrix and in when they
//! stop, so those are a [`System`].

use std::array;
use std::ops::ControlFlow;

/// The bytes of a cache line.
const LINE: usize = 64;

/// A symmetric matrix A, a positive definite M that is close to it, and a rule for stopping.
pub(crate) trait System<const N: usize> {
    /// Why the iterations ended.
    type Outcome;

    /// Sets `product` to A·`vector`, and returns the curvature vᵀ·A·v.
    fn multiply(
        &mut self,
        vector: &[[f64; N]],
        product: &mut [[f64; N]],
    ) -> ControlFlow<Self::Outcome, [f64; N]>;

    /// Turns a residual r into M⁻¹·r, and returns its energy rᵀ·M⁻¹·r.
    fn precondition(&self, residual: &mut [[f64; N]]) -> [f64; N];

    /// Is asked before each iteration, the first of which is number 0.
    fn judge(
        &mut self,
        iteration: usize,
        residual: &[[f64; N]],
        energy: [f64; N],
    ) -> ControlFlow<Self::Outcome>;
}

/// Replaces the right-hand side b by an approximation of A⁻¹·b.
///
/// It is always inlined, so that a caller's wider vector instructions reach its loops.
#[inline(always)]
pub(crate) fn solve<const N: usize, S: System<N>>(
    system: &mut S,
    right_side: &mut [[f64; N]],
) -> S::Outcome {
    let rows = right_side.len();
    let mut room = [(); 4].map(|()| padded::<N>(rows));
    let [solution, residual, direction, work] = room.each_mut().map(|room| aligned(room, rows));
    residual.copy_from_slice(right_side);
    work.copy_from_slice(right_side);
    let mut energy = system.precondition(work);
    let mut last_energy = [0.0; N];

    let mut iteration = 0;
    let outcome = loop {
        if let ControlFlow::Break(outcome) = system.judge(iteration, residual, energy) {
            break outcome;
        }
        // The preconditioned residual, made conjugate to the directions before it.
        let kept = quotients(energy, last_energy);
        for (direction, fresh) in direction.iter_mut().zip(&*work) {
            *direction = array::from_fn(|lane| fresh[lane] + kept[lane] * direction[lane]);
        }
        let step = match system.multiply(direction, work) {
            ControlFlow::Continue(curvature) => quotients(energy, curvature),
            ControlFlow::Break(outcome) => break outcome,
        };
        let back = step.map(|step| -step);
        for row in 0..rows {
            add_products(&mut solution[row], step, direction[row]);
            add_products(&mut residual[row], back, work[row]);
            work[row] = residual[row];
        }
        last_energy = std::mem::replace(&mut energy, system.precondition(work));
        iteration += 1;
    };
    right_side.copy_from_slice(solution);
    outcome
}

/// A lane whose residual has vanished gets zero, and so stands still while the others go on.
#[inline(always)]
fn quotients<const N: usize>(above: [f64; N], below: [f64; N]) -> [f64; N] {
    array::from_fn(|lane| if below[lane] > 0.0 { above[lane] / below[lane] } else { 0.0 })
}

#[inline(always)]
pub(crate) fn add_products<const N: usize>(
    sum: &mut [f64; N],
    factors: [f64; N],
    values: [f64; N],
) {
    (0..N).for_each(|lane| sum[lane] += factors[lane] * values[lane]);
}

/// Room for `rows` rows of N floats, and for moving their start to a cache line.
fn padded<const N: usize>(rows: usize) -> Vec<f64> {
    ust_graph::sys::table_of(0.0, rows * N + LINE / size_of::<f64>())
}

/// The rows of what [`padded`] made, none of which straddles two lines.
fn aligned<const N: usize>(padded: &mut [f64], rows: usize) -> &mut [[f64; N]] {
    let skip = padded.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
    padded[skip..][..rows * N].as_chunks_mut().0
}
