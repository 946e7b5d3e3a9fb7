//! Walks, adaptors and the other measures against enumeration.

use approx::assert_abs_diff_eq;
use law_check::{Law, seeded};
use proptest::prelude::*;
use rand::distr::Distribution;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use strongly_rayleigh::*;

const WEIGHTS: [f64; 6] = [1.0, 5.0, 0.5, 2.0, 0.0, 3.0];

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn ln_product(weights: &[f64], set: &[usize]) -> f64 {
    set.iter().map(|&element| weights[element].ln()).sum()
}

fn triples() -> (WeightedSubsets, Law) {
    (
        WeightedSubsets::new(&WEIGHTS, 3).unwrap(),
        Law::enumerate(6, 3, |set| ln_product(&WEIGHTS, set)),
    )
}

fn fano(points: &[usize]) -> bool {
    points.iter().fold(0, |sum, point| sum ^ (point + 1)) != 0
}

/// Checks the whole measure, and through a walk its sampler on supports under fields.
fn assert_law(name: &str, measure: impl Measure, law: &Law) {
    let mut rng = rng();
    law.assert_fits(name, (0..4000).map(|_| measure.draw(&mut rng).unwrap()));
    let marginals = Vec::from_iter((0..measure.ground_size()).map(|element| law.marginal(element)));
    let walk = ComplementWalk::new(&measure, &marginals).unwrap().rate(2.0).epsilon(1e-2);
    law.assert_fits(name, (0..3000).map(|_| walk.sample(&mut rng).unwrap()));
}

#[test]
fn weighted_subsets_and_partitions_have_their_laws() {
    let (subsets, law) = triples();
    assert_law("subsets", &subsets, &law);
    let parts = [1, 0, 1, 0, 2, 1, 1];
    let weights = [1.0, 5.0, 0.5, 2.0, 9.0, 3.0, 1.0];
    let count = |set: &[usize], part| set.iter().filter(|&&e| parts[e] == part).count();
    let law = Law::enumerate(7, 3, |set| ln_product(&weights, set));
    let law = law.given(|set| count(set, 0) == 1 && count(set, 1) == 2);
    let matroid = PartitionMatroid::new(&parts, &weights, &[1, 2, 0]).unwrap();
    for (element, marginal) in matroid.marginals().into_iter().enumerate() {
        assert_abs_diff_eq!(marginal, law.marginal(element), epsilon = 1e-14);
    }
    assert_law("partition", &matroid, &law);
}

#[test]
fn adaptors_have_their_laws_and_compose() {
    let (subsets, law) = triples();
    assert_law(
        "restricted",
        Restricted::new(&subsets, &[5, 0, 2, 3]).unwrap(),
        &law.given(|s| !s.contains(&1)),
    );
    assert_law(
        "conditioned",
        Conditioned::new(&subsets, &[2]).unwrap(),
        &law.given(|s| s.contains(&2)),
    );
    let field = [3.0, 0.2, 4.0, 1.0, 7.0, 1.0];
    let tilted = |set: &[usize]| ln_product(&WEIGHTS, set) + ln_product(&field, set);
    assert_law("tilted", Tilted::new(&subsets, &field).unwrap(), &Law::enumerate(6, 3, tilted));
    let outside = |set: &[usize]| Vec::from_iter((0..6).filter(|e| !set.contains(e)));
    let dual = Law::enumerate(6, 3, |set| ln_product(&WEIGHTS, &outside(set)));
    assert_law("complement", Complement::new(&subsets), &dual);
    let stack = Conditioned::new(Complement::new(Tilted::new(&subsets, &field).unwrap()), &[0]);
    let law = Law::enumerate(6, 3, |set| tilted(&outside(set))).given(|set| set.contains(&0));
    assert_law("stack", stack.unwrap(), &law);
}

