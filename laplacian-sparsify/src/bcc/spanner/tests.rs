use std::collections::BTreeSet;

use ust_graph::{Generator, Graph};

use super::holding::Fate;
use super::*;

/// Every vertex's view of its edges, and the spanner, after `iterations` bundles and one spanner.
fn views(graph: &Graph, iterations: u32, seed: u64) -> (Vec<(Link, Fate, u8)>, Vec<Link>, Ruler) {
    let mut network = Network::new(graph);
    let mut board = Board::open(&mut network, seed).unwrap();
    let mut protocol = Protocol::new(&mut network, &mut board);
    for _ in 0..iterations {
        let bundle = protocol.bundle(1).unwrap();
        protocol.thin_the_rest(&bundle);
    }
    let spanner = protocol.spanner().unwrap();
    let Protocol { holdings, ruler, .. } = protocol;
    let holdings = network.finish(holdings).0.into_iter();
    let views = holdings.flat_map(|(vertex, holding)| {
        holding.candidates.into_iter().map(move |c| (c.link(vertex), c.fate, c.doubt))
    });
    (views.collect(), spanner, ruler)
}

fn cases() -> impl Iterator<Item = (Graph, u32, u64)> {
    let families =
        ["complete:60", "complete:64,weights=heavy-tailed", "gnp:100,p=0.3,weights=integer"];
    let mut graphs =
        Vec::from(families.map(|name| name.parse::<Generator>().unwrap().graph().unwrap()));
    graphs.push(
        Graph::from_edges(9, (0..900).map(|i| (i % 9, i / 9 % 9, (1 + i % 4) as f64))).unwrap(),
    );
    graphs
        .into_iter()
        .flat_map(|graph| (0..12).map(move |seed| (graph.clone(), seed as u32 % 4, seed)))
}

#[test]
fn both_ends_agree_on_every_fate() {
    let mut gone = 0;
    for (graph, iterations, seed) in cases() {
        let (mut views, spanner, _) = views(&graph, iterations, seed);
        let announced = BTreeSet::from_iter(spanner.iter().map(Link::name));
        views.sort_by_key(|view| view.0.name());
        for ends in views.chunks(2) {
            let [a, b] = [ends[0], ends[1]].map(|(link, fate, doubt)| (link.name(), fate, doubt));
            assert_eq!(a, b);
            assert_eq!(a.1 == Fate::Chosen, announced.contains(&a.0));
            gone += usize::from(a.1 == Fate::Gone);
        }
    }
    assert!(gone > 1000, "only {gone} deletions were deduced");
}

#[test]
fn every_edge_that_may_exist_is_spanned() {
    for (graph, iterations, seed) in cases() {
        let (views, spanner, ruler) = views(&graph, iterations, seed);
        let n = graph.vertex_count();
        let length = |link: &Link| 0.25f64.powi(ruler.quarterings(link) as i32) / link.weight;
        let mut distances = ndarray::Array2::from_elem((n, n), f64::INFINITY);
        for link in &spanner {
            for pair in [(link.source, link.target), (link.target, link.source)] {
                distances[pair] = distances[pair].min(length(link));
            }
        }
        for (via, u, v) in ndarray::indices((n, n, n)) {
            distances[(u, v)] = distances[(u, v)].min(distances[(u, via)] + distances[(via, v)]);
        }
        let stretch = 2.0 * (n as f64).log2().ceil() - 1.0;
        for (link, ..) in views.iter().filter(|view| view.1 != Fate::Gone) {
            assert!(
                distances[(link.source, link.target)] <= stretch * length(link) * (1.0 + 1e-12)
            );
        }
    }
}
