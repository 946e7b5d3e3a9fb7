use law_check::{Triple, harsh_graphs, mild_graphs, tree_law};
use rand::seq::IndexedRandom;
use ust_graph::{Edge, Graph, Seed};

use super::family::STEPS_PER_VERTEX;
use super::{Forests, Traps};
use crate::Stream;
use crate::wilson::weighted::Weighted;

const SAMPLES: usize = 20_000;

/// None if no set is a trap at this threshold.
fn trees(graph: &Graph, threshold: f64, count: usize) -> Option<Vec<Vec<usize>>> {
    trees_within(graph, threshold, count, u64::MAX, graph)
}

/// A tree that takes more steps is finished by forests of the `rescuer`.
fn trees_within(
    graph: &Graph,
    threshold: f64,
    count: usize,
    steps: u64,
    rescuer: &Graph,
) -> Option<Vec<Vec<usize>>> {
    let mut degrees = vec![0; graph.vertex_count()];
    graph.edges().flat_map(|edge| [edge.source, edge.target]).for_each(|end| degrees[end] += 1);
    let (moves, _) = Weighted::new::<2>(&degrees, graph.edges());
    let traps = Traps::with_threshold(degrees.len(), graph.edges(), None, threshold)?;
    let mut rng = Seed::new(1).rng();
    let mut forests =
        Forests::new(|| rescuer.edges().collect(), degrees.len(), 1e-6, None, Seed::new(2).rng());
    let tree = |_| {
        let mut ids = Vec::new();
        let walker = traps.walker(&moves, steps, &mut rng).with_rescue(&mut forests);
        walker.grow(|_, id| ids.push(id as usize)).map(|()| ids)
    };
    (0..count).map(tree).collect()
}

#[test]
fn a_rescue_at_any_moment_keeps_the_law_and_one_under_other_weights_does_not() {
    let graph = Graph::from_edges(8, nested(5.0)).unwrap();
    let law = tree_law(8, &nested(5.0));
    for steps in [2, 6, 14] {
        law.assert_fits("rescued", trees_within(&graph, 0.0, SAMPLES, steps, &graph).unwrap());
    }
    let other = Graph::from_edges(8, nested(3.0)).unwrap();
    law.assert_rejects("other weights", trees_within(&graph, 0.0, SAMPLES, 6, &other).unwrap());
}

/// Pairs within fours within eight, with the edges of each level so much lighter.
fn nested(ratio: f64) -> Vec<Triple> {
    let pairs = [
        (0, 1),
        (2, 3),
        (4, 5),
        (6, 7),
        (0, 2),
        (1, 3),
        (1, 2),
        (4, 6),
        (5, 7),
        (0, 4),
        (3, 7),
        (2, 5),
    ];
    let level = |u: usize, v: usize| (u ^ v).ilog2() as i32;
    pairs
        .into_iter()
        .map(|(u, v)| (u, v, (1.0 + (u + v) as f64 / 20.0) / ratio.powi(level(u, v))))
        .collect()
}

#[test]
fn nested_traps_fit_whether_they_are_deep_or_shallow() {
    // At the small ratios, step 2 often fails, and the path often comes back to a trap.
    for (ratio, threshold) in
        [(5.0, 0.0), (20.0, 1.0), (1e3, STEPS_PER_VERTEX), (1e100, STEPS_PER_VERTEX)]
    {
        let graph = Graph::from_edges(8, nested(ratio)).unwrap();
        tree_law(8, &nested(ratio))
            .assert_fits("nested", trees(&graph, threshold, 3 * SAMPLES).unwrap());
    }
}

#[test]
fn any_family_of_sets_is_valid() {
    let mut tested = 0;
    for case in mild_graphs().into_iter().chain(harsh_graphs()) {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        if let Some(trees) = trees(&graph, 0.0, SAMPLES) {
            case.law().assert_fits(case.name, trees);
            tested += 1;
        }
    }
    assert!(tested >= 2, "only {tested} graphs had a set that holds no root");
}

