use std::path::Path;

use super::check_distinct;
use super::law::Which;
use crate::args::{Best, Trees};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::unstorable;
use crate::output::Output;
use crate::trees::{TreeWriter, background};

pub fn best(args: &Best, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    if args.count != 1 && args.to == Trees::Svg {
        return Err(Failure::Usage(
            "a picture shows one tree, so --to svg takes no --count".into(),
        ));
    } else if args.count != 1 && args.arcs.directed.is_some() {
        return Err(Failure::Usage(
            "directed trees cannot be listed in order, so --directed takes no --count".into(),
        ));
    }
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let Best { conditions, arcs, root: roots, components, .. } = args;
    let (graph, vertices, law) =
        Which { conditions, arcs, roots, components: *components, root_weight: None }
            .read(&args.source, console)?;
    let background = background(args.to, &graph)?;
    let writer = TreeWriter::new(output, args.to, &vertices, background.as_deref(), console);
    let mut writer = writer.of_arcs(arcs.directed.is_some());
    let mut write = |ids: Vec<usize>| writer.write(ids.into_iter().filter_map(|id| graph.edge(id)));
    match args.count {
        1 => write(law.best())?,
        count => law.ranked().map_err(unstorable)?.take(count).try_for_each(write)?,
    }
    writer.output.finish()
}
