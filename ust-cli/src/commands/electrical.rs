use std::io::Write;
use std::path::Path;

use laplacian_sparsify::{Error, Factor, Plan, Sketcher, resistances_within};
use ust_graph::Graph;
use ust_graph::io::Reader;

use super::check_distinct;
use crate::args::{Accuracy, Marginals, Resistance};
use crate::console::Console;
use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::picture::Picture;
use crate::table::Table;
use crate::unit::Figure;

const SKETCH: &str = "; --epsilon 0.3 asks for a sketch";

/// About what a core does in a dense elimination.
const OPERATIONS_PER_SECOND: f64 = 1e10;

pub fn marginals(args: &Marginals, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let mut output = Output::open(path)?;
    let (graph, vertices) = args.source.stored(console)?;
    let scores = match sketcher(&args.accuracy, console) {
        Some(sketcher) => sketcher.edge_scores(&graph)?,
        None => factor(&graph, SKETCH, console)?.edge_scores(),
    };
    let mut scored = scores.iter().filter_map(|score| Some((graph.edge(score.id)?, score)));
    output.take_over(console);
    if let Some(style) = args.to.style() {
        let table = Table {
            style,
            counter: Some("edge"),
            values: &["weight", "resistance", "probability"],
        };
        table.begin(&mut output)?;
        scored.try_for_each(|(edge, score)| {
            let ends = [&*vertices.label(edge.source), &*vertices.label(edge.target)];
            table.row(
                &mut output,
                edge.id as u64,
                ends,
                &[
                    vertices.unit.weight(edge.weight),
                    vertices.unit.resistance(score.resistance),
                    Figure::Float(score.probability),
                ],
            )
        })?;
        table.end(&mut output)?;
    } else {
        Picture::of_probabilities(
            &vertices,
            scored.map(|(edge, score)| (edge, score.probability)),
            console,
        )
        .write(&mut output)?;
    }
    output.finish()
}

pub fn resistance(
    args: &Resistance,
    path: Option<&Path>,
    console: &Console,
) -> Result<(), Failure> {
    let style = args.to.style().ok_or_else(|| {
        Failure::Usage(
            "resistances of pairs have no picture; `ust marginals` draws those of edges".into(),
        )
    })?;
    check_distinct(&[Some(&args.source.graph), path])?;
    check_distinct(&[args.pairs.as_deref(), path])?;
    if args
        .pairs
        .as_ref()
        .is_some_and(|pairs| pairs.as_os_str() == "-" && *pairs == args.source.graph)
    {
        return Err(Failure::Usage(
            "standard input can hold the graph or the pairs, but not both".into(),
        ));
    }
    let mut output = Output::open(path)?;
    let (graph, vertices) = args.source.stored(console)?;
    let pairs = match &args.pairs {
        Some(file) => {
            input::read(file, console, |source| {
                Reader::new().pairs(file, source, vertices.labels())
            })?
            .content
        }
        None => vec![(vertices.find(&args.between[0])?, vertices.find(&args.between[1])?)],
    };
    let resistances = match sketcher(&args.accuracy, console) {
        Some(sketcher) => sketcher.resistances(&graph, &pairs)?,
        None => {
            console.stage("solving", None);
            match resistances_within(&graph, &pairs)? {
                Some(found) => found,
                None => factor(&graph, SKETCH, console)?.resistances(&pairs)?,
            }
        }
    };
    output.take_over(console);
    if args.pairs.is_none() {
        writeln!(output, "{}", vertices.unit.resistance(resistances[0]))?;
    } else {
        let table = Table { style, counter: None, values: &["resistance"] };
        table.begin(&mut output)?;
        for (&(u, v), resistance) in pairs.iter().zip(resistances) {
            table.row(
                &mut output,
                0,
                [&vertices.label(u), &vertices.label(v)],
                &[vertices.unit.resistance(resistance)],
            )?;
        }
        table.end(&mut output)?;
    }
    output.finish()
}

fn sketcher(accuracy: &Accuracy, console: &Console) -> Option<Sketcher> {
    console.stage("sketching", None);
    Some(Sketcher::new(accuracy.epsilon?).seed(console.seed(accuracy.seed)))
}

/// `advice` names the cheaper route, if the command has one.
pub(super) fn factor(graph: &Graph, advice: &str, console: &Console) -> Result<Factor, Failure> {
    console.stage("ordering", None);
    let explain = |error| match error {
        Error::Memory { .. } if advice.is_empty() => super::without_advice(&error, ""),
        Error::Memory { .. } => Failure::Input(format!("{error}{advice}")),
        other => other.into(),
    };
    let plan = Plan::within(graph, u64::MAX).map_err(explain)?;
    console.forecast("exact elimination", plan.operations() / OPERATIONS_PER_SECOND, advice);
    console.stage("eliminating", None);
    plan.factor().map_err(explain)
}
