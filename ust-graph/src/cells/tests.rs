//! Each search and draw against a plain look at every pair.

use law_check::Law;
use ndarray::Array2;
use rand::RngExt;

use super::{Cell, Cover, Fragments, KdTree};
use crate::{ComputedGraph, Edge, Incidence, Kernel, Metric, Nearness, Seed};

const POINTS: usize = 2100;
const DRAWS: usize = 60_000;

/// Points at three scales, under a few kernels. The last have repeats, and pairs that underflow.
fn clouds() -> Vec<ComputedGraph<'static>> {
    let mut rng = Seed::new(1).rng();
    let spread = |point: usize| [1.0, 0.02, 1e-4][point % 3];
    let mut points = |axes| {
        Array2::from_shape_fn((POINTS, axes), |(point, _)| spread(point) * rng.random::<f64>())
    };
    let repeated = points(2).mapv(|coordinate| (coordinate * 100.0).round() / 100.0);
    let graph = |kernel: Kernel, points: Array2<f64>, metric, power| {
        kernel.centred_graph(points.view(), metric, power).unwrap().graph
    };
    vec![
        graph(Kernel::InverseDistance, points(2), Metric::Euclidean, 1.0),
        graph(Kernel::InverseDistance, points(2), Metric::Geo, 3.0),
        graph(Kernel::Gaussian(0.2), points(5), Metric::Euclidean, 1.0),
        graph(Kernel::Gaussian(0.02), repeated, Metric::Euclidean, 1.0),
    ]
}

fn tree_of<'g>(graph: &'g ComputedGraph<'_>) -> &'g KdTree {
    graph.insight().points.unwrap()
}

/// With no help from the k-d tree.
fn edges_at(graph: &ComputedGraph<'_>, source: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    (0..POINTS)
        .for_each(|target| graph.for_each_edge_between(source, target, |edge| edges.push(edge)));
    edges
}

/// The law of one edge by weight, as its two ends in ascending order.
fn law_of(edges: impl Iterator<Item = Edge>) -> Law {
    let weights = std::collections::BTreeMap::from_iter(edges.map(|edge| {
        (vec![edge.source.min(edge.target), edge.source.max(edge.target)], edge.weight)
    }));
    Law::on(weights.keys().cloned(), |ends| weights[ends].ln())
}

#[test]
fn draws_and_tallies_from_a_point_follow_its_weights() {
    let mut rng = Seed::new(2).rng();
    for (graph, source) in clouds().iter().flat_map(|graph| [(graph, 0), (graph, 1)]) {
        let edges = edges_at(graph, source);
        let law = law_of(edges.iter().copied());
        let Some(cover) = Cover::of_point(tree_of(graph), source) else { continue };
        law.assert_fits("draws", (0..DRAWS).map(|_| cover.draw(&mut rng).unwrap().to_vec()));
        let tallies = cover.tally(DRAWS as u64, &mut rng).into_iter();
        law.assert_fits(
            "tallies",
            tallies.flat_map(|(target, count)| vec![vec![source, target]; count as usize]),
        );
        let degree: f64 = edges.iter().map(|edge| edge.weight).sum();
        assert!((0.75..1.33).contains(&(cover.estimate() / degree)));
    }
}

#[test]
fn exits_follow_their_weights_unless_a_bound_is_wrong() {
    let mut rng = Seed::new(3).rng();
    let clouds = clouds();
    let members = Vec::from_iter((0..POINTS as u32).filter(|point| point % 150 == 0));
    for (number, graph) in clouds.iter().enumerate() {
        let edges = members.iter().flat_map(|&member| edges_at(graph, member as usize));
        let law = law_of(edges.filter(|edge| edge.target % 150 != 0));
        let places = tree_of(graph).places_of(&members);
        let mut cover = Cover::of_set(tree_of(graph), &places).unwrap();
        law.assert_fits("exits", (0..4 * DRAWS).map(|_| cover.draw(&mut rng).unwrap().to_vec()));
        if number == 0 {
            cover
                .pieces
                .iter_mut()
                .filter(|piece| !piece.is_one_edge())
                .for_each(|piece| piece.ceiling /= 4.0);
            cover.sum();
            law.assert_rejects(
                "low bounds",
                (0..4 * DRAWS).map(|_| cover.draw(&mut rng).unwrap().to_vec()),
            );
        }
    }
}

