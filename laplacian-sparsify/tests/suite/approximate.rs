//! Sketches, certificates and sparsifiers against the exact factor.

use approx::assert_relative_eq;
use laplacian_sparsify::{Certificate, Error, Factor, Sketcher, Solver, Sparsifier};
use ust_graph::{Generator, Graph};

fn generate(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

const AWKWARD: [&str; 6] = [
    "grid:15x15,weights=heavy-tailed",
    "grid:15x15,weights=log-uniform:21",
    "grid:15x15,weights=log-uniform:100",
    "gnp:200,p=0.01",
    "complete:60,weights=log-uniform:280",
    "barbell:30,bridge=1e-100",
];

#[test]
fn a_sketch_keeps_its_epsilon_on_edges_and_pairs() {
    for graph in AWKWARD.map(generate) {
        let factor = Factor::new(&graph).unwrap();
        let sketcher = Sketcher::new(0.3).seed(1);
        for (found, due) in sketcher.edge_scores(&graph).unwrap().iter().zip(factor.edge_scores()) {
            assert!(
                (found.probability / due.probability - 1.0).abs() <= 0.3,
                "{found:?} for {due:?}"
            );
        }
        let sketch = sketcher.failure_probability(1e-8).sketch(&graph).unwrap();
        for ((u, v), &due) in factor.all_resistances().unwrap().indexed_iter() {
            let found = sketch.resistance(u, v).unwrap();
            assert!(found == due || (found / due - 1.0).abs() <= 0.3, "{found} for {due}");
        }
    }
    let apart = Graph::from_edges(3, [(0, 1, 4.0)]).unwrap();
    let found = Sketcher::new(0.5).resistances(&apart, &[(0, 1), (1, 2), (2, 2)]).unwrap();
    assert_eq!(found, [0.25, f64::INFINITY, 0.0]);
}

#[test]
fn a_solve_that_does_not_converge_is_an_error() {
    let currents = ndarray::Array1::from_iter((0..900).map(f64::from));
    let solver = Solver::new(&generate("grid:30x30"), 1).iteration_limit(2);
    assert!(matches!(solver.solve(currents.view(), 1e-9), Err(Error::NotConverged { .. })));
    for epsilon in [0.0, 1.0, f64::NAN, 1e-12] {
        assert!(Sketcher::new(epsilon).sketch(&generate("path:3")).is_err());
    }
}

#[test]
fn a_certificate_finds_known_spectra() {
    // Against the complete graph a cycle's ratios are (2 − 2 cos(2πk/n))/n.
    for n in [40, 300] {
        let [complete, cycle] =
            ["complete", "cycle"].map(|family| generate(&format!("{family}:{n}")));
        let found = Certificate::new(&complete, &cycle, 1).unwrap();
        let lower = (2.0 - 2.0 * (std::f64::consts::TAU / n as f64).cos()) / n as f64;
        assert!(found.lower <= lower * 1.0001 && found.lower > lower * 0.99, "{found:?}");
        assert!(found.upper >= 3.9999 / n as f64);
    }
    // Multiplying an edge by c moves one ratio to 1 + (c − 1)·probability.
    for (name, error) in
        [("grid:9x9,weights=log-uniform:200", 1e-9), ("grid:20x20,weights=log-uniform:15", 0.02)]
    {
        let graph = generate(name);
        let probabilities = Factor::new(&graph).unwrap().edge_probabilities();
        for (id, factor) in [(3, 2.0), (50, 0.5), (77, 1.5), (100, 1.0)] {
            let changed = graph.reweighted(|e| e.weight * if e.id == id { factor } else { 1.0 });
            let found = Certificate::new(&graph, &changed.unwrap(), 1).unwrap();
            let ratio = 1.0 + (factor - 1.0) * probabilities[id];
            assert_relative_eq!(found.lower, ratio.min(1.0), max_relative = error);
            assert_relative_eq!(found.upper, ratio.max(1.0), max_relative = error);
        }
    }
    let cut = generate("path:3").reweighted(|edge| edge.id as f64).unwrap();
    assert_eq!(Certificate::new(&generate("path:3"), &cut, 1).unwrap().lower, 0.0);
}

#[test]
fn a_sparsifier_meets_its_epsilon_and_keeps_bridges() {
    let dense = [
        "barbell:200,bridge=1e-12",
        "barbell:150,bridge=1e-100",
        "complete:300,weights=heavy-tailed",
    ];
    for name in dense.into_iter().chain(AWKWARD) {
        let graph = generate(name);
        let sparsifier = Sparsifier::new(&graph, 0.5, 1).unwrap();
        let Certificate { lower, upper, .. } = sparsifier.certificate();
        assert!(lower >= 0.5 && upper <= 1.5, "{name}");
        assert!(
            !dense.contains(&name) || sparsifier.graph().edge_count() < graph.edge_count() * 2 / 3
        );
        let [before, after] = [&graph, sparsifier.graph()].map(|graph| Factor::new(graph).unwrap());
        let ratios = before.all_resistances().unwrap() / after.all_resistances().unwrap();
        assert!(
            ratios.iter().all(|r| r.is_nan() || (lower - 1e-9..=upper + 1e-9).contains(r)),
            "{name}"
        );
        for score in before.edge_scores().iter().filter(|score| score.probability > 0.999_999) {
            let place = sparsifier.original_ids().binary_search(&score.id).unwrap();
            assert_eq!(
                sparsifier.graph().edge(place).unwrap().weight,
                graph.edge(score.id).unwrap().weight
            );
        }
    }
}

#[test]
fn a_budget_of_edges_is_kept_and_its_accuracy_is_true() {
    for name in ["complete:80,weights=integer", "barbell:40,bridge=1e-100", "complete:300"] {
        let graph = generate(name);
        let n = graph.vertex_count();
        let whole = Factor::new(&graph).unwrap();
        let mut before = f64::INFINITY;
        for budget in [n - 1, 6 * n, 16 * n] {
            let sparsifier = Sparsifier::with_edges(&graph, budget, 1).unwrap();
            let kept = sparsifier.graph();
            let bounds = sparsifier.certificate();
            assert_eq!((kept.edge_count(), kept.components().count()), (budget, 1), "{name}");
            let factor = Factor::new(kept).unwrap();
            for v in 1..n {
                let ratio = whole.resistance(0, v).unwrap() / factor.resistance(0, v).unwrap();
                assert!(bounds.lower <= ratio * 1.000_001 && ratio <= bounds.upper * 1.000_001);
            }
            assert!(bounds.upper / bounds.lower <= before, "{name}");
            before = bounds.upper / bounds.lower;
        }
        assert!(before < 4.0, "{name}");
        assert!(matches!(Sparsifier::with_edges(&graph, n - 2, 1), Err(Error::Budget { .. })));
    }
}

/// A narrow spectrum leaves the least margin for a proof.
#[test]
fn a_close_approximation_of_a_large_expander_is_certified_as_close() {
    let graph = generate("complete:400");
    let near = graph.reweighted(|edge| 1.0 + 0.01 * (edge.id % 7) as f64).unwrap();
    let bounds = Certificate::new(&graph, &near, 1).unwrap();
    assert!(0.99 < bounds.lower && bounds.upper < 1.07, "{bounds:?}");
    let sparsifier = Sparsifier::new(&graph, 0.5, 1).unwrap();
    assert!(sparsifier.graph().edge_count() < graph.edge_count() / 4);
}
