use std::path::Path;

use laplacian_sparsify::{Error, Sparsifier};
use ust_graph::Graph;

use super::{check_distinct, without_advice};
use crate::args::{Edges, Fit, Generate, Reduce, Sparsify};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Vertices};
use crate::output::Output;
use crate::picture::Picture;
use crate::table::Table;
use crate::unit::Figure;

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
    let seed = console.seed(args.seed);
    let sparsifier = match args.epsilon {
        Some(epsilon) => Sparsifier::new(&graph, epsilon, seed),
        None => Sparsifier::with_edges(&graph, args.edges.unwrap_or(usize::MAX), seed),
    }?;
    let kept = sparsifier.graph().edge_count();
    let bounds = sparsifier.certificate();
    // Rounding outwards keeps the printed claim true.
    let lower = (bounds.lower * 1e4).floor() / 1e4;
    let upper = (bounds.upper * 1e4).ceil() / 1e4;
    console.note(format_args!(
        "kept {kept} of {} edges; the spectrum is within [{:.4}, {:.4}] of the graph's, so ε = {:.4}",
        graph.edge_count(),
        lower,
        upper,
        (1.0 - lower).max(upper - 1.0)
    ));
    write(output, args.to, sparsifier.graph(), &vertices, console)
}

pub fn reduce(args: &Reduce, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (near, vertices) = args.source.near(console)?;
    let keep = args.keep.iter().map(|label| vertices.find(label)).collect::<Result<Vec<_>, _>>()?;
    console.stage("eliminating", None);
    let reduced = ust::reduce(near.graph(), &keep).map_err(|error| match error {
        Error::Repeated { vertex } => {
            Failure::Usage(format!("--keep names {:?} twice", vertices.label(vertex)))
        }
        other => without_advice(&other, ""),
    })?;
    write(output, args.to, &reduced, &vertices.only(keep), console)
}

pub fn fit(args: &Fit, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (mut targets, mut vertices) = args.source.stored(console)?;
    // Probabilities have no unit, so centring is undone.
    let ln_unit = std::mem::take(&mut vertices.unit.ln);
    if ln_unit != 0.0 {
        let range = f64::MIN_POSITIVE..=f64::MAX;
        let target = |edge: ust_graph::Edge| (edge.weight.ln() + ln_unit).exp();
        if let Some(edge) = targets.edges().find(|&edge| !range.contains(&target(edge))) {
            let id = edge.id;
            let shown = Figure::Exponential(edge.weight.ln() + ln_unit);
            return Err(Failure::Input(format!(
                "edge {id} has the target {shown}, which no float holds"
            )));
        }
        targets = targets.reweighted(target)?;
    }
    console.stage("fitting", None);
    let fit = laplacian_sparsify::Fit::new(&targets, args.tolerance)
        .map_err(|error| unfitted(error, &vertices))?;
    console.note(format_args!(
        "every marginal is within a relative {:.1e} of its target, after {} steps",
        fit.error(),
        fit.iterations()
    ));
    write(output, args.to, fit.graph(), &vertices, console)
}

fn unfitted(error: Error, vertices: &Vertices) -> Failure {
    const SHOWN: usize = 20;
    match &error {
        Error::Overfull { vertices: set, .. } => {
            let labels =
                Vec::from_iter(set.iter().take(SHOWN).map(|&v| format!("{:?}", vertices.label(v))));
            let more = if set.len() > SHOWN { ", …" } else { "" };
            Failure::Input(format!("{error}: {}{more}", labels.join(", ")))
        }
        Error::Memory { .. } => without_advice(&error, ""),
        _ => error.into(),
    }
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
