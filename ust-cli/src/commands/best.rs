use std::path::Path;

use super::check_distinct;
use super::law::Which;
use crate::args::Best;
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::trees::{TreeWriter, background};

pub fn best(args: &Best, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let Best { conditions, arcs, root: roots, components, .. } = args;
    let (graph, vertices, law) =
        Which { conditions, arcs, roots, components: *components }.read(&args.source, console)?;
    let background = background(args.to, &graph)?;
    let writer = TreeWriter::new(output, args.to, &vertices, background.as_deref(), console);
    let mut writer = writer.of_arcs(arcs.directed.is_some());
    writer.write(law.best().into_iter().filter_map(|id| graph.edge(id)))?;
    writer.output.finish()
}