#[test]
fn the_isotropic_transformation_shares_weight_among_copies() {
    let (subsets, law) = triples();
    let small = Isotropic::new(&subsets, &subsets.marginals(), 1.0).unwrap();
    let originals = Vec::from_iter((0..).map_while(|copy| small.original(copy)));
    let copies = |element| originals.iter().filter(|&&other| other == element).count() as f64;
    let split = Law::enumerate(originals.len(), 3, |set| {
        let elements = Vec::from_iter(set.iter().map(|&copy| originals[copy]));
        let distinct = elements.windows(2).all(|pair| pair[0] != pair[1]);
        let shares = elements.iter().map(|&e| (WEIGHTS[e] / copies(e)).ln());
        if distinct { shares.sum() } else { f64::NEG_INFINITY }
    });
    assert!((0..originals.len()).all(|copy| split.marginal(copy) <= small.marginal_bound()));
    assert!(originals.len() <= 2 * 6);
    assert_law("copies", &small, &split);

    let huge = Isotropic::new(&subsets, &subsets.marginals(), 1e8).unwrap();
    let mut rng = rng();
    let walk = ComplementWalk::uniform(&huge, huge.marginal_bound()).unwrap().epsilon(1e-3);
    let project = |set: Vec<usize>| set.iter().map(|&copy| huge.original(copy).unwrap()).collect();
    law.assert_fits("huge", (0..4000).map(|_| project(walk.sample(&mut rng).unwrap())));
    assert!(Isotropic::new(&subsets, &subsets.marginals(), 1e18).is_err());
}

#[test]
fn the_down_up_walk_has_the_law_for_every_depth() {
    let ((subsets, law), mut rng) = (triples(), rng());
    for kept in 0..3 {
        let walk = DownUpWalk::new(&subsets, kept).unwrap().epsilon(0.01);
        law.assert_fits("down-up", (0..1500).map(|_| walk.sample(&mut rng).unwrap()));
    }
    let short = DownUpWalk::new(&subsets, 2).unwrap().start(&[0, 2, 3]).unwrap().steps(2);
    law.assert_rejects("two steps", (0..1500).map(|_| short.sample(&mut rng).unwrap()));
}

#[test]
fn oracles_get_both_walks() {
    let plane = Oracle::matroid(7, &[3, 0, 1], fano).unwrap();
    let mut rng = rng();
    let law = Law::enumerate(7, 3, |_| 0.0).given(fano);
    let walk = ExchangeWalk::new(&plane);
    law.assert_fits("exchange", (0..5000).map(|_| walk.sample(&mut rng).unwrap()));
    assert_law("Fano", &plane, &law);
    let without = Restricted::new(&plane, &[2, 3, 4, 5, 6]).unwrap();
    law.given(|set| set[0] > 1)
        .assert_fits("moved", (0..3000).map(|_| without.draw(&mut rng).unwrap()));
    let weighted = Oracle::new(6, &[0, 2, 3], |set| 1e5 + ln_product(&WEIGHTS, set)).unwrap();
    assert_law("weighted", &weighted, &triples().1);
}

#[test]
fn a_step_is_stationary_for_a_measure_that_is_no_matroid() {
    let ln_weight = |set: &[usize]| if set[1] - set[0] == 1 { set[0] as f64 } else { -1.0 };
    let oracle = Oracle::new(5, &[0, 1], ln_weight).unwrap();
    let mut rng = rng();
    let walk = ComplementWalk::new(&oracle, &[0.9, 0.1, 0.5, 0.3, 1.0]).unwrap().epsilon(0.5);
    let exact = Enumeration::new(5, 2, ln_weight).unwrap();
    let starts =
        exact.iter().flat_map(|(set, p)| std::iter::repeat_n(set, (p * 8000.0).round() as usize));
    Law::enumerate(5, 2, ln_weight)
        .assert_fits("one step", starts.map(|set| walk.step(set, &mut rng).unwrap()));
}

#[test]
fn halving_overestimates_with_a_small_sum() {
    let weights = Vec::from_iter((0..600).map(|i| 1.0 / f64::from(1 + (i * 37) % 600).powi(2)));
    let subsets = WeightedSubsets::new(&weights, 4).unwrap();
    let estimates = overestimates(&subsets, &mut rng()).unwrap();
    assert!(estimates.iter().zip(subsets.marginals()).all(|(&q, marginal)| q >= marginal));
    assert!(estimates.iter().sum::<f64>() < 4.0 * 4.0);
}

#[test]
fn overlap_decays_as_the_contraction_says() {
    let (subsets, mut rng) = (WeightedSubsets::new(&[1.0; 2000], 30).unwrap(), rng());
    let marginals = subsets.marginals();
    let start = Vec::from_iter(0..30);
    let walk = ComplementWalk::new(&subsets, &marginals).unwrap();
    let excess = overlap_decay(&start, &marginals, 8, 300, |set| walk.step(set, &mut rng)).unwrap();
    assert!(excess[1] > 10.0);
    assert!((0..9).all(|t| excess[t] < 30.0 * contraction(1.0).powi(t as i32) + 0.3));
    assert_eq!(step_count(99, 1.0, 1e-6), Ok(42));
}

