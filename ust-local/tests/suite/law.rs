//! Every method against exact enumeration.

use law_check::{Case, harsh_graphs, mild_graphs, tree_law};
use ust_local::{Builder, Constraints, Graph, Method, Tree, TreeSampler};

const METHODS: [Method; 5] =
    [Method::Auto, Method::Wilson, Method::AldousBroder, Method::Elimination, Method::LinkCut];

fn graph(case: &Case) -> Graph {
    Graph::from_edges(case.vertices, case.edges.clone()).unwrap()
}

fn trees(options: Builder<'_>) -> impl Iterator<Item = Vec<usize>> {
    options.build().unwrap().sample_batch(1, 0..20_000).into_iter().map(Tree::into_ids)
}

/// No vertex has degree below three, so nothing is settled before the walk.
fn prism(weights: [f64; 9]) -> Case {
    let ends = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)];
    Case {
        name: "prism",
        vertices: 6,
        edges: ends.iter().zip(weights).map(|(&(u, v), w)| (u, v, w)).collect(),
    }
}

#[test]
fn every_method_fits_on_mild_graphs() {
    for case in mild_graphs().into_iter().chain([prism([1.0; 9])]) {
        for method in METHODS {
            let name = format!("{method}, {}", case.name);
            case.law()
                .assert_fits(&name, trees(TreeSampler::builder(&graph(&case)).method(method)));
        }
    }
}

#[test]
fn the_methods_that_always_end_fit_on_harsh_graphs() {
    for case in harsh_graphs() {
        for method in [Method::Auto, Method::Elimination, Method::LinkCut] {
            let name = format!("{method}, {}", case.name);
            case.law()
                .assert_fits(&name, trees(TreeSampler::builder(&graph(&case)).method(method)));
        }
    }
}

#[test]
fn auto_fits_when_weights_span_every_float() {
    let case = prism([1e308, 1.5e308, 0.7e308, 1.0, 2.0, 3.0, 1e-320, 2e-320, 4e-320]);
    let graph = graph(&case);
    assert!(!TreeSampler::new(&graph).unwrap().sample_seeded(1, 0).is_exact());
    case.law().assert_fits("all floats", trees(TreeSampler::builder(&graph)));
}

#[test]
fn giving_up_on_half_the_walks_adds_no_bias() {
    let case = prism([1.0, 2.0, 3.0, 1.0, 1.0, 2.0, 0.1, 0.2, 0.6]);
    let graph = graph(&case);
    for (operations, fallback) in [(u64::MAX, Method::Elimination), (0, Method::LinkCut)] {
        let options = TreeSampler::builder(&graph).walk_budget(11).elimination_budget(operations);
        let drawn = options.build().unwrap().sample_batch(2, 0..40_000);
        let by = |method| {
            drawn.iter().filter(move |tree| tree.method() == method).map(|tree| tree.ids().to_vec())
        };
        assert!(
            (14_000..26_000).contains(&by(fallback).count()),
            "{} fell back",
            by(fallback).count()
        );
        case.law().assert_fits("walks that ended", by(Method::Wilson));
        case.law().assert_fits("all", by(Method::Wilson).chain(by(fallback)));
    }
}

#[test]
fn too_few_link_cut_steps_are_rejected() {
    let case = prism([1.0; 9]);
    case.law().assert_rejects(
        "four steps",
        trees(TreeSampler::builder(&graph(&case)).method(Method::LinkCut).steps(4)),
    );
}

#[test]
fn constraints_condition_the_law() {
    let case = prism([1.0, 2.0, 3.0, 1.0, 1.0, 2.0, 0.5, 2.0, 0.6]);
    let law = case.law().given(|tree| tree.contains(&0) && !tree.contains(&7));
    for method in METHODS {
        let constraints = Constraints::new().include([0, 0]).exclude([7]);
        law.assert_fits(
            "conditioned",
            trees(TreeSampler::builder(&graph(&case)).method(method).constraints(constraints)),
        );
    }
}

#[test]
fn a_forest_on_roots_is_a_tree_with_the_roots_merged() {
    let case = prism([1.0, 2.0, 3.0, 1.0, 1.0, 2.0, 0.5, 2.0, 0.6]);
    let merge = |vertex| if vertex == 5 { 0 } else { vertex };
    let law =
        tree_law(5, &Vec::from_iter(case.edges.iter().map(|&(u, v, w)| (merge(u), merge(v), w))));
    for method in METHODS {
        let constraints = Constraints::new().roots([0, 5]);
        law.assert_fits(
            "roots",
            trees(TreeSampler::builder(&graph(&case)).method(method).constraints(constraints)),
        );
    }
}

#[test]
fn components_get_independent_trees() {
    let cycle = [(0, 1, 1.0), (1, 2, 2.0), (2, 0, 3.0)];
    let bundle = [(3, 4, 1.0), (3, 4, 2.0), (4, 3, 4.0), (4, 5, 1.0)];
    let other = [(7, 8, 1.0), (7, 8, 1.0), (7, 8, 2.0)];
    let edges = [&cycle[..], &bundle, &other].concat();
    let graph = Graph::from_edges(9, edges.clone()).unwrap();
    for method in METHODS {
        let options = TreeSampler::builder(&graph)
            .method(method)
            .constraints(Constraints::new().per_component());
        tree_law(9, &edges).assert_fits("components", trees(options));
    }
}

/// A large graph is walked a block of vertices at a time. Here each copy of the prism lies across
/// several blocks, and is a sample of its own.
#[test]
fn walks_that_cross_blocks_of_vertices_fit() {
    const COPIES: usize = 20_000;
    for case in [prism([1.0; 9]), prism([1.0, 2.0, 3.0, 1.0, 5.0, 2.0, 1.0, 4.0, 2.0])] {
        let copy = |number| {
            case.edges.iter().map(move |&(u, v, w)| (u * COPIES + number, v * COPIES + number, w))
        };
        let graph = Graph::from_edges(6 * COPIES, (0..COPIES).flat_map(copy)).unwrap();
        let options = TreeSampler::builder(&graph)
            .method(Method::Wilson)
            .constraints(Constraints::new().per_component());
        let forest = options.build().unwrap().sample_seeded(1, 0).into_ids();
        let trees = forest.chunks(5).map(|ids| Vec::from_iter(ids.iter().map(|id| id % 9)));
        tree_law(6, &case.edges).assert_fits("copies", trees);
    }
}

/// Beyond enumeration, each edge's frequency must match its exact probability.
#[test]
fn frequencies_match_the_marginals_of_larger_graphs() {
    for name in [
        "grid:7x7,weights=log-uniform:12",
        "gnp:40,p=0.2,weights=integer",
        "lollipop:12,path=9",
        "barbell:6,bridge=7",
    ] {
        let graph = name.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
        let exact = laplacian_sparsify::Factor::new(&graph).unwrap().edge_scores();
        for method in [Method::Auto, Method::Elimination, Method::LinkCut] {
            let mut counts = vec![0.0; graph.id_bound()];
            let options = TreeSampler::builder(&graph).method(method).epsilon(0.01);
            let drawn = options.build().unwrap().sample_batch(3, 0..2000);
            drawn.iter().flat_map(Tree::ids).for_each(|&id| counts[id] += 1.0);
            for score in &exact {
                let due = 2000.0 * score.probability;
                let p = score.probability.min(1.0);
                let slack = 4.5 * (due * (1.0 - p)).sqrt() + 3.0;
                assert!(
                    (counts[score.id] - due).abs() <= slack,
                    "{name}, {method}: {} for {due}",
                    counts[score.id]
                );
            }
        }
    }
}
