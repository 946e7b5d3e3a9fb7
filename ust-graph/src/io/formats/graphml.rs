use foldhash::HashMap;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::Vertices;
use crate::io::error::shown;
use crate::io::interner::Interner;
use crate::io::number::{Numbers, is_number};
use crate::io::places::Places;
use crate::io::reader::Input;
use crate::io::records::{Records, Store};
use crate::io::text::LineCounter;
use crate::io::{Error, Reader, fields, limits};

/// A declared field.
struct Key {
    name: String,
    for_edges: bool,
    default: Option<String>,
    is_weight: bool,
    /// Whether its values on edges are all numbers, once there is one.
    numeric: Option<bool>,
}

/// An element that is open.
enum Open {
    Root,
    Key(usize),
    Default(usize),
    Graph,
    Node(u32),
    Edge { ends: [u32; 2], weight: Option<String>, line: u64 },
    Data(usize),
    Other,
}

struct Document<'a, S> {
    options: &'a Reader,
    records: &'a mut Records<S>,
    numbers: Numbers,
    keys: Vec<Key>,
    key_ids: HashMap<String, usize>,
    /// The weight's default, if the graph is weighted. It is known once the graph begins.
    weight: Option<Option<String>>,
    has_graph: bool,
    labels: Interner,
    declared: Vec<bool>,
    places: Places,
    open: Vec<Open>,
    content: String,
}

pub fn read(input: &mut Input<'_>, records: &mut Records<impl Store>) -> Result<Vertices, Error> {
    let (text, options) = (input.text.whole()?, input.options);
    let (mut xml, mut lines) = (quick_xml::Reader::from_str(&text), LineCounter::new(&text));
    xml.config_mut().expand_empty_elements = true;
    let mut document = Document::new(options, records);
    loop {
        let line = lines.line_at(xml.buffer_position() as usize);
        match xml.read_event().map_err(|error| broken(error, line))? {
            Event::Start(element) => document.start(&element, line)?,
            Event::End(_) => document.end()?,
            Event::Text(piece) => document.content.push_str(&piece),
            Event::CData(piece) => document.content.push_str(&piece),
            Event::GeneralRef(name) => match name
                .resolve_char_ref()
                .map_err(|error| broken(error, line))?
            {
                Some(character) => document.content.push(character),
                // Entities that a document defines are never expanded.
                None => document.content.push_str(resolve_predefined_entity(&name).unwrap_or("&")),
            },
            Event::Eof if !document.open.is_empty() => {
                return Err(Error::invalid(
                    line,
                    "the file ends inside an element; is it truncated?",
                ));
            }
            Event::Eof if !document.has_graph => {
                return Err(Error::invalid(None, "the file has no <graph> in a <graphml>"));
            }
            Event::Eof => return Ok(document.finish(&mut input.notes)),
            _ => {}
        }
    }
}

impl<'a, S: Store> Document<'a, S> {
    fn new(options: &'a Reader, records: &'a mut Records<S>) -> Self {
        Self {
            options,
            records,
            numbers: Numbers::new(options.decimal).weighing(options.weighing),
            keys: Vec::new(),
            key_ids: HashMap::default(),
            weight: None,
            has_graph: false,
            labels: Interner::default(),
            declared: Vec::new(),
            places: Places::default(),
            open: Vec::new(),
            content: String::new(),
        }
    }

