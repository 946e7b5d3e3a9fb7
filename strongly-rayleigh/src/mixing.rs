//! How long a down-up walk must be.

pub(crate) const DEFAULT_EPSILON: f64 = 1e-6;

/// The steps after which a relative entropy of `entropy`, shrunk by `kept`/k in each, gives a total
/// variation of ε by Pinsker's inequality. That rate is proved for log-concave measures (Cryan, Guo and
/// Mousa, arXiv 1903.06081).
pub(crate) fn entropy_steps(entropy: f64, k: usize, kept: usize, epsilon: f64) -> usize {
    let shrinkage = (entropy / 2.0).ln() - 2.0 * epsilon.ln();
    ((shrinkage / (k as f64 / kept as f64).ln()).ceil() as usize).max(k.min(1))
}

/// A bound on ln(1/P(start)) for any start, if no set is e^1000000 times likelier before a field.
pub(crate) fn entropy_of_any_start(ground_size: usize, k: usize) -> f64 {
    // A field can add at most 1500 for each element.
    1e6 + k as f64 * ((ground_size.max(1) as f64).ln() + 1500.0)
}
