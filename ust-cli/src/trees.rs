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
use crate::unit::Figure;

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
        let index = self.next_index();
        let vertices = self.vertices;
        match self.to {
            Trees::Ids => write_ids(&mut self.output, edges.map(|edge| vertices.id(edge))),
            Trees::Svg => Picture::of_edges(vertices, self.background, edges, self.console)
                .write(&mut self.output),
            _ => self.write_rows(
                index,
                &["weight"],
                edges.map(|edge| ([edge.source, edge.target], [vertices.weight(edge)])),
            ),
        }
    }

    /// A row from each vertex to its root.
    pub fn write_roots(&mut self, roots: impl Iterator<Item = usize>) -> io::Result<()> {
        let index = self.next_index();
        self.write_rows(index, &[], roots.enumerate().map(|(vertex, root)| ([vertex, root], [])))
    }

    fn next_index(&mut self) -> u64 {
        self.console.advance(1);
        if self.written == 0 && self.to != Trees::None {
            self.output.take_over(self.console);
        }
        self.written += 1;
        self.written - 1
    }

    fn write_rows<const N: usize>(
        &mut self,
        index: u64,
        values: &'static [&'static str; N],
        rows: impl Iterator<Item = ([usize; 2], [Figure; N])>,
    ) -> io::Result<()> {
        let style = match self.to {
            Trees::Tsv => Style::Tsv,
            Trees::Csv => Style::Csv,
            Trees::Jsonl => Style::Jsonl,
            Trees::Dot if self.of_arcs => Style::Digraph,
            Trees::Dot => Style::Dot,
            Trees::Ids | Trees::Svg | Trees::None => return Ok(()),
        };
        let table = Table { style, counter: Some("tree"), values };
        if index == 0 || style.is_graphviz() {
            table.begin(&mut self.output)?;
        }
        for ([source, target], figures) in rows {
            table.row(
                &mut self.output,
                index,
                [&self.vertices.label(source), &self.vertices.label(target)],
                &figures,
            )?;
        }
        table.end(&mut self.output)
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
