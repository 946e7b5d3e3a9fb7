use std::f64::consts::LN_10;
use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::check_distinct;
use super::law::Which;
use super::solving::ask;
use crate::args::{Count, Info};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::unit::{Figure, Number, Unit, exponential_within};

pub fn count(args: &Count, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let output = Output::open(path)?;
    let arcs = &args.rooted.arcs;
    let roots = args.rooted.root.as_slice();
    let which = Which {
        conditions: &args.conditions,
        arcs,
        roots,
        components: args.components,
        root_weight: args.forests.root_weight,
    };
    if args.exact && which.root_weight.is_some_and(|weight| weight.fract() != 0.0) {
        return Err(Failure::Usage("--exact needs a --root-weight that is a whole number".into()));
    }
    let source = if args.exact { args.source.exactly() } else { args.source.clone() };
    let (_, vertices, law) = which.read(&source, console)?;
    if args.exact && vertices.unit != Unit::default() {
        return Err(Failure::Input(
            "an exact count needs weights that are integers up to 2^53".into(),
        ));
    }
    let accuracy = (!args.exact && !args.entropy).then_some(&args.accuracy);
    let fields = ask(law, accuracy, console, |law| {
        let (ln_count, error) = law.ln_count_with_error()?;
        let entropy = args.entropy.then(|| law.entropy()).transpose()?;
        let count = if args.exact {
            let advice = "; without --exact it is done at once";
            law.on_forecast(|seconds| console.forecast("the exact count", seconds, advice))
                .exact_count()?
        } else {
            if error > 0.0 {
                let [low, high] = [ln_count - error, ln_count + error].map(|log| log / LN_10);
                console.note(format_args!(
                    "the count was measured to lie between 10^{low:.1} and 10^{high:.1}"
                ));
            }
            exponential_within(ln_count, error)
        };
        let fields = [("count", json!(count)), ("ln_count", json!(ln_count))];
        Ok(fields.into_iter().chain(entropy.map(|entropy| ("entropy", json!(entropy)))))
    })?;
    console.finish();
    write(output, args.json, fields)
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
