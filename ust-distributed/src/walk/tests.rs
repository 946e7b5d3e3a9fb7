//! The proved walk when its estimator or its certificates let it down.

use bcc_model::{Board, Network};
use laplacian_sparsify::{Approximation, Drawer};
use law_check::mild_graphs;
use ust_graph::{Graph, Seed};

use super::{Batched, Length, proof};

/// A walk whose sparsifier is the heaviest tree alone, with these factors on its weights.
fn misled<'g>(graph: &'g Graph, factors: &[f64]) -> (Network<'g, Graph>, Board, Batched) {
    let mut network = Network::new(graph);
    let mut board = Board::open(&mut network, 1).unwrap();
    let start = board.maximum_forest(&mut network).unwrap();
    let links = Vec::from_iter(start.iter().copied().zip(factors.iter().copied().cycle()));
    let sparsifier = Approximation::new(graph.vertex_count(), &start, &links).unwrap();
    let drawer = Drawer::new(&mut network, &board, &sparsifier, 1e-4).unwrap();
    (
        network,
        board,
        Batched { start, drawer, length: Length::Proved, epsilon: 1e-3, memory_limit: None },
    )
}

#[test]
fn a_useless_estimator_costs_rounds_and_not_accuracy() {
    let case = &mild_graphs()[1];
    let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
    for (factors, least_rate) in [(&[1e4][..], 1e4), (&[1e-3], 24.0), (&[300.0, 0.01], 100.0)] {
        let (mut network, board, walk) = misled(&graph, factors);
        let sample = |index| {
            let (tree, pace) = walk.sample(&mut network, &board, Seed::new(index)).unwrap();
            assert!(tree.is_proved() && pace.rate >= least_rate, "{factors:?}: {pace:?}");
            tree.into_ids()
        };
        case.law().assert_fits("a useless estimator", (0..4000).map(sample));
    }
}

#[test]
fn a_useless_estimator_ends_on_a_sketched_graph_too() {
    let graph = "gnp:300,p=0.1".parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    let (mut network, board, walk) = misled(&graph, &[1e5, 1e3]);
    let (tree, pace) = walk.sample(&mut network, &board, Seed::new(1)).unwrap();
    assert!(tree.is_proved() && tree.ids().len() == 299 && pace.rate > 24.0, "{pace:?}");
}

#[test]
fn one_missing_certificate_leaves_the_walk_whole_and_unproved() {
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0), (0, 2, 3.0)]).unwrap();
    let (mut network, _, walk) = misled(&graph, &[1.0]);
    for missing in [0, 1, usize::MAX] {
        let certify = |_: &_, step: usize, _, _| (step != missing).then_some(0.05);
        let plan =
            proof::draw_steps_with(&mut network, &walk.drawer, 2, 1e-3, Seed::new(1), certify);
        let plan = plan.unwrap();
        assert_eq!(plan.proved, missing == usize::MAX);
        assert!(plan.rule.into_steps().map(|step| step.step).eq((0..4).rev()));
    }
}
