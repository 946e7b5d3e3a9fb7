use std::io::Write;
use std::path::Path;

use laplacian_sparsify::exact_tree_count;
use serde_json::{Value, json};

use super::check_distinct;
use super::electrical::factor;
use crate::args::{Count, Info};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::table::Number;

pub fn count(args: &Count, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (graph, vertices) = args.source.connected(args.components, console)?;
    if let Some(components) =
        args.components.is_none().then(|| graph.components()).filter(|found| found.count() > 1)
    {
        return Err(vertices.disconnected(&components));
    }
    console.stage("counting", None);
    let exact = args.exact.then(|| exact_tree_count(&graph)).transpose()?;
    let ln_count = factor(&graph, "", console)?.ln_tree_count();
    console.finish();
    write(
        output,
        args.json,
        [
            ("count", json!(exact.unwrap_or_else(|| exponential(ln_count)))),
            ("ln_count", json!(ln_count)),
        ],
    )
}

pub fn info(args: &Info, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let (graph, _) = args.source.stored(console)?;
    let (components, weights) = (graph.components(), graph.edges().map(|edge| edge.weight));
    console.finish();
    let fields = [
        ("vertices", json!(graph.vertex_count())),
        ("edges", json!(graph.edge_count())),
        ("components", json!(components.count())),
        ("largest_component", json!(components.sizes().next().unwrap_or(0))),
        ("smallest_weight", json!(weights.clone().reduce(f64::min))),
        ("largest_weight", json!(weights.reduce(f64::max))),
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

/// eˣ in as many digits as x supports, however large it is.
fn exponential(x: f64) -> String {
    let decimals = (11.0 - x.abs().max(1.0).log10()).max(0.0) as usize;
    let decades = (x / std::f64::consts::LN_10).floor();
    let rounded = format!("{:.decimals$e}", (x - decades * std::f64::consts::LN_10).exp());
    let (digits, carry) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    let decades = decades + carry.parse().unwrap_or(0.0);
    let text = format!("{digits}e{decades}");
    text.parse()
        .ok()
        .filter(|_| (-4.0..=decimals as f64).contains(&decades))
        .map_or(text, |value| Number(value).to_string())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_count_has_no_digit_that_its_logarithm_lacks() {
        let shown =
            [0.0, 16f64.ln(), 1000f64.ln(), 0.25f64.ln(), 18.0 * 20f64.ln(), -5000.0 * 10f64.ln()]
                .map(super::exponential);
        assert_eq!(shown, ["1", "16", "1000", "0.25", "2.621440000e23", "1.000000e-5000"]);
    }
}
