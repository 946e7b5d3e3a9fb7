mod document;

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use self::document::{Document, Object, plain, standardised};
use super::{Vertices, miscount};
use crate::io::error::shown;
use crate::io::interner::Interner;
use crate::io::number::Numbers;
use crate::io::places::Places;
use crate::io::reader::Input;
use crate::io::records::{Records, Store};
use crate::io::{Error, Labels, fields};

/// A link, and the vertex whose adjacency list has it, if it is in one.
type Link<'t> = (Option<u32>, &'t RawValue);

pub fn read(input: &mut Input<'_>, records: &mut Records<impl Store>) -> Result<Vertices, Error> {
    let (text, options) = (standardised(input.text.whole()?)?, input.options);
    let (document, nodes, links) =
        if let Some((document, lines)) = Document::edge_lines(&text).transpose()? {
            let nodes = Nodes::of_links(&document, &lines)?;
            (document, nodes, lines.into_iter().map(|link| (None, link)).collect())
        } else {
            let (document, root) = Document::new(&text)?;
            let nodes = Nodes::read(
                &document,
                root.get("nodes").ok_or_else(|| Error::invalid(None, "the JSON has no `nodes`"))?,
            )?;
            let links = links(&document, &root, nodes.count)?;
            (document, nodes, links)
        };

    let survey = Survey::new(&document, &links, &nodes)?;
    let names = Vec::from_iter(survey.fields.keys().map(String::as_str));
    let weight_field = fields::weight_fields(&names, options)?.first().map(|&place| names[place]);
    let numeric = Vec::from_iter(names.iter().copied().filter(|&name| survey.fields[name]));
    input
        .notes
        .extend(fields::unweighted_note(&numeric, options).filter(|_| weight_field.is_none()));
    let by_position =
        survey.all_positions && !(survey.all_labels && (nodes.have_ids || survey.any_text));
    input.notes.extend(
        (by_position && nodes.have_ids)
            .then(|| "the links name nodes by their positions, and not by their ids".into()),
    );

    let mut numbers = Numbers::new(options.decimal).weighing(options.weighing);
    for &(owner, raw) in &links {
        let (line, link) = (document.line(raw), document.link(raw)?);
        let end = |field: &str| {
            let name = plain(
                link.get(field)
                    .ok_or_else(|| Error::invalid(line, format!("a link has no `{field}`")))?,
            );
            let found = if by_position { position(&name) } else { nodes.labels.find(&name) };
            found.ok_or_else(|| {
                Error::invalid(
                    line,
                    format!("a link ends at {}, which is not among the nodes", shown(&name)),
                )
            })
        };
        let (source, target) = match owner {
            Some(owner) => (owner, end("id")?),
            None => (end("source")?, end("target")?),
        };
        let weight = |field| {
            fields::weight(
                link.get(field).map(|value| plain(value)).as_deref(),
                &mut numbers,
                options,
                line,
            )
        };
        records.push(source, target, weight_field.map(weight).transpose()?, line)?;
    }
    let labels = if nodes.labels.names().len() == nodes.count {
        nodes.labels.into_labels()
    } else {
        Labels::numbered(0, nodes.count)
    };
    Ok(Vertices { coordinates: nodes.places.finish(nodes.count), ..Vertices::new(labels) })
}

struct Nodes {
    count: usize,
    have_ids: bool,
    /// The ids, or else the names. It is empty unless each node has one of its own.
    labels: Interner,
    places: Places,
}

impl Nodes {
    fn of_links<'t>(document: &Document<'t>, links: &[&'t RawValue]) -> Result<Self, Error> {
        let mut labels = Interner::default();
        for &raw in links {
            let link = document.link(raw)?;
            for end in ["source", "target"].into_iter().filter_map(|field| link.get(field)) {
                labels.intern(&plain(end), document.line(raw))?;
            }
        }
        Ok(Self { count: labels.names().len(), have_ids: true, labels, places: Places::default() })
    }

