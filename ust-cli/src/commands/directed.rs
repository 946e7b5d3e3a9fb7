//! What `sample`, `count` and `marginals` share under `--directed`.

use ust_graph::Graph;
use ust_local::{Arborescences, Direction, Error, Root};

use crate::args::Arcs;
use crate::failure::Failure;
use crate::input::Vertices;

pub fn arborescences<'g>(
    graph: &'g Graph,
    vertices: &Vertices,
    arcs: &Arcs,
    root: Option<&str>,
) -> Result<Arborescences<'g>, Failure> {
    let root = match root.map(|label| vertices.find(label)).transpose()? {
        None => Root::Free,
        Some(vertex) if arcs.single_root_edge => Root::SingleArc(vertex),
        Some(vertex) => Root::At(vertex),
    };
    let direction = arcs.directed.unwrap_or(Direction::Away);
    Arborescences::new(graph, direction, root)
        .map_err(|error| no_tree(error, direction, root, vertices))
}

fn no_tree(error: Error, direction: Direction, root: Root, vertices: &Vertices) -> Failure {
    let cause = match error {
        Error::Unreachable { vertex, root } => {
            let [vertex, root] = [vertex, root].map(|vertex| vertices.label(vertex));
            match direction {
                Direction::Away => format!("{vertex:?} cannot be reached from the root {root:?}"),
                Direction::Towards => format!("{vertex:?} cannot reach the root {root:?}"),
            }
        }
        Error::Divided { first, second } => format!(
            "no {} {} both {:?} and {:?}",
            if root == Root::Free { "vertex" } else { "single arc at the root" },
            if direction == Direction::Away { "reaches" } else { "is reached from" },
            vertices.label(first),
            vertices.label(second)
        ),
        other => return other.into(),
    };
    Failure::Input(format!("there is no directed tree: {cause}"))
}
