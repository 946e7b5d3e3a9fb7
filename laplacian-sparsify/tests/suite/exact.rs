//! The factor against rational arithmetic and closed forms.

use approx::assert_relative_eq;
use laplacian_sparsify::{Error, Factor, Plan, exact_tree_count, kemeny_constant};
use law_check::{exact_resistances, harsh_graphs, mild_graphs};
use ndarray::Array1;
use proptest::prelude::*;
use ust_graph::{Generator, Graph};

fn generate(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

fn assert_exact(graph: &Graph) {
    let n = graph.vertex_count();
    let edges = Vec::from_iter(graph.edges().map(|edge| (edge.source, edge.target, edge.weight)));
    let exact = exact_resistances(n, &edges);
    let factor = Factor::new(graph).unwrap();
    for ((u, v), &found) in factor.all_resistances().unwrap().indexed_iter() {
        for found in [found, factor.resistance(u, v).unwrap()] {
            assert_relative_eq!(found, exact[u][v], epsilon = 0.0, max_relative = 1e-12);
        }
    }
    for (edge, score) in graph.edges().zip(factor.edge_scores()) {
        let due = exact[edge.source][edge.target];
        assert_eq!(edge.id, score.id);
        assert_relative_eq!(score.resistance, due, epsilon = 0.0, max_relative = 1e-12);
    }
    assert_whole_graph_answers(graph, &factor, &exact);
}

fn assert_whole_graph_answers(graph: &Graph, factor: &Factor, exact: &[Vec<f64>]) {
    let assert_close =
        |found: f64, due: f64| assert_relative_eq!(found, due, epsilon = 0.0, max_relative = 1e-11);
    let rows = factor.resistance_rows().unwrap();
    let sums = factor.resistance_sums();
    for (u, due) in exact.iter().enumerate() {
        rows.row(u)
            .unwrap()
            .into_iter()
            .zip(due)
            .for_each(|(found, &due)| assert_close(found, due));
        assert_close(sums[u], due.iter().sum());
    }
    assert_close(factor.kirchhoff_index(), exact.concat().iter().sum::<f64>() / 2.0);

    // Kemeny's constant is Σ dᵤ·dᵥ·R(u, v) over ordered pairs, over twice the sum of the degrees.
    let ends =
        graph.edges().flat_map(|edge| [(edge.source, edge.weight), (edge.target, edge.weight)]);
    let ends = Vec::from_iter(ends);
    let volume = ends.iter().map(|end| end.1).sum::<f64>();
    let mut due = 0.0;
    for &(u, first) in &ends {
        for &(v, second) in &ends {
            due += first * exact[u][v] * (second / volume) / 2.0;
        }
    }
    assert_close(kemeny_constant(graph).unwrap(), due);
}

#[test]
fn whole_graph_answers_agree_with_all_pairs_on_larger_and_on_disconnected_graphs() {
    for name in ["grid:17x19,weights=log-uniform:100", "gnp:250,p=0.04,weights=heavy-tailed"] {
        let graph = generate(name);
        let factor = Factor::new(&graph).unwrap();
        let pairs = factor.all_resistances().unwrap();
        let exact = Vec::from_iter(pairs.rows().into_iter().map(|row| row.to_vec()));
        assert_whole_graph_answers(&graph, &factor, &exact);
    }
    let apart = Graph::from_edges(4, [(0, 1, 2.0), (2, 3, 1.0)]).unwrap();
    let factor = Factor::new(&apart).unwrap();
    let far = f64::INFINITY;
    assert_eq!(factor.resistance_rows().unwrap().row(1).unwrap()[1..], [0.0, far, far]);
    assert_eq!([factor.kirchhoff_index(), kemeny_constant(&apart).unwrap()], [far; 2]);
}

#[test]
fn resistances_match_rational_arithmetic_at_any_weight_range() {
    for seed in 0..3 {
        for family in ["grid:3x4", "complete:7", "lollipop:5,path=4", "wheel:8"] {
            assert_exact(&generate(&format!("{family},weights=log-uniform:100,seed={seed}")));
        }
    }
    let beside_a_weak_link = [(0, 1, 1.0), (1, 2, 3.0), (0, 2, 7.0), (2, 3, 1e-60), (3, 4, 1.0)];
    assert_exact(&Graph::from_edges(5, beside_a_weak_link).unwrap());
    assert_exact(&generate("barbell:6,bridge=1e-200"));
}

#[test]
fn probabilities_match_enumeration() {
    for case in mild_graphs().into_iter().chain(harsh_graphs()) {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        let law = case.law();
        let found = Factor::new(&graph).unwrap().edge_probabilities();
        for (id, found) in found.into_iter().enumerate() {
            assert_relative_eq!(found, law.marginal(id), epsilon = 0.0, max_relative = 1e-10);
        }
    }
}

#[test]
fn closed_forms_hold() {
    let cycle = Factor::new(&generate("cycle:1000")).unwrap();
    assert_relative_eq!(cycle.resistance(0, 300).unwrap(), 210.0, max_relative = 1e-12);
    assert_relative_eq!(cycle.ln_tree_count(), 1000f64.ln(), max_relative = 1e-10);
    let complete = Factor::new(&generate("complete:450")).unwrap();
    assert_relative_eq!(complete.ln_tree_count(), 448.0 * 450f64.ln(), max_relative = 1e-13);
    assert!(complete.edge_probabilities().iter().all(|p| (p * 225.0 - 1.0).abs() < 1e-12));
    let series_and_parallel =
        Graph::from_edges(3, [(0, 1, 2.0), (1, 0, 3.0), (1, 2, 4.0)]).unwrap();
    let found = Factor::new(&series_and_parallel).unwrap().resistance(0, 2).unwrap();
    assert_relative_eq!(found, 0.2 + 0.25, max_relative = 1e-14);
}

#[test]
fn the_blocked_recurrence_agrees_with_the_flow_and_with_any_threads() {
    for name in ["grid:60x60,weights=log-uniform:60", "gnp:900,p=0.02,weights=heavy-tailed"] {
        let graph = generate(name);
        let factor = Factor::new(&graph).unwrap();
        let scores = factor.edge_scores();
        for (edge, score) in graph.edges().zip(&scores).step_by(53) {
            let found = factor.resistance(edge.source, edge.target).unwrap();
            assert_relative_eq!(found, score.resistance, epsilon = 0.0, max_relative = 1e-11);
        }
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_eq!(alone.install(|| Factor::new(&graph).unwrap().edge_scores()), scores);
    }
}

#[test]
fn exact_counts_have_every_digit() {
    let count = exact_tree_count(&generate("complete:300")).unwrap();
    assert_eq!(count, num_bigint::BigUint::from(300u32).pow(298).to_string());
    assert_eq!(exact_tree_count(&generate("grid:4x4")).unwrap(), "100352");
    // The weight is the first prime that is tried.
    let forest = Graph::from_edges(5, [(0, 1, 268_435_399.0), (2, 3, 2.0), (3, 2, 1.0)]).unwrap();
    assert_eq!(exact_tree_count(&forest).unwrap(), "805306197");
    let fraction = exact_tree_count(&Graph::from_edges(2, [(0, 1, 0.5)]).unwrap());
    assert_eq!(fraction, Err(Error::NotInteger { edge: 0, weight: 0.5 }));
}

#[test]
fn impossible_requests_are_refused() {
    let refusal = Plan::new(&generate("complete:300")).memory_limit(1 << 16).factor().unwrap_err();
    assert!(refusal.to_string().contains("sketch"));
    let too_wide = Graph::from_edges(3, [(0, 1, 1e200), (1, 2, 1e-200)]).unwrap();
    assert!(matches!(Factor::new(&too_wide), Err(Error::Range { .. })));
    let factor = Factor::new(&generate("path:3")).unwrap();
    assert_eq!(factor.resistance(0, 3), Err(Error::Vertex { vertex: 3, vertices: 3 }));
    assert!(factor.solve(ndarray::aview1(&[1.0])).is_err());
    assert!(Factor::new(&Graph::from_edges(0, []).unwrap()).unwrap().edge_scores().is_empty());
}

proptest! {
    #![proptest_config(law_check::seeded(300))]

    #[test]
    fn fosters_sum_holds_in_each_component(
        edges in prop::collection::vec((0..40usize, 0..40usize, -50.0..50.0), 0..150),
    ) {
        let graph = Graph::from_edges(40, edges.iter().map(|&(u, v, x)| (u, v, 10f64.powf(x)))).unwrap();
        let factor = Factor::new(&graph).unwrap();
        let components = graph.components();
        let sum: f64 = factor.edge_probabilities().iter().sum();
        prop_assert!((sum - (40 - components.count()) as f64).abs() < 1e-11);
        for (v, &resistance) in factor.all_resistances().unwrap().row(7).iter().enumerate() {
            prop_assert_eq!(resistance.is_finite(), components.of(7) == components.of(v));
            let flow = factor.resistance(7, v).unwrap();
            assert_relative_eq!(flow, resistance, epsilon = 0.0, max_relative = 1e-11);
        }
    }

    #[test]
    fn a_solve_recovers_the_drops(
        edges in prop::collection::vec((0..30usize, 0..30usize, 0.1..9.0), 0..80),
        potentials in prop::collection::vec(-1.0..1.0f64, 30),
    ) {
        let graph = Graph::from_edges(30, edges).unwrap();
        let mut currents = Array1::zeros(30);
        for edge in graph.edges() {
            let flow = edge.weight * (potentials[edge.source] - potentials[edge.target]);
            currents[edge.source] += flow;
            currents[edge.target] -= flow;
        }
        let exact = Factor::new(&graph).unwrap().solve(currents.view()).unwrap();
        let iterative = laplacian_sparsify::Solver::new(&graph, 1).solve(currents.view(), 1e-12).unwrap();
        for found in [exact, iterative] {
            let error = |vertex: usize| found[vertex] - potentials[vertex];
            prop_assert!(graph.edges().all(|e| (error(e.source) - error(e.target)).abs() < 1e-9));
            prop_assert!(found.sum().abs() < 1e-9);
        }
    }
}

#[test]
fn a_large_expander_is_refused_by_a_minor_and_a_grid_is_not() {
    let graph = |name: &str| name.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    // The whole graph would need over 10¹² operations.
    let refusal = Plan::within(&graph("gnp:50000,p=0.0002"), 1_000_000_000).unwrap_err();
    assert!(matches!(refusal, Error::Operations { needed, .. } if needed < 1e11), "{refusal}");
    assert!(Plan::within(&graph("grid:200x200"), 1_000_000_000).is_ok());
}

#[test]
fn a_few_pairs_are_solved_for_to_ten_digits() {
    let pairs = [(0, 1), (7, 900), (5, 5)];
    for family in [
        "gnp:1000,p=0.05",
        "gnp:1000,p=0.05,weights=log-uniform:8",
        "gnp:1000,p=0.05,weights=log-uniform:200",
        "barbell:460,bridge=1e-20",
        "grid:110",
    ] {
        let graph = family.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
        let exact = Factor::new(&graph).unwrap().resistances(&pairs).unwrap();
        for (found, exact) in
            laplacian_sparsify::resistances(&graph, &pairs).unwrap().into_iter().zip(exact)
        {
            assert!((found - exact).abs() <= 1e-10 * exact, "{family}: {found} for {exact}");
        }
    }
}
