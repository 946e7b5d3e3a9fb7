mod directed;
mod ranks;
mod summary;
mod trees;
mod undirected;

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
    ])?;
    if args.arcs.directed.is_some() {
        return directed::sample(args, path, console);
    }
    ranks::on_each(args, console, |engine| undirected::sample(args, engine, path, console))
}