#[test]
fn a_probe_meets_edges_by_their_means_unless_a_bound_is_wrong() {
    let mut rng = Seed::new(4).rng();
    for (number, graph) in clouds().iter().enumerate() {
        let edges = edges_at(graph, 0);
        // Odd targets have three times the rate.
        let unit = 20.0 / edges.iter().map(|edge| edge.weight).sum::<f64>();
        let mean = |target: usize, weight: f64| unit * weight * [1.0, 3.0][target % 2];
        let law = law_of(
            edges.iter().map(|&edge| Edge { weight: mean(edge.target, edge.weight), ..edge }),
        );
        let mut copies = |bound: f64| {
            let mut copies = Vec::new();
            for _ in 0..2000 {
                tree_of(graph).probe(
                    0,
                    |_: Cell, weight| bound * unit * weight,
                    &mut rng,
                    |seen, rng| {
                        let mean = mean(seen.target, seen.weight);
                        let count = match seen.intensity {
                            Some(intensity) => usize::from(intensity * rng.random::<f64>() < mean),
                            None => rng.sample(rand_distr::Poisson::new(mean).unwrap()) as usize,
                        };
                        copies.extend(vec![vec![0, seen.target]; count]);
                    },
                );
            }
            copies
        };
        law.assert_fits("the right bound", copies(3.0));
        if number == 0 {
            law.assert_rejects("a low bound", copies(1.0));
        }
    }
}

#[test]
fn degrees_and_ways_out_are_those_of_the_rows() {
    let fragments = Vec::from_iter((0..POINTS as u32).map(|point| point % 3));
    for graph in clouds() {
        let tree = tree_of(&graph);
        let cells = Fragments::new(tree, &fragments);
        for source in (0..POINTS).step_by(50) {
            let edges = edges_at(&graph, source);
            assert_eq!(tree.degree(source), edges.len());
            let neighbours = Vec::from_iter(edges.iter().map(|edge| edge.target as u32));
            assert_eq!(tree.neighbours(source, POINTS).unwrap(), neighbours);
            let exits = edges.iter().filter(|edge| fragments[edge.target] != fragments[source]);
            let heaviest = exits.clone().map(|edge| edge.weight).fold(0.0, f64::max);
            let due =
                exits.clone().find(|edge| edge.weight >= 0.8 * heaviest).map(|edge| edge.target);
            assert_eq!(cells.best_way_out(source, |weight| 0.8 * weight), due);
        }
    }
}

#[test]
fn the_heaviest_forest_and_the_near_pairs_are_those_of_the_stored_graph() {
    let mut rng = Seed::new(5).rng();
    // In seven dimensions there is no k-d tree.
    for (axes, width) in [(2, 0.004), (7, 0.02)] {
        let points = Array2::from_shape_simple_fn((POINTS, axes), || {
            (rng.random::<f64>() * 300.0).round() / 300.0
        });
        let graph = Kernel::Gaussian(width).graph(points.view()).unwrap();
        let excluded =
            Vec::from_iter(graph.heaviest_forest(&[]).iter().step_by(10).map(|edge| edge.id));
        let kept = |edge: Edge| if excluded.contains(&edge.id) { 0.0 } else { edge.weight };
        let stored = graph.to_graph().unwrap().reweighted(kept).unwrap();
        let due =
            Vec::from_iter(stored.maximum_forest().into_iter().filter_map(|id| stored.edge(id)));
        let forest = graph.heaviest_forest(&excluded);
        let ln_weight = |edges: &[Edge]| edges.iter().map(|edge| edge.weight.ln()).sum::<f64>();
        assert_eq!(forest.len(), due.len());
        assert!((ln_weight(&forest) / ln_weight(&due) - 1.0).abs() < 1e-12);

        let near = Nearness::new(&graph, &forest).pairs();
        assert!(near.len() < 100 * POINTS);
        // The forest's path from vertex 0 bounds a resistance.
        let mut resistances = vec![f64::INFINITY; POINTS];
        resistances[0] = 0.0;
        let mut frontier = vec![0];
        let forest = graph
            .subgraph(forest.iter().map(|edge| [edge.source as u32, edge.target as u32]).collect())
            .unwrap();
        while let Some(vertex) = frontier.pop() {
            forest.for_each_edge_at(vertex, |edge| {
                if resistances[edge.target].is_infinite() {
                    resistances[edge.target] = resistances[vertex] + edge.weight.recip();
                    frontier.push(edge.target);
                }
            });
        }
        let dropped = edges_at(&graph, 0)
            .into_iter()
            .filter(|edge| near.binary_search(&[0, edge.target as u32]).is_err());
        let chance: f64 = dropped.map(|edge| edge.weight * resistances[edge.target]).sum();
        assert!(0.0 < chance && chance < f64::EPSILON / POINTS as f64);
    }
}
