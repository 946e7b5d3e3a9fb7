//! Fitted weights against enumerated marginals.

use approx::assert_relative_eq;
use laplacian_sparsify::{Error, Factor, Fit, Graph};
use law_check::{Triple, harsh_graphs, mild_graphs, tree_law};
use ust_graph::{Generator, Seed};

const TOLERANCE: f64 = 1e-6;

fn assert_enumeration_agrees(vertices: usize, targets: &[Triple]) {
    let graph = Graph::from_edges(vertices, targets.iter().copied()).unwrap();
    let fit = Fit::new(&graph, TOLERANCE).unwrap();
    let mut fitted = targets.to_vec();
    fit.graph().edges().for_each(|edge| fitted[edge.id].2 = edge.weight);
    let law = tree_law(vertices, &fitted);
    for edge in graph.edges() {
        let found = law.marginal(edge.id);
        assert_relative_eq!(found, edge.weight, epsilon = 0.0, max_relative = 1.001 * TOLERANCE);
    }
}

fn assert_factor_agrees(targets: &Graph) {
    let fit = Fit::new(targets, TOLERANCE).unwrap();
    let found = Factor::new(fit.graph()).unwrap().edge_probabilities();
    let errors = targets.edges().map(|edge| (found[edge.id] / edge.weight - 1.0).abs());
    assert!(errors.fold(0.0, f64::max) <= TOLERANCE && fit.error() <= TOLERANCE);
}

fn generate(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

#[test]
fn a_law_is_found_again_from_its_marginals() {
    for mut case in mild_graphs().into_iter().chain(harsh_graphs()) {
        let law = case.law();
        for (id, edge) in case.edges.iter_mut().enumerate() {
            edge.2 = law.marginal(id);
        }
        assert_enumeration_agrees(case.vertices, &case.edges);
    }
    for weights in ["integer", "heavy-tailed", "log-uniform:20", "log-uniform:100"] {
        let graph = generate(&format!("grid:8x8,weights={weights}"));
        let marginals = Factor::new(&graph).unwrap().edge_probabilities();
        assert_factor_agrees(&graph.reweighted(|edge| marginals[edge.id]).unwrap());
    }
}

#[test]
fn the_boundary_of_the_polytope_is_reached() {
    assert_enumeration_agrees(3, &[(0, 1, 1.0), (1, 2, 0.25), (0, 2, 0.75)]);
    let tight_triangle = [(0, 1, 0.7), (1, 2, 0.7), (0, 2, 0.6), (0, 3, 0.5), (1, 3, 0.5)];
    assert_enumeration_agrees(4, &tight_triangle);
    assert_enumeration_agrees(5, &[(0, 1, 1.0), (2, 3, 0.5), (3, 4, 0.5), (2, 4, 1.0)]);
}

/// The mean of a few trees has many nested tight sets.
#[test]
fn a_mean_of_a_few_trees_is_fitted() {
    let grid = generate("grid:9x9");
    for trees in [2, 3, 5] {
        let mut means = vec![0.0; grid.id_bound()];
        for tree in 0..trees {
            let seed = Seed::new(tree);
            let shuffled = grid.reweighted(|edge| 1.0 + seed.index(edge.id as u64).unit());
            for id in shuffled.unwrap().maximum_forest() {
                means[id] += 1.0 / trees as f64;
            }
        }
        assert_factor_agrees(&grid.reweighted(|edge| means[edge.id]).unwrap());
    }
}

/// Newton's method alone takes several times as many steps to pull these tight sets apart.
#[test]
fn tight_sets_are_fitted_apart() {
    let grid = generate("grid:24x24");
    let mut means = vec![0.0; grid.id_bound()];
    for seed in [1, 2].map(Seed::new) {
        let shuffled = grid.reweighted(|edge| 1.0 + seed.index(edge.id as u64).unit());
        shuffled.unwrap().maximum_forest().into_iter().for_each(|id| means[id] += 0.5);
    }
    let targets = grid.reweighted(|edge| means[edge.id]).unwrap();
    assert_factor_agrees(&targets);
    assert!(Fit::new(&targets, TOLERANCE).unwrap().iterations() <= 20);
}

#[test]
fn targets_that_no_law_has_are_refused_with_a_witness() {
    let fit = |n, edges: &[Triple]| Fit::new(&Graph::from_edges(n, edges.to_vec()).unwrap(), 1e-6);
    let error = fit(3, &[(0, 1, 0.5), (1, 2, 0.5), (0, 2, 0.5)]).unwrap_err();
    assert!(matches!(error, Error::TargetSum { sum: 1.5, edges: 2, .. }), "{error}");
    let overfull = [(0, 1, 0.7), (1, 2, 0.7), (0, 2, 0.61), (0, 3, 0.5), (1, 3, 0.49)];
    let error = fit(4, &overfull).unwrap_err();
    assert!(
        matches!(&error, Error::Overfull { vertices, .. } if vertices == &[0, 1, 2]),
        "{error}"
    );
    let error = fit(3, &[(0, 1, 1.2), (1, 2, 0.4), (0, 2, 0.4)]).unwrap_err();
    assert!(matches!(&error, Error::Overfull { vertices, .. } if vertices == &[0, 1]), "{error}");
}
