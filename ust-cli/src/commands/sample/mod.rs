mod clique;
mod directed;
mod local;
mod ranks;
mod trees;

use std::collections::HashMap;
use std::path::Path;

use ust_graph::{Edge, Graph};
use ust_local::{Constraints, Error};

use super::check_distinct;
use crate::args::{Method, Sample};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Vertices;

pub fn sample(args: &Sample, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    args.check()?;
    check_distinct(&[
        Some(&args.source.graph),
        path,
        args.draws.report.as_deref(),
        args.clique.trace.as_deref(),
    ])?;
    if args.arcs.directed.is_some() {
        return directed::sample(args, path, console);
    }
    let method = match args.method() {
        Method::Auto => Some(ust_local::Method::Auto),
        Method::Wilson => Some(ust_local::Method::Wilson),
        Method::AldousBroder => Some(ust_local::Method::AldousBroder),
        Method::Elimination => Some(ust_local::Method::Elimination),
        Method::LinkCut => Some(ust_local::Method::LinkCut),
        Method::DownUp => None,
        Method::Bcc => {
            return ranks::on_each(args, console, |engine| {
                clique::sample(args, engine, path, console)
            });
        }
    };
    local::sample(args, method, path, console)
}

fn constraints(args: &Sample, graph: &Graph, vertices: &Vertices) -> Result<Constraints, Failure> {
    // A record that was merged keeps its place with weight zero.
    let named = args.include.iter().chain(&args.exclude).filter_map(|&id| graph.edge(id));
    let absent: HashMap<_, _> =
        named.filter(|edge| edge.weight == 0.0).map(|edge| (ends(edge), edge.id)).collect();
    if !absent.is_empty()
        && let Some((id, edge)) =
            graph.edges().find_map(|edge| Some((absent.get(&ends(edge))?, edge.id)))
    {
        return Err(Failure::Input(format!(
            "record {id} is no edge of its own: it was merged into edge {edge}, or has weight zero beside it"
        )));
    }
    let roots =
        args.root.iter().map(|label| vertices.find(label)).collect::<Result<Vec<_>, _>>()?;
    let constraints =
        Constraints::new().include(args.include.clone()).exclude(args.exclude.clone()).roots(roots);
    Ok(if args.components.is_some() { constraints.per_component() } else { constraints })
}

fn ends(edge: Edge) -> (usize, usize) {
    (edge.source.min(edge.target), edge.source.max(edge.target))
}

/// Says it with the file's labels and the program's options.
fn explain(error: Error, vertices: &Vertices) -> Failure {
    match error {
        Error::Disconnected { components } => vertices.disconnected(&components),
        Error::Rootless { vertex } => Failure::Input(format!(
            "no root is in the component of {:?}; add a --root there, or give --components",
            vertices.label(vertex)
        )),
        Error::Elimination(error @ laplacian_sparsify::Error::Memory { .. }) => {
            super::without_advice(&error, "; --method auto needs no factor")
        }
        other => other.into(),
    }
}

/// The ids of a tree of the contracted graph, with the included edges.
fn with_forced(mut ids: Vec<usize>, forced: &[usize]) -> Vec<usize> {
    ids.extend(forced);
    ids.sort();
    ids
}
