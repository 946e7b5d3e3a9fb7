//! Poisson numbers with no error but rounding. From a mean of 12, those of `rand_distr` rest on a
//! fitted polynomial, whose error would count against a walk's ε.

use rand::{Rng, RngExt};
use rand_distr::{Binomial, Exp1, Gamma};

/// Below this mean, counting the arrivals one by one is quicker than a gamma number.
const LEAP_FROM: f64 = 16.0;

/// The number of arrivals of a process of rate 1 in the time `mean`, in O(log mean) draws.
pub(super) fn poisson(mean: f64, rng: &mut impl Rng) -> u64 {
    // No count is asked for that comes near this, and it keeps an infinite mean from looping.
    let mut time_left = mean.min(2f64.powi(62));
    let mut arrivals = 0;
    while time_left >= LEAP_FROM {
        // Leap over most of the arrivals that are due. The k-th comes after a Gamma(k) time.
        let leap = (0.875 * time_left) as u64;
        let wait = rng.sample(Gamma::new(leap as f64, 1.0).expect("the leap is positive"));
        if wait >= time_left {
            // It comes too late, and the ones before it are uniform over its wait.
            let in_time = Binomial::new(leap - 1, time_left / wait).expect("it is a share");
            return arrivals + rng.sample(in_time);
        }
        arrivals += leap;
        time_left -= wait;
    }
    loop {
        time_left -= rng.sample::<f64, _>(Exp1);
        if time_left < 0.0 {
            return arrivals;
        }
        arrivals += 1;
    }
}

#[test]
fn the_counts_are_poisson_on_both_sides_of_a_leap() {
    let mut rng = ust_graph::Seed::new(1).rng();
    for mean in [0.3f64, 15.9, 16.0, 40.0, 900.0] {
        let ln_factorial = |count: usize| (1..=count).map(|k| (k as f64).ln()).sum::<f64>();
        let ln_weight = |count: &[usize]| count[0] as f64 * mean.ln() - ln_factorial(count[0]);
        let law = law_check::Law::enumerate(1200, 1, ln_weight);
        let mut counts =
            |mean| Vec::from_iter((0..200_000).map(|_| vec![poisson(mean, &mut rng) as usize]));
        law.assert_fits("the right mean", counts(mean));
        law.assert_rejects("a larger mean", counts(mean + 0.04 * mean.sqrt()));
    }
}
