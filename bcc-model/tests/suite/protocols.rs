//! The general protocols against sequential answers.

use bcc_model::{Association, Board, Link, Model, Network, plumbing};
use proptest::prelude::*;
use ust_graph::{Generator, Graph, Seed};

fn multigraphs() -> impl Strategy<Value = Graph> {
    let weight = prop_oneof![(0..4u32).prop_map(f64::from), Just(1.0), 0.1..9.0];
    let edges = prop::collection::vec((0..12usize, 0..12usize, weight), 0..60);
    edges.prop_map(|edges| Graph::from_edges(12, edges).unwrap())
}

/// The edges that each vertex owns.
fn shares(graph: &Graph, load: impl Fn(&Link) -> f64 + Sync) -> (Vec<Vec<Link>>, u64) {
    let mut network = Network::new(graph).bandwidth(64);
    let association = Association::new(&mut network, "a", Seed::new(1), |l| Some(load(l))).unwrap();
    let owned = network.private(|vertex| {
        let mut owned = Vec::new();
        vertex.for_each_link(|link| {
            owned.extend(association.owns(&link, load(&link)).then_some(link))
        });
        owned
    });
    let (owned, ledger) = network.finish(owned);
    let owned = Vec::from_iter(owned.into_iter().map(|(_, links)| links));
    let mut names = Vec::from_iter(owned.iter().flatten().map(Link::name));
    assert_eq!(names.len(), graph.edge_count());
    names.sort_unstable();
    names.dedup();
    assert_eq!(names.len(), graph.edge_count(), "an edge has two owners");
    (owned, ledger.rounds() - 1)
}

#[test]
fn association_keeps_the_load_bound() {
    for family in ["complete:150", "wheel:300", "lollipop:40,path=200", "gnp:300,p=0.05"] {
        let graph = family.parse::<Generator>().unwrap().graph().unwrap();
        // The share of random forests that hold an edge has density below 1, as marginals do.
        let mut loads = std::collections::HashMap::new();
        for round in 0..50 {
            let seed = Seed::new(round);
            let shuffled = graph.reweighted(|edge| seed.index(edge.id as u64).unit()).unwrap();
            for edge in shuffled.maximum_forest().into_iter().filter_map(|id| graph.edge(id)) {
                let name = (edge.source.min(edge.target), edge.source.max(edge.target), 0);
                *loads.entry(name).or_insert(0.0) += 1.9 / 50.0;
            }
        }
        let load = |link: &Link| loads.get(&link.name()).copied().unwrap_or(0.0);
        let (owned, passes) = shares(&graph, load);
        assert!(passes <= u64::from(graph.edge_count().ilog(4)) + 1, "{family}: {passes} passes");
        let heaviest = owned.iter().map(|links| links.iter().map(load).sum()).fold(0.0, f64::max);
        assert!(heaviest < 16.0 * passes as f64 && heaviest < 5.0, "{family}: load {heaviest}");
    }
}

#[test]
fn association_ends_for_any_loads() {
    let graph = "complete:40".parse::<Generator>().unwrap().graph().unwrap();
    for load in [0.0, 1.0, 1e9, f64::MAX] {
        assert!(shares(&graph, |_| load).1 < 1100);
    }
    let error = Association::new(&mut Network::new(&graph), "a", Seed::new(1), |_| Some(f64::NAN));
    assert!(error.unwrap_err().to_string().contains("NaN"));
}

fn gathering_bits(graph: &Graph) -> u64 {
    let mut network = Network::new(graph);
    let links = Board::open(&mut network, 1).unwrap().gather_all(&mut network).unwrap();
    assert_eq!(links.len(), graph.edge_count());
    assert!(links.iter().all(|link| graph.edges().any(|edge| edge.weight == link.weight)));
    network.ledger().stages()[1].bits
}

#[test]
fn gathering_pays_for_nothing_that_the_census_told() {
    let generate = |name: &str| name.parse::<Generator>().unwrap().graph().unwrap();
    assert_eq!(gathering_bits(&generate("complete:64,weights=integer")), 64 * 63 / 2 * 20);
    assert_eq!(gathering_bits(&generate("complete:64")), 0);
    // A bit for each pair, and one for the form, whatever the common weight is.
    for weight in [1.0, 7.0, 0.3] {
        let graph = generate("gnp:64,p=0.5").reweighted(|_| weight).unwrap();
        assert!((1900..=64 + 64 * 63 / 2).contains(&gathering_bits(&graph)));
    }
}

