mod ranks;
mod run;
mod summary;

use std::path::Path;

use super::check_distinct;
use crate::args::Sample;
use crate::console::Console;
use crate::failure::Failure;

pub fn sample(args: &Sample, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    args.check()?;
    check_distinct(&[
        Some(&args.source.graph),
        path,
        args.draws.report.as_deref(),
        args.clique.trace.as_deref(),
        args.clique.loads.as_deref(),
    ])?;
    ranks::on_each(args, console, |engine| run::sample(args, engine, path, console))
}
