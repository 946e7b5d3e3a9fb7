use foldhash::HashMap;

use super::attributed::Attributed;
use super::xml::{self, Element, Visitor};
use crate::io::error::{Error, shown};
use crate::io::input::Input;
use crate::io::labels::vertices::Vertices;
use crate::io::records::Records;

/// A declared field.
struct Key {
    name: String,
    for_edges: bool,
    line: u64,
}

/// An element that is open.
#[derive(Clone, Copy)]
enum Open {
    Root,
    Key(usize),
    Default(usize),
    /// With whether its edges are arcs unless they say otherwise.
    Graph(bool),
    Node(u32),
    Edge(u32),
    Data(usize),
    Other,
}

struct Document<'o> {
    graph: Attributed<'o>,
    keys: Vec<Key>,
    /// By id, the key for nodes and the one for edges. Some programs give both one id.
    key_ids: HashMap<String, [usize; 2]>,
    has_graph: bool,
    open: Vec<Open>,
}

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let mut document = Document {
        graph: Attributed::new(input.options),
        keys: Vec::new(),
        key_ids: HashMap::default(),
        has_graph: false,
        open: Vec::new(),
    };
    xml::walk(&input.text.whole()?, &mut document)?;
    if !document.has_graph {
        return Err(Error::invalid(None, "the file has no <graph> in a <graphml>"));
    }
    let (ids, fields) = document.graph.finish(input, records)?;
    fields.finish(ids)
}

impl Visitor for Document<'_> {
    fn start(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let line = element.line;
        let open = match (self.open.last().copied(), element.tag()) {
            (None, "graphml") => Open::Root,
            // Older versions of Gephi put the keys inside the graph.
            (Some(Open::Root | Open::Graph(_)), "key") => self.declare(element)?,
            (Some(Open::Key(key)), "default") => Open::Default(key),
            (Some(Open::Root), "graph") if self.has_graph => {
                return Err(Error::invalid(line, "a second graph begins; keep one in a file"));
            }
            (Some(Open::Root | Open::Node(_) | Open::Edge(_)), "graph") => {
                self.has_graph = true;
                let stated = element.optional("edgedefault")?.map(|default| default == "directed");
                let is_directed = stated.unwrap_or_else(|| self.is_within_a_directed_graph());
                self.graph.is_directed |= is_directed;
                Open::Graph(is_directed)
            }
            (Some(Open::Graph(_)), "node") => {
                Open::Node(self.graph.vertex(&element.required("id")?, line)?)
            }
            (Some(Open::Graph(is_directed)), "edge") => {
                let [source, target] = ["source", "target"].map(|end| element.required(end));
                let edge = self.graph.edge(&source?, &target?, line)?;
                let stated =
                    element.optional("directed")?.map(|flag| flag == "true" || flag == "1");
                self.graph.direct(edge, stated.unwrap_or(is_directed));
                Open::Edge(edge)
            }
            (Some(Open::Graph(_)), "hyperedge") => {
                return Err(Error::invalid(line, "a hyperedge is not an edge of a graph"));
            }
            (Some(owner @ (Open::Node(_) | Open::Edge(_))), "data") => {
                let id = element.required("key")?;
                let undeclared =
                    || Error::invalid(line, format!("the key {} is not declared", shown(&id)));
                Open::Data(
                    self.key_ids.get(&id).ok_or_else(undeclared)?
                        [usize::from(matches!(owner, Open::Edge(_)))],
                )
            }
            _ => Open::Other,
        };
        self.open.push(open);
        Ok(())
    }

    fn end(&mut self, text: &str) -> Result<(), Error> {
        match (self.open.pop(), self.open.last()) {
            (Some(Open::Default(key)), _) if self.keys[key].for_edges => {
                self.graph.edge_field(&self.keys[key].name, Some(text), self.keys[key].line)?;
            }
            (Some(Open::Data(key)), Some(&Open::Node(vertex))) => {
                self.graph.vertex_fields.offer(vertex, &self.keys[key].name, text);
            }
            (Some(Open::Data(key)), Some(&Open::Edge(edge))) => {
                self.graph.edge_value(edge, &self.keys[key].name, text)?
            }
            _ => {}
        }
        Ok(())
    }
}

impl Document<'_> {
    fn is_within_a_directed_graph(&self) -> bool {
        matches!(
            self.open.iter().rfind(|open| matches!(open, Open::Graph(_))),
            Some(Open::Graph(true))
        )
    }

    fn declare(&mut self, element: &Element<'_>) -> Result<Open, Error> {
        let id = element.required("id")?;
        let domain = element.optional("for")?;
        let name = element.optional("attr.name")?.unwrap_or_else(|| id.clone());
        let serves =
            |wanted: &str| domain.as_ref().is_none_or(|domain| domain == wanted || domain == "all");
        let key = self.keys.len();
        let places = self.key_ids.entry(id).or_insert([key; 2]);
        for (place, wanted) in places.iter_mut().zip(["node", "edge"]) {
            *place = if serves(wanted) { key } else { *place };
        }
        if serves("edge") {
            self.graph.edge_field(&name, None, element.line)?;
        }
        self.keys.push(Key { name, for_edges: serves("edge"), line: element.line });
        Ok(Open::Key(key))
    }
}
