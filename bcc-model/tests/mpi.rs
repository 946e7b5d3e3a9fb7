//! The engine on real processes. Run by itself, this starts copies of itself under `mpirun`.

use std::ops::ControlFlow;
use std::process::Command;

use bcc_model::{Board, Engine, Error, Ledger, Link, Model, Network};
use ust_graph::{Generator, Graph};

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("--rank") => as_a_rank(),
        Some("--guest") => in_a_programs_own_mpi(),
        _ => {
            for (ranks, role) in
                [("1", "--rank"), ("2", "--rank"), ("3", "--rank"), ("3", "--guest")]
            {
                let mut launcher = Command::new("mpirun");
                launcher.args(law_check::MPI_FLAGS.split(' ')).args(["-n", ranks]);
                launcher.arg(std::env::current_exe().unwrap()).arg(role);
                assert!(launcher.status().unwrap().success(), "{ranks} ranks, {role}");
            }
        }
    }
}

fn in_a_programs_own_mpi() {
    use bcc_model::mpi::{self, topology::Color, traits::Communicator};
    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled).unwrap();
    assert!(std::thread::spawn(|| Engine::mpi().is_err()).join().unwrap());
    let parity = universe.world().rank() % 2;
    let engine =
        Engine::mpi_on(&universe.world().split_by_color(Color::with_value(parity)).unwrap())
            .unwrap();
    assert_eq!(
        (engine.ranks(), engine.agree("the parity", parity as u64)),
        (2 - parity as usize, Ok(()))
    );
    leave_early(Engine::mpi().unwrap());
}

/// Rank 1 returns, as an early `?` would, while the others go on.
fn leave_early(engine: Engine) {
    for _ in 0..if engine.ranks() > 1 && engine.rank() != 1 { 2 } else { 0 } {
        assert_eq!(engine.agree("anything", 0), Err(Error::Left { rank: 1 }));
    }
}

fn as_a_rank() {
    let first = Engine::mpi().unwrap();
    // Five words a call split every exchange many times.
    let engine = Engine::mpi_with_call_limit(40).unwrap();
    drop(first);
    for name in ["gnp:40,weights=heavy-tailed", "path:2"] {
        let graph = name.parse::<Generator>().unwrap().graph().unwrap();
        assert_eq!(gather(&graph, &engine), gather(&graph, &Engine::threads()));
        let mut on_threads = greet(&graph, &Engine::threads());
        on_threads.0.retain(|&(vertex, _)| engine.holds(vertex));
        assert_eq!(greet(&graph, &engine), on_threads);
    }
    assert_eq!(squares(&engine), [0.0, 1.0, 4.0, 9.0, 16.0, 25.0, 36.0, 49.0]);
    let differ = engine.agree("the rank", engine.rank() as u64);
    assert_eq!(matches!(differ, Err(Error::Disagreement { rank: 1, .. })), engine.ranks() > 1);
    let elsewhere =
        std::thread::scope(|scope| scope.spawn(|| engine.agree("anything", 0)).join().unwrap());
    assert!(matches!(elsewhere, Err(Error::Engine { .. })));
    leave_early(engine);
}

/// Shared work, broken off after eight of its tasks.
fn squares(engine: &Engine) -> Vec<f64> {
    let graph = Graph::from_edges(1, []).unwrap();
    let network = Network::new(&graph).engine(engine);
    let mut squares = Vec::new();
    let take = |task, square| {
        squares.extend(square);
        if task == 7 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    network.share_work("squares", 20, |task| vec![(task * task) as f64], take).unwrap();
    assert_eq!(network.ledger().rounds(), 0);
    squares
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
