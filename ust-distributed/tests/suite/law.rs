//! The law of every schedule against exact enumeration, and of samplers that must fail.

use law_check::{Case, forest_of, harsh_graphs, mild_graphs, tree_law};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::Poisson;
use strongly_rayleigh::{Measure, Support};
use ust_distributed::{BccSampler, Bundle, Estimator, Graph, Guarantee, Schedule, SpanningTrees};
use ust_graph::Seed;

const SAMPLES: usize = 8000;
const SCHEDULES: [Schedule; 5] =
    [Schedule::Batched, Schedule::Paper, Schedule::GatherAll, Schedule::Wilson, Schedule::Auto];

fn graph(case: &Case) -> Graph {
    Graph::from_edges(case.vertices, case.edges.clone()).unwrap()
}

/// ε = 10⁻³ is far below what this many samples can see, and takes half the steps.
fn trees(sampler: BccSampler<'_, Graph>) -> Vec<Vec<usize>> {
    let mut prepared = sampler.epsilon(1e-3).prepare(1).unwrap();
    (0..SAMPLES).map(|_| prepared.sample().unwrap().into_ids()).collect()
}

#[test]
fn every_schedule_fits() {
    for case in mild_graphs() {
        for schedule in SCHEDULES {
            let name = format!("{schedule:?}, {}", case.name);
            case.law().assert_fits(&name, trees(BccSampler::new(&graph(&case)).schedule(schedule)));
        }
    }
}

#[test]
fn awkward_weights_fit() {
    for case in harsh_graphs() {
        case.law().assert_fits(case.name, trees(BccSampler::new(&graph(&case))));
    }
}

/// Sums of these weights overflow or lose digits, and one graph needs stacks of thousands.
#[test]
fn stacks_fit_at_extreme_weights() {
    let mut trapped = mild_graphs().swap_remove(1);
    trapped.edges[0].2 = 3000.0;
    trapped.edges[2].2 = 2000.0;
    for case in harsh_graphs()[2..].iter().chain([&trapped]) {
        case.law().assert_fits(
            case.name,
            trees(BccSampler::new(&graph(case)).schedule(Schedule::Wilson)),
        );
    }
}

#[test]
fn the_measured_length_and_halving_fit() {
    for case in [&mild_graphs()[2], &harsh_graphs()[0]] {
        let graph = graph(case);
        let law = case.law();
        law.assert_fits(case.name, trees(BccSampler::new(&graph).guarantee(Guarantee::Measured)));
        law.assert_fits(case.name, trees(BccSampler::new(&graph).estimator(Estimator::Halving)));
    }
}

/// A table of all pairs serves the first, and bands the second.
#[test]
fn parallel_edges_and_weights_far_apart_fit() {
    for (heavy, light) in [(1e100, 1e-100), (1e290, 1e-290)] {
        let triangle = [(0, 1, heavy), (1, 0, 3.0 * heavy), (1, 2, heavy), (0, 2, 2.0 * heavy)];
        let beyond = [(2, 3, light), (0, 3, 2.0 * light), (3, 0, light), (4, 5, 1.0), (5, 4, 2.0)];
        let edges = [&triangle[..], &beyond].concat();
        let graph = Graph::from_edges(6, edges.clone()).unwrap();
        tree_law(6, &edges)
            .assert_fits("far apart", trees(BccSampler::new(&graph).per_component()));
    }
}

/// Lone vertices take a small graph past the size up to which resistances are exact.
#[test]
fn the_sketched_path_fits() {
    let case = &mild_graphs()[1];
    let graph = Graph::from_edges(260, case.edges.clone()).unwrap();
    let mut prepared = BccSampler::new(&graph).per_component().epsilon(1e-3).prepare(1).unwrap();
    case.law().assert_fits("sketched", (0..2000).map(|_| prepared.sample().unwrap().into_ids()));
}

#[test]
fn the_spanner_and_the_fewest_copies_fit() {
    let case = &mild_graphs()[1];
    let graph = graph(case);
    let law = case.law();
    law.assert_fits(
        "spanner",
        trees(BccSampler::new(&graph).estimator(Estimator::Spanner(Bundle::default()))),
    );
    law.assert_fits("gamma 1", trees(BccSampler::new(&graph).schedule(Schedule::Paper).gamma(1.0)));
}

#[test]
fn components_get_independent_trees() {
    let edges = [(0, 1, 1.0), (1, 2, 2.0), (2, 0, 3.0), (4, 5, 1.0), (4, 5, 3.0)];
    let graph = Graph::from_edges(6, edges).unwrap();
    for schedule in SCHEDULES {
        tree_law(6, &edges).assert_fits(
            "forest",
            trees(BccSampler::new(&graph).schedule(schedule).per_component()),
        );
    }
}

#[test]
fn the_walk_without_a_network_fits() {
    for case in mild_graphs().into_iter().chain(harsh_graphs()) {
        let graph = graph(&case);
        let mut rng = Seed::new(2).rng();
        let walk = SpanningTrees::new(&graph).complement_walk(0).unwrap().epsilon(1e-3);
        case.law().assert_fits(case.name, (0..SAMPLES).map(|_| walk.sample(&mut rng).unwrap()));
    }
}

#[test]
fn random_order_kruskal_is_rejected() {
    let case = &mild_graphs()[1];
    let mut rng = Seed::new(3).rng();
    let mut order = Vec::from_iter(0..case.edges.len());
    let kruskal = |_| {
        order.shuffle(&mut rng);
        forest_of(case.vertices, &case.edges, &order)
    };
    case.law().assert_rejects("Kruskal", (0..SAMPLES).map(kruskal));
}

#[test]
fn only_the_right_field_passes() {
    let case = &mild_graphs()[1];
    let graph = graph(case);
    let law = case.law();
    let measure = SpanningTrees::new(&graph);
    let marginals = Vec::from_iter((0..graph.id_bound()).map(|id| law.marginal(id)));
    let walks = |field: fn(f64, f64) -> f64| {
        let mut rng = Seed::new(4).rng();
        let mut step = |tree: Vec<usize>| {
            let entries = marginals.iter().enumerate().filter_map(|(id, &q)| {
                let copies =
                    rng.sample(Poisson::new(q).unwrap()) + f64::from(u8::from(tree.contains(&id)));
                (copies > 0.0).then(|| (id, field(copies, q)))
            });
            measure.sample_within(&Support::new(entries).unwrap(), &mut rng).unwrap()
        };
        Vec::from_iter(
            (0..SAMPLES).map(|_| (0..20).fold(measure.start().unwrap(), |tree, _| step(tree))),
        )
    };
    law.assert_fits("w n / q", walks(|copies, q| copies / q));
    law.assert_rejects("w", walks(|_, _| 1.0));
    law.assert_rejects("w n", walks(|copies, _| copies));
    law.assert_rejects("w / q", walks(|_, q| 1.0 / q));
}
