//! Algorithm 3 of Anari and Haqi, in its two schedules.

mod batched;
mod copies;
mod paper;
mod proof;
#[cfg(test)]
mod tests;

pub(crate) use self::batched::{Batched, Length};
pub(crate) use self::paper::Paper;

const STAGE: &str = "walk";
const UP_STEPS: &str = "up-steps";

/// The draws of at most this many steps are announced at once.
const BLOCK: usize = 256;

/// What a walk took, or is expected to take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pace {
    pub steps: usize,
    /// The largest rate of a step.
    pub rate: f64,
}

/// How far from its law each up-step may be, in a walk whose length is measured. Together they
/// take a thousandth of ε.
fn inner_tolerance(epsilon: f64, steps: usize) -> f64 {
    (epsilon * 1e-3 / steps.max(1) as f64).max(f64::MIN_POSITIVE)
}
