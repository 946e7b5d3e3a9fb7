use std::path::Path;

use ust::{Edge, Resistances};

use super::check_distinct;
use super::law::Which;
use super::solving::ask;
use crate::args::{Keep, Marginals};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::picture::Picture;
use crate::table::{Table, write_by_vertex};
use crate::unit::Figure;

pub fn marginals(args: &Marginals, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    check_distinct(&[Some(&args.source.graph), path])?;
    let mut output = Output::open(path)?;
    let arcs = &args.rooted.arcs;
    let components = arcs.directed.is_none().then_some(Keep::All);
    let which = Which {
        conditions: &args.conditions,
        arcs,
        roots: args.rooted.root.as_slice(),
        components,
        root_weight: args.forests.root_weight,
    };
    let (graph, vertices, law) = which.read(&args.source, console)?;
    let found = ask(law, Some(&args.accuracy), console, |law| law.marginals())?;

    if args.of_roots {
        let style = args.to.style().ok_or_else(|| {
            Failure::Usage("a picture shows values on edges, not on vertices".into())
        })?;
        let of_roots = found.probabilities[graph.id_bound()..].iter().enumerate();
        output.take_over(console);
        write_by_vertex(
            &mut output,
            style,
            "probability",
            of_roots.map(|(vertex, &chance)| (vertices.label(vertex), Figure::Float(chance))),
        )?;
        return output.finish();
    }
    let counts =
        |edge: &Edge| edge.weight > 0.0 && (edge.source != edge.target || arcs.loops_are_roots);
    let edges = (0..graph.id_bound()).filter_map(|id| graph.edge(id)).filter(counts);
    output.take_over(console);
    let Some(style) = args.to.style() else {
        let shaded = edges.map(|edge| (edge, found.probabilities[edge.id]));
        Picture::of_values(&vertices, "probability of being in the tree", shaded, console)
            .write(&mut output)?;
        return output.finish();
    };
    let table = match found.resistances {
        Resistances::None => Table {
            style: style.of_arcs(),
            counter: Some("edge"),
            values: &["weight", "probability"],
        },
        _ => {
            Table { style, counter: Some("edge"), values: &["weight", "resistance", "probability"] }
        }
    };
    table.begin(&mut output)?;
    for edge in edges {
        let ends = [&*vertices.label(edge.source), &*vertices.label(edge.target)];
        let weight = vertices.weight(edge);
        let probability = Figure::Float(found.probabilities[edge.id]);
        let values = match &found.resistances {
            Resistances::Floats(floats) => {
                &[weight, vertices.unit.resistance(floats[edge.id]), probability][..]
            }
            Resistances::Logs(logs) => {
                &[weight, vertices.unit.ln_resistance(logs[edge.id]), probability]
            }
            _ => &[weight, probability],
        };
        table.row(&mut output, edge.id as u64, ends, values)?;
    }
    table.end(&mut output)?;
    output.finish()
}
