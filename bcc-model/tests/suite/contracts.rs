//! What a user's graph or protocol cannot get away with.

use bcc_model::{Board, Edge, Error, Graph, Incidence, Link, Model, Network};

/// A triangle, whose edges at vertex 0 are passed through a function.
struct Tampered(Graph, fn(&mut Vec<Edge>));

impl Incidence for Tampered {
    fn vertex_count(&self) -> usize {
        3
    }

    fn for_each_edge_at(&self, vertex: usize, visit: impl FnMut(Edge)) {
        let mut edges = Vec::new();
        self.0.for_each_edge_at(vertex, |edge| edges.push(edge));
        if vertex == 0 {
            self.1(&mut edges);
        }
        edges.into_iter().for_each(visit);
    }
}

fn triangle() -> Graph {
    Graph::from_edges(3, [(0, 1, 2.0), (1, 2, 3.0), (0, 2, 5.0)]).unwrap()
}

#[test]
fn the_census_refuses_a_graph_that_breaks_the_rules() {
    let refusal = |tamper| {
        Board::open(&mut Network::new(&Tampered(triangle(), tamper)), 1).unwrap_err().to_string()
    };
    assert!(refusal(|edges| edges.reverse()).contains("out of order"));
    assert!(refusal(|edges| edges[1].target = 3).contains("ends at vertex 3"));
    assert!(refusal(|edges| edges[0].target = 0).contains("loop"));
    assert!(refusal(|edges| edges[0].source = 1).contains("source"));
    assert!(refusal(|edges| edges[0].weight = 2.5).contains("two ends"));
    assert!(refusal(|edges| edges.truncate(1)).contains("two ends"));
}

#[test]
fn a_vertex_can_announce_only_its_own_edges_as_they_are() {
    fn check(graph: &impl Incidence) {
        let own = Link { source: 0, target: 1, parallel: 0, weight: 2.0 };
        let gathered = |link: Link| {
            let mut network = Network::new(graph);
            let mut board = Board::open(&mut network, 1).unwrap();
            board.gather(&mut network, "s", |vertex| {
                Vec::from_iter((vertex.id() == 0).then_some(link))
            })
        };
        assert_eq!(gathered(own), Ok(vec![own]));
        let foreign = Link { source: 1, target: 2, parallel: 0, weight: 3.0 };
        for link in [
            Link { weight: 2.5, ..own },
            Link { parallel: 1, ..own },
            Link { target: 9, ..own },
            foreign,
        ] {
            assert!(matches!(gathered(link), Err(Error::Stopped { vertex: 0, .. })), "{link:?}");
        }
    }
    check(&std::sync::Arc::new(triangle()));
    check(&&Box::new(Tampered(triangle(), |_| {})));
}

#[test]
fn silence_stopping_and_an_empty_letter_are_paid_for() {
    let graph = triangle();
    let mut network = Network::new(&graph).model(Model::CongestedClique).bandwidth(8);
    network.broadcast("silence", |_, _| {}, |_, _| Ok(())).unwrap();
    let secret = |vertex: &bcc_model::Vertex<'_, _>, writer: &mut bcc_model::Writer| {
        writer.stop(100 + vertex.id())
    };
    assert!(network.broadcast("stop", secret, |_, _| Ok(())).is_err());
    network.send("knock", |_, outbox| _ = outbox.to(1), |_| Ok(())).unwrap();
    let costs = network.ledger().stages().iter().map(|stage| (stage.rounds, stage.bits));
    assert_eq!(Vec::from_iter(costs), [(1, 0), (4, 25), (1, 3)]);
}
