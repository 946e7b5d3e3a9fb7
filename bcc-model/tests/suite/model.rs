//! The models enforce their rules, and the ledger matches counts worked out on paper.

use bcc_model::{Board, Error, Malformed, Model, Network};
use proptest::prelude::*;
use ust_graph::{ComputedGraph, Graph};

fn path() -> Graph {
    Graph::from_edges(4, [(0, 1, 5.0), (1, 2, 1.0), (2, 3, 6.0)]).unwrap()
}

fn costs<G: ust_graph::Incidence>(network: &Network<'_, G>) -> Vec<(&'static str, u64, u64)> {
    network.ledger().stages().iter().map(|stage| (stage.name, stage.rounds, stage.bits)).collect()
}

#[test]
fn an_exchange_costs_its_longest_message() {
    let graph = path();
    let mut trace = Vec::new();
    let mut network = Network::new(&graph).observer(|exchange| trace.push(exchange.to_json()));
    assert_eq!(network.ledger().bandwidth(), 8);
    for (stage, widths) in [("a", [8, 8, 8, 8]), ("b", [0, 17, 3, 0]), ("a", [9, 0, 0, 0])] {
        let read = |from: usize, reader: &mut bcc_model::Reader<'_>| reader.bits(widths[from]);
        network.broadcast(stage, |v, writer| writer.bits(0, widths[v.id()]), read).unwrap();
    }
    assert_eq!(costs(&network), [("a", 3, 41), ("b", 3, 20)]);
    assert_eq!((network.ledger().rounds(), network.ledger().bits()), (6, 61));
    drop(network);
    let line: serde_json::Value = serde_json::from_str(&trace[1]).unwrap();
    assert_eq!((&line["stage"], &line["busiest_vertex"]), (&"b".into(), &1.into()));
}

#[test]
fn the_census_and_boruvka_cost_what_their_messages_add_up_to() {
    let graph = path();
    let mut network = Network::new(&graph);
    let mut board = Board::open(&mut network, 1).unwrap();
    let forest = board.maximum_forest(&mut network).unwrap();
    board.identify(&mut network, &forest).unwrap();
    // Census: a degree in 3 bits and 21 bits of facts each, and 64 for the seed: ⌈88/8⌉ rounds.
    // An offer is a count (3), a gap (2 to vertices 0 and 1, else 3) and a weight (3), and
    // silence is 1 bit. The phases are 8 + 8 + 9 + 9 and 1 + 9 + 8 + 1. Ids take 2 bits.
    assert_eq!(costs(&network), [("census", 11, 160), ("start", 4, 53), ("output", 1, 6)]);
}

#[test]
fn a_message_must_be_read_exactly() {
    let graph = path();
    let malformed = Err(Error::Malformed { stage: "s", vertex: 0 });
    for width in [4, 6] {
        let heard = Network::new(&graph).broadcast("s", |_, w| w.bits(1, 5), |_, r| r.bits(width));
        assert_eq!(heard, malformed);
    }
    let probing =
        |_, reader: &mut bcc_model::Reader<'_>| Ok::<_, Malformed>(reader.bits(1).unwrap_or(9));
    assert_eq!(Network::new(&graph).broadcast("s", |_, _| {}, probing), malformed);
}

#[test]
fn bad_input_is_an_error_that_names_it() {
    let graph = path();
    let wide =
        Network::new(&graph).broadcast("s", |v, w| w.bits(v.id() as u64, 1), |_, r| r.flag());
    assert_eq!(
        wide.unwrap_err().to_string(),
        "vertex 2 stopped stage `s`: 2 cannot be written in 1 bits"
    );
    assert_eq!(
        Board::open(&mut Network::new(&graph).bandwidth(0), 1).unwrap_err(),
        Error::Bandwidth
    );
    for bad in [-7.0, f64::NAN, f64::INFINITY] {
        let graph = ComputedGraph::new(4, move |u, v| if (u, v) == (1, 3) { bad } else { 1.0 });
        let message = Board::open(&mut Network::new(&graph), 1).unwrap_err().to_string();
        assert!(
            message.contains("vertex 1") && message.contains(&format!("to 3 has weight {bad}"))
        );
    }
}

#[test]
fn each_model_allows_only_its_own_channels() {
    let graph = path();
    let send = |model, to| {
        let mut network = Network::new(&graph).model(model);
        let write = |vertex: &bcc_model::Vertex<'_, Graph>, outbox: &mut bcc_model::Outbox| {
            if vertex.id() == 1 {
                outbox.to(0).bits(7, 5);
                outbox.to(to).bits(300, 9);
            }
        };
        network.send("s", write, |reader| {
            reader.bits(5).and_then(|x| if x == 7 { Ok(0) } else { reader.bits(4) })
        })?;
        Ok(costs(&network))
    };
    assert_eq!(send(Model::CongestedClique, 3), Ok(vec![("s", 2, 14)]));
    assert_eq!(send(Model::Congest, 2), Ok(vec![("s", 2, 14)]));
    assert!(matches!(send(Model::Congest, 3), Err(Error::Stopped { vertex: 1, .. })));
    assert!(matches!(send(Model::CongestedClique, 4), Err(Error::Stopped { vertex: 1, .. })));
    assert!(matches!(send(Model::BroadcastClique, 2), Err(Error::Model { .. })));
    let census = Board::open(&mut Network::new(&graph).model(Model::Congest), 1);
    assert!(matches!(census, Err(Error::Model { stage: "census", .. })));
}

#[test]
fn silence_between_neighbours_costs_a_round() {
    let graph = path();
    let mut network = Network::new(&graph).model(Model::Congest);
    network.send("s", |_, _| {}, |reader| reader.flag()).unwrap();
    assert_eq!(costs(&network), [("s", 1, 0)]);
}

proptest! {
    #![proptest_config(law_check::seeded(200))]

    #[test]
    fn numbers_come_back_as_written(items in prop::collection::vec((any::<u64>(), 0..=64u32), 0..20)) {
        let items = Vec::from_iter(items.iter().map(|&(x, w)| (x.checked_shr(64 - w).unwrap_or(0), w)));
        let graph = Graph::from_edges(1, []).unwrap();
        let heard = Network::new(&graph).broadcast(
            "s",
            |_, writer| items.iter().for_each(|&(x, w)| { writer.bits(x, w); writer.number(!x); writer.number(x) }),
            |_, r| items.iter().map(|&(_, w)| Ok([r.bits(w)?, !r.number()?, r.number()?])).collect(),
        );
        prop_assert_eq!(heard, Ok(vec![Vec::from_iter(items.iter().map(|&(x, _)| [x; 3]))]));
    }
}
