//! DPPs against exact determinants.

use approx::assert_abs_diff_eq;
use law_check::{Law, ln_gram_determinant, seeded, subsets};
use ndarray::{Array2, array};
use proptest::prelude::*;
use rand::distr::Distribution;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use strongly_rayleigh::{ComplementWalk, Conditioned, Dpp, Error, KDpp, LEnsemble, Measure};

/// With a repeated row, a multiple of another, and a zero row.
const ROWS: [[i64; 4]; 8] = [
    [1, 2, 0, -1],
    [0, 1, 3, 1],
    [1, 2, 0, -1],
    [2, -1, 1, 0],
    [0, 0, 0, 0],
    [-1, 1, 1, 2],
    [0, 2, 6, 2],
    [3, 0, -2, 1],
];

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn features<const D: usize>(rows: &[[i64; D]], scale: impl Fn(usize) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((rows.len(), D), |(i, j)| rows[i][j] as f64 * scale(i))
}

fn ln_weight<const D: usize>(
    rows: &[[i64; D]],
    set: &[usize],
    scale: impl Fn(usize) -> f64,
) -> f64 {
    let vectors = Vec::from_iter(set.iter().map(|&i| &rows[i][..]));
    ln_gram_determinant(&vectors) + set.iter().map(|&i| 2.0 * scale(i).ln()).sum::<f64>()
}

fn assert_law(name: &str, dpp: &KDpp, law: &Law) {
    let mut rng = rng();
    let marginals = dpp.marginals();
    for (item, &marginal) in marginals.iter().enumerate() {
        assert_abs_diff_eq!(marginal, law.marginal(item), epsilon = 1e-9);
    }
    law.assert_fits(name, (0..10_000).map(|_| dpp.sample(&mut rng)));
    let walk = ComplementWalk::new(dpp, &marginals).unwrap().rate(3.0).epsilon(1e-3);
    law.assert_fits(name, (0..2000).map(|_| walk.sample(&mut rng).unwrap()));
}

#[test]
fn rows_forced_in_or_kept_out_give_the_conditional_law() {
    let scales: [fn(usize) -> f64; 2] = [|_| 1.0, |row| if row == 3 { 1e-100 } else { 1.0 }];
    for scale in scales {
        let dpp = KDpp::from_features(features(&ROWS, scale), 3).unwrap();
        let law = Law::enumerate(8, 3, |set| ln_weight(&ROWS, set, scale));
        let given = law.given(|set| set.contains(&3) && !set.contains(&6));
        assert_law("given", &dpp.clone().given(&[3], &[6]).unwrap(), &given);
        let impossible: [(&[usize], &[usize]); 4] =
            [(&[0, 2], &[]), (&[4], &[]), (&[1], &[1]), (&[0, 1, 3, 5], &[])];
        for (include, exclude) in impossible {
            assert!(matches!(dpp.clone().given(include, exclude), Err(Error::NoSet)));
        }
    }
}

fn all_sets() -> impl Iterator<Item = Vec<usize>> {
    (0..=ROWS.len()).flat_map(|size| subsets(ROWS.len(), size))
}

#[test]
fn every_answer_is_enumerated_for_any_size_quality_and_conditions() {
    let qualities: [fn(usize) -> f64; 3] =
        [|_| 1.0, |item| item as f64 / 9.0, |item| if item < 2 { 1e80 } else { 0.4 }];
    let x = features(&ROWS, |_| 1.0);
    let ensembles =
        [LEnsemble::from_kernel(x.dot(&x.t())).unwrap(), LEnsemble::from_features(x).unwrap()];
    for (quality, ensemble) in
        qualities.into_iter().flat_map(|own| ensembles.clone().map(|of| (own, of)))
    {
        let ensemble = ensemble.with_quality(&Vec::from_iter((0..8).map(quality))).unwrap();
        for (include, exclude) in [(&[][..], &[][..]), (&[3], &[6])] {
            let any_size =
                Dpp::new(ensemble.clone().given(include, exclude).unwrap(), None).unwrap();
            for size in [None, Some(1), Some(3)] {
                let is_allowed = |set: &[usize]| {
                    size.is_none_or(|k| set.len() == k)
                        && include.iter().all(|item| set.contains(item))
                        && !exclude.iter().any(|item| set.contains(item))
                };
                let ln_weight = |set: &[usize]| {
                    if is_allowed(set) { ln_weight(&ROWS, set, quality) } else { f64::NEG_INFINITY }
                };
                assert_answers(&any_size.resized(size).unwrap(), &ln_weight);
            }
        }
    }
}

