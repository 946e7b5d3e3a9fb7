use crate::{Law, subsets};

/// Which sets of a matroid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Those that are both independent and spanning.
    Bases,
    /// Those whose rank is their size.
    Independent,
    /// Those of full rank.
    Spanning,
}

/// The law of these sets under products of weights, given the matroid's rank function, and the logarithm
/// of their total weight.
pub fn ranked_law(weights: &[f64], family: Family, rank: &dyn Fn(&[usize]) -> usize) -> (Law, f64) {
    let size = weights.len();
    let full = rank(&Vec::from_iter(0..size));
    let belongs = |set: &Vec<usize>| {
        let is_independent = family == Family::Spanning || rank(set) == set.len();
        is_independent && (family == Family::Independent || rank(set) == full)
    };
    let sets = Vec::from_iter((0..=size).flat_map(|k| subsets(size, k)).filter(belongs));
    let ln_weight = |set: &[usize]| set.iter().map(|&element| weights[element].ln()).sum::<f64>();
    let top = sets.iter().map(|set| ln_weight(set)).fold(f64::MIN, f64::max);
    let total: f64 = sets.iter().map(|set| (ln_weight(set) - top).exp()).sum();
    (Law::on(sets, ln_weight), top + total.ln())
}
