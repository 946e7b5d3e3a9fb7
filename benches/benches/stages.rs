//! A group for each stage. `cargo bench -p benches -- association` runs one.

use std::time::Duration;

use bcc_model::{Association, Board, Link, Network};
use criterion::measurement::WallTime;
use criterion::{BatchSize, BenchmarkGroup, Criterion};
use laplacian_sparsify::{
    Bundle, Estimator, Factor, Fit, Plan, Sketcher, Sparsifier, kemeny_constant,
};
use rand::RngExt;
use rand::distr::Distribution;
use strongly_rayleigh::{ComplementWalk, Isotropic, KDpp};
use ust_distributed::{BccSampler, Schedule, SpanningTrees};
use ust_graph::{ComputedGraph, Generator, Graph, Seed};
use ust_local::{Arborescences, Direction, Method, Root, RowSampler, TreeSampler, pop_cycles};

const DENSE: &str = "complete:512,weights=integer";
const SCHEDULES: [(&str, Schedule); 4] = [
    ("batched", Schedule::Batched),
    ("paper", Schedule::Paper),
    ("gather-all", Schedule::GatherAll),
    ("wilson", Schedule::Wilson),
];

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_secs(1))
        .configure_from_args();
    let groups: [(&str, Fill); 19] = [
        ("start", start),
        ("estimator", estimator),
        ("association", association),
        ("isotropic", isotropic),
        ("draw-and-gather", draw_and_gather),
        ("certificate", certificate),
        ("up-step", up_step),
        ("run", run),
        ("local", local),
        ("one-loop", one_loop),
        ("local-prepare", local_prepare),
        ("computed", computed),
        ("directed", directed),
        ("factor", factor),
        ("whole-graph", whole_graph),
        ("fit", fit),
        ("sketch", sketch),
        ("sparsifier", sparsifier),
        ("dpp", dpp),
    ];
    groups.into_iter().for_each(|(name, fill)| fill(&mut criterion.benchmark_group(name)));
    criterion.final_summary();
}

