use std::path::Path;

use ust_graph::Edge;

use super::check_distinct;
use super::directed::arborescences;
use super::solving::solve;
use crate::args::Marginals;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Vertices;
use crate::output::Output;
use crate::picture::Picture;
use crate::table::Table;
use crate::unit::Figure;

pub fn marginals(args: &Marginals, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let mut output = Output::open(path)?;
    if args.rooted.arcs.directed.is_some() {
        of_arcs(args, &mut output, console)?;
    } else {
        of_edges(args, &mut output, console)?;
    }
    output.finish()
}

fn of_edges(args: &Marginals, output: &mut Output, console: &Console) -> Result<(), Failure> {
    let (graph, vertices) = args.source.stored(console)?;
    let scores = solve(&graph, Some(&args.accuracy), console, |circuit| circuit.edge_scores())?;
    let scored = scores.iter().filter_map(|score| Some((graph.edge(score.id)?, score)));
    output.take_over(console);
    let Some(style) = args.to.style() else {
        let shaded = scored.map(|(edge, score)| (edge, score.probability));
        return Ok(Picture::of_probabilities(&vertices, shaded, console).write(output)?);
    };
    let rows = scored.map(|(edge, score)| {
        let resistance = vertices.unit.resistance(score.resistance);
        (edge, [vertices.unit.weight(edge.weight), resistance, Figure::Float(score.probability)])
    });
    let values = &["weight", "resistance", "probability"];
    write(output, Table { style, counter: Some("edge"), values }, &vertices, rows)
}

fn of_arcs(args: &Marginals, output: &mut Output, console: &Console) -> Result<(), Failure> {
    let (graph, vertices) = args.source.with_arcs(&args.rooted.arcs).stored(console)?;
    let trees = arborescences(&graph, &vertices, &args.rooted.arcs, args.rooted.root.as_deref())?;
    console.stage("eliminating", None);
    let probabilities = trees.probabilities()?;
    let scored = graph.edges().map(|arc| (arc, probabilities[arc.id]));
    output.take_over(console);
    let Some(style) = args.to.style() else {
        return Ok(Picture::of_probabilities(&vertices, scored, console).write(output)?);
    };
    let rows = scored.map(|(arc, p)| (arc, [vertices.unit.weight(arc.weight), Figure::Float(p)]));
    let table =
        Table { style: style.of_arcs(), counter: Some("edge"), values: &["weight", "probability"] };
    write(output, table, &vertices, rows)
}

fn write<const N: usize>(
    output: &mut Output,
    table: Table,
    vertices: &Vertices,
    rows: impl Iterator<Item = (Edge, [Figure; N])>,
) -> Result<(), Failure> {
    table.begin(output)?;
    for (edge, values) in rows {
        let ends = [&*vertices.label(edge.source), &*vertices.label(edge.target)];
        table.row(output, edge.id as u64, ends, &values)?;
    }
    Ok(table.end(output)?)
}