#[test]
fn bad_input_is_named() {
    struct Stray;
    impl Measure for Stray {
        fn ground_size(&self) -> usize {
            3
        }
        fn subset_size(&self) -> usize {
            2
        }
        fn sample_within<R: Rng + ?Sized>(
            &self,
            _: &Support,
            _: &mut R,
        ) -> Result<Vec<usize>, Error> {
            Ok(vec![1, 1])
        }
    }
    assert!(matches!(Stray.start(), Err(Error::Sampler { .. })));
    assert!(matches!(Oracle::matroid(7, &[0, 1, 2], fano), Err(Error::Start { .. })));
    assert!(matches!(Oracle::matroid(7, &[0, 1, 7], fano), Err(Error::Element { element: 7, .. })));
    assert!(matches!(Oracle::new(2, &[0], |_| f64::NAN), Err(Error::Sampler { .. })));
    assert_eq!(WeightedSubsets::new(&WEIGHTS, 6).unwrap_err(), Error::Rank { k: 6, rank: 5 });
    assert!(matches!(
        WeightedSubsets::new(&[1.0, f64::NAN], 1),
        Err(Error::Value { element: 1, .. })
    ));
    let subsets = triples().0;
    assert_eq!(Restricted::new(&subsets, &[0, 1, 4]).unwrap_err(), Error::NoSet);
    assert_eq!(Conditioned::new(&subsets, &[4]).unwrap_err(), Error::NoSet);
    assert!(matches!(ComplementWalk::new(&subsets, &[1.0]), Err(Error::Length { .. })));
    let sample = |q: f64, epsilon| {
        ComplementWalk::new(&subsets, &[q; 6])?.epsilon(epsilon).sample(&mut rng())
    };
    assert!(matches!(sample(0.0, 0.1), Err(Error::Value { .. })));
    for epsilon in [0.0, 1.0, f64::NAN] {
        assert!(matches!(sample(1.0, epsilon), Err(Error::Parameter { name: "epsilon", .. })));
    }
    assert!(Enumeration::new(100, 50, |_| 0.0).is_err());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn subset_marginals_are_exact_at_any_range(
        powers in prop::collection::vec(-30..30, 0..10), stretch in 0..10, k in 0..10usize,
    ) {
        let weights = Vec::from_iter(powers.iter().map(|power| 9f64.powi(power * stretch)));
        let k = k.min(weights.len());
        let subsets = WeightedSubsets::new(&weights, k).unwrap();
        let exact = Enumeration::new(weights.len(), k, |set| ln_product(&weights, set)).unwrap();
        prop_assert_eq!(exact.iter().len(), law_check::subsets(weights.len(), k).len());
        prop_assert_eq!(subsets.marginals().len(), weights.len());
        for (found, due) in subsets.marginals().into_iter().zip(exact.marginals()) {
            assert_abs_diff_eq!(found, due, epsilon = 1e-10);
        }
        prop_assert_eq!(subsets.sample(&mut rng()).len(), k);
    }
}

#[test]
fn a_state_must_have_k_elements_and_may_be_in_any_order() {
    let measure =
        std::sync::Arc::new(Box::new(WeightedSubsets::new(&[1.0, 2.0, 3.0, 4.0], 2).unwrap()));
    let complement = ComplementWalk::uniform(measure.clone(), 1.0).unwrap();
    let down_up = DownUpWalk::new(measure, 1).unwrap();
    let steps = |state: &[usize], seed| {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        [complement.step(state, &mut rng), down_up.step(state, &mut rng)]
    };
    for wrong in [&[0][..], &[0, 1, 2], &[1, 1], &[]] {
        assert!(steps(wrong, 1).iter().all(|next| matches!(next, Err(Error::Start { k: 2, .. }))));
    }
    (0..20).for_each(|seed| assert_eq!(steps(&[3, 1], seed), steps(&[1, 3], seed)));
}

#[test]
fn the_down_up_walk_asks_an_oracle_no_more_than_the_exchange_walk() {
    let calls = std::cell::Cell::new(0);
    let counted = |_: &[usize]| calls.replace(calls.get() + 1) < u64::MAX;
    let oracle = Oracle::matroid(30, &[0, 1, 2, 3], counted).unwrap();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    ExchangeWalk::new(&oracle).clone().steps(100).sample(&mut rng).unwrap();
    let by_exchange = calls.take();
    DownUpWalk::new(&oracle, 3).unwrap().steps(100).sample(&mut rng).unwrap();
    // Each of its steps also checks the state that it is given, and the one that it returns.
    assert!(calls.get() <= by_exchange + 300, "{} calls against {by_exchange}", calls.get());
}
