//! Rooted forests, and trees in order, against enumeration.

use law_check::{Law, harsh_graphs, mild_graphs, subsets};
use ust::{AnyGraph, Constraints, Graph, LogGraph, RootedForests, TreeLaw};

const EDGES: [(usize, usize, f64); 4] = [(0, 1, 2.0), (1, 2, 0.5), (0, 2, 1.0), (2, 3, 3.0)];
const ROOT_WEIGHTS: [f64; 5] = [0.5, 0.0, 2.0, 1.0, 0.1];

/// A forest is the set of its pairs of vertex and parent, each as one number. A root is its own parent.
fn code(vertex: usize, parent: usize) -> usize {
    5 * vertex + parent
}

fn forest_weight(codes: &[usize]) -> f64 {
    let parent = |vertex: usize| codes[vertex] % 5;
    let top = |vertex| (0..5).fold(vertex, |vertex, _| parent(vertex));
    let weight = |vertex: usize| {
        let ends = (vertex.min(parent(vertex)), vertex.max(parent(vertex)));
        let edge = EDGES.iter().find(|edge| (edge.0, edge.1) == ends);
        if parent(vertex) == vertex {
            ROOT_WEIGHTS[vertex]
        } else {
            edge.map_or(0.0, |edge| edge.2)
        }
    };
    let has_cycle = (0..5).any(|vertex| parent(top(vertex)) != top(vertex));
    if has_cycle { 0.0 } else { (0..5).map(weight).product() }
}

fn samples(forests: &RootedForests) -> Vec<Vec<usize>> {
    let codes = |forest: &ust::Forest| {
        let parent = |vertex| forest.parent(vertex).unwrap_or(vertex);
        let tops = (0..5).map(|vertex| (0..5).fold(vertex, |vertex, _| parent(vertex)));
        assert!(forest.roots().eq(tops));
        Vec::from_iter((0..5).map(|vertex| code(vertex, parent(vertex))))
    };
    forests.sample(1, 10_000).unwrap().0.iter().map(codes).collect()
}

#[test]
fn forests_have_their_enumerated_law_in_any_unit() {
    let choice = |number: usize| {
        Vec::from_iter((0..5).map(|vertex| code(vertex, number / 5usize.pow(vertex as u32) % 5)))
    };
    let choices = || (0..5usize.pow(5)).map(choice);
    let law = Law::on(choices(), |codes| forest_weight(codes).ln());
    let ln_count = choices().map(|codes| forest_weight(&codes)).sum::<f64>().ln();
    let graph = Graph::from_edges(5, EDGES).unwrap();
    let shifted = |ln_unit: f64| {
        LogGraph::new(graph.clone(), EDGES.map(|edge| edge.2.ln() - ln_unit)).unwrap()
    };
    let quartered = Graph::from_edges(5, EDGES.map(|(u, v, weight)| (u, v, weight / 4.0))).unwrap();
    let forms: [(AnyGraph, f64); 3] = [
        (graph.clone().into(), 0.0),
        (quartered.into(), 4f64.ln()),
        (shifted(900.0).into(), 900.0),
    ];
    for (form, ln_unit) in forms {
        let forests = RootedForests::in_unit(form, &ROOT_WEIGHTS, ln_unit).unwrap();
        law.assert_fits("forests", samples(&forests));
        assert!((forests.law().unwrap().ln_count().unwrap() - ln_count).abs() < 1e-9);
        for (vertex, chance) in forests.root_probabilities().unwrap().into_iter().enumerate() {
            assert!((chance - law.marginal(code(vertex, vertex))).abs() < 1e-10);
        }
        for ((u, v, _), chance) in EDGES.into_iter().zip(forests.marginals().unwrap()) {
            assert!((chance - law.marginal(code(u, v)) - law.marginal(code(v, u))).abs() < 1e-10);
        }
    }
    let wrong =
        RootedForests::new(graph.clone(), &ROOT_WEIGHTS.map(|weight| 1.3 * weight)).unwrap();
    law.assert_rejects("heavier roots", samples(&wrong));
    let rootless = RootedForests::new(graph, &[1.0, 1.0, 1.0, 1.0, 0.0]).unwrap_err();
    assert!(rootless.to_string().contains('4'), "{rootless}");
}

#[test]
fn every_tree_comes_once_and_in_order() {
    for case in mild_graphs().into_iter().chain(harsh_graphs()) {
        let graph = Graph::from_edges(case.vertices, case.edges.iter().copied()).unwrap();
        let score = |ids: &Vec<usize>| ids.iter().map(|&id| case.edges[id].2.ln()).sum::<f64>();
        let size = case.vertices - graph.components().count();
        let is_tree = |ids: &Vec<usize>| {
            score(ids).is_finite() && law_check::forest_of(case.vertices, &case.edges, ids) == *ids
        };
        let trees = Vec::from_iter(subsets(case.edges.len(), size).into_iter().filter(is_tree));
        let included = trees[0][0];
        let excluded = trees.iter().flatten().copied().find(|id| !trees[0].contains(id));
        for constraints in [(None, None), (Some(included), excluded)] {
            let mut due = trees.clone();
            due.retain(|ids| {
                constraints.0.is_none_or(|id| ids.contains(&id))
                    && constraints.1.is_none_or(|id| !ids.contains(&id))
            });
            let constraints = Constraints::new().include(constraints.0).exclude(constraints.1);
            let law = TreeLaw::undirected(graph.clone(), &constraints).unwrap();
            let mut found = Vec::from_iter(law.ranked().unwrap());
            assert!(found.is_sorted_by(|a, b| score(a) >= score(b) - 1e-9), "{}", case.name);
            found.sort();
            assert_eq!(found, due, "{}", case.name);
        }
    }
}
