//! k-DPPs on a kernel that is a function.

use law_check::Law;
use ndarray::{Array2, array};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use strongly_rayleigh::{ComputedKernel, Error, KDpp, KernelWalk};

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

/// By Gaussian elimination, afresh for each set.
fn determinant(kernel: &Array2<f64>, set: &[usize]) -> f64 {
    let mut minor =
        Array2::from_shape_fn((set.len(), set.len()), |(i, j)| kernel[(set[i], set[j])]);
    let mut product = 1.0;
    for pivot in 0..set.len() {
        let row = minor.row(pivot).to_owned();
        if row[pivot] < 1e-12 {
            return 0.0;
        }
        product *= row[pivot];
        for mut later in minor.rows_mut().into_iter().skip(pivot + 1) {
            let multiple = later[pivot] / row[pivot];
            later.scaled_add(-multiple, &row);
        }
    }
    product
}

#[test]
fn the_walk_fits_with_unequal_qualities_duplicates_and_conditions() {
    let places = [0.0, 0.3, 0.3, 0.9, 1.0, 1.8, 2.0_f64];
    let quality = |item: usize| 1.0 + (item % 3) as f64;
    // The wide kernel accepts so little that most steps look at every item.
    for width in [0.5, 4.0] {
        let entry = |i: usize, j: usize| {
            quality(i) * quality(j) * (-((places[i] - places[j]) / width).powi(2)).exp()
        };
        let kernel = ComputedKernel::new(7, entry).unwrap();
        let matrix = kernel.to_matrix().unwrap();
        let law = Law::enumerate(7, 3, |set| determinant(&matrix, set).ln());
        let conditioned = law.given(|set| set.contains(&3) && !set.contains(&6));
        for (law, include, exclude) in [(law, &[][..], &[][..]), (conditioned, &[3], &[6])] {
            let walk = KernelWalk::new(kernel.clone(), 3, include, exclude).unwrap().epsilon(1e-3);
            let mut rng = rng();
            law.assert_fits("the walk", (0..5000).map(|_| walk.sample(&mut rng).unwrap()));
            let short = walk.steps(1);
            assert!(law.misfit((0..5000).map(|_| short.sample(&mut rng).unwrap())) > 10.0);
        }
    }
}

#[test]
fn the_greedy_set_takes_the_largest_gain_at_each_step() {
    let mut rng = rng();
    let features = Array2::from_shape_simple_fn((60, 9), || rng.random_range(-1.0..1.0));
    let matrix = features.dot(&features.t());
    let mut plain = vec![7];
    while plain.len() < 8 {
        let gain = |item: &usize| determinant(&matrix, &[&plain[..], &[*item]].concat());
        plain.extend((1..60).max_by(|a, b| gain(a).total_cmp(&gain(b))));
    }
    for scale in [1.0, 1e200, 1e-200] {
        let scaled = &features * scale;
        assert_eq!(
            ComputedKernel::linear(scaled.view()).unwrap().greedy(8, &[7], &[0]).unwrap(),
            plain
        );
    }
    let kernel = ComputedKernel::linear(features.view()).unwrap();
    assert_eq!(kernel.greedy(10, &[], &[]), Err(Error::Rank { k: 10, rank: 9 }));
    let ties = ComputedKernel::new(20_000, |i, j| f64::from(u8::from(i == j))).unwrap();
    assert_eq!(ties.greedy(3, &[], &[1]).unwrap(), [0, 2, 3]);
}

#[test]
fn a_kernel_of_low_numerical_rank_has_features() {
    let points = Array2::from_shape_fn((200, 1), |(item, _)| item as f64 / 200.0);
    let kernel = ComputedKernel::gaussian(points.view(), 0.3).unwrap();
    assert_eq!(kernel.features(5), Ok(None));
    let features = kernel.features(40).unwrap().unwrap();
    let errors = features.dot(&features.t()) - kernel.to_matrix().unwrap();
    assert!(errors.iter().all(|error| error.abs() < 1e-7));
    let found = KDpp::from_features(features, 6).unwrap().marginals();
    let due = KDpp::gaussian(points.view(), 0.3, 6).unwrap().marginals();
    assert!(found.iter().zip(due).all(|(found, due)| (found / due - 1.0).abs() < 1e-6));
    assert_eq!(KernelWalk::new(kernel, 13, &[], &[]).err(), Some(Error::Precision { k: 13 }));
}

#[test]
fn what_is_no_kernel_is_refused() {
    let refusal = |matrix: Array2<f64>| {
        let kernel = ComputedKernel::new(2, |i, j| matrix[(i, j)]);
        kernel.and_then(|kernel| kernel.greedy(2, &[], &[])).unwrap_err()
    };
    assert!(matches!(refusal(array![[1.0, 2.0], [2.0, 1.0]]), Error::Indefinite { element: 1 }));
    assert!(matches!(refusal(array![[1.0, 0.5], [0.1, 1.0]]), Error::NotSymmetric { .. }));
    assert!(matches!(
        refusal(array![[1.0, 0.5], [f64::NAN, 1.0]]),
        Error::NotFinite { row: 1, .. }
    ));
    assert!(matches!(refusal(array![[1.0, 0.0], [0.0, -1.0]]), Error::Value { element: 1, .. }));
}
