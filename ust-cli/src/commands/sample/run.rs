//! From the arguments to a `ust::Sampler`, and from its trees to the output.

use std::io::{self, Write};
use std::path::Path;

use ust::{AnyGraph, Edge, Engine, Graph, Method, RootedForests, Sampler, Tree};

use super::{ranks, summary};
use crate::args::{Keep, Sample, Trees};
use crate::commands::law::Which;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Held, Vertices};
use crate::output::Output;
use crate::trees::{TreeWriter, background};

pub fn sample(
    args: &Sample,
    engine: &Engine,
    path: Option<&Path>,
    console: &Console,
) -> Result<(), Failure> {
    if args.of_roots && matches!(args.to, Trees::Svg | Trees::Ids) {
        return Err(Failure::Usage("--of-roots writes a table, not ids or a picture".into()));
    }
    let open_if_named = |path: Option<&Path>| match path {
        Some(_) => open(engine, path),
        None => Ok(Output::discard()),
    };
    let output = open(engine, path)?;
    let report_file = open_if_named(args.draws.report.as_deref())?;
    let mut trace = open_if_named(args.clique.trace.as_deref())?;

    let mut loads = open_if_named(args.clique.loads.as_deref())?;

    let (held, vertices) = read(args, engine, console)?;
    let forests = which(args).forests(&held.graph, &vertices)?;
    let sampler = sampler(args, &held.graph, forests.as_ref(), &vertices)?;
    let seed = ranks::agree(args, engine, &held, console)?;
    let background = background(args.to, &held.graph)?;
    let to = if engine.rank() == 0 { args.to } else { Trees::None };
    let mut writer = TreeWriter::new(output, to, &vertices, background.as_deref(), console)
        .of_arcs(args.arcs.directed.is_some());

    let mut traced = io::Result::Ok(());
    let forecast = |seconds| console.forecast("exact elimination", seconds, "");
    let mut run =
        sampler.run(seed, args.draws.count).engine(engine).on_forecast(forecast).observer(
            |exchange| {
                console.describe(format!("after {}", exchange.stage));
                if args.clique.trace.is_some() && traced.is_ok() {
                    traced = writeln!(trace, "{}", exchange.to_json());
                }
            },
        );
    console.stage("sampling", Some(args.draws.count));
    while let Some(trees) =
        run.next_batch().map_err(|error| which(args).explain(error, &vertices))?
    {
        for tree in trees {
            if spans_more_than_is_kept(args) {
                writer.write(largest_tree(tree, vertices.count())?.into_iter())?;
            } else if let Some(forests) = forests.as_ref().filter(|_| args.of_roots) {
                writer.write_roots(forests.forest(tree.ids()).roots())?;
            } else {
                // The edges to the sink of rooted forests are not the graph's.
                writer.write(tree.edges().filter(|edge| edge.target < vertices.count()))?;
            }
        }
    }
    let mut outcome = run.finish()?;
    if args.arcs.directed.is_some() {
        // The report of directed trees names both of their methods.
        for method in [Method::Wilson, Method::Elimination] {
            outcome.trees_by_method.entry(method).or_default();
        }
    }

    outcome.notes.iter().for_each(|note| console.note(note));
    traced.and_then(|()| trace.flush())?;
    if let Some(cost) = outcome.clique.as_ref().filter(|_| args.clique.loads.is_some()) {
        summary::write_loads(&mut loads, cost, &vertices)?;
    }
    summary::report(&outcome, seed).finish(report_file, writer.output)?;
    if let Some(ledger) = summary::ledger(&outcome) {
        console.print(ledger);
    }
    loads.finish()?;
    trace.finish()
}

/// Only the first rank writes.
fn open(engine: &Engine, path: Option<&Path>) -> Result<Output, Failure> {
    match engine.ranks() {
        _ if engine.rank() > 0 => Ok(Output::discard()),
        1 => Output::open(path),
        _ => Output::spooled(path),
    }
}

/// No vertex of the clique knows the components at the start, so there all are spanned, and the
/// largest is picked afterwards.
fn spans_more_than_is_kept(args: &Sample) -> bool {
    args.method() == Method::Bcc && args.components == Some(Keep::Largest) && !args.is_constrained()
}

fn read(args: &Sample, engine: &Engine, console: &Console) -> Result<(Held, Vertices), Failure> {
    let takes_any_span = matches!(args.method(), Method::Auto | Method::Elimination);
    let source =
        &if takes_any_span { args.source.for_trees(&args.arcs) } else { args.source.clone() };
    if spans_more_than_is_kept(args) {
        console.note(
            "all components are spanned and charged to the ledger, and only the largest is written",
        );
    } else if args.components == Some(Keep::Largest) {
        let (graph, vertices) =
            source.kept(args.components, !args.conditions.is_empty(), console)?;
        return Ok((graph.into(), vertices));
    }
    let is_edge_file = source.kernel.is_none() && source.generator()?.is_none();
    if engine.ranks() == 1 || !is_edge_file || args.is_constrained() {
        let (mut held, vertices) = source.held(console)?;
        held.graph = vertices.weighing(held.graph)?;
        return Ok((held, vertices));
    }
    let read_share = |file| source.reader().share(&source.graph, file, |v| engine.holds(v));
    let (share, vertices) = Vertices::of(input::read(&source.graph, console, read_share)?, source);
    Ok((share.into(), vertices))
}

fn sampler(
    args: &Sample,
    graph: &AnyGraph,
    forests: Option<&RootedForests>,
    vertices: &Vertices,
) -> Result<Sampler, Failure> {
    let spanned = forests.map_or(graph, RootedForests::with_sink);
    let builder =
        args.builder(spanned.clone()).constraints(which(args).constraints(graph, vertices)?);
    Ok(match which(args).directed(vertices)? {
        Some((direction, root)) => builder.directed(direction, root).build(),
        None => builder.build(),
    }?)
}

fn which(args: &Sample) -> Which<'_> {
    Which {
        conditions: &args.conditions,
        arcs: &args.arcs,
        roots: &args.root,
        components: args.components,
        root_weight: args.forests.root_weight,
    }
}

fn largest_tree(forest: Tree<'_>, vertices: usize) -> Result<Vec<Edge>, Failure> {
    let links = forest.edges().map(|edge| (edge.source, edge.target, 1.0));
    let components = Graph::from_edges(vertices, links)?.components();
    Ok(forest.edges().filter(|edge| components.of(edge.source) == 0).collect())
}
