use rand::{Rng, RngExt};

use crate::error::{check_element, check_fraction, require};
use crate::measure::{checked_state, sample_checked};
use crate::{Copies, Error, Measure, Support};

/// No run can tell an overestimate this small from a smaller one, and its inverse stays in range.
const NEGLIGIBLE: f64 = 1e-100;

/// One step of the complement down-up walk on the isotropic transformation of a measure.
///
/// `drawn` lists `(element, copies drawn)`, from wherever they came; an element may repeat. If
/// nₑ of an element's tₑ copies are drawn or in the state, the next state is sampled under the
/// field nₑ/tₑ. The state's own copy counts once, even if it was drawn too.
///
/// The measure is stationary (proved) if the draws are independent of the state and follow
/// `copies`: a uniform subset of the finite copies, or Poisson counts in the limit. An approximate
/// measure may miss by `tolerance`.
///
/// # Errors
/// The state is not k different elements, an element has no copies, or the measure fails.
pub fn complement_step<R: Rng + ?Sized>(
    measure: &impl Measure,
    state: &[usize],
    drawn: &[(usize, u64)],
    copies: impl Fn(usize) -> Copies,
    tolerance: f64,
    rng: &mut R,
) -> Result<Vec<usize>, Error> {
    let state = checked_state(measure, state)?;
    let mut entries = Vec::from_iter(state.iter().map(|&element| (element, 0, true)));
    entries
        .extend(drawn.iter().filter(|e| e.1 > 0).map(|&(element, count)| (element, count, false)));
    entries.sort_by_key(|entry| entry.0);
    let mut support = Support::plain(Vec::new()).with_tolerance(tolerance)?;
    support.current = Some(state);
    for run in entries.chunk_by(|a, b| a.0 == b.0) {
        let (element, _, held) = run[0];
        let count = run.iter().fold(0u64, |sum, entry| sum.saturating_add(entry.1));
        check_element(element, measure.ground_size())?;
        let (total, adds_own) = match copies(element) {
            Copies::Limit(overestimate) => (overestimate, held),
            Copies::Finite(0) => (0.0, held),
            Copies::Finite(all) => (all as f64, held && rng.random_range(0..all) >= count),
        };
        if !(total > 0.0 && total.is_finite()) {
            let name = "overestimate";
            let expected = "a positive number, since a set holds it";
            return Err(Error::Value { name, element, value: total, expected });
        }
        support.elements.push(element);
        support.field.push((count as f64 + f64::from(u8::from(adds_own))) / total.max(NEGLIGIBLE));
    }
    sample_checked(measure, &support, rng)
}

/// ρ(λ) = (1 − e^−λ)/λ: the factor by which a step at rate λ shrinks the distance to the law.
///
/// It is exact for k = 1. For other strongly Rayleigh measures with true overestimates it is a
/// **measured** bound, not a proved one.
pub fn contraction(rate: f64) -> f64 {
    -(-rate).exp_m1() / rate
}

/// ⌈ln(k/ε) / −ln ρ(λ)⌉ + 1 steps, after which k·ρᵀ ≤ ρ·ε. What is left of ε covers approximate
/// up-steps. It rests on the measured [`contraction`].
///
/// # Errors
/// ε is not strictly between 0 and 1, or the rate is not from 0.01 to 10⁶.
pub fn step_count(subset_size: usize, rate: f64, epsilon: f64) -> Result<usize, Error> {
    check_fraction("epsilon", epsilon)?;
    require((0.01..=1e6).contains(&rate), "the rate", rate, "a number from 0.01 to 1000000")?;
    let ln_distance = (subset_size.max(1) as f64).ln() - epsilon.ln();
    Ok((ln_distance / -contraction(rate).ln()).ceil() as usize + 1)
}

/// The least ε that 64-bit floats support in a walk on sets of this size. A smaller one lengthens
/// the walk, but rounding then sets its accuracy.
///
/// This is an estimate, not a bound: a walk makes about a thousand random choices for each element
/// of a set, and each is off by about 2⁻⁵³.
pub fn least_epsilon(subset_size: usize) -> f64 {
    1000.0 * subset_size.max(1) as f64 * f64::EPSILON / 2.0
}