type Fill = fn(&mut Group<'_>);
type Group<'a> = BenchmarkGroup<'a, WallTime>;

fn generated(name: &str) -> Graph {
    name.parse::<Generator>().and_then(|generator| generator.graph()).expect("the name is valid")
}

fn opened(graph: &Graph) -> (Network<'_, Graph>, Board) {
    let mut network = Network::new(graph);
    let board = Board::open(&mut network, 1).unwrap();
    (network, board)
}

fn started(graph: &Graph) -> (Network<'_, Graph>, Board, Vec<Link>) {
    let (mut network, mut board) = opened(graph);
    let forest = board.maximum_forest(&mut network).unwrap();
    (network, board, forest)
}

/// The time up to each exchange or lap of one stage, over whole runs.
fn time_in(stage: &str, graph: &Graph, schedule: Schedule, runs: u64) -> Duration {
    let mut total = Duration::ZERO;
    for seed in 0..runs {
        let network = Network::new(graph).observer(|exchange| {
            total += if exchange.stage == stage { exchange.elapsed } else { Duration::ZERO }
        });
        BccSampler::on(network).schedule(schedule).run(seed).unwrap();
    }
    total
}

fn start(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    group.bench_function("boruvka", |b| {
        b.iter_batched(
            || opened(&graph),
            |(mut network, mut board)| board.maximum_forest(&mut network).unwrap(),
            BatchSize::PerIteration,
        )
    });
}

fn estimator(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    for (name, estimator) in [
        ("refining", Estimator::Refining),
        ("halving", Estimator::Halving),
        ("spanner", Estimator::Spanner(Bundle::default())),
    ] {
        let run = |(mut network, mut board, forest): (_, _, Vec<_>)| {
            estimator.run(&mut network, &mut board, &forest).unwrap()
        };
        group.bench_function(name, |b| {
            b.iter_batched(|| started(&graph), run, BatchSize::PerIteration)
        });
    }
}

fn association(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    group.bench_function("light", |b| {
        let (mut network, mut board, forest) = started(&graph);
        let loads = Estimator::Halving.run(&mut network, &mut board, &forest).unwrap();
        b.iter(|| {
            Association::new(&mut network, "association", Seed::new(1), |link| Some(loads.of(link)))
                .unwrap()
        });
    });
}

fn isotropic(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    let measure = SpanningTrees::new(&graph);
    let overestimates = Factor::new(&graph).unwrap().edge_probabilities();
    let gamma = graph.vertex_count() as f64;
    group.bench_function("transformation", |b| {
        b.iter(|| Isotropic::new(&measure, &overestimates, gamma).unwrap())
    });
    group.bench_function("paper", |b| {
        b.iter_custom(|runs| time_in("isotropic", &graph, Schedule::Paper, runs))
    });
}

fn draw_and_gather(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    for (name, schedule) in SCHEDULES {
        let stage = match schedule {
            Schedule::GatherAll => name,
            Schedule::Wilson => "degrees",
            _ => "walk",
        };
        group
            .bench_function(name, |b| b.iter_custom(|runs| time_in(stage, &graph, schedule, runs)));
    }
}

fn certificate(group: &mut Group<'_>) {
    let graphs = [
        ("all-pairs", "complete:200,weights=integer"),
        ("spectral", DENSE),
        ("bands", "grid:30x30,weights=log-uniform:60"),
    ];
    for (name, family) in graphs {
        let graph = generated(family);
        group.bench_function(name, |b| {
            b.iter_custom(|runs| time_in("certificate", &graph, Schedule::Batched, runs))
        });
    }
}

fn up_step(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    for (name, schedule) in [("batched", Schedule::Batched), ("paper", Schedule::Paper)] {
        group.bench_function(name, |b| {
            b.iter_custom(|runs| time_in("up-steps", &graph, schedule, runs))
        });
    }
    group.bench_function("trees", |b| {
        let walk = SpanningTrees::new(&graph).complement_walk(1).unwrap();
        let mut rng = Seed::new(1).rng();
        let mut tree = walk.sample(&mut rng).unwrap();
        b.iter(|| tree = walk.step(&tree, &mut rng).unwrap());
    });
}

fn run(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    for (name, schedule) in SCHEDULES {
        group.bench_function(name, |b| {
            b.iter(|| BccSampler::new(&graph).schedule(schedule).run(1).unwrap())
        });
    }
}

fn local(group: &mut Group<'_>) {
    let graph = generated("grid:100x100,weights=integer");
    let mut rng = Seed::new(1).rng();
    for method in
        [Method::Auto, Method::Wilson, Method::AldousBroder, Method::Elimination, Method::LinkCut]
    {
        group.bench_function(method.to_string(), |b| {
            let sampler = TreeSampler::builder(&graph).method(method).build().unwrap();
            b.iter(|| sampler.sample(&mut rng));
        });
    }
}

/// What the tuned loop of Wilson's algorithm gains over the plain one, on a torus.
fn one_loop(group: &mut Group<'_>) {
    const SIDE: usize = 100;
    let count = SIDE * SIDE;
    let around = |v: usize| [1, SIDE, count - 1, count - SIDE].map(|shift| (v + shift) % count);
    let neighbours = Vec::from_iter((0..count).map(around));
    let edges = (0..count).flat_map(|v| [0, 1].map(|way| (v, neighbours[v][way], 1.0)));
    let graph = Graph::from_edges(count, edges).unwrap();
    let sampler = TreeSampler::new(&graph).unwrap();
    let mut rng = Seed::new(1).rng();
    group.bench_function("tuned", |b| b.iter(|| sampler.sample(&mut rng)));
    let mut arrow = |v: usize| (v > 0).then(|| neighbours[v][rng.random_range(0..4)]);
    group.bench_function("plain", |b| b.iter(|| pop_cycles(count, u64::MAX, &mut arrow)));
}

fn local_prepare(group: &mut Group<'_>) {
    for (name, graph) in [("grid", generated("grid:100x100")), ("complete", generated(DENSE))] {
        group.bench_function(name, |b| b.iter(|| TreeSampler::new(&graph).unwrap()));
    }
}

fn computed(group: &mut Group<'_>) {
    let graph = ComputedGraph::new(2000, |u, v| (u.abs_diff(v) as f64).sqrt().recip());
    group.bench_function("rows", |b| {
        b.iter(|| RowSampler::new(&graph, 1).unwrap().sample().unwrap())
    });
}

/// Each edge as two arcs of different weights.
fn two_way(name: &str) -> Graph {
    let graph = generated(name);
    let arcs = graph
        .edges()
        .flat_map(|e| [(e.source, e.target, e.weight), (e.target, e.source, e.weight + 1e3)]);
    Graph::from_edges(graph.vertex_count(), arcs).unwrap()
}

fn directed(group: &mut Group<'_>) {
    let grid = two_way("grid:100x100,weights=integer");
    let mut rng = Seed::new(1).rng();
    for (name, root) in [("fixed-root", Root::At(0)), ("free-root", Root::Free)] {
        let trees = Arborescences::new(&grid, Direction::Towards, root).unwrap();
        group.bench_function(name, |b| b.iter(|| trees.sample(&mut rng).unwrap()));
    }
    let dense = two_way("complete:200,weights=integer");
    let parses = || Arborescences::new(&dense, Direction::Away, Root::SingleArc(0)).unwrap();
    group.bench_function("count", |b| b.iter(|| parses().ln_count().unwrap()));
    group.bench_function("probabilities", |b| b.iter(|| parses().probabilities().unwrap()));
}

fn whole_graph(group: &mut Group<'_>) {
    let graph = generated("grid:120x120");
    let factor = Factor::new(&graph).unwrap();
    group.bench_function("first-row", |b| {
        b.iter(|| factor.resistance_rows().unwrap().row(0).unwrap())
    });
    group.bench_function("next-row", |b| {
        let rows = factor.resistance_rows().unwrap();
        b.iter(|| rows.row(0).unwrap())
    });
    group.bench_function("sums", |b| b.iter(|| factor.resistance_sums()));
    group.bench_function("kemeny", |b| b.iter(|| kemeny_constant(&graph).unwrap()));
}

fn fit(group: &mut Group<'_>) {
    let graph = generated("grid:20x20,weights=integer");
    let marginals = Factor::new(&graph).unwrap().edge_probabilities();
    let targets = graph.reweighted(|edge| marginals[edge.id]).unwrap();
    group.bench_function("grid", |b| b.iter(|| Fit::new(&targets, 1e-6).unwrap()));
}

fn factor(group: &mut Group<'_>) {
    let graph = generated("grid:120x120");
    let plan = Plan::new(&graph);
    let factor = Factor::new(&graph).unwrap();
    group.bench_function("plan", |b| b.iter(|| Plan::new(&graph)));
    group.bench_function("eliminate", |b| {
        b.iter_batched(|| plan.clone(), |plan| plan.factor().unwrap(), BatchSize::PerIteration)
    });
    group.bench_function("probabilities", |b| b.iter(|| factor.edge_probabilities()));
}

fn sketch(group: &mut Group<'_>) {
    let graph = generated("gnp:2000,p=0.005");
    group.bench_function("edge-scores", |b| {
        b.iter(|| Sketcher::new(0.5).edge_scores(&graph).unwrap())
    });
}

fn sparsifier(group: &mut Group<'_>) {
    let graph = generated(DENSE);
    group.bench_function("certified", |b| b.iter(|| Sparsifier::new(&graph, 0.5, 1).unwrap()));
    group.bench_function("budget", |b| {
        b.iter(|| Sparsifier::with_edges(&graph, 10_000, 1).unwrap())
    });
}

fn dpp(group: &mut Group<'_>) {
    let mut rng = Seed::new(1).rng();
    let features =
        ndarray::Array2::from_shape_simple_fn((10_000, 64), || rng.random_range(-1.0..1.0));
    let dpp = KDpp::from_features(features.clone(), 20).unwrap();
    let walk = ComplementWalk::new(&dpp, &dpp.marginals()).unwrap();
    group.bench_function("prepare", |b| {
        b.iter_batched(
            || features.clone(),
            |features| KDpp::from_features(features, 20).unwrap(),
            BatchSize::PerIteration,
        )
    });
    group.bench_function("gaussian", |b| {
        b.iter(|| KDpp::gaussian(features.slice(ndarray::s![..300, ..]), 4.0, 20).unwrap())
    });
    group.bench_function("given", |b| b.iter(|| dpp.clone().given(&[0, 1], &[2]).unwrap()));
    group.bench_function("exact", |b| b.iter(|| dpp.sample(&mut rng)));
    group.bench_function("walk", |b| b.iter(|| walk.sample(&mut rng).unwrap()));
}
