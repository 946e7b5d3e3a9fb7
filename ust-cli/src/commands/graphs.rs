use std::path::Path;

use laplacian_sparsify::Sparsifier;
use ust_graph::Graph;

use super::check_distinct;
use crate::args::{Edges, Generate, Sparsify};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Vertices};
use crate::output::Output;
use crate::picture::Picture;
use crate::table::Table;

pub fn generate(args: &Generate, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    let output = Output::open(path)?;
    let (held, vertices) = input::generated(&args.family, console)?;
    write(output, args.to, &held.store(console)?, &vertices, console)
}

pub fn sparsify(args: &Sparsify, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (graph, vertices) = args.source.stored(console)?;
    console.stage("sparsifying", None);
    let sparsifier = Sparsifier::new(&graph, args.epsilon, console.seed(args.seed))?;
    let (kept, bounds) = (sparsifier.graph().edge_count(), sparsifier.certificate());
    console.note(format_args!(
        "kept {kept} of {} edges; the spectrum is within [{:.4}, {:.4}] of the graph's",
        graph.edge_count(),
        bounds.lower,
        bounds.upper
    ));
    write(output, args.to, sparsifier.graph(), &vertices, console)
}

fn write(
    mut output: Output,
    to: Edges,
    graph: &Graph,
    vertices: &Vertices,
    console: &Console,
) -> Result<(), Failure> {
    output.take_over(console);
    let Some(style) = to.style() else {
        Picture::of_edges(vertices, None, graph.edges(), console).write(&mut output)?;
        return output.finish();
    };
    let (table, mut alone) =
        (Table { style, counter: None, values: &["weight"] }, vec![true; graph.vertex_count()]);
    table.begin(&mut output)?;
    for edge in graph.edges() {
        (alone[edge.source], alone[edge.target]) = (false, false);
        table.row(
            &mut output,
            0,
            [&vertices.label(edge.source), &vertices.label(edge.target)],
            &[vertices.unit.weight(edge.weight)],
        )?;
    }
    // A loop of weight zero keeps a vertex with no edges in the table.
    for vertex in (0..alone.len()).filter(|&vertex| alone[vertex]) {
        table.row(&mut output, 0, [&*vertices.label(vertex); 2], &[vertices.unit.weight(0.0)])?;
    }
    table.end(&mut output)?;
    output.finish()
}
