//! Kernels at the limit of their digits, and conditions that must not be forgotten.

use law_check::{Law, ln_gaussian_determinant, seeded};
use ndarray::{Array2, array};
use proptest::prelude::*;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use strongly_rayleigh::{Enumeration, Error, KDpp, Oracle, Restricted, WeightedSubsets};

fn gaussian(points: &[f64], width: f64, k: usize, include: &[usize]) -> Result<KDpp, Error> {
    let column = Array2::from_shape_vec((points.len(), 1), points.to_vec()).unwrap();
    KDpp::gaussian(column.view(), width, k)?.given(include, &[])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_gaussian_kernel_is_right_or_blames_rounding(
        gaps in prop::collection::vec((1.0..2.0, prop::sample::select(vec![0, 0, 0, -2, -4, -7])), 6),
        width in prop::sample::select(vec![1.0, 5.0, 30.0]),
        (k, included) in (2..5usize, 0..3usize),
    ) {
        let mut place = 0.0;
        let points = Vec::from_iter(gaps.iter().map(|&(gap, decade): &(f64, i32)| { place += gap * 10f64.powi(decade); place }));
        match gaussian(&points, width, k, &Vec::from_iter(0..included)) {
            Err(error) => prop_assert!(error.to_string().contains("rounding"), "{error}"),
            Ok(dpp) => {
                let ln_weight = |set: &[usize]| ln_gaussian_determinant(&Vec::from_iter(set.iter().map(|&i| points[i])), width);
                let law = Law::enumerate(6, k, |set| if set[..included].iter().copied().eq(0..included) { ln_weight(set) } else { f64::NEG_INFINITY });
                for (item, found) in dpp.marginals().into_iter().enumerate() {
                    prop_assert!((found - law.marginal(item)).abs() < 1e-4, "{found} for {}", law.marginal(item));
                }
            }
        }
    }

    #[test]
    fn weighted_subsets_are_exact_at_any_scales(decades in prop::collection::vec(prop::sample::select(vec![-300, -17, 0, 0, 1, 290]), 9), k in 1..8usize) {
        let weights = Vec::from_iter(decades.iter().zip(0..).map(|(&decade, i)| 10f64.powi(decade) * (1.0 + 1e-10 * f64::from(i))));
        let law = Law::enumerate(9, k, |set| set.iter().map(|&i| weights[i].ln()).sum());
        for (element, found) in WeightedSubsets::new(&weights, k).unwrap().marginals().into_iter().enumerate() {
            prop_assert!((found - law.marginal(element)).abs() < 1e-10);
        }
    }
}

#[test]
fn what_floats_cannot_resolve_is_refused_as_that() {
    let close = [0.0, 1e-5, 2e-5, 0.4, 0.9, 1.5, 2.5];
    assert!(gaussian(&close, 1.0, 4, &[0]).is_ok());
    assert!(gaussian(&close, 1.0, 4, &[0, 1, 2]).unwrap_err().to_string().contains("rounding"));
    let spread = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
    assert_eq!(gaussian(&spread, 20.0, 6, &[]).unwrap_err(), Error::Precision { k: 6 });
    assert_eq!(gaussian(&[0.0, 1.0, 1.0], 1.0, 3, &[]).unwrap_err(), Error::Rank { k: 3, rank: 2 });
    let too_many = Array2::zeros((1 << 26, 0));
    assert!(matches!(KDpp::gaussian(too_many.view(), 1.0, 1), Err(Error::Memory { .. })));
}

#[test]
fn a_kernel_is_held_only_to_the_digits_that_it_has() {
    let features =
        Array2::from_shape_fn((30, 3), |(i, j)| ((i * i + 7 * i * j + j) as f64).sin() + 0.1);
    let kernel = features.dot(&features.t());
    let due = KDpp::from_features(features, 3).unwrap().marginals();
    let single = kernel.mapv(|x| f64::from(x as f32));
    let few_digits = kernel.mapv(|x| format!("{x:.4e}").parse().unwrap());
    let few_decimals = kernel.mapv(|x| format!("{x:.4}").parse().unwrap());
    for rounded in [single, few_digits, few_decimals] {
        assert!(KDpp::from_kernel(rounded.clone(), 4).is_err());
        let found = KDpp::from_kernel(rounded, 3).unwrap().marginals();
        assert!(found.iter().zip(&due).all(|(a, b)| (a - b).abs() < 1e-3));
    }
    for indefinite in [array![[1.0, 2.0], [2.0, 1.0]], array![[1.0, 1.1], [1.1, 1.0]]] {
        assert!(matches!(KDpp::from_kernel(indefinite, 1), Err(Error::NotSemidefinite { .. })));
    }
}

#[test]
fn a_condition_outlasts_later_ones() {
    let features = array![[1.0, 0.0], [2.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    let dpp = KDpp::from_features(features, 2).unwrap().given(&[0], &[]).unwrap();
    assert_eq!(dpp.clone().given(&[], &[0]).unwrap_err(), Error::NoSet);
    assert_eq!(dpp.clone().given(&[1], &[]).unwrap_err(), Error::NoSet);
    assert_eq!(Restricted::new(&dpp, &[1, 2, 3]).unwrap_err(), Error::NoSet);
    let marginals = dpp.given(&[0], &[2]).unwrap().marginals();
    assert!(marginals.iter().zip([1.0, 0.0, 0.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-12));
}

#[test]
fn a_start_that_is_not_maximal_gives_the_truncation() {
    let oracle = Oracle::matroid(4, &[0, 2], |set: &[usize]| !set.starts_with(&[0, 1])).unwrap();
    let walk = strongly_rayleigh::ExchangeWalk::new(&oracle);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let law = Law::enumerate(4, 2, |set| if set == [0, 1] { f64::NEG_INFINITY } else { 0.0 });
    law.assert_fits("pairs", (0..2000).map(|_| walk.sample(&mut rng).unwrap()));
}

#[test]
fn an_enumeration_that_is_refused_says_how_large_it_is() {
    let Err(Error::Parameter { value, .. }) = Enumeration::new(200, 100, |_| 0.0) else { panic!() };
    assert!((value / 9.054_851_465_610_328e58 - 1.0).abs() < 1e-12);
}
