//! Graphs, generators, kernels and conversions.

use ndarray::array;
use petgraph::stable_graph::StableUnGraph;
use proptest::prelude::*;
use ust_graph::{ComputedGraph, Edge, Error, Generator, Graph, Incidence, Kernel};

fn generated(text: &str) -> Graph {
    text.parse::<Generator>().unwrap().graph().unwrap()
}

fn edges_at(graph: &impl Incidence, vertex: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    graph.for_each_edge_at(vertex, |edge| edges.push(edge));
    edges
}

#[test]
fn bad_edges_are_named() {
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        let error = Graph::from_edges(2, [(0, 1, 1.0), (0, 1, weight)]).unwrap_err();
        assert!(matches!(error, Error::Weight { edge: 1, .. }), "{error}");
    }
    let error = Graph::from_edges(2, [(0, 2, 1.0)]).unwrap_err();
    assert_eq!(error, Error::Vertex { edge: 0, vertex: 2, vertices: 2 });
}

#[test]
fn loops_and_zero_weights_keep_their_ids_and_join_nothing() {
    let graph = Graph::from_edges(4, [(0, 0, 1.0), (0, 1, 0.0), (3, 2, 2.0)]).unwrap();
    assert_eq!((graph.edge_count(), graph.id_bound()), (1, 3));
    let components = graph.components();
    assert_eq!(components.sizes().collect::<Vec<_>>(), [2, 1, 1]);
    assert_eq!(components.first_vertices().collect::<Vec<_>>(), [2, 0, 1]);
    assert_eq!(graph.maximum_forest(), [2]);
}

#[test]
fn petgraph_indices_survive_removal_and_a_round_trip() {
    let mut stable = StableUnGraph::<(), f64>::from_edges([(0, 1, 1.0), (1, 2, 2.0), (0, 2, 3.0)]);
    stable.remove_edge(1.into());
    let graph = Graph::from_petgraph(&stable, |edge| *edge.weight()).unwrap();
    let again = Graph::from_petgraph(&graph.to_petgraph(), |edge| *edge.weight()).unwrap();
    let kept: Vec<_> = again.edges().map(|edge| (edge.id, edge.weight)).collect();
    assert_eq!(kept, [(0, 1.0), (2, 3.0)]);
}

#[test]
fn families_have_their_sizes() {
    for (text, vertices, edges) in [
        ("complete:1", 1, 0),
        ("complete:6,weights=integer", 6, 15),
        ("gnp:7,p=1", 7, 21),
        ("grid:3x5,weights=heavy-tailed", 15, 22),
        ("barbell:4,bridge=1e-12", 8, 13),
        ("lollipop:4,path=9", 13, 15),
        ("wheel:6", 6, 10),
        ("clustered:10,clusters=3", 10, 45),
        ("path:5,weights=log-uniform:100", 5, 4),
        ("cycle:5", 5, 5),
    ] {
        let graph = generated(text);
        let found = (graph.vertex_count(), graph.edge_count(), graph.components().count());
        assert_eq!(found, (vertices, edges, 1), "{text}");
    }
    assert_eq!(generated("gnp:9,p=0").edge_count(), 0);
    // The standard deviation is 70.
    assert!(generated("gnp:1000,p=0.01").edge_count().abs_diff(4995) < 300);
}

#[test]
fn bad_descriptions_are_refused() {
    for text in ["", "grid", "grid:0", "wheel:3", "gnp:5,p=nan", "path:3,p=1", "grid:99999999999"] {
        assert!(text.parse::<Generator>().is_err(), "{text}");
    }
    let huge = "complete:100000".parse::<Generator>().unwrap().graph();
    assert!(matches!(huge, Err(Error::TooLarge { .. })));
}

#[test]
fn a_nested_edge_is_lighter_for_each_level_that_it_spans() {
    // The groups are {0, 1, 2, 3} and {4, 5, 6}, and then {0, 1}, {2, 3}, {4, 5} and {6}.
    let levels = |u: usize, v: usize| i32::from(u / 4 != v / 4) + i32::from(u / 2 != v / 2);
    let flat = generated("complete:7,weights=integer");
    let nested = "nested:7,groups=2,depth=2,ratio=8,weights=integer".parse::<Generator>().unwrap();
    let due = flat.reweighted(|edge| edge.weight / 8f64.powi(levels(edge.source, edge.target)));
    let due = due.unwrap();
    let computed = nested.computed().unwrap().unwrap();
    assert!((0..7).all(|vertex| edges_at(&computed, vertex) == edges_at(&due, vertex)));
    assert_eq!(generated("nested:3,groups=99,depth=32").edge_count(), 3);
    for option in ["groups=1", "depth=33", "ratio=0.5", "ratio=nan", "ratio=1e70"] {
        assert!(format!("nested:9,{option}").parse::<Generator>().is_err(), "{option}");
    }
}

