//! The items of a projection DPP, one by one. Each is proposed by its leverage, and kept with the share of that which
//! the earlier ones leave.

use ndarray::{Array1, Axis};
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand::{Rng, RngExt};

use super::features::Features;
use super::spectrum::{Spectrum, Vectors};

/// For the span of these eigenvectors, ascending.
pub(super) fn sample<R: Rng + ?Sized>(
    spectrum: &Spectrum,
    features: &Features,
    chosen: &[usize],
    rng: &mut R,
) -> Vec<usize> {
    if chosen.is_empty() {
        return Vec::new();
    }
    match &spectrum.vectors {
        Vectors::Listed(vectors) => {
            let mut leverages = Array1::zeros(vectors.ncols());
            for &vector in chosen {
                leverages.zip_mut_with(&vectors.row(vector), |sum: &mut f64, entry| {
                    *sum += entry * entry
                });
            }
            let proposals = WeightedIndex::new(&leverages).expect("an eigenvector has unit length");
            let entries = |item| chosen.iter().map(|&vector| vectors[(vector, item)]).collect();
            by_rejection(chosen.len(), &proposals, |item| leverages[item], entries, rng)
        }
        Vectors::Mapped(mapped) => {
            let map = mapped.map.t().select(Axis(0), chosen);
            let map = map.as_standard_layout();
            let rows = mapped.rows(features);
            let proposals = mapped.proposals.as_ref().expect("an eigenvector has unit length");
            let entries = |item| map.dot(&rows.row(item)) * mapped.lengths[item];
            by_rejection(chosen.len(), proposals, |item| mapped.leverages[item], entries, rng)
        }
    }
}

/// An item is proposed in proportion to its `bound`, which the squares of its `entries` add up to at most.
fn by_rejection<R: Rng + ?Sized>(
    size: usize,
    proposals: &impl Distribution<usize>,
    bound: impl Fn(usize) -> f64,
    entries: impl Fn(usize) -> Array1<f64>,
    rng: &mut R,
) -> Vec<usize> {
    let mut set = Vec::new();
    let mut axes = Vec::<Array1<f64>>::new();
    while set.len() < size {
        let item = proposals.sample(rng);
        let mut rest = entries(item);
        let mark = rng.random::<f64>() * bound(item);
        if rest.dot(&rest) <= mark || set.contains(&item) {
            continue;
        }
        for axis in &axes {
            let along = rest.dot(axis);
            rest.scaled_add(-along, axis);
        }
        let square = rest.dot(&rest);
        if square > mark {
            set.push(item);
            axes.push(rest / square.sqrt());
        }
    }
    set.sort_unstable();
    set
}
