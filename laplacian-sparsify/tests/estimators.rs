//! The two protocols against exact tree probabilities.
#![cfg(feature = "bcc")]

use bcc_model::{Board, Link, Network};
use laplacian_sparsify::{Bundle, Certificate, Estimator, Factor};
use ust_graph::{Generator, Graph};

fn generate(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

/// Σ ℓ·ρ(min(1, q/ℓ))ᵀ over ε, and the mean of q per tree edge, at ε = 10⁻⁶ and λ = 1.
fn shortfall(graph: &Graph, exact: &[f64], estimator: Estimator, seed: u64) -> (f64, f64) {
    let mut network = Network::new(graph);
    let mut board = Board::open(&mut network, seed).unwrap();
    let forest = board.maximum_forest(&mut network).unwrap();
    let overestimates = estimator.run(&mut network, &mut board, &forest).unwrap();
    let contraction = |rate: f64| -(-rate).exp_m1() / rate;
    let steps = ((forest.len() as f64 / 1e-6).ln() / -contraction(1.0).ln()).ceil() + 1.0;
    let (mut left, mut total) = (0.0, 0.0);
    for edge in graph.edges() {
        let link =
            Link { source: edge.source, target: edge.target, parallel: 0, weight: edge.weight };
        let (estimate, probability) = (overestimates.of(&link), exact[edge.id]);
        left += probability * contraction((estimate / probability).min(1.0)).powf(steps);
        total += estimate;
    }
    (left / 1e-6, total / forest.len() as f64)
}

fn assert_overestimates(estimator: Estimator, families: &[&str], seeds: u64) {
    for family in families {
        for weights in ["unit", "integer", "heavy-tailed", "log-uniform:100"] {
            let graph = generate(&format!("{family},weights={weights}"));
            let exact = Factor::new(&graph).unwrap().edge_probabilities();
            for seed in 0..seeds {
                let (left, mean) = shortfall(&graph, &exact, estimator, seed);
                assert!(
                    left <= 1.0 && mean < 2.2,
                    "{family} {weights} {seed}: {left} ε, mean {mean}"
                );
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
