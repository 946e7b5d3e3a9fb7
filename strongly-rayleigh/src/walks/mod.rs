mod complement;
mod down_up;
mod exchange;
mod step;
mod stopping;

pub use complement::ComplementWalk;
pub use down_up::DownUpWalk;
pub use exchange::ExchangeWalk;
pub use step::{complement_step, contraction, least_epsilon, step_count};
pub use stopping::StoppingRule;

/// The part of ε that is left to approximate up-steps, over a whole walk.
const INNER_SHARE: f64 = 1e-3;

fn inner_tolerance(epsilon: f64, steps: usize) -> f64 {
    (epsilon * INNER_SHARE / steps.max(1) as f64).max(f64::MIN_POSITIVE)
}
