//! The protocols against exact tree probabilities.

use bcc_model::{Board, Link, Network};
use laplacian_sparsify::draws::{Approximation, Drawer};
use laplacian_sparsify::{Bundle, Certificate, Estimator, Factor};
use ust_graph::{ComputedGraph, Generator, Graph, Incidence, Seed};

fn generate(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

fn started<G: Incidence>(graph: &G, seed: u64) -> (Network<'_, G>, Board, Vec<Link>) {
    let mut network = Network::new(graph);
    let mut board = Board::open(&mut network, seed).unwrap();
    let forest = board.maximum_forest(&mut network).unwrap();
    (network, board, forest)
}

fn link(edge: ust_graph::Edge) -> Link {
    Link { source: edge.source, target: edge.target, parallel: 0, weight: edge.weight }
}

/// Σ ℓ·ρ(min(1, q/ℓ))ᵀ over ε, and the mean of q per tree edge, at ε = 10⁻⁶ and λ = 1.
fn shortfall(graph: &Graph, exact: &[f64], overestimate: impl Fn(&Link) -> f64) -> (f64, f64) {
    let size = exact.iter().sum::<f64>().round();
    let contraction = |rate: f64| -(-rate).exp_m1() / rate;
    let steps = ((size / 1e-6).ln() / -contraction(1.0).ln()).ceil() + 1.0;
    let mut left = 0.0;
    let mut total = 0.0;
    for edge in graph.edges() {
        let estimate = overestimate(&link(edge));
        let probability = exact[edge.id];
        left += probability * contraction((estimate / probability).min(1.0)).powf(steps);
        total += estimate;
    }
    (left / 1e-6, total / size)
}

fn assert_overestimates(estimator: Estimator, families: &[&str], seeds: u64) {
    for family in families {
        for weights in ["unit", "integer", "heavy-tailed", "log-uniform:100"] {
            let graph = generate(&format!("{family},weights={weights}"));
            let exact = Factor::new(&graph).unwrap().edge_probabilities();
            for seed in 0..seeds {
                let name = format!("{family} {weights} {seed}");
                let (mut network, mut board, forest) = started(&graph, seed);
                let overestimates = estimator.run(&mut network, &mut board, &forest).unwrap();
                let (left, mean) = shortfall(&graph, &exact, |link| overestimates.of(link));
                assert!(left <= 1.0 && mean < 2.2, "{name}: {left} ε, mean {mean}");

                let (mut network, mut board, forest) = started(&graph, seed);
                let sparsifier =
                    Approximation::by(estimator, &mut network, &mut board, &forest).unwrap();
                let drawer = Drawer::new(&mut network, &board, &sparsifier, 1e-7).unwrap();
                let (left, _) = shortfall(&graph, &exact, |link| {
                    Approximation::SAFETY * drawer.overestimate(link)
                });
                assert!(left <= 1.0, "{name}, without weights: {left} ε");
            }
        }
    }
}

const SMALL: [&str; 11] = [
    "complete:12",
    "complete:40",
    "complete:90",
    "gnp:90,p=0.3",
    "grid:9x9",
    "barbell:40,bridge=1e-9",
    "lollipop:50,path=30",
    "wheel:60",
    "clustered:90,clusters=4",
    "path:30",
    "cycle:30",
];
const SKETCHED: [&str; 3] = ["clustered:420,clusters=5", "grid:21x21", "lollipop:150,path=300"];

#[test]
fn halving_overestimates_on_every_family() {
    assert_overestimates(Estimator::Halving, &SMALL, 20);
    assert_overestimates(Estimator::Halving, &SKETCHED, 2);
}

#[test]
fn refining_overestimates_on_every_family() {
    assert_overestimates(Estimator::Refining, &SMALL, 20);
    assert_overestimates(Estimator::Refining, &SKETCHED, 2);
}

/// Groups of ten within groups of forty within two halves, each scale this much weaker.
fn nested(vertices: usize, weaker: f64) -> ComputedGraph<'static> {
    ComputedGraph::new(vertices, move |u, v| {
        let cuts = [10, 40, vertices / 2].into_iter().filter(|size| u / size != v / size).count();
        (1.0 + Seed::new(1).index((u * vertices + v) as u64).unit()) * weaker.powi(cuts as i32)
    })
}

#[test]
fn refining_finds_thin_cuts_without_halving() {
    for weaker in [1e-2, 1e-4, 1e-30] {
        let graph = nested(400, weaker).to_graph().unwrap();
        let exact = Factor::new(&graph).unwrap().edge_probabilities();
        let (mut network, mut board, forest) = started(&graph, 1);
        let overestimates = Estimator::Refining.run(&mut network, &mut board, &forest).unwrap();
        let (left, mean) = shortfall(&graph, &exact, |link| overestimates.of(link));
        assert!(left <= 1.0 && mean < 2.2, "{weaker}: {left} ε, mean {mean}");
        assert!(network.ledger().stages().iter().all(|stage| stage.name != "halving"));
    }
}

