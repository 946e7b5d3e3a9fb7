//! A graph whose vertices have ids and whose edges have named fields, as GraphML, GEXF and GML do.
//!
//! Which field is the weight is known only once all have been seen, so the edges wait until then.

use crate::io::error::{Error, shown};
use crate::io::fields;
use crate::io::input::Input;
use crate::io::labels::Labels;
use crate::io::labels::interner::Interner;
use crate::io::labels::vertices::VertexFields;
use crate::io::message::{Message, Notes, Setting};
use crate::io::number::{Numbers, is_number};
use crate::io::options::Options;
use crate::io::records::Records;

pub(super) struct Attributed<'o> {
    options: &'o Options,
    ids: Interner,
    is_declared: Vec<bool>,
    pub vertex_fields: VertexFields<'o>,
    edges: Vec<Waiting>,
    names: Interner,
    edge_fields: Vec<Field>,
    /// The values that may be weights, one after another.
    texts: String,
    /// The format's own weight for an edge that has none.
    pub implied_weight: Option<f64>,
    /// The field that is the weight if none is called so.
    pub second_choice: Option<&'static str>,
    /// Whether the file speaks of arcs. The edges that do not say otherwise are then such.
    pub is_directed: bool,
}

struct Waiting {
    ends: [u32; 2],
    line: u64,
    /// Whether it is an arc, if it says so itself.
    is_arc: Option<bool>,
}

#[derive(Default)]
struct Field {
    default: Option<String>,
    /// Whether its values are all numbers, once there is one.
    is_numeric: Option<bool>,
    /// If it may be the weight, the edges that have it, and where their values lie in `texts`.
    values: Vec<(u32, std::ops::Range<usize>)>,
}

impl<'o> Attributed<'o> {
    pub fn new(options: &'o Options) -> Self {
        Self {
            options,
            ids: Interner::default(),
            is_declared: Vec::new(),
            vertex_fields: VertexFields::new(options),
            edges: Vec::new(),
            names: Interner::default(),
            edge_fields: Vec::new(),
            texts: String::new(),
            implied_weight: None,
            second_choice: None,
            is_directed: false,
        }
    }

    pub fn vertex(&mut self, id: &str, line: u64) -> Result<u32, Error> {
        let vertex = self.ids.intern(id, line)?;
        self.is_declared.resize(self.ids.names().len(), false);
        if std::mem::replace(&mut self.is_declared[vertex as usize], true) {
            return Err(Error::invalid(line, format!("node {} is declared twice", shown(id))));
        }
        Ok(vertex)
    }

    /// Returns the edge's number.
    pub fn edge(&mut self, source: &str, target: &str, line: u64) -> Result<u32, Error> {
        let ends = [self.ids.intern(source, line)?, self.ids.intern(target, line)?];
        self.edges.push(Waiting { ends, line, is_arc: None });
        Ok(self.edges.len() as u32 - 1)
    }

    pub fn direct(&mut self, edge: u32, is_arc: bool) {
        self.edges[edge as usize].is_arc = Some(is_arc);
    }

    /// Declares a field of the edges, perhaps with the value of those that lack it.
    pub fn edge_field(
        &mut self,
        name: &str,
        default: Option<&str>,
        line: u64,
    ) -> Result<usize, Error> {
        let field = self.names.intern(name, line)? as usize;
        self.edge_fields.resize_with(self.names.names().len(), Field::default);
        if let Some(default) = default {
            self.edge_fields[field].default.get_or_insert_with(|| default.to_owned());
        }
        Ok(field)
    }

    pub fn edge_value(&mut self, edge: u32, name: &str, value: &str) -> Result<(), Error> {
        let field = self.edge_field(name, None, self.edges[edge as usize].line)?;
        let wanted = self.options.weight.as_deref().unwrap_or("weight").trim();
        let may_be_weight = is_called(name, wanted)
            || self.second_choice.is_some_and(|second| is_called(name, second));
        let field = &mut self.edge_fields[field];
        field.is_numeric = Some(field.is_numeric != Some(false) && is_number(value));
        if may_be_weight {
            field.values.push((edge, self.texts.len()..self.texts.len() + value.len()));
            self.texts.push_str(value);
        }
        Ok(())
    }

    /// Makes the records, and returns the ids and the vertices' fields.
    pub fn finish(
        self,
        input: &mut Input<'_>,
        records: &mut Records<'_>,
    ) -> Result<(Labels, VertexFields<'o>), Error> {
        let options = self.options;
        let field = self.weight_field(&mut input.notes)?;
        let mut texts = vec![field.and_then(|field| field.default.as_deref()); self.edges.len()];
        for (edge, range) in field.iter().flat_map(|field| &field.values) {
            texts[*edge as usize] = Some(&self.texts[range.clone()]);
        }
        let implied = self.implied_weight.filter(|_| {
            options.weight.is_none() && options.default_weight.is_none() && !options.weighing.logs
        });
        let mut numbers = Numbers::new(options.decimal).weighing(options.weighing);
        if self.is_directed || self.edges.iter().any(|edge| edge.is_arc == Some(true)) {
            records.declare_directed();
        }
        for (edge, text) in self.edges.iter().zip(texts) {
            let Waiting { ends: [source, target], line, is_arc } = *edge;
            records.declare_undirected(!is_arc.unwrap_or(self.is_directed));
            let weight = match field {
                None => None,
                Some(_) if text.is_none() && implied.is_some() => implied,
                Some(_) => Some(fields::weight(text, &mut numbers, options, line)?),
            };
            records.push(source, target, weight, line)?;
        }
        let undeclared = self.ids.names().len() - self.is_declared.iter().filter(|&&is| is).count();
        if undeclared > 0 {
            input.notes.push(format!(
                "ends of edges that no node declares were added as vertices: {undeclared}"
            ));
        }
        Ok((self.ids.into_labels(), self.vertex_fields))
    }

    fn weight_field(&self, notes: &mut Notes) -> Result<Option<&Field>, Error> {
        let names = Vec::from_iter(self.names.names().iter().map(|name| &**name));
        if let Some(&place) = fields::weight_fields(&names, self.options)?.first() {
            return Ok(Some(&self.edge_fields[place]));
        }
        let numeric = Vec::from_iter(
            names.iter().zip(&self.edge_fields).filter(|(_, field)| field.is_numeric == Some(true)),
        );
        let is_second = |name: &str| {
            !self.options.unweighted
                && self.second_choice.is_some_and(|second| is_called(name, second))
        };
        if let Some((name, field)) = numeric.iter().find(|(name, _)| is_second(name)) {
            let cause = format!("the field {} was taken as the weight", shown(name));
            notes.push(Message::new(cause).case("to ignore it", Setting::UNWEIGHTED));
            return Ok(Some(field));
        }
        notes.extend(fields::unweighted_note(
            &Vec::from_iter(numeric.iter().map(|(name, _)| **name)),
            self.options,
        ));
        Ok(None)
    }
}

fn is_called(name: &str, wanted: &str) -> bool {
    let name = name.trim();
    name.eq_ignore_ascii_case(wanted)
        || !name.is_ascii() && name.to_lowercase() == wanted.to_lowercase()
}
