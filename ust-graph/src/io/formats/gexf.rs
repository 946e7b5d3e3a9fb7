//! GEXF 1.1 to 1.3. An edge with no `weight` weighs 1, and nested nodes are flattened.

use foldhash::HashMap;

use super::attributed::Attributed;
use super::xml::{self, Element, Visitor};
use crate::io::error::Error;
use crate::io::input::Input;
use crate::io::labels::vertices::Vertices;
use crate::io::message::{Message, Setting};
use crate::io::records::Records;

/// An element that is open.
#[derive(Clone)]
enum Open {
    Root,
    /// The graph, or a list of nodes or edges.
    Graph,
    Attributes {
        for_edges: bool,
    },
    /// An attribute of the edges, by its title.
    Attribute(String),
    Default(String, u64),
    Node(u32),
    Edge(u32),
    Other,
}

struct Document<'o> {
    graph: Attributed<'o>,
    /// The field that the options make the weight, if any.
    weight: Option<&'o str>,
    /// The titles of the attributes by id, for nodes and for edges.
    titles: [HashMap<String, String>; 2],
    has_graph: bool,
    is_dynamic: bool,
    /// `directed`, `undirected` or `mutual`, for the edges that do not say.
    default_type: String,
    /// Whether an edge has a `kind`, which tells it from others between its ends.
    has_kinds: bool,
    open: Vec<Open>,
}

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let options = input.options;
    let mut document = Document {
        graph: Attributed::new(options),
        weight: (!options.unweighted).then(|| options.weight.as_deref().unwrap_or("weight")),
        titles: Default::default(),
        has_graph: false,
        is_dynamic: false,
        default_type: String::new(),
        has_kinds: false,
        open: Vec::new(),
    };
    document.graph.implied_weight = Some(1.0);
    xml::walk(&input.text.whole()?, &mut document)?;
    if !document.has_graph {
        return Err(Error::invalid(None, "the file has no <graph> in a <gexf>"));
    }
    if document.has_kinds {
        records.declare_multigraph();
    }
    if document.is_dynamic {
        input.notes.push("the graph changes over time; every edge that it ever has was read");
    }
    let (ids, fields) = document.graph.finish(input, records)?;
    fields.finish(ids)
}

impl Visitor for Document<'_> {
    fn start(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let open = match (self.open.last().cloned(), element.tag()) {
            (None, "gexf") => Open::Root,
            (Some(Open::Root), "graph") if self.has_graph => {
                return Err(Error::invalid(
                    element.line,
                    "a second graph begins; keep one in a file",
                ));
            }
            (Some(Open::Root), "graph") => {
                self.has_graph = true;
                self.default_type = element.optional("defaultedgetype")?.unwrap_or_default();
                self.graph.is_directed = self.default_type == "directed";
                self.is_dynamic = element.optional("mode")?.as_deref() == Some("dynamic");
                Open::Graph
            }
            (Some(Open::Graph), "attributes") => Open::Attributes {
                for_edges: element.optional("class")?.as_deref() == Some("edge"),
            },
            (Some(Open::Attributes { for_edges }), "attribute") => {
                let id = element.required("id")?;
                let title = element.optional("title")?.unwrap_or_else(|| id.clone());
                self.titles[usize::from(for_edges)].insert(id, title.clone());
                if for_edges { Open::Attribute(title) } else { Open::Other }
            }
            (Some(Open::Attribute(title)), "default") => Open::Default(title, element.line),
            (Some(Open::Graph | Open::Node(_)), "nodes" | "edges") => Open::Graph,
            (Some(Open::Graph), "node") => self.node(element)?,
            (Some(Open::Graph), "edge") => self.edge(element)?,
            (Some(owner @ (Open::Node(_) | Open::Edge(_))), "attvalues") => owner,
            (Some(owner @ (Open::Node(_) | Open::Edge(_))), "attvalue") => {
                self.value(&owner, element)?
            }
            (Some(Open::Node(vertex)), "position") => {
                for axis in ["x", "y"] {
                    self.graph.vertex_fields.offer(
                        vertex,
                        axis,
                        &element.optional(axis)?.unwrap_or_default(),
                    );
                }
                Open::Other
            }
            _ => Open::Other,
        };
        self.open.push(open);
        Ok(())
    }

    fn end(&mut self, text: &str) -> Result<(), Error> {
        if let Some(Open::Default(title, line)) = self.open.pop() {
            self.graph.edge_field(&title, Some(text), line)?;
        }
        Ok(())
    }
}

impl Document<'_> {
    fn node(&mut self, element: &Element<'_>) -> Result<Open, Error> {
        let vertex = self.graph.vertex(&element.required("id")?, element.line)?;
        if let Some(label) = element.optional("label")? {
            self.graph.vertex_fields.offer(vertex, "label", &label);
        }
        Ok(Open::Node(vertex))
    }

    fn edge(&mut self, element: &Element<'_>) -> Result<Open, Error> {
        let edge = self.graph.edge(
            &element.required("source")?,
            &element.required("target")?,
            element.line,
        )?;
        let stated = element.optional("type")?;
        let edge_type = stated.as_ref().unwrap_or(&self.default_type);
        self.graph.direct(edge, edge_type == "directed");
        // A mutual edge is two arcs, as an undirected one is among arcs.
        self.graph.is_directed |= edge_type == "mutual";
        self.has_kinds |= element.optional("kind")?.is_some();
        if let Some(weight) = element.optional("weight")? {
            self.graph.edge_value(edge, "weight", &weight)?;
        }
        Ok(Open::Edge(edge))
    }

    fn value(&mut self, owner: &Open, element: &Element<'_>) -> Result<Open, Error> {
        // Version 1.0 says `id` where later ones say `for`.
        let id = element.optional("for")?.map_or_else(|| element.required("id"), Ok)?;
        let value = element.required("value")?;
        match *owner {
            Open::Node(vertex) => self.graph.vertex_fields.offer(
                vertex,
                self.titles[0].get(&id).unwrap_or(&id),
                &value,
            ),
            Open::Edge(edge) => {
                let title = self.titles[1].get(&id).unwrap_or(&id);
                if self.weight.is_some_and(|weight| title.eq_ignore_ascii_case(weight))
                    && is_timed(element)?
                {
                    return Err(Error::ambiguous(
                        element.line,
                        Message::new("the weight changes over time; export one moment")
                            .case("to ignore it", Setting::UNWEIGHTED),
                    ));
                }
                self.graph.edge_value(edge, title, &value)?;
            }
            _ => {}
        }
        Ok(Open::Other)
    }
}

fn is_timed(element: &Element<'_>) -> Result<bool, Error> {
    for name in ["start", "end", "startopen", "endopen", "timestamp"] {
        if element.optional(name)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
