use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use laplacian_sparsify::Error;
use ust::{Betweenness, Flow, Graph, Note, Shorted, io};

use super::{check_distinct, without_advice};
use crate::args::{Currents, Edges, Parts};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Vertices};
use crate::output::Output;
use crate::picture::Picture;
use crate::table::{Table, write_by_vertex};
use crate::unit::{Figure, Unit};

/// What was asked for, under the name of its column.
enum Answer {
    ByEdge(&'static [&'static str; 1], Vec<f64>),
    ByVertex(&'static str, Vec<Figure>),
}

pub fn currents(args: &Currents, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    if args.to == Edges::Svg && (args.potentials || args.betweenness == Some(Parts::Vertices)) {
        return Err(Failure::Usage("a picture shows values on edges, not on vertices".into()));
    } else if args.source.graph.as_os_str() == "-"
        && args.inject.as_ref().or(args.fix.as_ref()) == Some(&args.source.graph)
    {
        return Err(Failure::Usage(
            "standard input can hold the graph or the table, but not both".into(),
        ));
    }
    check_distinct(&[Some(&args.source.graph), path])?;
    check_distinct(&[args.inject.as_deref().or(args.fix.as_deref()), path])?;
    let mut output = Output::open(path)?;
    let (near, vertices) = args.source.with_shorts(&args.regions).near(console)?;
    let graph = near.graph();
    let shorted = Shorted::new(graph, &vertices.groups(&args.regions.groups())?)?;
    let answer = match (args.betweenness, &args.fix) {
        (Some(parts), _) => betweenness(graph, parts, console),
        (None, Some(file)) => held(file, args.potentials, &shorted, &vertices, console),
        (None, None) => flow(args, &shorted, &vertices, console),
    }?;

    // An edge within a group has no current of its own, since the group's is shared in no definite way.
    let edges = shorted.graph().edges().filter_map(|edge| graph.edge(edge.id));
    if !near.is_whole() && matches!(answer, Answer::ByEdge(..)) {
        console.note(format_args!(
            "only the {} near pairs are listed; all others together carry under 2^-53 of a current",
            graph.edge_count()
        ));
    }
    output.take_over(console);
    // The currents of fixed potentials grow with the weights.
    let unit = if args.fix.is_some() { vertices.unit } else { Unit::default() };
    match (answer, args.to.style()) {
        (Answer::ByEdge([name], values), None) => {
            let shaded = edges.map(|edge| (edge, values[edge.id].abs()));
            Picture::of_values(&vertices, name, shaded, console).write(&mut output)?;
        }
        (Answer::ByEdge(name, values), Some(style)) => {
            let table = Table { style, counter: Some("edge"), values: name };
            table.begin(&mut output)?;
            for edge in edges {
                let ends = [&*vertices.label(edge.source), &*vertices.label(edge.target)];
                table.row(
                    &mut output,
                    near.original_id(edge.id) as u64,
                    ends,
                    &[unit.current(values[edge.id])],
                )?;
            }
            table.end(&mut output)?;
        }
        (Answer::ByVertex(name, values), style) => {
            let rows = values
                .into_iter()
                .enumerate()
                .map(|(vertex, value)| (vertices.label(vertex), value));
            write_by_vertex(&mut output, style.expect("a picture was refused"), name, rows)?;
        }
    }
    output.finish()
}

fn betweenness(graph: &Graph, parts: Parts, console: &Console) -> Result<Answer, Failure> {
    console.stage("solving", None);
    let found = Betweenness::with_forecast(graph, |seconds| {
        console.forecast("the betweenness", seconds, "")
    })
    .map_err(|error| without_advice(&error, ""))?;
    Ok(match parts {
        Parts::Edges => Answer::ByEdge(&["betweenness"], found.of_edges),
        Parts::Vertices => Answer::ByVertex(
            "betweenness",
            found.of_vertices.into_iter().map(Figure::Float).collect(),
        ),
    })
}

fn held(
    file: &Path,
    of_potentials: bool,
    shorted: &Shorted,
    vertices: &Vertices,
    console: &Console,
) -> Result<Answer, Failure> {
    let read = |source| io::Reader::new().potentials(file, source, vertices.labels());
    let mut held = BTreeMap::new();
    for (vertex, potential) in input::read(file, console, read)?.content {
        let (first, earlier) =
            *held.entry(shorted.vertices()[vertex]).or_insert((vertex, potential));
        if earlier != potential {
            let [first, second] = [first, vertex].map(|vertex| vertices.label(vertex));
            return Err(Failure::at(
                file.display(),
                format_args!(
                    "{first:?} is held at {earlier} and {second:?} at {potential}, but they are one vertex"
                ),
            ));
        }
    }
    let components = shorted.graph().components();
    let reached = BTreeSet::from_iter(held.keys().map(|&vertex| components.of(vertex)));
    if reached.len() < components.count() {
        let loose = components.count() - reached.len();
        console.note(format_args!(
            "no potential is fixed in {loose} of the {} components; those are at 0",
            components.count()
        ));
    }
    console.stage("solving", None);
    let held = Vec::from_iter(held.into_iter().map(|(vertex, (_, potential))| (vertex, potential)));
    let flow = Flow::with_potentials(shorted.graph(), &held)
        .map_err(|error| without_advice(&error, ""))?;
    if !of_potentials {
        return Ok(Answer::ByEdge(&["current"], flow.currents().to_vec()));
    }
    let shown = shorted.vertices().iter().map(|&group| Figure::Float(flow.potentials()[group]));
    Ok(Answer::ByVertex("potential", shown.collect()))
}

fn flow(
    args: &Currents,
    shorted: &Shorted,
    vertices: &Vertices,
    console: &Console,
) -> Result<Answer, Failure> {
    let ends =
        args.between.iter().map(|label| vertices.find(label)).collect::<Result<Vec<_>, _>>()?;
    let injections = match &args.inject {
        Some(file) => {
            input::read(file, console, |source| {
                io::Reader::new().values(file, source, vertices.labels())
            })?
            .content
        }
        None => Vec::new(),
    };
    console.stage("solving", None);
    let merged = Vec::from_iter(ends.iter().map(|&end| shorted.vertices()[end]));
    let flow = match merged[..] {
        [from, to] => Flow::between(shorted.graph(), from, to).map_err(ust::Error::from),
        _ => shorted.flow(&injections),
    };
    let flow = flow.map_err(|error| match error {
        ust::Error::Laplacian(Error::Unbalanced { .. }) if args.inject.is_none() => {
            Failure::Input(format!("no path joins {:?} and {:?}, so no current flows", args.between[0], args.between[1]))
        }
        ust::Error::Laplacian(Error::Unbalanced { vertex, sum }) => {
            let member = shorted.vertices().iter().position(|&group| group == vertex).unwrap_or(vertex);
            let label = vertices.label(member);
            Failure::Input(format!("the injections sum to {sum} on the component of {label:?}; they must sum to 0 on each"))
        }
        ust::Error::Laplacian(error) => without_advice(&error, ""),
other => other.into(),
    })?;
    Note::of_flow(&flow).iter().for_each(|note| console.note(note));
    if !args.potentials {
        return Ok(Answer::ByEdge(&["current"], flow.currents().to_vec()));
    }
    let potentials = flow.checked_potentials()?;
    let shown = shorted.vertices().iter().map(|&group| vertices.unit.resistance(potentials[group]));
    Ok(Answer::ByVertex("potential", shown.collect()))
}
