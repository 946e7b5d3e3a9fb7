//! Each kind of matroid against enumeration by its rank function.

use std::cell::Cell;

use law_check::{Family, Law, ranked_law};
use ndarray::{Array2, array};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use strongly_rayleigh::{
    Dual, Error, ExchangeWalk, LaminarMatroid, LinearMatroid, Matroid, MatroidWalk, Measure,
    Oracle, OracleMatroid, Sets, Tilted, TransversalMatroid, Truncated, WeightedSubsets, check,
};

type Rank = Box<dyn Fn(&[usize]) -> usize>;
type Kind = (&'static str, Box<dyn Matroid + Sync>, Rank);

const WEIGHTS: [f64; 7] = [0.3, 1.0, 2.5, 0.8, 6.0, 1.3, 0.5];
const ALL_SETS: [(Sets, Family); 3] = [
    (Sets::Bases, Family::Bases),
    (Sets::Independent, Family::Independent),
    (Sets::Spanning, Family::Spanning),
];

fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Modulo 2 it is the Fano plane. In any other field one of its lines is a basis.
fn seven_columns() -> Array2<i64> {
    Array2::from_shape_fn((3, 7), |(row, column)| (column as i64 + 1) >> row & 1)
}

/// By elimination that never divides.
fn rank_modulo(matrix: &Array2<i64>, set: &[usize], prime: i64) -> usize {
    let mut columns = Vec::from_iter(set.iter().map(|&column| matrix.column(column).to_vec()));
    let mut rank = 0;
    while let Some(pivot) = columns.pop() {
        let Some(row) = pivot.iter().position(|entry| entry % prime != 0) else { continue };
        rank += 1;
        for column in &mut columns {
            let factor = column[row];
            column
                .iter_mut()
                .zip(&pivot)
                .for_each(|(x, p)| *x = (*x * pivot[row] - p * factor) % prime);
        }
    }
    rank
}

fn largest_matching(families: &[Vec<usize>], set: &[usize], taken: u32) -> usize {
    let Some((&first, rest)) = set.split_first() else { return 0 };
    let free = families[first].iter().filter(|&&partner| taken >> partner & 1 == 0);
    let matched = free.map(|partner| 1 + largest_matching(families, rest, taken | 1 << partner));
    matched.max().unwrap_or(0).max(largest_matching(families, rest, taken))
}

fn kinds() -> Vec<Kind> {
    let modulo =
        |prime: i64| -> Rank { Box::new(move |set| rank_modulo(&seven_columns(), set, prime)) };
    let linear = |prime| Box::new(LinearMatroid::modulo(seven_columns().view(), prime).unwrap());
    // More rows than columns, mixed by fractions that floats round, and at wild scales.
    let mixing =
        Array2::from_shape_fn((9, 3), |(i, j)| ((i * i + 3 * i * j + j) % 7) as f64 / 10.0 + 0.1);
    let mut reals = mixing.dot(&seven_columns().mapv(|entry| entry as f64));
    reals.row_mut(1).mapv_inplace(|entry| entry * 1e80);
    reals.column_mut(4).mapv_inplace(|entry| entry * 1e-90);
    let wholes = seven_columns().mapv(|entry| -3.0 * entry as f64);
    let families =
        vec![vec![0], vec![0, 1], vec![1, 9], vec![9], vec![], vec![1, 4], vec![0, 4, 4]];
    let groups = [(vec![0, 1], 1), (vec![3, 2, 1, 0], 2), (vec![5], 0), ((0..6).collect(), 3)];
    let capped = |set: &[usize]| {
        let count =
            |range: std::ops::Range<usize>| set.iter().filter(|e| range.contains(e)).count();
        ((count(0..2).min(1) + count(2..4)).min(2) + count(4..5)).min(3) + count(6..7)
    };
    vec![
        ("binary", linear(2), modulo(2)),
        ("ternary", linear(3), modulo(3)),
        ("whole", Box::new(LinearMatroid::real(wholes.view()).unwrap()), modulo(101)),
        ("real", Box::new(LinearMatroid::real(reals.view()).unwrap()), modulo(101)),
        (
            "transversal",
            Box::new(TransversalMatroid::new(families.clone())),
            Box::new(move |set| largest_matching(&families, set, 0)),
        ),
        ("laminar", Box::new(LaminarMatroid::new(7, &groups).unwrap()), Box::new(capped)),
        (
            "oracle",
            Box::new(OracleMatroid::new(7, move |set: &[usize]| capped(set) == set.len())),
            Box::new(capped),
        ),
    ]
}

fn assert_fits(
    name: &str,
    matroid: &(impl Matroid + Sync),
    weights: &[f64],
    rank: &dyn Fn(&[usize]) -> usize,
) {
    for (sets, family) in ALL_SETS {
        let walk = MatroidWalk::with_weights(matroid, sets, weights).unwrap().epsilon(1e-3);
        let (law, ln_count) = ranked_law(weights, family, rank);
        law.assert_fits(&format!("{name}, {sets:?}"), walk.sample_batch(1, 0..5000).unwrap());
        let count = walk.ln_count(0.1, 1).unwrap();
        assert!((count.value - ln_count).abs() < 1e-9 && count.error < 1e-7, "{name}: {count:?}");
    }
}

#[test]
fn every_kind_fits_with_its_dual_and_its_truncation() {
    for (name, matroid, rank) in kinds() {
        assert_eq!(check(&matroid, 1), Ok(()), "{name}");
        assert_fits(name, &matroid, &WEIGHTS, &rank);
        let everything = Vec::from_iter(0..7);
        let corank = |set: &[usize]| {
            let rest = Vec::from_iter((0..7).filter(|element| !set.contains(element)));
            set.len() + rank(&rest) - rank(&everything)
        };
        assert_fits(&format!("dual {name}"), &Dual(&matroid), &WEIGHTS, &corank);
        let cut = Truncated::new(&matroid, 2);
        assert_fits(&format!("truncated {name}"), &cut, &WEIGHTS, &|set| rank(set).min(2));
    }
}

#[test]
fn weights_may_be_zero_or_far_apart() {
    let (_, fano, rank) = kinds().swap_remove(0);
    assert_fits("awkward weights", &fano, &[1e300, 3e299, 0.0, 1e-300, 2e-300, 0.7, 1e300], &rank);
    let flat = [1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0];
    for sets in [Sets::Bases, Sets::Spanning] {
        assert!(matches!(MatroidWalk::with_weights(&fano, sets, &flat), Err(Error::Needed { .. })));
    }
}

#[test]
fn a_large_rank_is_walked_on_its_complement() {
    let most = LaminarMatroid::new(7, &[((0..7).collect(), 5), (vec![0, 1], 1)]).unwrap();
    let rank = |set: &[usize]| (set.len() - usize::from(set.starts_with(&[0, 1]))).min(5);
    assert_fits("rank 5 of 7", &most, &WEIGHTS, &rank);
    let nearly_all = LaminarMatroid::new(400, &[((0..400).collect(), 399)]).unwrap();
    let count = MatroidWalk::new(nearly_all, Sets::Bases).unwrap().ln_count(0.1, 1).unwrap();
    assert!((count.value - 400f64.ln()).abs() < 1e-9);
    let oracle = Oracle::matroid(7, &[1, 2, 3, 4, 5], |set: &[usize]| rank(set) == 5).unwrap();
    let oracle = oracle.with_weights(&WEIGHTS).unwrap();
    let mut rng = rng(1);
    let samples = (0..5000).map(|_| ExchangeWalk::new(&oracle).sample(&mut rng).unwrap());
    ranked_law(&WEIGHTS, Family::Bases, &rank).0.assert_fits("as an oracle", samples);
}

#[test]
fn bases_of_random_quotas_and_partners_fit() {
    // Their sets name a member's replacements, and one that was left off such a list would never be drawn.
    let mut rng = rng(2);
    for trial in 0..12 {
        let weights = Vec::from_iter((0..10).map(|_| 4f64.powf(rng.random())));
        let mut partners =
            |_| Vec::from_iter((0..rng.random_range(1..=2)).map(|_| rng.random_range(0..5)));
        let families = Vec::from_iter((0..10).map(&mut partners));
        let groups = [0..3, 3..6, 0..7, 7..10, 0..10].map(|group| {
            (Vec::from_iter(group.clone()), rng.random_range(1..=group.len() / 2 + 1))
        });
        let is_within = |set: &[usize]| {
            groups.iter().all(|(group, most)| {
                set.iter().filter(|member| group.contains(member)).count() <= *most
            })
        };
        let greedy_rank = |set: &[usize]| {
            let grow = |kept: Vec<usize>, &next: &usize| {
                Some([&kept[..], &[next]].concat()).filter(|more| is_within(more)).unwrap_or(kept)
            };
            set.iter().fold(Vec::new(), grow).len()
        };
        let fit = |matroid: &(dyn Matroid + Sync), rank: &dyn Fn(&[usize]) -> usize| {
            let walk =
                MatroidWalk::with_weights(matroid, Sets::Bases, &weights).unwrap().epsilon(1e-3);
            ranked_law(&weights, Family::Bases, rank)
                .0
                .assert_fits(&format!("trial {trial}"), walk.sample_batch(trial, 0..4000).unwrap());
        };
        fit(&TransversalMatroid::new(families.clone()), &|set| largest_matching(&families, set, 0));
        fit(&LaminarMatroid::new(10, &groups).unwrap(), &greedy_rank);
    }
}

/// The walk on independent sets in its plainest form, with its two choices open to error.
fn plain_walk(
    matroid: &dyn Matroid,
    heeds_weights: bool,
    dummy_odds: fn(usize) -> f64,
    seed: u64,
) -> Vec<usize> {
    let mut rng = rng(seed);
    let mut set = matroid.empty_set();
    let mut members = Vec::new();
    for _ in 0..100 {
        let slot = rng.random_range(0..7);
        if slot < members.len() {
            set.remove(members.swap_remove(slot));
        }
        let mut clock = |weight: f64| -rng.random::<f64>().ln() / weight;
        let dummy = clock(dummy_odds(members.len()));
        let outside = (0..7).filter(|element| !members.contains(element));
        let weight = |element: usize| if heeds_weights { WEIGHTS[element] } else { 1.0 };
        let mut order = Vec::from_iter(outside.map(|element| (clock(weight(element)), element)));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut in_time = order.into_iter().take_while(|&(time, _)| time < dummy);
        members.extend(
            in_time.find(|&(_, element)| set.try_insert(element)).map(|(_, element)| element),
        );
    }
    members
}

#[test]
fn an_unweighted_order_and_wrong_odds_for_a_dummy_are_rejected() {
    let (_, fano, rank) = kinds().swap_remove(0);
    let (law, _) = ranked_law(&WEIGHTS, Family::Independent, &rank);
    let samples =
        |heeds, odds| Vec::from_iter((0..5000).map(|seed| plain_walk(&*fano, heeds, odds, seed)));
    law.assert_fits("the right walk", samples(true, |size| (7 - size) as f64));
    assert!(law.misfit(samples(false, |size| (7 - size) as f64)) > 10.0);
    law.assert_rejects(
        "a dummy for each that is held",
        samples(true, |size| (size + 1) as f64 + 3.0),
    );
    law.assert_rejects("odds that do not fall", samples(true, |_| 7.0));
}

#[test]
fn an_oracle_is_asked_little_with_weights_or_under_a_field() {
    let calls = Cell::new(0);
    let fano = |set: &[usize]| {
        calls.set(calls.get() + 1);
        rank_modulo(&seven_columns(), set, 2) == 3
    };
    let weights = [0.0, 0.0, 2.5, 0.8, 6.0, 1.3, 0.5];
    let (law, _) = ranked_law(&weights, Family::Bases, &*kinds().swap_remove(0).2);
    let oracle = || Oracle::matroid(7, &[0, 1, 3], fano).unwrap();
    let tilted = Tilted::new(oracle(), &weights).unwrap();
    let weighted = oracle().with_weights(&weights).unwrap();
    let mut rng = rng(1);
    law.assert_fits("tilted", (0..3000).map(|_| tilted.draw(&mut rng).unwrap()));
    calls.set(0);
    let walk = ExchangeWalk::new(&weighted);
    law.assert_fits("weighted", (0..3000).map(|_| walk.sample(&mut rng).unwrap()));
    assert!(calls.get() < 3000 * walk.step_count().unwrap() * 3 / 2);
}

#[test]
fn error_bars_cover_the_count_at_their_stated_rate() {
    // Copies side by side have too many sets to be listed.
    const COPIES: usize = 8;
    let group = |copy: usize| (Vec::from_iter(5 * copy..5 * (copy + 1)), 2);
    let matroid = LaminarMatroid::new(5 * COPIES, &Vec::from_iter((0..COPIES).map(group))).unwrap();
    let mut scores = Vec::new();
    for (sets, family) in ALL_SETS {
        let walk = MatroidWalk::with_weights(&matroid, sets, &WEIGHTS[..5].repeat(COPIES)).unwrap();
        let (_, of_one) = ranked_law(&WEIGHTS[..5], family, &|set| set.len().min(2));
        for _ in 0..40 {
            let count = walk.ln_count(0.1, scores.len() as u64).unwrap();
            assert!((1e-3..=0.1).contains(&count.error), "{count:?}");
            scores.push((count.value - COPIES as f64 * of_one) / count.error);
        }
    }
    let within =
        |bars: f64| scores.iter().filter(|score| score.abs() <= bars).count() as f64 / 120.0;
    // Three standard deviations about 68% and 95%.
    assert!((0.55..0.81).contains(&within(1.0)), "{} within one", within(1.0));
    assert!(within(2.0) > 0.89, "{} within two", within(2.0));
    assert!(scores.iter().sum::<f64>().abs() < 4.0 * 120f64.sqrt());
}

#[test]
fn fitted_weights_meet_their_probabilities() {
    let (_, fano, rank) = kinds().swap_remove(0);
    for (sets, family) in ALL_SETS {
        let marginals = |weights: &[f64]| {
            let (law, _) = ranked_law(weights, family, &rank);
            Vec::from_iter((0..7).map(|element| law.marginal(element)))
        };
        let targets = marginals(&WEIGHTS);
        let fitted = MatroidWalk::fitted(&fano, sets, &targets, 0.02, 1).unwrap().ln_weights();
        let found = marginals(&Vec::from_iter(fitted.into_iter().map(f64::exp)));
        assert!(
            found.iter().zip(&targets).all(|(a, b)| (a - b).abs() < 0.02),
            "{found:?} for {targets:?}"
        );
    }
    let on_a_line = [0.9, 0.9, 0.9, 0.075, 0.075, 0.075, 0.075];
    let refusal = MatroidWalk::fitted(&fano, Sets::Bases, &on_a_line, 0.1, 1);
    assert!(matches!(refusal, Err(Error::Unfitted { .. })));
}

#[test]
fn subsets_meet_their_inclusion_probabilities() {
    let many = Vec::from_iter((0..4000).map(|item| (1 + item % 4) as f64 / 250.0));
    for targets in [
        &[0.5, 0.5][..],
        &[0.999, 0.001],
        &[1.0, 0.0, 1.0],
        &[1.0, 0.0, 0.7, 0.3 - 1e-9, 1e-9, 1e-200],
        &[0.99, 0.99, 0.99, 0.01, 0.01, 0.01],
        &[1.0 - 1e-11, 1e-11, 0.25, 0.75],
        &many,
    ] {
        let found = WeightedSubsets::with_probabilities(targets).unwrap().marginals();
        assert!(found.iter().zip(targets).all(|(a, b)| (a - b).abs() <= 2e-9 * b), "{found:?}");
    }
    // Equal probabilities have the uniform law, which has the greatest entropy of all.
    let subsets = WeightedSubsets::with_probabilities(&[0.4; 5]).unwrap();
    Law::enumerate(5, 2, |_| 0.0).assert_fits("uniform", rng(1).sample_iter(subsets).take(3000));
}

#[test]
fn bad_input_names_its_element() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    assert!(
        message(LinearMatroid::modulo(array![[1]].view(), 91).err()).contains("91 is not a prime")
    );
    let crossing =
        LaminarMatroid::new(5, &[((0..5).collect(), 3), (vec![0, 1, 2], 1), (vec![2, 3], 1)]);
    assert_eq!(crossing.err(), Some(Error::Crossing { first: 1, second: 2, element: 2 }));
    assert!(
        message(WeightedSubsets::with_probabilities(&[0.5, 1.5]).err())
            .contains("element 1 is 1.5")
    );
    assert!(message(WeightedSubsets::with_probabilities(&[0.5, 0.75]).err()).contains("1.25"));
    let calls = Cell::new(0);
    let fickle =
        Oracle::matroid(9, &[3, 4], |_: &[usize]| calls.replace(calls.get() + 1) < 5).unwrap();
    let outcome = ExchangeWalk::new(&fickle).sample(&mut rng(1));
    assert!(matches!(outcome, Err(Error::Contradiction { .. })));
}

#[test]
fn a_batch_does_not_depend_on_the_threads() {
    let (_, matroid, _) = kinds().swap_remove(4);
    let walk = MatroidWalk::new(&matroid, Sets::Spanning).unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (walk.sample_batch(3, 0..20).unwrap(), walk.ln_count(0.1, 3).unwrap()))
    };
    assert_eq!(on(1), on(3));
    assert_eq!(on(1).0[5..], walk.sample_batch(3, 5..20).unwrap());
}