fn assert_answers(dpp: &Dpp, ln_weight: &dyn Fn(&[usize]) -> f64) {
    let logs = Vec::from_iter(all_sets().map(|set| (ln_weight(&set), set)));
    let top = logs.iter().map(|(log, _)| *log).fold(f64::MIN, f64::max);
    let ln_count = top + logs.iter().map(|(log, _)| (log - top).exp()).sum::<f64>().ln();
    assert_abs_diff_eq!(dpp.ln_count(), ln_count, epsilon = 1e-9);
    for (log, set) in &logs {
        assert_abs_diff_eq!(
            dpp.ln_probability(set).unwrap().exp(),
            (log - ln_count).exp(),
            epsilon = 1e-9
        );
        let supersets =
            logs.iter().filter(|(_, other)| set.iter().all(|item| other.contains(item)));
        let inclusion: f64 = supersets.map(|(log, _)| (log - ln_count).exp()).sum();
        assert_abs_diff_eq!(dpp.inclusion(set).unwrap(), inclusion, epsilon = 1e-9);
        if let [item] = set[..] {
            assert_abs_diff_eq!(dpp.marginals()[item], inclusion, epsilon = 1e-9);
        }
    }
    Law::on(all_sets(), ln_weight).assert_fits("samples", rng().sample_iter(dpp).take(5000));
}

#[test]
fn many_items_with_one_included_have_the_conditional_marginals() {
    let x = Array2::from_shape_fn((40, 3), |(item, column)| {
        ((item * item + 7 * column * item + column) as f64).sin()
    });
    let ensemble = LEnsemble::from_features(x / 4.0).unwrap();
    for size in [None, Some(2)] {
        let free = Dpp::new(ensemble.clone(), size).unwrap();
        let given = Dpp::new(ensemble.clone().given(&[5], &[]).unwrap(), size).unwrap();
        let chance = free.inclusion(&[5]).unwrap();
        assert_abs_diff_eq!(given.ln_count(), free.ln_count() + chance.ln(), epsilon = 1e-9);
        for (item, marginal) in given.marginals().into_iter().enumerate() {
            assert_abs_diff_eq!(
                marginal,
                free.inclusion(&[5, item]).unwrap() / chance,
                epsilon = 1e-9
            );
        }
        let sets = (1..=3).flat_map(|size| subsets(40, size)).filter(|set| set.contains(&5));
        Law::on(sets, |set| free.ln_probability(set).unwrap())
            .assert_fits("given", rng().sample_iter(given).take(20_000));
    }
}

#[test]
fn with_any_size_what_rounding_hides_may_not_weigh_much() {
    let twins = LEnsemble::gaussian(array![[0.0], [1e-7]].view(), 1.0).unwrap();
    let with = |quality: f64| Dpp::new(twins.clone().with_quality(&[quality; 2]).unwrap(), None);
    assert_abs_diff_eq!(with(10.0).unwrap().ln_count(), 201f64.ln(), epsilon = 1e-9);
    assert!(matches!(with(1e8), Err(Error::Precision { .. })));
}

#[test]
fn with_any_size_a_kernel_at_another_scale_is_rejected() {
    let wrong =
        Dpp::new(LEnsemble::from_features(features(&ROWS, |_| 1.2)).unwrap(), None).unwrap();
    let law = Law::on(all_sets(), |set| ln_weight(&ROWS, set, |_| 1.0));
    law.assert_rejects("scaled", rng().sample_iter(wrong).take(10_000));
}

#[test]
fn a_gaussian_kernel_fits_its_determinants_at_any_scale() {
    let places = [0.0f64, 0.3, 1.0, 1.1, 4.0];
    let similarity = |set: &[usize]| (-(places[set[0]] - places[set[1]]).powi(2) / 2.0).exp();
    let law = Law::enumerate(5, 2, |set| (1.0 - similarity(set).powi(2)).ln());
    for unit in [1e-100, 1.0, 1e200] {
        let points = Array2::from_shape_fn((5, 1), |(row, _)| places[row] * unit);
        assert_law("gaussian", &KDpp::gaussian(points.view(), unit, 2).unwrap(), &law);
    }
}

#[test]
fn a_kernel_taken_for_features_is_rejected() {
    let x = features(&ROWS, |_| 1.0);
    let wrong = KDpp::from_features(x.dot(&x.t()), 2).unwrap();
    let mut rng = rng();
    let law = Law::enumerate(8, 2, |set| ln_weight(&ROWS, set, |_| 1.0));
    law.assert_rejects("squared", (0..10_000).map(|_| wrong.sample(&mut rng)));
}

