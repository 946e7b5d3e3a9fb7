//! What is claimed to be exact or proved, against rational arithmetic on awkward graphs.

use laplacian_sparsify::{
    Factor, Graph, ResistanceBounds, Sketcher, Sparsifier, exact_tree_count, kemeny_constant,
    resistances,
};
use law_check::{Awkward, awkward_graphs, exact_resistances, seeded};
use proptest::prelude::*;

fn graph(awkward: &Awkward) -> Graph {
    Graph::from_edges(awkward.vertices, awkward.edges.clone()).unwrap()
}

#[track_caller]
fn assert_within(error: f64, found: f64, due: f64) {
    assert!((found / due - 1.0).abs() <= error, "{found:e} for {due:e}");
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_factor_is_exact(awkward in awkward_graphs(20_000, 200)) {
        let graph = graph(&awkward);
        let factor = Factor::new(&graph).unwrap();
        let rows = factor.resistance_rows().unwrap();
        let (pairs, due): (Vec<_>, Vec<_>) = awkward.resistances().into_iter().unzip();
        let quickest = resistances(&graph, &pairs).unwrap();
        for (place, &(u, v)) in pairs.iter().enumerate() {
            for found in [factor.resistance(u, v).unwrap(), rows.row(u).unwrap()[v], quickest[place]] {
                assert_within(1e-9, found, due[place]);
            }
        }
        for (found, due) in factor.edge_probabilities().into_iter().zip(awkward.probabilities()) {
            assert_within(1e-9, found, due);
        }
        prop_assert!((factor.ln_tree_count() - awkward.ln_count()).abs() < 1e-9 * awkward.vertices as f64);
    }

    #[test]
    fn sums_of_resistances_are_exact(awkward in awkward_graphs(2, 60)) {
        let graph = graph(&awkward);
        let table = exact_resistances(awkward.vertices, &awkward.edges);
        for (found, row) in Factor::new(&graph).unwrap().resistance_sums().into_iter().zip(&table) {
            assert_within(1e-10, found, row.iter().sum());
        }
        let mut degrees = vec![0.0; awkward.vertices];
        for &(u, v, weight) in &awkward.edges {
            degrees[u] += weight;
            degrees[v] += weight;
        }
        let from = |u: usize| degrees[u] * table[u].iter().zip(&degrees).map(|(r, d)| r * d).sum::<f64>();
        let due = (0..awkward.vertices).map(from).sum::<f64>() / (2.0 * degrees.iter().sum::<f64>());
        assert_within(1e-10, kemeny_constant(&graph).unwrap(), due);
    }

    /// A cycle of bundles has the sum, over its bundles, of the product of the others.
    #[test]
    fn an_exact_count_has_every_digit(bundles in prop::collection::vec((1..1u64 << 53, 1..3000usize), 3..40)) {
        let size = bundles.len();
        let edges = bundles.iter().enumerate();
        let edges = edges.flat_map(|(v, &(weight, width))| vec![(v, (v + 1) % size, weight as f64); width]);
        let totals = Vec::from_iter(bundles.iter().map(|&(weight, width)| num_bigint::BigUint::from(weight) * width));
        let product: num_bigint::BigUint = totals.iter().product();
        let due: num_bigint::BigUint = totals.iter().map(|total| &product / total).sum();
        prop_assert_eq!(exact_tree_count(&Graph::from_edges(size, edges).unwrap()).unwrap(), due.to_string());
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn sketches_keep_their_epsilon(awkward in awkward_graphs(2500, 60)) {
        let graph = graph(&awkward);
        let sketcher = Sketcher::new(0.3).seed(1);
        let (pairs, due): (Vec<_>, Vec<_>) = awkward.resistances().into_iter().unzip();
        let streamed = sketcher.resistances(&graph, &pairs).unwrap();
        let stored = sketcher.failure_probability(1e-5).sketch(&graph).unwrap();
        for (place, &(u, v)) in pairs.iter().enumerate() {
            assert_within(0.3, streamed[place], due[place]);
            assert_within(0.3, stored.resistance(u, v).unwrap(), due[place]);
        }
        for (score, due) in sketcher.edge_scores(&graph).unwrap().iter().zip(awkward.probabilities()) {
            assert_within(0.3, score.probability, due);
        }
    }

    #[test]
    fn bounds_and_their_certificates_hold(awkward in awkward_graphs(2500, 60), factors in prop::array::uniform5(0.1..10.0)) {
        let graph = graph(&awkward);
        let bounds = ResistanceBounds::new(&graph, 1e-6, 1).unwrap();
        // Whole runs of edges change together, and each edge by itself too.
        let factor_of = |id: usize| factors[id * 3 / graph.id_bound()] * factors[3 + id % 2];
        let draws = graph.reweighted(|edge| edge.weight * factor_of(edge.id)).unwrap();
        let g = bounds.certify(&draws, 1e-6, 2).unwrap();
        let of_draws = Factor::new(&draws).unwrap();
        prop_assert!(g < 200.0);
        for ((u, v), due) in awkward.resistances() {
            let bound = bounds.bound(u, v).unwrap();
            prop_assert!(due <= bound && of_draws.resistance(u, v).unwrap() <= g * bound, "{u} {v}");
        }
    }

    #[test]
    fn a_sparsifier_lies_within_its_certificate(awkward in awkward_graphs(2500, 60)) {
        let graph = graph(&awkward);
        let by_budget = Sparsifier::with_edges(&graph, 3 * awkward.vertices + 20, 1).unwrap();
        for sparsifier in [Sparsifier::new(&graph, 0.3, 1).unwrap(), by_budget] {
            let certificate = sparsifier.certificate();
            let factor = Factor::new(sparsifier.graph()).unwrap();
            for ((u, v), due) in awkward.resistances() {
                let ratio = due / factor.resistance(u, v).unwrap();
                prop_assert!(certificate.lower <= ratio + 1e-9 && ratio <= certificate.upper + 1e-9, "{ratio} {certificate:?}");
            }
        }
    }
}

#[test]
fn many_edges_far_from_a_band_add_up() {
    let path = |length: usize, weight: f64| (0..length).map(move |v| (v, v + 1, weight));
    let mut light = Vec::from_iter(path(2000, 1.0).chain([(0, 2001, 1e8), (0, 2002, 1e-16)]));
    light.extend([(0, 2000, 9e-8); 10_000]);
    let mut heavy = Vec::from_iter(path(5000, 1e7).chain([(0, 5002, 1e15), (0, 5003, 1e-9)]));
    heavy.extend([(5000, 5001, 1.0); 5000]);
    for (vertices, edges, far_end, due) in
        [(2003, light, 2000, 1.0 / 14e-4), (5004, heavy, 5001, 7e-4)]
    {
        let graph = Graph::from_edges(vertices, edges).unwrap();
        assert_within(
            0.2,
            Sketcher::new(0.2).resistances(&graph, &[(0, far_end)]).unwrap()[0],
            due,
        );
    }
}