#[test]
fn draws_cost_a_few_bits_each_and_repeats_one_count() {
    let graph = Graph::from_edges(4096, []).unwrap();
    let exchange = |tallies: Vec<(usize, u64)>| {
        let mut network = Network::new(&graph);
        let pick = |vertex: &bcc_model::Vertex<'_, Graph>| match vertex.id() {
            0 => tallies.clone(),
            _ => Vec::new(),
        };
        let heard =
            plumbing::gather_targets(&mut network, "draws", pick, |_, heard| heard.to_vec())?;
        assert_eq!(heard[0], tallies);
        Ok::<_, bcc_model::Error>(network.ledger().bits() - 4095)
    };
    let drawn = (1..4096).filter(|&target| Seed::new(1).index(target as u64).unit() < 0.08);
    let singles = Vec::from_iter(drawn.map(|target| (target, 1)));
    assert!(exchange(singles.clone()).unwrap() as f64 / (singles.len() as f64) < 5.4);
    assert!(exchange(vec![(9, 1 << 20), (4095, 2)]).unwrap() < 110);
    for wrong in [vec![(0, 1)], vec![(4096, 1)], vec![(5, 1), (5, 1)], vec![(5, 0)]] {
        assert!(exchange(wrong).is_err());
    }
}

proptest! {
    #![proptest_config(law_check::seeded(150))]

    #[test]
    fn boruvka_finds_a_maximum_forest_in_both_cliques(graph in multigraphs()) {
        let run = |model| {
            let mut network = Network::new(&graph).model(model);
            let mut board = Board::open(&mut network, 1).unwrap();
            let forest = board.maximum_forest(&mut network).unwrap();
            (board.identify(&mut network, &forest).unwrap(), network.ledger().clone())
        };
        let (forest, ledger) = run(Model::BroadcastClique);
        let weight = |id| graph.edge(id).unwrap().weight.to_bits();
        let mut found = Vec::from_iter(forest.iter().map(|edge| weight(edge.id)));
        found.sort_unstable_by(|a, b| b.cmp(a));
        prop_assert_eq!(found, Vec::from_iter(graph.maximum_forest().into_iter().map(weight)));
        let spanned = Graph::from_edges(12, forest.iter().map(|e| (e.source, e.target, 1.0)));
        prop_assert_eq!(spanned.unwrap().components(), graph.components());
        prop_assert_eq!(run(Model::CongestedClique), (forest, ledger));
    }

    #[test]
    fn gathering_all_gives_the_graph_at_the_predicted_cost(graph in multigraphs()) {
        let mut network = Network::new(&graph);
        let board = Board::open(&mut network, 1).unwrap();
        let predicted = board.gather_all_rounds(&network).unwrap();
        let links = board.gather_all(&mut network).unwrap();
        board.identify(&mut network, &links[..links.len().min(1)]).unwrap();
        prop_assert_eq!(network.ledger().rounds(), predicted);
        let heard = board.identify(&mut network, &links).unwrap();
        let heard = Vec::from_iter(heard.iter().map(|edge| (edge.id, edge.weight)));
        prop_assert_eq!(heard, Vec::from_iter(graph.edges().map(|edge| (edge.id, edge.weight))));
    }

    #[test]
    fn every_edge_has_one_owner(graph in multigraphs(), scale in 0.0..40.0) {
        let (owned, _) = shares(&graph, |link| link.weight * scale);
        prop_assert!(owned.iter().enumerate().all(|(v, links)| links.iter().all(|l| l.source == v)));
    }
}

#[test]
fn gathering_takes_what_was_announced_and_forecast() {
    for family in ["complete:40,weights=integer", "gnp:90,p=0.4", "wheel:70,weights=heavy-tailed"] {
        let graph = family.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
        let mut network = Network::new(&graph);
        let board = Board::open(&mut network, 1).unwrap();
        let forecast = board.forecast_gather_all(&network);
        let announced = board.announce_gather_all_rounds(&mut network).unwrap();
        let before = network.ledger().rounds();
        board.gather_all(&mut network).unwrap();
        assert_eq!(network.ledger().rounds() - before, announced, "{family}");
        assert!(forecast.contains(&announced) && *forecast.end() <= 3 * announced, "{forecast:?}");
    }
}
