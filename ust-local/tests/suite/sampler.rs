//! Validity, errors and reproducibility.

use law_check::forest_of;
use proptest::prelude::*;
use ust_graph::Generator;
use ust_local::{Constraints, Error, Graph, Method, Tree, TreeSampler};

fn generated(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

fn assert_spans(graph: &Graph, tree: &Tree<'_>) {
    let size = graph.vertex_count() - graph.components().count();
    let copy = Graph::from_edges(
        graph.vertex_count(),
        tree.edges().map(|e| (e.source, e.target, e.weight)),
    )
    .unwrap();
    assert_eq!((tree.ids().len(), copy.edge_count()), (size, size));
    assert_eq!(copy.components().count(), graph.components().count());
}

fn refusal(graph: &Graph, constraints: Constraints) -> Error {
    TreeSampler::builder(graph).constraints(constraints).build().unwrap_err()
}

proptest! {
    #![proptest_config(law_check::seeded(400))]

    #[test]
    fn every_method_returns_a_spanning_forest(
        edges in prop::collection::vec((0..14usize, 0..14usize, -1..4i32), 0..26),
        base in prop::sample::select(vec![1.0, 1.5, 1e60]),
    ) {
        let weight = |power| if power < 0 { 0.0 } else { f64::powi(base, power) };
        let edges = Vec::from_iter(edges.into_iter().map(|(u, v, power)| (u, v, weight(power))));
        let graph = Graph::from_edges(14, edges.clone()).unwrap();
        let walks = if base < 2.0 { &[Method::Wilson, Method::AldousBroder][..] } else { &[] };
        for &method in [Method::Auto, Method::Elimination, Method::LinkCut].iter().chain(walks) {
            let options = TreeSampler::builder(&graph).method(method).constraints(Constraints::new().per_component());
            let tree = options.build().unwrap().sample_seeded(1, 0);
            assert_spans(&graph, &tree);
            prop_assert_eq!(forest_of(14, &edges, tree.ids()), tree.ids());
        }
    }
}

#[test]
fn deep_graphs_need_no_deep_stack() {
    for name in ["path:200000", "cycle:200000,weights=integer"] {
        let graph = generated(name);
        for method in [Method::Auto, Method::AldousBroder, Method::Elimination, Method::LinkCut] {
            let tree =
                TreeSampler::builder(&graph).method(method).build().unwrap().sample_seeded(1, 0);
            assert_spans(&graph, &tree);
            assert_eq!(tree.parents(&[5]).unwrap().iter().flatten().count(), 199_999);
        }
    }
}

#[test]
fn a_graph_too_large_for_narrow_tables_is_spanned() {
    let graph = generated("gnp:70000,p=0.0002");
    let sampler = TreeSampler::builder(&graph)
        .constraints(Constraints::new().per_component())
        .build()
        .unwrap();
    let tree = sampler.sample_seeded(1, 0);
    assert_eq!(tree.method(), Method::Wilson);
    assert_spans(&graph, &tree);
}

#[test]
fn a_light_bridge_stops_the_walks_but_not_auto() {
    let graph = generated("barbell:50,bridge=1");
    let graph = graph
        .reweighted(|edge| if (edge.source < 50) == (edge.target < 50) { 1.0 } else { 1e-12 })
        .unwrap();
    let tree = TreeSampler::new(&graph).unwrap().sample_seeded(1, 0);
    assert_spans(&graph, &tree);
    assert_eq!((tree.method(), tree.is_exact()), (Method::Elimination, true));
    for method in [Method::Wilson, Method::AldousBroder] {
        let error =
            TreeSampler::builder(&graph).method(method).walk_budget(100_000).build().unwrap_err();
        assert_eq!(error, Error::TooSlow { method, steps: 100_000 });
    }
}

#[test]
fn neither_the_threads_nor_the_unit_of_weight_change_a_tree() {
    let graph = generated("gnp:60,p=0.1,weights=integer,seed=3");
    let draw = |scale: f64, threads, method| {
        let graph = graph.reweighted(|edge| (edge.weight % 4.0 + 1.0) * scale).unwrap();
        let options = TreeSampler::builder(&graph)
            .method(method)
            .constraints(Constraints::new().per_component());
        let sampler = options.build().unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        Vec::from_iter(
            pool.install(|| sampler.sample_batch(9, 0..20)).into_iter().map(Tree::into_ids),
        )
    };
    for method in [Method::Auto, Method::Elimination, Method::LinkCut] {
        let trees = draw(1.0, 1, method);
        assert_ne!(trees[0], trees[1]);
        assert_eq!(draw(1e200, 2, method), trees);
        assert_eq!(draw(1e-200, 2, method), trees);
    }
}

#[test]
fn a_tree_hangs_from_any_root_and_copies_to_petgraph() {
    let graph = Graph::from_edges(5, [(0, 1, 2.0), (2, 1, 3.0), (3, 4, 1.0)]).unwrap();
    let sampler = TreeSampler::builder(&graph)
        .constraints(Constraints::new().per_component())
        .build()
        .unwrap();
    let tree = sampler.sample_seeded(0, 0);
    assert_eq!(tree.parents(&[2]).unwrap(), [Some(1), Some(2), None, None, Some(3)]);
    assert_eq!(tree.parents(&[5]), Err(Error::Vertex { vertex: 5, vertices: 5 }));
    assert_eq!(Vec::from_iter(tree.to_petgraph().edge_weights().copied()), [2.0, 3.0, 1.0]);
}

#[test]
fn one_vertex_has_the_empty_tree_and_none_has_no_tree() {
    let single = Graph::from_edges(1, [(0, 0, 1.0)]).unwrap();
    for method in
        [Method::Auto, Method::Wilson, Method::AldousBroder, Method::Elimination, Method::LinkCut]
    {
        let sampler = TreeSampler::builder(&single).method(method).build().unwrap();
        assert!(sampler.sample_seeded(0, 0).ids().is_empty());
    }
    assert_eq!(refusal(&Graph::from_edges(0, []).unwrap(), Constraints::new()), Error::Empty);
}

#[test]
fn impossible_requests_name_their_cause() {
    let edges = [
        (0, 1, 1.0),
        (1, 2, 1.0),
        (2, 3, 1.0),
        (3, 1, 1.0),
        (3, 4, 1.0),
        (4, 0, 1.0),
        (2, 2, 1.0),
        (0, 2, 0.0),
    ];
    let graph = Graph::from_edges(5, edges).unwrap();
    let new = Constraints::new;
    assert_eq!(
        refusal(&graph, new().include([0, 1, 2, 3])),
        Error::ForcedCycle { edges: vec![1, 2, 3] }
    );
    assert_eq!(
        refusal(&graph, new().roots([0, 2]).include([0, 1, 4])),
        Error::ForcedCycle { edges: vec![0, 1] }
    );
    assert_eq!(refusal(&graph, new().exclude([0, 3, 5])), Error::ExcludedCut { edges: vec![0, 5] });
    for (edge, constraints) in [
        (6, new().include([6])),
        (7, new().include([7])),
        (8, new().exclude([8])),
        (1, new().include([1]).exclude([1])),
    ] {
        assert!(
            matches!(refusal(&graph, constraints), Error::Edge { edge: named, .. } if named == edge)
        );
    }
    let split = Graph::from_edges(5, [(0, 1, 1.0), (2, 3, 1.0), (3, 4, 1.0)]).unwrap();
    assert_eq!(refusal(&split, new().roots([3])), Error::Rootless { vertex: 0 });
    assert!(refusal(&split, new()).to_string().contains("2 components"));
    for epsilon in [0.0, 1.0, f64::NAN] {
        assert!(matches!(
            TreeSampler::builder(&graph).epsilon(epsilon).build(),
            Err(Error::Parameter { .. })
        ));
    }
}

#[test]
fn threads_that_all_fall_back_share_one_factor() {
    let graph = generated("barbell:100,bridge=1e-30");
    let sampler = TreeSampler::builder(&graph).walk_budget(10).build().unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    assert!(
        pool.install(|| sampler.sample_batch(1, 0..200))
            .iter()
            .all(|tree| tree.method() == Method::Elimination)
    );
}

/// Walks are slow along a strip, with traps or without, and it hardly fills in.
#[test]
fn a_strip_is_eliminated_whatever_was_drawn_before() {
    for weights in ["unit", "log-uniform:30"] {
        let graph = generated(&format!("grid:3x4000,weights={weights}"));
        let trees = TreeSampler::new(&graph).unwrap().sample_batch(1, 0..6);
        assert!(trees.iter().all(|tree| tree.method() == Method::Elimination));
        assert_spans(&graph, &trees[5]);
        assert!(TreeSampler::new(&graph).unwrap().sample_seeded(1, 5) == trees[5]);
    }
}

/// With no elimination to fall back on, only the move past traps can keep these exact.
#[test]
fn heavy_edges_and_wide_weights_stay_with_wilson() {
    let plain = generated("gnp:3000,p=0.004");
    let heavy = plain.reweighted(|edge| if edge.id % 5000 == 9 { 1e9 } else { 1.0 }).unwrap();
    let quarters = plain
        .reweighted(|edge| {
            1e-6f64.powi(
                ((edge.source ^ edge.target) % 4)
                    .checked_ilog2()
                    .map_or(0, |level| level as i32 + 1),
            )
        })
        .unwrap();
    for graph in [heavy, quarters, generated("gnp:3000,p=0.004,weights=log-uniform:16")] {
        let options = TreeSampler::builder(&graph).constraints(Constraints::new().per_component());
        let sampler = options.elimination_budget(0).build().unwrap();
        let trees = sampler.sample_batch(1, 0..300);
        assert!(trees.iter().all(|tree| tree.method() == Method::Wilson));
        assert_spans(&graph, &trees[0]);
        assert!(sampler.clone().sample_seeded(1, 7) == trees[7] && trees[0] != trees[1]);

        let mut counts = vec![0.0; graph.id_bound()];
        trees.iter().flat_map(Tree::ids).for_each(|&id| counts[id] += 1.0);
        let exact = laplacian_sparsify::Factor::new(&graph).unwrap().edge_probabilities();
        let doubtful = counts.iter().zip(exact).filter(|(_, p)| (0.05..0.95).contains(p));
        let squares = Vec::from_iter(
            doubtful.map(|(count, p)| (count - 300.0 * p).powi(2) / (300.0 * p * (1.0 - p))),
        );
        let mean = squares.iter().sum::<f64>() / squares.len() as f64;
        assert!(squares.len() > 1000 && mean < 1.2, "{mean} over {} edges", squares.len());
    }
}

#[test]
fn auto_says_why_it_did_not_eliminate() {
    let graph = generated("barbell:9,bridge=1e-30");
    let sampler = TreeSampler::builder(&graph).memory_limit(100).build().unwrap();
    assert_eq!(sampler.sample_seeded(1, 0).method(), Method::LinkCut);
    assert!(sampler.elimination_refusal().unwrap().to_string().contains("memory"));
}