#[test]
fn a_computed_graph_is_its_stored_copy() {
    let computed = ComputedGraph::new(300, |u, v| ((u + 2 * v) % 5) as f64);
    let stored = computed.to_graph().unwrap();
    for vertex in 0..300 {
        assert_eq!(edges_at(&computed, vertex), edges_at(&stored, vertex));
    }
}

#[test]
fn kernels_use_the_true_distance_at_any_scale() {
    let weight = |kernel: Kernel, scale: f64| {
        let points = array![[0.0, 0.0], [3.0 * scale, 4.0 * scale]];
        edges_at(&kernel.graph(points.view()).unwrap(), 0)[0].weight
    };
    for scale in [1.0, 1e200, 1e-200] {
        assert!((weight(Kernel::InverseDistance, scale) * scale - 0.2).abs() < 1e-15);
        assert!((weight(Kernel::Gaussian(5.0 * scale), scale) - (-0.5f64).exp()).abs() < 1e-15);
    }
    let twins = array![[0.0, 1.0], [2.0, 2.0], [-0.0, 1.0]];
    let error = Kernel::InverseDistance.graph(twins.view()).unwrap_err();
    assert_eq!(error, Error::CoincidentPoints { first: 0, second: 2 });
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn both_ends_see_each_edge_in_order(edges in prop::collection::vec((0..6usize, 0..6usize, 0..3u8), 0..30)) {
        let graph = Graph::from_edges(6, edges.iter().map(|&(u, v, w)| (u, v, w.into()))).unwrap();
        let rows: Vec<_> = (0..6).map(|vertex| edges_at(&graph, vertex)).collect();
        prop_assert!(rows.iter().all(|row| row.is_sorted_by_key(|edge| (edge.target, edge.id))));
        prop_assert_eq!(rows.iter().map(Vec::len).sum::<usize>(), 2 * graph.edge_count());
        for edge in graph.edges() {
            prop_assert!(rows[edge.source].contains(&edge));
        }
        prop_assert_eq!(graph.maximum_forest().len(), 6 - graph.components().count());
    }
}

#[test]
fn a_vertex_that_is_not_there_has_no_edges() {
    fn assert_none(graph: &impl Incidence) {
        for (source, target) in [(3, 0), (0, 3), (usize::MAX, 1)] {
            graph.for_each_edge_between(source, target, |edge| panic!("{edge:?}"));
        }
    }
    let computed = ust_graph::ComputedGraph::new(3, |_, _| 1.0);
    assert_none(&computed);
    assert_none(&computed.to_graph().unwrap());
}

#[test]
fn places_on_the_globe_have_two_coordinates() {
    let points = ndarray::array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
    let graph = ust_graph::Kernel::InverseDistance.centred_graph(
        points.view(),
        ust_graph::Metric::Geo,
        1.0,
    );
    assert!(graph.unwrap_err().to_string().contains("latitude"));
}

/// A pickle of such a graph holds only its name, so these weights may never change.
#[test]
fn computed_families_keep_their_released_weights() {
    for (name, released) in [
        ("complete:50,weights=integer,seed=3", [621553.0, 313217.0, 1045444.0]),
        (
            "complete:50,weights=heavy-tailed",
            [1.0792504349331569, 1.7238124661706, 35.78615970068664],
        ),
        (
            "complete:50,weights=log-uniform:9,seed=1",
            [0.020400012202277037, 6.614125808269698e-05, 753.2689240394601],
        ),
        (
            "clustered:50,clusters=4,seed=2",
            [1.3063391921050418, 1.3667682984847045, 1.2803209860549598],
        ),
        ("clustered:50", [0.8597963922931383, 4.7638998757136255, 0.9104683579837575]),
    ] {
        let graph = name.parse::<Generator>().unwrap().computed().unwrap().unwrap();
        for (id, released) in [0, 600, 1224].into_iter().zip(released) {
            let weight = graph.edge(id).unwrap().weight;
            // The system's exponential may differ in the last bit.
            assert!((weight / released - 1.0).abs() < 1e-14, "{name}: edge {id} weighs {weight}");
        }
    }
}
