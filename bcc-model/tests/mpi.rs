//! The engine on real processes. Run by itself, this starts copies of itself under `mpirun`.

use std::process::Command;

use bcc_model::{Board, Engine, Error, Ledger, Link, Model, Network};
use ust_graph::{Generator, Graph};

fn main() {
    if std::env::args().any(|argument| argument == "--rank") {
        return as_a_rank();
    }
    for ranks in ["1", "2", "3"] {
        let mut launcher = Command::new("mpirun");
        launcher
            .args(law_check::MPI_FLAGS.split(' '))
            .args(["-n", ranks])
            .arg(std::env::current_exe().unwrap())
            .arg("--rank");
        assert!(launcher.status().unwrap().success(), "{ranks} ranks");
    }
}

fn as_a_rank() {
    // Five words a call split every exchange many times.
    let engine = Engine::mpi_with_call_limit(40).unwrap();
    for name in ["gnp:40,weights=heavy-tailed", "path:2"] {
        let graph = name.parse::<Generator>().unwrap().graph().unwrap();
        assert_eq!(gather(&graph, &engine), gather(&graph, &Engine::threads()));
        let mut on_threads = greet(&graph, &Engine::threads());
        on_threads.0.retain(|&(vertex, _)| engine.holds(vertex));
        assert_eq!(greet(&graph, &engine), on_threads);
    }
    let differ = engine.agree("the rank", engine.rank() as u64);
    assert_eq!(matches!(differ, Err(Error::Disagreement { rank: 1, .. })), engine.ranks() > 1);
    let elsewhere =
        std::thread::scope(|scope| scope.spawn(|| engine.agree("anything", 0)).join().unwrap());
    assert!(matches!(elsewhere, Err(Error::Engine { .. })));
}

fn gather(graph: &Graph, engine: &Engine) -> (Vec<Link>, Vec<Link>, Ledger) {
    let mut network = Network::new(graph).engine(engine);
    let mut board = Board::open(&mut network, 1).unwrap();
    let forest = board.maximum_forest(&mut network).unwrap();
    (forest, board.gather_all(&mut network).unwrap(), network.ledger().clone())
}

/// Each vertex beside its inbox.
type Inboxes = Vec<(usize, Vec<(usize, u64)>)>;

/// Sends each neighbour a number of its own.
fn greet(graph: &Graph, engine: &Engine) -> (Inboxes, Ledger) {
    let mut network = Network::new(graph).engine(engine).model(Model::Congest);
    let inboxes = network.send(
        "greet",
        |vertex, outbox| {
            vertex.for_each_link(|link| {
                outbox.to(link.target).number((100 * link.source + link.target) as u64)
            })
        },
        |reader| reader.number(),
    );
    network.finish(inboxes.unwrap())
}
