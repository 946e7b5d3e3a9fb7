//! Rows of edges or vertices as TSV, CSV, JSON lines or DOT. A label is text in each.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use serde_json::Value;
use ust_graph::io::cell;

use crate::unit::Figure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Tsv,
    Csv,
    Jsonl,
    Dot,
    Digraph,
}

impl Style {
    /// The same for rows that are arcs.
    pub fn of_arcs(self) -> Self {
        if self == Self::Dot { Self::Digraph } else { self }
    }

    pub fn is_graphviz(self) -> bool {
        matches!(self, Self::Dot | Self::Digraph)
    }
}

/// The columns are an optional counter, `source`, `target`, and some numbers.
#[derive(Clone, Copy)]
pub struct Table {
    pub style: Style,
    pub counter: Option<&'static str>,
    pub values: &'static [&'static str],
}

impl Table {
    pub fn begin(&self, out: &mut impl Write) -> io::Result<()> {
        let names = Vec::from_iter(
            self.counter.into_iter().chain(["source", "target"]).chain(self.values.iter().copied()),
        );
        match self.style {
            Style::Tsv => writeln!(out, "{}", names.join("\t")),
            Style::Csv => writeln!(out, "{}", names.join(",")),
            Style::Jsonl => Ok(()),
            Style::Dot => writeln!(out, "graph {{"),
            Style::Digraph => writeln!(out, "digraph {{"),
        }
    }

    pub fn row(
        &self,
        out: &mut impl Write,
        counter: u64,
        [source, target]: [&str; 2],
        values: &[Figure],
    ) -> io::Result<()> {
        let mut named = self.values.iter().zip(values);
        match self.style {
            Style::Tsv | Style::Csv => {
                let between = if self.style == Style::Tsv { "\t" } else { "," };
                self.counter.map(|_| write!(out, "{counter}{between}")).transpose()?;
                [&*cell(source), between, &*cell(target)]
                    .iter()
                    .try_for_each(|piece| out.write_all(piece.as_bytes()))?;
                values.iter().try_for_each(|&value| write!(out, "{between}{value}"))?;
                out.write_all(b"\n")
            }
            Style::Jsonl => {
                write!(out, "{{")?;
                self.counter.map(|name| write!(out, "\"{name}\":{counter},")).transpose()?;
                write!(
                    out,
                    "\"source\":{},\"target\":{}",
                    Value::from(source),
                    Value::from(target)
                )?;
                named.try_for_each(|(name, &value)| write!(out, ",\"{name}\":{}", Json(value)))?;
                writeln!(out, "}}")
            }
            Style::Dot | Style::Digraph => {
                let attributes =
                    Vec::from_iter(named.map(|(name, &value)| format!("{name}=\"{value}\"")));
                writeln!(
                    out,
                    "  {} {} {} [{}];",
                    dot_id(source),
                    if self.style == Style::Dot { "--" } else { "->" },
                    dot_id(target),
                    attributes.join(", ")
                )
            }
        }
    }

    pub fn end(&self, out: &mut impl Write) -> io::Result<()> {
        if self.style.is_graphviz() { writeln!(out, "}}") } else { Ok(()) }
    }
}

/// A whole table with the columns `vertex` and `name`.
pub fn write_by_vertex<'a>(
    out: &mut impl Write,
    style: Style,
    name: &str,
    rows: impl Iterator<Item = (Cow<'a, str>, Figure)>,
) -> io::Result<()> {
    let frame = Table { style, counter: None, values: &[] };
    let between = if style == Style::Tsv { "\t" } else { "," };
    match style {
        Style::Tsv | Style::Csv => writeln!(out, "vertex{between}{name}"),
        _ => frame.begin(out),
    }?;
    for (label, value) in rows {
        match style {
            Style::Tsv | Style::Csv => writeln!(out, "{}{between}{value}", cell(&label)),
            Style::Jsonl => {
                writeln!(out, "{{\"vertex\":{},\"{name}\":{}}}", Value::from(label), Json(value))
            }
            Style::Dot | Style::Digraph => {
                writeln!(out, "  {} [{name}=\"{value}\"];", dot_id(&label))
            }
        }?;
    }
    frame.end(out)
}

/// JSON has no infinity, so that is null.
struct Json(Figure);

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Figure::Float(value) => Value::from(value).fmt(f),
            beyond_floats => beyond_floats.fmt(f),
        }
    }
}

/// Graphviz expands backslashes and entities when it shows a name, and takes one that begins with `%` for its own.
/// It has no way to hold a NUL, so that becomes the symbol for one.
fn dot_id(label: &str) -> String {
    let escapes = [
        ("\\", "\\\\"),
        ("\"", "\\\""),
        ("&", "&amp;"),
        ("%", "&#37;"),
        ("\0", "&#9216;"),
        ("\n", "\\n"),
        ("\r", "\\r"),
    ];
    format!(
        "\"{}\"",
        escapes.iter().fold(label.to_owned(), |text, (from, to)| text.replace(from, to))
    )
}
