//! The samplers that build no tables, against enumeration and exact marginals.

use law_check::mild_graphs;
use ust_graph::{ComputedGraph, Edge, Generator, Incidence, Seed};
use ust_local::{Error, Graph, Method, RowSampler, TreeSampler};

fn ids(edges: Vec<Edge>) -> Vec<usize> {
    edges.iter().map(|edge| edge.id).collect()
}

/// Pearson's statistic over the edges may be a little below its freedom, but not far above.
fn assert_marginals(graph: &Graph, trees: impl ExactSizeIterator<Item = Vec<usize>>) {
    let (total, mut counts) = (trees.len() as f64, vec![0.0; graph.id_bound()]);
    trees.flatten().for_each(|id| counts[id] += 1.0);
    let scores = laplacian_sparsify::Factor::new(graph).unwrap().edge_scores();
    let common = Vec::from_iter(scores.iter().filter(|score| total * score.probability > 3.0));
    let mut pearson = 0.0;
    for score in &common {
        let due = total * score.probability;
        pearson += (counts[score.id] - due).powi(2) / (due * (1.0 - score.probability));
    }
    let freedom = common.len() as f64;
    assert!(
        freedom > 500.0 && pearson < freedom + 5.0 * (2.4 * freedom).sqrt(),
        "{pearson} for {freedom}"
    );
}

#[test]
fn rows_fit_the_law_at_any_scale() {
    for case in mild_graphs() {
        for unit in [1.0, 1e306, 1e-306] {
            let edges = case.edges.iter().map(|&(u, v, weight)| (u, v, weight * unit));
            let graph = Graph::from_edges(case.vertices, edges).unwrap();
            let mut sampler = RowSampler::new(&graph, 1).unwrap();
            case.law().assert_fits(case.name, (0..10_000).map(|_| ids(sampler.sample().unwrap())));
        }
    }
}

#[test]
fn rows_that_give_up_add_no_bias() {
    const TRIES: usize = 30_000;
    let mut gave_up_often = 0;
    for case in mild_graphs() {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        let mut sampler = RowSampler::new(&graph, 2).unwrap().walk_budget(case.vertices as u64);
        let trees = Vec::from_iter((0..TRIES).filter_map(|_| sampler.sample().ok().map(ids)));
        gave_up_often += usize::from(trees.len() < TRIES * 9 / 10);
        case.law().assert_fits(case.name, trees);
    }
    assert!(gave_up_often >= 2, "the budget bit on only {gave_up_often} graphs");
}

#[test]
fn rows_give_up_at_a_thin_cut() {
    let graph = Graph::from_edges(4, [(0, 1, 2.0), (1, 2, 1e-12), (2, 3, 1.0)]).unwrap();
    let outcome = RowSampler::new(&graph, 2).unwrap().sample();
    assert!(matches!(outcome, Err(Error::TooSlow { .. })));
}

#[test]
fn rows_of_a_computed_graph_match_its_marginals_on_any_threads() {
    let graph = ComputedGraph::new(150, |u, v| 1.0 / ((v - u) * (1 + u % 3)) as f64);
    let draw = |threads, count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let mut sampler = RowSampler::new(&graph, 3).unwrap();
            Vec::from_iter((0..count).map(|_| ids(sampler.sample().unwrap())))
        })
    };
    let trees = draw(1, 2000);
    assert_eq!(trees[..50], draw(3, 50));
    assert!(trees.iter().all(|tree| tree.len() == graph.vertex_count() - 1));
    assert_marginals(&graph.to_graph().unwrap(), trees.into_iter());
}

#[test]
fn one_tree_of_a_dense_graph_matches_its_marginals() {
    let graph = "complete:210,weights=log-uniform:6".parse::<Generator>().unwrap().graph().unwrap();
    let mut rng = Seed::new(4).rng();
    let once = |_| TreeSampler::builder(&graph).sample_once(&mut rng).unwrap().into_ids();
    assert_marginals(&graph, (0..400).map(once));
}

#[test]
fn trees_made_in_step_are_those_made_alone() {
    for family in ["gnp:140000,p=0.0001", "gnp:140000,p=0.0001,weights=integer"] {
        let graph = family.parse::<Generator>().unwrap().graph().unwrap();
        let components = ust_local::Constraints::new().per_component();
        let sampler = TreeSampler::builder(&graph).constraints(components).build().unwrap();
        let mut trees = sampler.sample_batch(9, 0..2);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| sampler.sample_batch_into(5, 3..6, &mut trees));
        assert!(trees.iter().all(|tree| tree.method() == Method::Wilson));
        assert!(trees.into_iter().eq((3..6).map(|index| sampler.sample_seeded(5, index))));
    }
}
