//! Between probabilities and the logarithms of their odds.

pub(crate) fn logit(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln()
}

pub(crate) fn logistic(ln_odds: f64) -> f64 {
    (1.0 + (-ln_odds).exp()).recip()
}