/// The rates at an edge's two ends must add up to λ·w·r, with rests and without, for rare copies
/// and for many.
#[test]
fn the_draws_are_poisson_at_the_stated_rate() {
    for (graph, rate) in [
        (nested(320, 1.0), 30.0),
        (nested(320, 1e-3), 30.0),
        (nested(320, 1e-3), 1e5),
        (nested(320, 1e-20), 30.0),
    ] {
        let (mut network, mut board, forest) = started(&graph, 1);
        let drawer = Drawer::for_certified_steps(&mut network, &mut board, &forest, 1e-7).unwrap();
        let draws = drawer.draw(&mut network, "walk", rate, 3, Seed::new(2)).unwrap();
        // A cell is a step and the two groups of a pair. It holds the copies seen and those due.
        let mut cells = std::collections::BTreeMap::<_, (f64, f64)>::new();
        let cell = |step, u: usize, v: usize| (step, u.min(v) / 10, u.max(v) / 10);
        for step in 0..3 {
            for (u, v, count) in draws.of_step(step) {
                cells.entry(cell(step, u, v)).or_default().0 += count as f64;
            }
            for edge in graph.to_graph().unwrap().edges() {
                let due = rate * drawer.overestimate(&link(edge));
                cells.entry(cell(step, edge.source, edge.target)).or_default().1 += due;
            }
        }
        let (seen, due) =
            cells.values().fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
        assert!((seen - due).abs() < 4.0 * due.sqrt(), "{seen} copies for {due}");
        cells.retain(|_, cell| cell.1 >= 5.0);
        let pearson: f64 = cells.values().map(|(seen, due)| (seen - due).powi(2) / due).sum();
        let z = (pearson - cells.len() as f64) / (2.0 * cells.len() as f64).sqrt();
        assert!(cells.len() > 90 && z.abs() < 4.0, "z = {z} over {} cells", cells.len());
    }
}

/// What a certificate says of the sparsifier's bounds must hold for the r that is used, whatever detour that takes.
#[test]
fn a_certificate_covers_every_pair() {
    for (vertices, weaker) in [(120, 1e-3), (400, 1e-3), (400, 1e-30)] {
        let graph = nested(vertices, weaker);
        let (mut network, mut board, forest) = started(&graph, 1);
        let drawer = Drawer::for_certified_steps(&mut network, &mut board, &forest, 1e-7).unwrap();
        let draws = drawer.draw(&mut network, "walk", 24.0, 1, Seed::new(2)).unwrap();
        let drawn =
            drawer.graph_of(draws.of_step(0), &drawer.weights_of(draws.of_step(0))).unwrap();
        let g = drawer.certify(&drawn, 1e-7, Seed::new(3)).unwrap();
        assert!(g < 0.5, "{g}");
        for ((u, v), &resistance) in
            Factor::new(&drawn).unwrap().all_resistances().unwrap().indexed_iter()
        {
            assert!(u == v || resistance <= g * drawer.resistance(u, v), "{weaker:e}: {u}, {v}");
        }
    }
}

#[test]
fn spanners_overestimate_on_every_family() {
    assert_overestimates(Estimator::Spanner(Bundle::default()), &SMALL, 10);
    assert_overestimates(Estimator::Spanner(Bundle::default()), &SKETCHED, 1);
}

fn sparsify(graph: &Graph, bundle: Bundle) -> Vec<(Link, f64)> {
    let mut network = Network::new(graph);
    let mut board = Board::open(&mut network, 1).unwrap();
    bundle.sparsify(&mut network, &mut board).unwrap()
}

#[test]
fn the_spanner_sparsifier_is_sparse_light_and_spectrally_close() {
    let graph = generate("complete:256,weights=integer");
    let kept = sparsify(&graph, Bundle::default());
    let mut out_degrees = [0; 256];
    kept.iter().for_each(|(link, _)| out_degrees[link.source] += 1);
    let edges = kept.iter().map(|(link, boost)| (link.source, link.target, link.weight * boost));
    let found = Certificate::new(&graph, &Graph::from_edges(256, edges).unwrap(), 1).unwrap();
    let busiest = out_degrees.into_iter().max().unwrap();
    assert!(
        kept.len() < 40 * 256 && busiest <= 2 * 4 * 8 && found.epsilon() < 0.6,
        "{} {busiest} {found:?}",
        kept.len()
    );
}

#[test]
fn the_published_constants_keep_every_edge() {
    let graph = generate("complete:50");
    let kept = sparsify(&graph, Bundle::Published(0.5));
    assert!(kept.len() == graph.edge_count() && kept.iter().all(|&(_, boost)| boost == 1.0));
}
