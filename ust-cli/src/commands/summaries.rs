use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};
use ust::Circuit;

use super::check_distinct;
use super::directed::arborescences;
use super::solving::solve;
use crate::args::{Count, Info};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::unit::Number;
use crate::unit::{Figure, Unit};

pub fn count(args: &Count, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (count, ln_count) = if args.rooted.arcs.directed.is_some() {
        count_directed(args, console)?
    } else {
        count_undirected(args, console)?
    };
    console.finish();
    write(output, args.json, [("count", json!(count)), ("ln_count", json!(ln_count))])
}

fn count_directed(args: &Count, console: &Console) -> Result<(String, f64), Failure> {
    let (graph, vertices) = args.source.with_arcs(&args.rooted.arcs).stored(console)?;
    let trees = arborescences(&graph, &vertices, &args.rooted.arcs, args.rooted.root.as_deref())?;
    console.stage("eliminating", None);
    let ln_count = vertices.unit.ln_count(trees.ln_count()?, graph.vertex_count() - 1);
    Ok((Figure::Exponential(ln_count).to_string(), ln_count))
}

fn count_undirected(args: &Count, console: &Console) -> Result<(String, f64), Failure> {
    let source = if args.exact { args.source.exactly() } else { args.source.clone() };
    let (graph, vertices) = source.connected(args.components, console)?;
    if let Some(components) =
        args.components.is_none().then(|| graph.components()).filter(|found| found.count() > 1)
    {
        return Err(vertices.disconnected(&components));
    }
    let ln_count = solve(&graph, None, console, |circuit| circuit.ln_tree_count())?;
    let size = graph.vertex_count() - graph.components().count();
    let ln_count = vertices.unit.ln_count(ln_count, size);
    let count = if !args.exact {
        Figure::Exponential(ln_count).to_string()
    } else if vertices.unit == Unit::default() {
        let advice = "; without --exact it is done at once";
        let forecast = |seconds| console.forecast("the exact count", seconds, advice);
        console.stage("counting", None);
        Circuit::new(&graph).on_forecast(forecast).exact_tree_count()?
    } else {
        return Err(Failure::Input(
            "an exact count needs weights that are integers up to 2^53".into(),
        ));
    };
    Ok((count, ln_count))
}

pub fn info(args: &Info, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (graph, vertices) = args.source.stored(console)?;
    let components = graph.components();
    let weights = graph.edges().map(|edge| edge.weight);
    console.finish();
    // What no float can hold is text, as a count is.
    let shown = |weight: f64| match vertices.unit.weight(weight) {
        Figure::Float(value) => json!(value),
        beyond => json!(beyond.to_string()),
    };
    let fields = [
        ("vertices", json!(graph.vertex_count())),
        ("edges", json!(graph.edge_count())),
        ("components", json!(components.count())),
        ("largest_component", json!(components.sizes().next().unwrap_or(0))),
        ("smallest_weight", json!(weights.clone().reduce(f64::min).map(shown))),
        ("largest_weight", json!(weights.reduce(f64::max).map(shown))),
        ("layout", json!(vertices.layout)),
    ];
    write(output, args.json, fields)
}

fn write(
    mut output: Output,
    as_json: bool,
    fields: impl IntoIterator<Item = (&'static str, Value)>,
) -> Result<(), Failure> {
    if as_json {
        writeln!(output, "{}", Value::from_iter(fields))?;
        return output.finish();
    }
    for (name, value) in fields.into_iter().filter(|(_, value)| !value.is_null()) {
        let text = value.as_f64().map_or_else(
            || value.as_str().unwrap_or_default().to_owned(),
            |number| Number(number).to_string(),
        );
        writeln!(output, "{name:<18} {text}")?;
    }
    output.finish()
}
