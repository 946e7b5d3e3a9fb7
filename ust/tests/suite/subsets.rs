use law_check::{Family, ranked_law};
use ust::ndarray::Array2;
use ust::{AnyMatroid, Dpp, DppKernel, DppMethod, Graph, Note, Sets};

/// A square with a diagonal and a parallel edge, a loop, and an edge apart.
const EDGES: [(usize, usize, f64); 8] = [
    (0, 1, 0.5),
    (1, 2, 2.0),
    (2, 3, 1.0),
    (0, 3, 3.0),
    (0, 2, 0.7),
    (0, 1, 1.5),
    (2, 2, 0.4),
    (4, 5, 2.0),
];

type Rank = &'static dyn Fn(&[usize]) -> usize;

fn rank(set: &[usize]) -> usize {
    6 - Graph::from_edges(6, set.iter().map(|&id| EDGES[id])).unwrap().components().count()
}

fn corank(set: &[usize]) -> usize {
    set.len() + rank(&Vec::from_iter((0..8).filter(|id| !set.contains(id)))) - 4
}

#[test]
fn a_graphs_sets_fit_and_are_counted() {
    let graphic = AnyMatroid::graphic(Graph::from_edges(6, EDGES).unwrap(), 2f64.ln());
    let weights = EDGES.map(|edge| 2.0 * edge.2);
    let kinds: [(_, Rank); 3] = [
        (graphic.dual(), &corank),
        (graphic.truncated(3), &|set| rank(set).min(3)),
        (graphic, &rank),
    ];
    for (matroid, rank) in kinds {
        for (sets, family) in [
            (Sets::Bases, Family::Bases),
            (Sets::Independent, Family::Independent),
            (Sets::Spanning, Family::Spanning),
        ] {
            let (law, ln_count) = ranked_law(&weights, family, rank);
            let sampler = matroid.sampler(sets, None, 1e-3).unwrap();
            law.assert_fits(&format!("{sets:?}"), sampler.sample_batch(1, 0..6000).unwrap());
            let count = sampler.ln_count(0.05, 1).unwrap();
            assert!(
                (count.value - ln_count).abs() <= 4.0 * count.error + 1e-12,
                "{sets:?}: {count:?}"
            );
        }
    }
}

#[test]
fn a_large_gaussian_kernel_is_exact_if_it_has_few_features_and_is_walked_otherwise() {
    let points = Array2::from_shape_fn((3000, 1), |(item, _)| item as f64 / 3000.0);
    let mean_of_least = |dpp: &Dpp, method| {
        let sets = dpp.sampler(method, 1e-3, None).unwrap().sample_batch(1, 0..2000).unwrap();
        sets.iter().map(|set| set[0] as f64 / 3000.0).sum::<f64>() / 2000.0
    };
    let smooth = Dpp::new(points.clone(), DppKernel::Gaussian(0.2), 4, &[], &[]).unwrap();
    assert_eq!(smooth.sampler(DppMethod::Auto, 1e-6, None).unwrap().step_count(), None);
    // The least of the four has a standard deviation of under 0.1.
    let gap = mean_of_least(&smooth, DppMethod::Auto) - mean_of_least(&smooth, DppMethod::DownUp);
    assert!(gap.abs() < 4.0 * 0.1 / 1000f64.sqrt(), "{gap}");

    let sharp = Dpp::new(points.clone(), DppKernel::Gaussian(1e-4), 4, &[], &[]).unwrap();
    let sampler = sharp.sampler(DppMethod::Auto, 1e-6, None).unwrap();
    assert!(matches!(sampler.notes(), [Note::KernelWalk { .. }]));

    // These would reach past the numerical rank.
    let heavy =
        Dpp::builder().quality(vec![1e7; 3000]).of_table(points.clone(), DppKernel::Gaussian(1.0));
    assert!(heavy.unwrap_err().to_string().contains("precision"));

    let crowded = Dpp::new(points, DppKernel::Gaussian(0.2), 10, &[5], &[]).unwrap();
    let sampler = crowded.sampler(DppMethod::Auto, 1e-6, None).unwrap();
    assert!(sampler.step_count().is_none() && sampler.notes().is_empty());
    assert!(sampler.sample_batch(1, 0..20).unwrap().iter().all(|set| set.contains(&5)));
}
