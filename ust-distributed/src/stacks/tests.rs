//! Stacks that are far too low, and two tempting mistakes, against enumerated laws.

use bcc_model::{Board, Network};
use law_check::{Case, mild_graphs};
use ust_graph::Graph;

use super::{Patience, Popped, Stacks};
use crate::prepared::Route;
use crate::tree::Pair;
use crate::{BccSampler, Prepared, Schedule};

const SAMPLES: u64 = 12_000;

fn graph(case: &Case) -> Graph {
    Graph::from_edges(case.vertices, case.edges.clone()).unwrap()
}

fn stacks_of<'p>(prepared: &'p mut Prepared<'_, Graph>) -> &'p mut super::Stacks {
    match &mut prepared.route {
        Route::Stacks(stacks) | Route::Cheapest(stacks, _) => stacks,
        other => panic!("{other:?} has no stacks"),
    }
}

/// A sampler whose stacks begin with one arrow each, and grow up to this breadth.
fn with_low_stacks(
    graph: &Graph,
    schedule: Schedule,
    last_breadth: u64,
    seed: u64,
) -> Prepared<'_, Graph> {
    // At one bit a round and 64 a weight, gathering is too dear to come first.
    let network = Network::new(graph).bandwidth(1);
    let mut prepared =
        BccSampler::on(network).schedule(schedule).epsilon(1e-3).prepare(seed).unwrap();
    let stacks = stacks_of(&mut prepared);
    stacks.first_arrows = None;
    stacks.patience.first_breadth = 1;
    stacks.patience.last_breadth = last_breadth;
    stacks.patience.fallback_rounds = None;
    prepared
}

#[test]
fn stacks_fit_when_most_runs_need_top_ups() {
    for case in mild_graphs() {
        let graph = graph(&case);
        let mut topped_up = 0;
        let sample = |seed| {
            let mut prepared = with_low_stacks(&graph, Schedule::Wilson, 1000, seed);
            let tree = prepared.sample().unwrap();
            topped_up += u64::from(stacks_of(&mut prepared).top_ups > 1);
            tree.into_ids()
        };
        case.law().assert_fits(case.name, (0..SAMPLES).map(sample));
        // In the small graphs many arrows lead straight to the root.
        let least = if case.vertices > 5 { SAMPLES / 2 } else { SAMPLES / 20 };
        assert!(topped_up > least, "{}: {topped_up}", case.name);
    }
}

#[test]
fn what_one_tree_leaves_gives_an_independent_one() {
    let case = &mild_graphs()[0];
    let graph = graph(case);
    let mut prepared = with_low_stacks(&graph, Schedule::Wilson, 1000, 1);
    // Two trees in a row are a forest of two copies of the graph.
    let copy = case.edges.iter().map(|&(u, v, w)| (u + case.vertices, v + case.vertices, w));
    let both = Vec::from_iter(case.edges.iter().copied().chain(copy));
    let two_trees = |_| {
        let mut ids = prepared.sample().unwrap().into_ids();
        ids.extend(prepared.sample().unwrap().ids().iter().map(|id| id + case.edges.len()));
        ids
    };
    law_check::tree_law(2 * case.vertices, &both).assert_fits("pairs", (0..SAMPLES).map(two_trees));
}

#[test]
fn auto_fits_when_about_half_of_the_runs_fall_back() {
    let case = &mild_graphs()[3];
    let graph = graph(case);
    let mut stacked = Vec::new();
    let sample = |seed| {
        let tree = with_low_stacks(&graph, Schedule::Auto, 1 + seed % 2, seed).sample().unwrap();
        stacked.extend((tree.schedule() == Schedule::Wilson).then(|| tree.ids().to_vec()));
        tree.into_ids()
    };
    case.law().assert_fits("all trees", (0..SAMPLES).map(sample));
    let share = stacked.len() as f64 / SAMPLES as f64;
    assert!((0.3..0.7).contains(&share), "{share} came from stacks");
    case.law().assert_fits("those from stacks", stacked);
}

/// The bits of one exchange of three arrows a vertex, and the tree if they make one.
fn one_exchange(graph: &Graph, shuffles: bool, seed: u64) -> Option<(u64, Vec<Pair>)> {
    let mut network = Network::new(graph);
    let board = Board::open(&mut network, seed).unwrap();
    let mut patience = Patience::new(&board, 8);
    patience.first_breadth = 3;
    let mut stacks = Stacks::new(&mut network, &board, None, patience).unwrap();
    let before = network.ledger().bits();
    let heard = stacks.announce(&mut network, 3).unwrap();
    let bits = network.ledger().bits() - before;
    if !shuffles {
        let spelt_out =
            |&(target, count): &(usize, u64)| std::iter::repeat_n(target, count as usize);
        let mut sorted =
            Vec::from_iter(heard.iter().map(|tallies| tallies.iter().flat_map(spelt_out)));
        let parents =
            ust_local::pop_cycles(heard.len(), 99, |vertex| sorted[vertex].next()).unwrap();
        let pairs =
            Vec::from_iter((0..heard.len()).filter_map(|vertex| Some((vertex, parents[vertex]?))));
        return (pairs.len() + 1 == heard.len()).then_some((bits, pairs));
    }
    stacks.fill(heard);
    match stacks.pop(&mut 99).unwrap() {
        Popped::Tree(pairs) => Some((bits, pairs)),
        _ => None,
    }
}

#[test]
fn giving_up_by_bits_and_sorted_stacks_are_rejected() {
    let case = &mild_graphs()[1];
    let graph = graph(case);
    let id_of = |(u, v): Pair| {
        case.edges.iter().position(|edge| [(u, v), (v, u)].contains(&(edge.0, edge.1))).unwrap()
    };
    let runs = |shuffles| {
        Vec::from_iter((0..SAMPLES).filter_map(|seed| one_exchange(&graph, shuffles, seed)))
    };
    let tree_of = |run: &(u64, Vec<Pair>)| Vec::from_iter(run.1.iter().copied().map(id_of));
    let shuffled = runs(true);
    let mean_bits = shuffled.iter().map(|run| run.0).sum::<u64>() / shuffled.len() as u64;
    let short_runs = shuffled.iter().filter(|run| run.0 <= mean_bits);
    case.law().assert_fits("giving up by pops", shuffled.iter().map(tree_of));
    case.law().assert_rejects("giving up by bits", short_runs.map(tree_of));
    case.law().assert_rejects("sorted order", runs(false).iter().map(tree_of));
}
