//! Himsolt's Graph Modelling Language: keys with numbers, strings or lists in brackets.

use std::borrow::Cow;

use super::attributed::Attributed;
use super::xml::unescaped;
use crate::io::decode::text::LineCounter;
use crate::io::error::{Error, shown};
use crate::io::input::Input;
use crate::io::labels::vertices::Vertices;
use crate::io::limits;
use crate::io::records::Records;

enum Value<'t> {
    Text(Cow<'t, str>),
    /// Its entries follow.
    List,
}

struct Entry<'t> {
    key: &'t str,
    value: Value<'t>,
    line: u64,
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    depth: usize,
    lines: LineCounter<'t>,
}

type Fields<'t> = Vec<(&'t str, Cow<'t, str>)>;

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let text = input.text.whole()?;
    let mut parser = Parser { text: &text, at: 0, depth: 0, lines: LineCounter::new(&text) };
    let mut graph = Attributed::new(input.options);
    let mut has_graph = false;
    // Newman's files, which most others follow, call the weight this.
    graph.second_choice = Some("value");
    while let Some(Entry { key, value, line }) = parser.entry()? {
        match value {
            Value::List if !key.eq_ignore_ascii_case("graph") => drop(parser.fields()?),
            Value::List if std::mem::replace(&mut has_graph, true) => {
                return Err(Error::invalid(line, "a second graph begins; keep one in a file"));
            }
            Value::List => read_graph(&mut parser, &mut graph, records)?,
            Value::Text(_) => {}
        }
    }
    if !has_graph {
        return Err(Error::invalid(None, "the file has no `graph [`"));
    }
    let (ids, fields) = graph.finish(input, records)?;
    fields.finish_by_name(ids)
}

fn read_graph(
    parser: &mut Parser<'_>,
    graph: &mut Attributed<'_>,
    records: &mut Records<'_>,
) -> Result<(), Error> {
    while let Some(Entry { key, value, line }) = parser.entry()? {
        match (key.to_ascii_lowercase().as_str(), value) {
            ("directed", Value::Text(flag)) if flag == "1" => graph.is_directed = true,
            ("multigraph", Value::Text(flag)) if flag == "1" => records.declare_multigraph(),
            ("node", Value::List) => {
                let mut fields = parser.fields()?;
                let vertex = graph.vertex(&take(&mut fields, "id", "a node", line)?, line)?;
                fields
                    .iter()
                    .for_each(|(key, value)| graph.vertex_fields.offer(vertex, key, value));
            }
            ("edge", Value::List) => {
                let mut fields = parser.fields()?;
                let source = take(&mut fields, "source", "an edge", line)?;
                let edge =
                    graph.edge(&source, &take(&mut fields, "target", "an edge", line)?, line)?;
                for (key, value) in fields.iter().filter(|(key, _)| !["id", "key"].contains(key)) {
                    graph.edge_value(edge, key, value)?;
                }
            }
            (_, Value::List) => drop(parser.fields()?),
            (_, Value::Text(_)) => {}
        }
    }
    Ok(())
}

fn take<'t>(
    fields: &mut Fields<'t>,
    wanted: &str,
    owner: &str,
    line: u64,
) -> Result<Cow<'t, str>, Error> {
    let place = fields.iter().position(|(key, _)| key.eq_ignore_ascii_case(wanted));
    Ok(fields
        .remove(place.ok_or_else(|| Error::invalid(line, format!("{owner} has no `{wanted}`")))?)
        .1)
}

impl<'t> Parser<'t> {
    /// The next entry of the list that is open, unless it ends.
    fn entry(&mut self) -> Result<Option<Entry<'t>>, Error> {
        let (key, line) = self.token()?;
        match key {
            "" if self.depth == 0 => return Ok(None),
            "]" if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            "" => return Err(truncated(line)),
            _ if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                return Err(Error::invalid(
                    line,
                    format!("expected a key, and found {}", shown(key)),
                ));
            }
            _ => {}
        }
        let value = match self.token()?.0 {
            "" => return Err(truncated(line)),
            "]" => {
                return Err(Error::invalid(line, format!("the key {} has no value", shown(key))));
            }
            "[" if self.depth == limits::NESTING => {
                return Err(Error::limit(line, "levels of nesting", limits::NESTING));
            }
            "[" => {
                self.depth += 1;
                Value::List
            }
            word => Value::Text(
                word.strip_prefix('"')
                    .map_or(word.into(), |rest| unescaped(&rest[..rest.len() - 1])),
            ),
        };
        Ok(Some(Entry { key, value, line }))
    }

    /// The rest of the list that is open. Of the lists within it, only a place in `graphics` is kept.
    fn fields(&mut self) -> Result<Fields<'t>, Error> {
        let mut fields = Vec::new();
        while let Some(Entry { key, value, .. }) = self.entry()? {
            match value {
                Value::Text(text) => fields.push((key, text)),
                Value::List => {
                    let inner = self.fields()?.into_iter();
                    fields.extend(
                        inner.filter(|(axis, _)| key == "graphics" && ["x", "y"].contains(axis)),
                    );
                }
            }
        }
        Ok(fields)
    }

    /// A bracket, a string with its quotes, or a word, and its line. It is empty at the end.
    fn token(&mut self) -> Result<(&'t str, u64), Error> {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start();
        }
        let start = self.text.len() - rest.len();
        let line = self.lines.line_at(start);
        let length = match rest.as_bytes().first() {
            Some(b'[' | b']') => 1,
            Some(b'"') => rest[1..].find('"').ok_or_else(|| truncated(line))? + 2,
            _ => {
                rest.find(|c: char| c.is_whitespace() || c == '[' || c == ']').unwrap_or(rest.len())
            }
        };
        self.at = start + length;
        Ok((&rest[..length], line))
    }
}

fn truncated(line: u64) -> Error {
    Error::invalid(line, "the file ends inside a list or a string; is it truncated?")
}