#[test]
fn features_and_kernels_keep_their_law_at_any_scale() {
    for (k, scale) in [(1, 1.0), (2, 1e-100), (3, 1e100), (4, 1.0)] {
        let law = Law::enumerate(8, k, |set| ln_weight(&ROWS, set, |_| 1.0));
        let x = features(&ROWS, |_| scale);
        assert_law("kernel", &KDpp::from_kernel(x.dot(&x.t()), k).unwrap(), &law);
        assert_law("features", &KDpp::from_features(x * scale, k).unwrap(), &law);
    }
}

#[test]
fn items_far_shorter_than_others_keep_their_law() {
    let scale = |item: usize| if item < 3 { 1e150 } else { 1e-150 };
    let law = Law::enumerate(8, 3, |set| ln_weight(&ROWS, set, scale));
    assert_law("graded", &KDpp::from_features(features(&ROWS, scale), 3).unwrap(), &law);
}

#[test]
fn a_projection_is_uniform_on_the_bases_of_a_regular_matroid() {
    let case = &law_check::mild_graphs()[0];
    let incidence = Array2::from_shape_fn((5, 4), |(edge, vertex)| {
        let (source, target, _) = case.edges[edge];
        f64::from(i8::from(vertex == source) - i8::from(vertex == target))
    });
    let dpp = KDpp::projection(incidence).unwrap();
    assert_eq!(dpp.subset_size(), 3);
    assert_law("diamond", &dpp, &case.law());
}

#[test]
fn conditioned_samples_use_the_original_indices() {
    let dpp = KDpp::from_features(features(&ROWS, |_| 1.0), 3).unwrap();
    let mut rng = rng();
    let law =
        Law::enumerate(8, 3, |set| ln_weight(&ROWS, set, |_| 1.0)).given(|set| set.contains(&5));
    let given = Conditioned::new(&dpp, &[5]).unwrap();
    law.assert_fits("given", (0..4000).map(|_| given.draw(&mut rng).unwrap()));
    for impossible in [&[0, 2][..], &[1, 6], &[4]] {
        assert_eq!(Conditioned::new(&dpp, impossible).unwrap_err(), Error::NoSet);
    }
}

#[test]
fn a_large_identity_kernel_is_uniform() {
    for k in [0, 2, 60, 100] {
        let dpp = KDpp::from_kernel(Array2::eye(100) * 1e6, k).unwrap();
        let marginals = dpp.marginals();
        marginals.iter().for_each(|&p| assert_abs_diff_eq!(p, k as f64 / 100.0, epsilon = 1e-12));
        assert_eq!(dpp.sample(&mut rng()).len(), k);
        assert_eq!(
            ComplementWalk::new(&dpp, &marginals).unwrap().sample(&mut rng()).unwrap().len(),
            k
        );
    }
}

#[test]
fn a_wide_kernel_is_sampled_through_its_submatrices() {
    let weight = |item: usize| if item < 4 { 40.0_f64 } else { 1.0 };
    let entry =
        |(i, j): (usize, usize)| weight(i).min(weight(j)) * 0.8f64.powi(i.abs_diff(j) as i32);
    let kernel = Array2::from_shape_fn((60, 60), entry);
    let law = Law::enumerate(60, 2, |s| {
        (entry((s[0], s[0])) * entry((s[1], s[1])) - entry((s[0], s[1])).powi(2)).ln()
    });
    let dpp = KDpp::from_kernel(kernel, 2).unwrap();
    let mut rng = rng();
    let walk = ComplementWalk::new(&dpp, &dpp.marginals()).unwrap().epsilon(1e-2);
    law.assert_fits("wide", (0..3000).map(|_| walk.sample(&mut rng).unwrap()));
}

#[test]
fn many_items_have_marginals_that_sum_to_k() {
    let mut rng = rng();
    let x = Array2::from_shape_simple_fn((9000, 6), || rng.random::<f64>());
    assert_abs_diff_eq!(
        KDpp::from_features(x, 4).unwrap().marginals().iter().sum::<f64>(),
        4.0,
        epsilon = 1e-9
    );
}

