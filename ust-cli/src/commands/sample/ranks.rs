//! What it takes for several processes to act as one program.

use ust_distributed::{Engine, Graph, Network};

use crate::args::{self, Sample};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Held;

/// Runs `work` on the chosen engine. A failure on one rank ends them all, since the others may be
/// waiting for its message.
pub fn on_each(
    args: &Sample,
    console: &Console,
    work: impl FnOnce(&Engine) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let engine =
        if args.clique.engine == Some(args::Engine::Mpi) { mpi()? } else { Engine::threads() };
    if engine.rank() > 0 {
        console.silence();
    }
    match work(&engine) {
        Err(Failure::Input(message)) if engine.ranks() > 1 => {
            engine.abort(Failure::at(format_args!("rank {}", engine.rank()), message).show().into())
        }
        Err(failure @ Failure::Usage(_)) if engine.ranks() > 1 => {
            engine.abort(failure.show().into())
        }
        outcome => outcome,
    }
}

#[cfg(feature = "mpi")]
fn mpi() -> Result<Engine, Failure> {
    Ok(Engine::mpi()?)
}

#[cfg(not(feature = "mpi"))]
fn mpi() -> Result<Engine, Failure> {
    let how = "install an MPI library and libclang, then build with `cargo build --release --features mpi`";
    Err(Failure::Usage(format!("this build has no MPI; {how}")))
}

/// Checks that all ranks have the same input and options, and returns the seed.
pub fn agree(
    args: &Sample,
    engine: &Engine,
    held: &Held,
    console: &Console,
) -> Result<u64, Failure> {
    if engine.ranks() == 1 {
        return Ok(console.seed(args.draws.seed));
    }
    let options = format!(
        "{:?}",
        (args.draws.count, args.components, &args.conditions, &args.root, args.source.options())
    );
    engine.agree("the input graph", held.checksum())?;
    engine.agree("the options", ust_graph::Seed::new(0).purpose(&options).bits())?;
    engine
        .agree("the seed", args.draws.seed.map_or(0, |seed| ust_graph::Seed::new(seed).bits()))?;
    // A drawn seed is rank 0's. The sampler's own census pays for announcing it.
    let own = console.seed(args.draws.seed);
    let ranks = Graph::from_edges(engine.ranks(), [])?;
    Ok(Network::new(&ranks).engine(engine).broadcast(
        "seed",
        |_, writer| writer.bits(own, 64),
        |_, reader| reader.bits(64),
    )?[0])
}
