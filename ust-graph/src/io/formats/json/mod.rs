mod document;
mod nodes;
mod shape;

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use self::document::{Document, Object, canonical, plain, standardised};
use self::nodes::Nodes;
use self::shape::{Link, Shape};
use crate::io::error::{Error, shown};
use crate::io::fields;
use crate::io::input::Input;
use crate::io::labels::vertices::Vertices;
use crate::io::message::{Message, Setting};
use crate::io::number::Numbers;
use crate::io::records::Records;

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let text = standardised(input.text.whole()?)?;
    let options = input.options;
    let document = Document::new(&text);
    let shape = Shape::of(&document)?;
    if shape.is_directed {
        records.declare_directed();
    }
    if shape.is_multigraph {
        records.declare_multigraph();
    }
    let mut nodes = match &shape.nodes {
        Some(list) => Nodes::listed(&document, list, options)?,
        None => Nodes::new(options),
    };
    let end_names = end_names(&document, &shape.links, &options.columns)?;
    let links = Links { document: &document, links: &shape.links, end_names };

    let survey = links.survey(&mut nodes, shape.nodes.is_none())?;
    let names = Vec::from_iter(survey.fields.keys().map(String::as_str));
    let weight_field = fields::weight_fields(&names, options)?.first().map(|&place| names[place]);
    if weight_field.is_none() {
        let numeric = Vec::from_iter(names.iter().copied().filter(|&name| survey.fields[name]));
        input.notes.extend(fields::unweighted_note(&numeric, options));
    }
    let by_position =
        survey.all_positions && !(survey.all_labels && (nodes.have_ids || survey.any_text));
    if by_position && nodes.have_ids {
        input.notes.push("the links name nodes by their positions, and not by their ids");
    }

    let mut numbers = Numbers::new(options.decimal).weighing(options.weighing);
    for &(owner, raw) in &shape.links {
        let line = document.line(raw);
        let link = document.link(raw)?;
        let mut ends = [owner.unwrap_or(0); 2];
        for (side, name) in links.ends(owner, &link, line)? {
            let found = if by_position { position(name) } else { nodes.find(name) };
            let unknown =
                || format!("a link ends at {}, which is not among the nodes", shown(&plain(name)));
            ends[side] = found.ok_or_else(|| Error::invalid(line, unknown()))?;
        }
        let weight = weight_field.map(|field| {
            fields::weight(link.get(field).map(plain).as_deref(), &mut numbers, options, line)
        });
        let stated = stated_direction(&link);
        if stated == Some(true) {
            records.declare_directed();
        }
        // An adjacency list has both arcs of an edge already.
        records.declare_undirected(
            owner.is_none() && !stated.unwrap_or(shape.is_directed || survey.marks_undirected),
        );
        records.push(ends[0], ends[1], weight.transpose()?, line)?;
    }
    nodes.finish()
}

/// The fields of the two ends: those that `--columns` names, or known ones of the first link.
fn end_names<'t>(
    document: &Document<'t>,
    links: &[Link<'t>],
    columns: &[String],
) -> Result<[String; 2], Error> {
    let known = match (columns, links.first()) {
        ([source, target], _) => return Ok([source.clone(), target.clone()]),
        (_, Some(&(None, first))) => document.link(first)?.ends(),
        _ => None,
    };
    Ok(known.unwrap_or(["source".into(), "target".into()]))
}

/// Whether a link is an arc, if it says so itself, as in graphology or in the JSON Graph Format.
fn stated_direction(link: &Object<'_>) -> Option<bool> {
    let flag = |name: &str| link.get(name)?.get().parse::<bool>().ok();
    flag("directed").or(flag("undirected").map(|is_undirected| !is_undirected))
}

fn position(value: &RawValue) -> Option<u32> {
    let text = canonical(value);
    text.strip_suffix(".0").unwrap_or(&text).parse().ok()
}

struct Links<'a, 't> {
    document: &'a Document<'t>,
    links: &'a [Link<'t>],
    end_names: [String; 2],
}

/// What must be known of all links before any can be read.
struct Survey {
    /// Each field, and whether all its values are numbers.
    fields: BTreeMap<String, bool>,
    all_labels: bool,
    all_positions: bool,
    any_text: bool,
    /// Whether a link is marked as undirected, which makes the unmarked ones arcs.
    marks_undirected: bool,
}

impl<'t> Links<'_, 't> {
    /// The fields that name ends, by side. A link in an adjacency list names only its target.
    fn end_fields(&self, owner: Option<u32>) -> impl Iterator<Item = (usize, &str)> {
        let [source, target] = &self.end_names;
        let source = owner.is_none().then_some((0, source.as_str()));
        source.into_iter().chain([(1, if owner.is_some() { "id" } else { target })])
    }

    fn ends(
        &self,
        owner: Option<u32>,
        link: &Object<'t>,
        line: u64,
    ) -> Result<Vec<(usize, &'t RawValue)>, Error> {
        let end = |(side, field): (usize, &str)| match link.get(field) {
            None => Err(Error::invalid(
                line,
                Message::new(format!("a link has no {}", shown(field)))
                    .case("to name the fields of its ends", Setting::COLUMNS),
            )),
            Some(name) if ["null", "\"NaN\""].contains(&name.get()) => {
                Err(Error::invalid(line, format!("the {} of a link is null", shown(field))))
            }
            Some(name) => Ok((side, name)),
        };
        self.end_fields(owner).map(end).collect()
    }

    fn survey(&self, nodes: &mut Nodes<'_>, adds_nodes: bool) -> Result<Survey, Error> {
        let mut survey = Survey {
            fields: BTreeMap::new(),
            all_labels: true,
            all_positions: true,
            any_text: false,
            marks_undirected: false,
        };
        for &(owner, raw) in self.links {
            let line = self.document.line(raw);
            let link = self.document.link(raw)?;
            for (_, name) in self.ends(owner, &link, line)? {
                if adds_nodes {
                    nodes.add(name, line)?;
                }
                survey.all_labels &= nodes.find(name).is_some();
                survey.all_positions &=
                    position(name).is_some_and(|place| (place as usize) < nodes.count);
                survey.any_text |= name.get().starts_with('"');
            }
            survey.marks_undirected |= link.holds("undirected", "true");
            for (field, value) in link.iter() {
                if !self.end_fields(owner).any(|(_, end)| end.eq_ignore_ascii_case(field)) {
                    let is_numeric = field != "key"
                        && !value.get().starts_with(['[', '{'])
                        && plain(value).parse::<f64>().is_ok();
                    *survey.fields.entry(field.to_owned()).or_insert(true) &= is_numeric;
                }
            }
        }
        Ok(survey)
    }
}
