//! Between probabilities and the logarithms of their odds.

pub(crate) fn logit(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln()
}

pub(crate) fn logistic(ln_odds: f64) -> f64 {
    (1.0 + (-ln_odds).exp()).recip()
}

/// ln(1 + eˣ), at any x.
pub(crate) fn ln_one_plus_exp(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}
