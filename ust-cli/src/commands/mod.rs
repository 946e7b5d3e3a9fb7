//! A function for each command. `path` is where its results go.

mod best;
mod currents;
mod dpp;
mod graphs;
mod law;
mod marginals;
mod resistance;
mod sample;
mod solving;
mod summaries;

use std::io::Write;
use std::path::Path;

use clap::CommandFactory;

pub use self::best::best;
pub use self::currents::currents;
pub use self::dpp::dpp;
pub use self::graphs::{fit, generate, reduce, sparsify};
pub use self::marginals::marginals;
pub use self::resistance::resistance;
pub use self::sample::sample;
pub use self::summaries::{count, info};
use crate::args::Cli;
use crate::failure::Failure;
use crate::output::Output;
use crate::target::Target;

pub fn completions(shell: clap_complete::Shell, path: Option<&Path>) -> Result<(), Failure> {
    let mut script = Vec::new();
    let mut output = Output::open(path)?;
    clap_complete::generate(shell, &mut Cli::command(), "ust", &mut script);
    output.write_all(&script)?;
    output.finish()
}

/// Refuses to let one of a command's files replace another.
fn check_distinct(paths: &[Option<&Path>]) -> Result<(), Failure> {
    let files = paths
        .iter()
        .flatten()
        .filter(|path| path.is_file() || !path.exists() && path.as_os_str() != "-");
    let files = Vec::from_iter(files.filter_map(|path| match Target::of(path) {
        Ok(Target::File(file)) => Some(file),
        _ => None,
    }));
    match (1..files.len()).find(|&i| files[..i].contains(&files[i])) {
        Some(i) => Err(Failure::Usage(format!(
            "{} is named twice, so one use would replace the other",
            files[i].display()
        ))),
        None => Ok(()),
    }
}

/// A refusal for lack of memory suggests a sketch, which serves only for resistances.
fn without_advice(error: &laplacian_sparsify::Error, instead: &str) -> Failure {
    Failure::Input(error.without_advice() + instead)
}
