//! Included and excluded edges, and why no tree may meet them.

use std::collections::HashMap;

use ust::{Constraints, Edge, Graph};
use ust_local::Error;

use crate::args::Conditions;
use crate::failure::Failure;
use crate::input::{self, Vertices};

/// `file` is the graph, if it is stored.
pub fn constraints(args: &Conditions, file: Option<&Graph>) -> Result<Constraints, Failure> {
    file.map_or(Ok(()), |graph| check_not_merged(args, graph))?;
    Ok(Constraints::new().include(args.include.clone()).exclude(args.exclude.clone()))
}

/// A record that was merged into another keeps its place, with weight zero.
fn check_not_merged(args: &Conditions, graph: &Graph) -> Result<(), Failure> {
    let ends = |edge: Edge| (edge.source.min(edge.target), edge.source.max(edge.target));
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
    Ok(())
}

/// Says it with the file's labels and the program's options.
pub fn explain(error: ust::Error, vertices: &Vertices) -> Failure {
    match error {
        ust::Error::Tree(Error::Disconnected { components }) => vertices.disconnected(&components),
        ust::Error::Tree(Error::Rootless { vertex }) => Failure::Input(format!(
            "no root is in the component of {:?}; add a --root there, or give --components",
            vertices.label(vertex)
        )),
        ust::Error::Tree(Error::Elimination(error @ laplacian_sparsify::Error::Memory { .. })) => {
            super::without_advice(&error, "; --method auto needs no factor")
        }
        ust::Error::Graph(error) => input::unstorable(&error),
        other => other.into(),
    }
}