#[test]
fn equal_weights_have_no_traps() {
    let graph = "grid:20".parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    assert!(trees(&graph, STEPS_PER_VERTEX, 1).is_none());
}

#[derive(Clone, Copy, PartialEq)]
enum Mistake {
    None,
    KeepsTheEdge,
    MovesFromALongerPath,
}

/// The method in its plainest form, with one trap and the root 0.
struct Plain<'a> {
    graph: &'a Graph,
    trap: &'a [usize],
    mistake: Mistake,
    rng: Stream,
}

impl Plain<'_> {
    fn draw(&mut self, is_wanted: impl Fn(&Edge) -> bool) -> Edge {
        let both_ways = self.graph.edges().flat_map(|edge| [edge, turned(edge)]);
        let wanted = Vec::from_iter(both_ways.filter(is_wanted));
        *wanted.choose_weighted(&mut self.rng, |edge| edge.weight).unwrap()
    }

    /// The steps from `tip` out of the trap.
    fn leave(&mut self, tip: usize) -> Vec<Edge> {
        let trap = self.trap;
        let is_exit = |edge: &Edge| trap.contains(&edge.source) && !trap.contains(&edge.target);
        let mut exit = self.draw(is_exit);
        loop {
            let mut inward = Vec::new();
            let mut vertex = exit.source;
            while vertex != tip && trap.contains(&vertex) {
                vertex = extend(&mut inward, self.draw(|edge| edge.source == vertex));
            }
            if vertex == tip {
                return inward.into_iter().rev().map(turned).chain([exit]).collect();
            } else if self.mistake != Mistake::KeepsTheEdge {
                exit = self.draw(is_exit);
            }
        }
    }

    fn tree(&mut self) -> Vec<usize> {
        let mut in_tree = vec![0];
        let mut ids = Vec::new();
        for start in 1..self.graph.vertex_count() {
            let mut path = Vec::<Edge>::new();
            let mut tip = start;
            while !in_tree.contains(&tip) {
                let is_alone = path.iter().all(|edge| !self.trap.contains(&edge.source));
                let may_move = self.trap.contains(&tip)
                    && in_tree.iter().all(|vertex| !self.trap.contains(vertex))
                    && (is_alone || self.mistake == Mistake::MovesFromALongerPath);
                let steps = if may_move {
                    self.leave(tip)
                } else {
                    vec![self.draw(|edge| edge.source == tip)]
                };
                steps.into_iter().for_each(|step| tip = extend(&mut path, step));
            }
            in_tree.extend(path.iter().map(|edge| edge.source));
            ids.extend(path.iter().map(|edge| edge.id));
        }
        ids
    }
}

fn turned(edge: Edge) -> Edge {
    Edge { source: edge.target, target: edge.source, ..edge }
}

/// Adds a step and erases the loop that it closes. Returns the new tip.
fn extend(path: &mut Vec<Edge>, step: Edge) -> usize {
    path.push(step);
    path.truncate(path.iter().position(|edge| edge.source == step.target).unwrap_or(path.len()));
    step.target
}

#[test]
fn keeping_the_edge_and_moving_from_a_longer_path_are_rejected() {
    let edges = [
        (1, 2, 2.0),
        (2, 3, 2.0),
        (1, 3, 0.5),
        (1, 4, 1.0),
        (3, 4, 3.0),
        (2, 4, 1.0),
        (0, 4, 0.3),
        (0, 2, 0.2),
        (0, 3, 0.4),
    ];
    let graph = Graph::from_edges(5, edges).unwrap();
    let law = tree_law(5, &edges);
    let samples = |mistake| {
        let mut plain = Plain { graph: &graph, trap: &[1, 2, 3], mistake, rng: Seed::new(1).rng() };
        Vec::from_iter((0..SAMPLES).map(|_| plain.tree()))
    };
    law.assert_fits("the move as stated", samples(Mistake::None));
    law.assert_rejects("keeping the edge", samples(Mistake::KeepsTheEdge));
    law.assert_rejects("a longer path", samples(Mistake::MovesFromALongerPath));
}
