//! A function for each command. `path` is where its results go.

mod directed;
mod dpp;
mod graphs;
mod marginals;
mod resistance;
mod sample;
mod solving;
mod summaries;

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use clap::CommandFactory;

pub use self::dpp::dpp;
pub use self::graphs::{fit, generate, sparsify};
pub use self::marginals::marginals;
pub use self::resistance::resistance;
pub use self::sample::sample;
pub use self::summaries::{count, info};
use crate::args::{Cli, Draws};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::target::Target;

pub fn completions(shell: clap_complete::Shell, path: Option<&Path>) -> Result<(), Failure> {
    let (mut script, mut output) = (Vec::new(), Output::open(path)?);
    clap_complete::generate(shell, &mut Cli::command(), "ust", &mut script);
    output.write_all(&script)?;
    output.finish()
}

/// Splits the samples into runs that keep the threads busy and take bounded memory. The runs
/// start short, so that the first results come soon.
fn batches(count: u64, size_of_one: usize) -> impl Iterator<Item = Range<u64>> {
    let threads = rayon::current_num_threads() as u64;
    let fitting = |items: u64| items / size_of_one.max(1) as u64;
    let longest = threads * fitting(1 << 19).clamp(fitting(1 << 24).clamp(1, 16), 2048);
    std::iter::successors(Some(0..count.min(threads)), move |done| {
        (done.end < count).then(|| {
            done.end..count.min(done.end.saturating_add(longest.min(4 * (done.end - done.start))))
        })
    })
}

fn write_ids(output: &mut Output, ids: impl Iterator<Item = usize>) -> std::io::Result<()> {
    ids.enumerate().try_for_each(|(place, id)| {
        if place == 0 { write!(output, "{id}") } else { write!(output, " {id}") }
    })?;
    writeln!(output)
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
    Failure::Input(format!("{}{instead}", error.to_string().split(';').next().unwrap_or_default()))
}

/// Says so if a walk on sets of this size was asked for more accuracy than floats have.
fn note_rounding(draws: &Draws, size: usize, console: &Console) {
    let least = strongly_rayleigh::least_epsilon(size);
    if draws.steps.is_none() && draws.epsilon < least {
        console.note(format_args!(
            "--epsilon {:e} is below what rounding supports; the walk is that long, but its accuracy is about {least:.0e}",
            draws.epsilon
        ));
    }
}