    fn start(&mut self, element: &BytesStart<'_>, line: u64) -> Result<(), Error> {
        if self.open.len() == limits::NESTING {
            return Err(Error::limit(line, "levels of nesting", limits::NESTING));
        }
        let tag = element.local_name().into_inner();
        let optional = |name| attribute(element, name, line);
        let required = |name| {
            optional(name)?
                .ok_or_else(|| Error::invalid(line, format!("the <{tag}> has no `{name}`")))
        };
        let open = match (self.open.last(), tag) {
            (None, "graphml") => Open::Root,
            (Some(Open::Root), "key") if self.has_graph => {
                return Err(Error::invalid(line, "a <key> comes after the graph"));
            }
            (Some(Open::Root), "key") => {
                let (id, for_edges) = (
                    required("id")?,
                    optional("for")?.is_none_or(|domain| domain == "edge" || domain == "all"),
                );
                let name = optional("attr.name")?.unwrap_or_else(|| id.clone());
                self.key_ids.insert(id, self.keys.len());
                self.keys.push(Key {
                    name,
                    for_edges,
                    default: None,
                    is_weight: false,
                    numeric: None,
                });
                Open::Key(self.keys.len() - 1)
            }
            (Some(&Open::Key(key)), "default") => Open::Default(key),
            (Some(Open::Root), "graph") if self.has_graph => {
                return Err(Error::invalid(line, "a second graph begins; keep one in a file"));
            }
            (Some(Open::Root), "graph") => self.begin_graph()?,
            (Some(Open::Node(_) | Open::Edge { .. }), "graph") => Open::Graph,
            (Some(Open::Graph), "node") => self.declare(&required("id")?, line)?,
            (Some(Open::Graph), "edge") => {
                let ends = [
                    self.labels.intern(&required("source")?, line)?,
                    self.labels.intern(&required("target")?, line)?,
                ];
                Open::Edge { ends, weight: None, line }
            }
            (Some(Open::Graph), "hyperedge") => {
                return Err(Error::invalid(line, "a hyperedge is not an edge of a graph"));
            }
            (Some(Open::Node(_) | Open::Edge { .. }), "data") => {
                let id = required("key")?;
                Open::Data(*self.key_ids.get(&id).ok_or_else(|| {
                    Error::invalid(line, format!("the key {} is not declared", shown(&id)))
                })?)
            }
            _ => Open::Other,
        };
        self.content.clear();
        self.open.push(open);
        Ok(())
    }

    fn begin_graph(&mut self) -> Result<Open, Error> {
        let mut keys = Vec::from_iter(self.keys.iter_mut().filter(|key| key.for_edges));
        // NetworkX declares a name once for each type that its values have.
        for place in fields::weight_fields(
            &Vec::from_iter(keys.iter().map(|key| key.name.as_str())),
            self.options,
        )? {
            keys[place].is_weight = true;
            self.weight = Some(self.weight.take().flatten().or(keys[place].default.clone()));
        }
        self.has_graph = true;
        Ok(Open::Graph)
    }

    fn declare(&mut self, id: &str, line: u64) -> Result<Open, Error> {
        let vertex = self.labels.intern(id, line)?;
        self.declared.resize(self.labels.names().len(), false);
        if std::mem::replace(&mut self.declared[vertex as usize], true) {
            return Err(Error::invalid(line, format!("node {} is declared twice", shown(id))));
        }
        Ok(Open::Node(vertex))
    }

    fn end(&mut self) -> Result<(), Error> {
        let content = self.content.trim();
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Open::Default(key)), _) => self.keys[key].default = Some(content.to_owned()),
            (Some(Open::Data(key)), Some(Open::Node(vertex))) => {
                self.places.offer(*vertex, &self.keys[key].name, content)
            }
            (Some(Open::Data(key)), Some(Open::Edge { weight, .. })) => match &mut self.keys[key] {
                key if key.is_weight => *weight = Some(content.to_owned()),
                key => {
                    key.numeric = Some(
                        key.numeric != Some(false)
                            && (content.parse::<f64>().is_ok() || is_number(content)),
                    )
                }
            },
            (Some(Open::Edge { ends: [source, target], weight, line }), _) => {
                let weight = match &self.weight {
                    Some(default) => Some(fields::weight(
                        weight.as_deref().or(default.as_deref()),
                        &mut self.numbers,
                        self.options,
                        line,
                    )?),
                    None => None,
                };
                self.records.push(source, target, weight, line)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(self, notes: &mut Vec<String>) -> Vertices {
        let vertices = self.labels.names().len();
        let undeclared = vertices - self.declared.iter().filter(|&&declared| declared).count();
        notes.extend((undeclared > 0).then(|| {
            format!("ends of edges that no <node> declares were added as vertices: {undeclared}")
        }));
        let numeric = Vec::from_iter(
            self.keys.iter().filter(|key| key.numeric == Some(true)).map(|key| key.name.as_str()),
        );
        notes.extend(
            fields::unweighted_note(&numeric, self.options).filter(|_| self.weight.is_none()),
        );
        Vertices {
            coordinates: self.places.finish(vertices),
            ..Vertices::new(self.labels.into_labels())
        }
    }
}

fn attribute(element: &BytesStart<'_>, name: &str, line: u64) -> Result<Option<String>, Error> {
    let Some(found) = element.try_get_attribute(name).map_err(|error| broken(error, line))? else {
        return Ok(None);
    };
    Ok(Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .map_err(|error| broken(error, line))?
            .into_owned(),
    ))
}

fn broken(error: impl ToString, line: u64) -> Error {
    let reason = String::from_iter(error.to_string().chars().filter(|c| !c.is_control()).take(200));
    Error::invalid(line, format!("the XML is truncated or malformed: {reason}"))
}
