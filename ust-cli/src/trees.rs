use std::io::{self, Write};
use std::sync::Arc;

use ust::{AnyGraph, Edge, Graph};

use crate::args::Trees;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Vertices;
use crate::output::Output;
use crate::picture::{FAINT_EDGES, Picture};
use crate::table::{Style, Table};

/// Writes one tree after another.
pub struct TreeWriter<'a> {
    pub output: Output,
    to: Trees,
    vertices: &'a Vertices,
    /// What a picture shows behind the tree.
    background: Option<&'a Graph>,
    console: &'a Console,
    written: u64,
    of_arcs: bool,
}

impl<'a> TreeWriter<'a> {
    pub fn new(
        output: Output,
        to: Trees,
        vertices: &'a Vertices,
        background: Option<&'a Graph>,
        console: &'a Console,
    ) -> Self {
        Self { output, to, vertices, background, console, written: 0, of_arcs: false }
    }

    pub fn of_arcs(self, of_arcs: bool) -> Self {
        Self { of_arcs, ..self }
    }

    pub fn write(&mut self, edges: impl Iterator<Item = Edge>) -> io::Result<()> {
        let index = self.written;
        let output = &mut self.output;
        self.written += 1;
        self.console.advance(1);
        if index == 0 && self.to != Trees::None {
            output.take_over(self.console);
        }
        let style = match self.to {
            Trees::Tsv => Style::Tsv,
            Trees::Csv => Style::Csv,
            Trees::Jsonl => Style::Jsonl,
            Trees::Dot if self.of_arcs => Style::Digraph,
            Trees::Dot => Style::Dot,
            Trees::Ids => return write_ids(output, edges.map(|edge| edge.id)),
            Trees::Svg => {
                return Picture::of_edges(self.vertices, self.background, edges, self.console)
                    .write(output);
            }
            Trees::None => return Ok(()),
        };
        let table = Table { style, counter: Some("tree"), values: &["weight"] };
        if index == 0 || style.is_graphviz() {
            table.begin(output)?;
        }
        for edge in edges {
            table.row(
                output,
                index,
                [&self.vertices.label(edge.source), &self.vertices.label(edge.target)],
                &[self.vertices.weight(edge)],
            )?;
        }
        table.end(output)
    }
}

pub fn write_ids(output: &mut Output, ids: impl Iterator<Item = usize>) -> io::Result<()> {
    ids.enumerate().try_for_each(|(place, id)| {
        if place == 0 { write!(output, "{id}") } else { write!(output, " {id}") }
    })?;
    writeln!(output)
}

/// What a picture shows behind the tree.
pub fn background(to: Trees, graph: &AnyGraph) -> Result<Option<Arc<Graph>>, Failure> {
    let can_be_shown = match graph {
        AnyGraph::Stored(_) | AnyGraph::Logs(_) => true,
        AnyGraph::Computed(_) => graph.vertex_count() <= (2 * FAINT_EDGES).isqrt(),
        _ => false,
    };
    Ok((can_be_shown && to == Trees::Svg).then(|| graph.shape()).transpose()?)
}