#[test]
fn bad_input_is_named() {
    let flat = array![[1.0, 1.0], [2.0, 2.0], [3.0, 3.0]];
    assert_eq!(KDpp::from_features(flat.clone(), 2).unwrap_err(), Error::Rank { k: 2, rank: 1 });
    assert_eq!(
        KDpp::from_kernel(flat.dot(&flat.t()), 2).unwrap_err(),
        Error::Rank { k: 2, rank: 1 }
    );
    for shape in [(0, 0), (0, 3), (3, 0), (3, 2)] {
        assert_eq!(
            KDpp::from_features(Array2::zeros(shape), 1).unwrap_err(),
            Error::Rank { k: 1, rank: 0 }
        );
        assert!(
            KDpp::from_features(Array2::zeros(shape), 0).unwrap().sample(&mut rng()).is_empty()
        );
    }
    let error = |kernel| KDpp::from_kernel(kernel, 1).unwrap_err();
    assert!(matches!(error(flat), Error::Length { .. }));
    assert_eq!(error(array![[1.0, 0.5], [0.4, 1.0]]), Error::NotSymmetric { row: 0, column: 1 });
    for kernel in [
        array![[1.0, 2.0], [2.0, 1.0]],
        array![[1.0, 0.0], [0.0, -1e-30]],
        array![[0.0, 1.0], [1.0, 1.0]],
    ] {
        assert!(matches!(error(kernel), Error::NotSemidefinite { .. }));
    }
    assert!(matches!(
        error(array![[1.0, 0.0], [f64::NAN, 1.0]]),
        Error::NotFinite { row: 1, column: 0, .. }
    ));
    let dpp = KDpp::from_features(features(&ROWS, |_| 1.0), 2).unwrap();
    let walk = ComplementWalk::new(&dpp, &dpp.marginals()).unwrap();
    assert_eq!(walk.start(&[0, 2]).unwrap_err(), Error::Start { set: vec![0, 2], k: 2 });
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn marginals_are_exact_for_any_lengths(
        items in prop::collection::vec(([-2..3i64, -2..3i64, -2..3i64, -2..3i64], -12..12), 1..8),
        k in 1..5usize,
        stretch in 0..12,
    ) {
        let (rows, powers): (Vec<_>, Vec<i32>) = items.into_iter().unzip();
        let scale = |item: usize| 3f64.powi(powers[item] * stretch);
        let weigh = |set: &[usize]| ln_weight(&rows, set, scale);
        let possible = law_check::subsets(rows.len(), k).iter().any(|set| weigh(set).is_finite());
        let dpp = KDpp::from_features(features(&rows, scale), k);
        prop_assert_eq!(dpp.is_ok(), possible);
        if let Ok(dpp) = dpp {
            let law = Law::enumerate(rows.len(), k, weigh);
            for (item, marginal) in dpp.marginals().into_iter().enumerate() {
                assert_abs_diff_eq!(marginal, law.marginal(item), epsilon = 1e-8);
            }
            prop_assert!(weigh(&dpp.sample(&mut rng())).is_finite());
        }
    }
}

#[test]
fn a_short_column_counts_beside_a_long_one() {
    let dpp = KDpp::from_features(array![[2e13, 0.9], [1e13, 0.8], [1e11, 0.5]], 2).unwrap();
    let volumes = [0.7f64, 0.991, 0.492].map(|volume| volume * volume);
    for (marginal, without) in dpp.marginals().into_iter().zip(volumes.iter().rev()) {
        assert_abs_diff_eq!(marginal, 1.0 - without / volumes.iter().sum::<f64>(), epsilon = 1e-12);
    }
}

/// By Cauchy and Binet, a set's weight is a sum over the sets of columns.
#[test]
fn rows_and_columns_may_have_any_scale() {
    let columns =
        [[1e13, 1.0, 1.0, 1e-9], [1e150, 1e-150, 3e-150, 1.0], [1e200, 1e-200, 1e-200, 1e200]];
    let rows: [fn(usize) -> f64; 2] = [|_| 1.0, |row| 1e30f64.powi(row as i32 % 3 - 1)];
    for (columns, row_scale, k) in
        columns.iter().flat_map(|c| (1..=4).map(move |k| (c, rows[k % 2], k)))
    {
        let ln_weight = |set: &[usize]| {
            let term = |chosen: Vec<usize>| {
                let minor = Vec::from_iter(
                    set.iter().map(|&i| Vec::from_iter(chosen.iter().map(|&j| ROWS[i][j]))),
                );
                let scales =
                    chosen.iter().map(|&j| columns[j]).chain(set.iter().map(|&i| row_scale(i)));
                ln_gram_determinant(&Vec::from_iter(minor.iter().map(Vec::as_slice)))
                    + 2.0 * scales.map(f64::ln).sum::<f64>()
            };
            let terms = Vec::from_iter(law_check::subsets(4, k).into_iter().map(term));
            let top = terms.iter().copied().fold(f64::MIN, f64::max);
            top + terms.iter().map(|term| (term - top).exp()).sum::<f64>().ln()
        };
        let dpp =
            KDpp::from_features(features(&ROWS, row_scale) * ndarray::aview1(columns), k).unwrap();
        assert_law(
            &format!("{columns:?}, k = {k}"),
            &dpp,
            &Law::enumerate(ROWS.len(), k, ln_weight),
        );
    }
}
