//! The proved walk when its estimator or its certificates let it down.

use bcc_model::{Board, Network};
use laplacian_sparsify::draws::{Approximation, Drawer};
use law_check::mild_graphs;
use ust_graph::{Graph, Seed};

use super::{Batched, Pace};
use crate::Tree;
use crate::options::Options;

struct Setting<'g> {
    network: Network<'g, Graph>,
    board: Board,
    walk: Batched,
}

impl<'g> Setting<'g> {
    /// A walk whose sparsifier is the heaviest tree alone, with these factors on its weights.
    fn misled(graph: &'g Graph, factors: &[f64]) -> Self {
        let mut network = Network::new(graph);
        let mut board = Board::open(&mut network, 1).unwrap();
        let start = board.maximum_forest(&mut network).unwrap();
        let links = Vec::from_iter(start.iter().copied().zip(factors.iter().copied().cycle()));
        let sparsifier = Approximation::new(graph.vertex_count(), &start, &links).unwrap();
        let options = Options { epsilon: 1e-3, ..Options::default() };
        let drawer = Drawer::new(&mut network, &board, &sparsifier, 1e-7).unwrap();
        let walk = Batched::with_drawer(&network, start, drawer, &options).unwrap();
        Self { network, board, walk }
    }

    /// A tree, its walk, and whether the graph was gathered for it.
    fn sample(&mut self, seed: u64) -> (Tree, Pace, bool) {
        let mut gathered = None;
        let walked =
            self.walk.sample(&mut self.network, &self.board, Seed::new(seed), &mut gathered);
        let (tree, pace) = walked.unwrap();
        (tree, pace, gathered.is_some())
    }
}

#[test]
fn a_useless_estimator_costs_rounds_and_not_accuracy() {
    let case = &mild_graphs()[1];
    let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
    for (factors, least_rate) in [(&[1e4][..], 1e4), (&[1e-3], 24.0), (&[300.0, 0.01], 100.0)] {
        let mut setting = Setting::misled(&graph, factors);
        let sample = |seed| {
            let (tree, pace, _) = setting.sample(seed);
            assert!(tree.is_proved() && pace.rate >= least_rate, "{factors:?}: {pace:?}");
            tree.into_ids()
        };
        case.law().assert_fits("a useless estimator", (0..4000).map(sample));
    }
}

#[test]
fn a_useless_estimator_ends_on_a_sketched_graph_too() {
    let graph = "gnp:300,p=0.1".parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    let (tree, pace, _) = Setting::misled(&graph, &[1e5, 1e3]).sample(1);
    assert!(tree.is_proved() && tree.ids().len() == 299 && pace.rate > 24.0, "{pace:?}");
}

#[test]
fn an_estimator_past_every_rate_ends_by_gathering() {
    let case = &mild_graphs()[1];
    let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
    let mut setting = Setting::misled(&graph, &[1e30]);
    let sample = |seed| {
        let (tree, _, has_gathered) = setting.sample(seed);
        assert!(tree.is_proved() && has_gathered);
        tree.into_ids()
    };
    case.law().assert_fits("no draws at all", (0..2000).map(sample));
}

#[test]
fn a_missing_certificate_counts_as_the_worst_step() {
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0), (0, 2, 3.0)]).unwrap();
    let mut setting = Setting::misled(&graph, &[1.0]);
    // With κ = 0.1, b must fall from 1 to ε/2k = 2.5·10⁻⁴.
    setting.walk.certify = |_, _, _, _, _| Some(1.0 / 19.0);
    assert_eq!(setting.sample(1).1.steps, 4);
    // A κ of 2 in the second place leaves b at 2·10⁻³ after four steps. Crediting it would not.
    setting.walk.certify = |_, _, step, _, _| (step != 1).then_some(1.0 / 19.0);
    let (tree, pace, has_gathered) = setting.sample(1);
    assert!(tree.is_proved() && pace.steps == 5 && !has_gathered, "{pace:?}");
}

#[test]
fn a_run_whose_certificates_all_fail_gathers_and_fits() {
    for case in &mild_graphs()[1..3] {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        let mut setting = Setting::misled(&graph, &[1.0]);
        setting.walk.certify = |_, _, _, _, _| None;
        let sample = |seed| {
            let (tree, pace, has_gathered) = setting.sample(seed);
            assert!(tree.is_proved() && has_gathered && pace.steps > 1);
            tree.into_ids()
        };
        case.law().assert_fits(case.name, (0..4000).map(sample));
        assert!(setting.network.ledger().stages().iter().any(|stage| stage.name == "gather-all"));
    }
}
