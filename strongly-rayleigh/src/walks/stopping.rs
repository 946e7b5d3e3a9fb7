use crate::Error;
use crate::error::check_fraction;

/// Decides when the complement walk has drawn enough steps to be within ε of its law (proved).
///
/// A step's draws do not depend on the state, so they can be made and judged before the walk
/// starts. Give each step a number g such that, in the measure on its draws and one more copy of
/// any element, that copy's marginal is at most g/(1 + g). For a strongly Rayleigh measure the step
/// then shrinks the expected difference of two coupled states by κ = 2g/(1 + g). The rule keeps
/// b ← min(1, b)·κ from b = 1, and is met once k·b ≤ ε/2.
///
/// The walk must take **every** step that was pushed, **last first**, as
/// [`StoppingRule::into_steps`] gives them. Taking them in the order drawn, dropping a bad one, or
/// starting again after bad luck each biases the law. A step's rate and g may depend on the steps
/// before it and on fresh random numbers, but not on later steps. The overestimates may be wrong: that
/// costs steps and never accuracy.
///
/// A step gains nothing unless g < 1, so **raise the rate when g is poor**. At a fixed low rate the
/// rule may never be met.
///
/// The other half of ε covers what may fail: ε/8 for bounds that all steps share, ε/8 for the
/// steps' own, and ε/4 for approximate up-steps.
///
/// ```
/// use rand::RngExt;
/// use strongly_rayleigh::{Copies, StoppingRule, WeightedSubsets, complement_step};
/// # let mut rng = <rand::rngs::Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64(1);
///
/// // One of three elements. With every q equal to 1, a copy weighs what its element does.
/// let weights = [1.0, 2.0, 5.0];
/// let measure = WeightedSubsets::new(&weights, 1)?;
/// // This sampler is exact for small means, and a sum of its draws has any whole mean.
/// let poisson = rand_distr::Poisson::new(1.0)?;
/// let mut rule = StoppingRule::new(1, 1e-6)?;
/// let mut rate = 1;
/// while !rule.is_met() {
///     let mut copies = || (0..rate).map(|_| rng.sample(poisson) as u64).sum::<u64>();
///     let drawn = [0, 1, 2].map(|element| (element, copies()));
///     let mass: f64 = drawn.iter().map(|&(element, count)| weights[element] * count as f64).sum();
///     let g = 5.0 / mass;
///     rule.push(drawn, g);
///     if g > 0.3 {
///         rate *= 2;
///     }
/// }
/// let (mut state, tolerance) = (vec![0], rule.tolerance());
/// for drawn in rule.into_steps() {
///     let copies = |_| Copies::Limit(1.0);
///     state = complement_step(&measure, &state, &drawn, copies, tolerance, &mut rng)?;
/// }
/// assert_eq!(state.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct StoppingRule<S> {
    epsilon: f64,
    /// ln(ε/2k). In logarithms, no ε is too small.
    ln_goal: f64,
    ln_bound: f64,
    steps: Vec<S>,
}

impl<S> StoppingRule<S> {
    /// The rule for sets of this size, before any step.
    ///
    /// # Errors
    /// ε is not strictly between 0 and 1.
    pub fn new(subset_size: usize, epsilon: f64) -> Result<Self, Error> {
        let ln_goal = check_fraction("epsilon", epsilon)?.ln() - (2.0 * subset_size as f64).ln();
        Ok(Self { epsilon, ln_goal, ln_bound: 0.0, steps: Vec::new() })
    }

    /// Adds the next step drawn, with its g. One that is infinite, negative or NaN says nothing,
    /// and counts as κ = 2.
    pub fn push(&mut self, step: S, g: f64) {
        self.ln_bound = self.ln_bound.min(0.0) + ln_factor(g);
        self.steps.push(step);
    }

    /// Whether k·b ≤ ε/2.
    pub fn is_met(&self) -> bool {
        self.ln_bound <= self.ln_goal
    }

    /// The number of steps pushed.
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// How many more steps with this g would meet the rule, if any number would.
    pub fn steps_left(&self, g: f64) -> Option<usize> {
        if self.is_met() {
            return Some(0);
        }
        let steps = (self.ln_goal - self.ln_bound.min(0.0)) / ln_factor(g);
        (ln_factor(g) < 0.0).then_some((steps.ceil() as usize).max(1))
    }

    /// The probability with which the g of this step, counted from 0, may be wrong.
    pub fn failure(&self, step: usize) -> f64 {
        let t = step as f64 + 1.0;
        (self.epsilon / (8.0 * t * (t + 1.0))).max(f64::MIN_POSITIVE)
    }

    /// The probability with which a bound that every g rests on may be wrong.
    pub fn shared_failure(&self) -> f64 {
        (self.epsilon / 8.0).max(f64::MIN_POSITIVE)
    }

    /// How far from its law each up-step may be, given the steps pushed.
    pub fn tolerance(&self) -> f64 {
        (self.epsilon / (4.0 * self.steps.len().max(1) as f64)).max(f64::MIN_POSITIVE)
    }

    /// The steps in the order in which the walk must take them: the first one drawn comes last.
    pub fn into_steps(self) -> impl ExactSizeIterator<Item = S> {
        self.steps.into_iter().rev()
    }
}

/// ln κ.
fn ln_factor(g: f64) -> f64 {
    if g >= 0.0 { (2.0 / (1.0 + g.recip().abs())).ln() } else { 2f64.ln() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_restarts_from_one_and_the_steps_come_back_reversed() {
        // κ = 0.1, and k·b ≤ ε/2 asks for b ≤ 0.002.
        let good = 1.0 / 19.0;
        let mut rule = StoppingRule::new(5, 0.02).unwrap();
        for (step, g) in [f64::INFINITY, f64::NAN, -1.0, 3.0].into_iter().enumerate() {
            rule.push(step, g);
            assert_eq!((rule.steps_left(good), rule.steps_left(g)), (Some(3), None));
        }
        for step in 4..7 {
            assert!(!rule.is_met());
            rule.push(step, good);
        }
        assert!(rule.is_met() && rule.into_steps().eq((0..7).rev()));
    }

    #[test]
    fn the_shares_add_up_to_half_of_epsilon() {
        let mut rule = StoppingRule::new(3, 0.1).unwrap();
        (0..1000).for_each(|_| rule.push((), 1.0));
        let own: f64 = (0..1000).map(|step| rule.failure(step) + rule.tolerance()).sum();
        assert!((0.0499..=0.05).contains(&(own + rule.shared_failure())));
        assert!(StoppingRule::<()>::new(0, 0.1).unwrap().is_met());
    }
}
