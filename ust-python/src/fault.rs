//! The libraries' errors as Python's. A message names `<vertex 3>` or `<edge 5>`, for which the
//! Python half puts the user's labels.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, create_exception};

create_exception!(ust, Error, PyValueError, "The input is wrong, or is past a limit.");
create_exception!(ust, NoTreeError, Error, "No tree spans the graph and meets the conditions.");

#[derive(Debug)]
pub enum Fault {
    Input(String),
    NoTree(String),
}

impl Fault {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }
}

/// The value of an option that Python gives as a string.
pub fn named<T: ust::Named>(text: &str) -> Result<T, Fault> {
    T::named(text).map_err(Fault::Input)
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Input(message) => Error::new_err(message),
            Fault::NoTree(message) => NoTreeError::new_err(message),
        }
    }
}

fn listed(kind: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    const SHOWN: usize = 8;
    let mut names = numbers.into_iter().map(|number| format!("<{kind} {number}>"));
    let shown = Vec::from_iter(names.by_ref().take(SHOWN)).join(", ");
    if names.next().is_some() { shown + ", …" } else { shown }
}

impl From<ust_graph::Error> for Fault {
    fn from(error: ust_graph::Error) -> Self {
        Self::Input(match error {
            ust_graph::Error::Weight { edge, weight } => format!(
                "edge <edge {edge}> has weight {weight}; weights must be finite and not negative"
            ),
            other => other.to_string(),
        })
    }
}

impl From<ust_local::Error> for Fault {
    fn from(error: ust_local::Error) -> Self {
        use ust_local::Error::*;
        Self::NoTree(match error {
            Empty => error.to_string(),
            Disconnected { components } => format!(
                "the graph has {} components, so it has no spanning tree: no path joins any two of {}. \
                 Take Graph.largest_component(), or give per_component=True",
                components.count(),
                listed("vertex", components.first_vertices())
            ),
            Rootless { vertex } => format!("no root is in the component of <vertex {vertex}>"),
            ForcedCycle { edges } => {
                format!(
                    "the included edges {} form a cycle or join two roots",
                    listed("edge", edges)
                )
            }
            ExcludedCut { edges } => {
                format!("excluding the edges {} disconnects the graph", listed("edge", edges))
            }
            Unreachable { vertex, root } => format!(
                "no path of arcs in the tree's direction joins the root <vertex {root}> and <vertex {vertex}>"
            ),
            Loopless { vertex } => format!(
                "no path of arcs in the tree's direction joins a loop and <vertex {vertex}>"
            ),
            Divided { first, second } => format!(
                "no vertex that could head the tree is joined to both <vertex {first}> and <vertex {second}> by paths of arcs"
            ),
            Edge { edge, reason } => return Self::Input(format!("edge <edge {edge}> {reason}")),
            Graph(error) => return error.into(),
            Elimination(error) => return error.into(),
            other => return Self::input(other),
        })
    }
}

impl From<laplacian_sparsify::Error> for Fault {
    fn from(error: laplacian_sparsify::Error) -> Self {
        use laplacian_sparsify::Error::*;
        Self::Input(match &error {
            NotInteger { edge, weight } => format!(
                "edge <edge {edge}> has weight {weight:?}; an exact count needs integers, and log_count does not"
            ),
            Unbalanced { vertex, sum } => {
                format!(
                    "the injections sum to {sum} on the component of <vertex {vertex}>; they must sum to 0 on each"
                )
            }
            Repeated { vertex } => format!("<vertex {vertex}> is named twice"),
            Overfull { vertices, .. } => {
                format!("{error}: {}", listed("vertex", vertices.iter().copied()))
            }
            _ => error.to_string(),
        })
    }
}

impl From<ust::Error> for Fault {
    fn from(error: ust::Error) -> Self {
        match error {
            ust::Error::Graph(error) => error.into(),
            ust::Error::Tree(error) => error.into(),
            ust::Error::Laplacian(error) => error.into(),
            other => Self::input(other),
        }
    }
}

impl From<strongly_rayleigh::Error> for Fault {
    fn from(error: strongly_rayleigh::Error) -> Self {
        Self::input(error)
    }
}