    fn read<'t>(document: &Document<'t>, list: &'t RawValue) -> Result<Self, Error> {
        let list = document.list(list, "`nodes`")?;
        let mut nodes = Self {
            count: list.len(),
            have_ids: false,
            labels: Interner::default(),
            places: Places::default(),
        };
        for (&raw, vertex) in list.iter().zip(0..) {
            let line = document.line(raw);
            let node = if raw.get().starts_with('{') {
                document.object(raw, "a node")?
            } else {
                Object::from([("id".into(), raw)])
            };
            nodes.have_ids |= vertex == 0 && node.contains_key("id");
            let label = if nodes.have_ids {
                node.get("id")
            } else {
                node.get("name").or(node.get("label"))
            }
            .map(|value| plain(value));
            let number =
                label.as_ref().map(|label| nodes.labels.intern(label, line)).transpose()?;
            if nodes.have_ids && number != Some(vertex) {
                return Err(Error::invalid(
                    line,
                    label.map_or("a node has no `id`".into(), |id| {
                        format!("two nodes have the id {}", shown(&id))
                    }),
                ));
            }
            node.iter().for_each(|(field, value)| nodes.places.offer(vertex, field, &plain(value)));
            if let Some([x, y]) = node
                .get("pos")
                .and_then(|&pos| serde_json::from_str::<[&RawValue; 2]>(pos.get()).ok())
            {
                nodes.places.offer(vertex, "pos_x", x.get());
                nodes.places.offer(vertex, "pos_y", y.get());
            }
        }
        if nodes.labels.names().len() < nodes.count {
            nodes.labels = Interner::default();
        }
        Ok(nodes)
    }
}

fn links<'t>(
    document: &Document<'t>,
    root: &Object<'t>,
    vertices: usize,
) -> Result<Vec<Link<'t>>, Error> {
    match (root.get("links"), root.get("edges"), root.get("adjacency")) {
        (Some(list), None, None) | (None, Some(list), None) => {
            Ok(document.list(list, "the links")?.into_iter().map(|link| (None, link)).collect())
        }
        (None, None, Some(lists)) => {
            let (line, lists, mut links) =
                (document.line(lists), document.list(lists, "`adjacency`")?, Vec::new());
            if lists.len() != vertices {
                return Err(miscount(line, "nodes with adjacency lists", vertices, lists.len()));
            }
            for (list, owner) in lists.into_iter().zip(0..) {
                links.extend(
                    document
                        .list(list, "a node's adjacency")?
                        .into_iter()
                        .map(|link| (Some(owner), link)),
                );
            }
            Ok(links)
        }
        _ => Err(Error::invalid(
            None,
            "the JSON must have exactly one of `links`, `edges` and `adjacency`",
        )),
    }
}

fn position(text: &str) -> Option<u32> {
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}

/// What must be known of all links before any can be read.
struct Survey {
    /// Each field, and whether all its values are numbers.
    fields: BTreeMap<String, bool>,
    all_labels: bool,
    all_positions: bool,
    any_text: bool,
}

impl Survey {
    fn new<'t>(document: &Document<'t>, links: &[Link<'t>], nodes: &Nodes) -> Result<Self, Error> {
        let mut survey = Self {
            fields: BTreeMap::new(),
            all_labels: true,
            all_positions: true,
            any_text: false,
        };
        for &(owner, raw) in links {
            for (field, value) in document.link(raw)? {
                if matches!((owner, field.as_str()), (Some(_), "id") | (None, "source" | "target"))
                {
                    survey.all_labels &= nodes.labels.find(&plain(value)).is_some();
                    survey.all_positions &=
                        position(&plain(value)).is_some_and(|place| (place as usize) < nodes.count);
                    survey.any_text |= value.get().starts_with('"');
                } else {
                    let numeric = field != "key" && plain(value).parse::<f64>().is_ok();
                    *survey.fields.entry(field).or_insert(true) &= numeric;
                }
            }
        }
        Ok(survey)
    }
}
