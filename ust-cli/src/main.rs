//! The `ust` program. Run `ust --help`.

mod args;
mod commands;
mod console;
mod ending;
mod failure;
mod input;
mod looks;
mod output;
mod picture;
mod report;
mod table;
mod target;
mod trees;
mod unit;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command};
use crate::console::Console;
use crate::failure::Failure;

#[global_allocator]
static ALLOCATOR: ending::Allocator = ending::Allocator;

fn main() -> ExitCode {
    ending::share_one_arena_under_a_limit();
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    let outcome = run(&cli, &console);
    console.finish();
    outcome.map_or_else(|failure| failure.show().into(), |()| ExitCode::SUCCESS)
}

fn run(cli: &Cli, console: &Console) -> Result<(), Failure> {
    #[cfg(unix)]
    ending::clean_up_on_signals()?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .build_global()?;
    let path = cli.output.as_deref();
    if let Some(form) = cli.overlooked_form() {
        console
            .note(format_args!("the output is TSV, whatever its name; --to {form} changes that"));
    }
    if let Some(ranks) = cli.unshared_ranks() {
        console.note(format_args!(
            "each of the {ranks} MPI ranks is doing the whole job; only `sample --method bcc --engine mpi` shares it"
        ));
    }
    match &cli.command {
        Command::Sample(args) => commands::sample(args, path, console),
        Command::Best(args) => commands::best(args, path, console),
        Command::Currents(args) => commands::currents(args, path, console),
        Command::Marginals(args) => commands::marginals(args, path, console),
        Command::Resistance(args) => commands::resistance(args, path, console),
        Command::Reduce(args) => commands::reduce(args, path, console),
        Command::Count(args) => commands::count(args, path, console),
        Command::Sparsify(args) => commands::sparsify(args, path, console),
        Command::Fit(args) => commands::fit(args, path, console),
        Command::Info(args) => commands::info(args, path, console),
        Command::Dpp(args) => commands::dpp(args, path, console),
        Command::Generate(args) => commands::generate(args, path, console),
        Command::Completions { shell } => commands::completions(*shell, path),
    }
}
