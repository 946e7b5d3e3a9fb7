//! What a file says of its vertices, besides the records.

use std::collections::BTreeSet;

use ndarray::Array2;

use super::Labels;
use super::coordinates::Places;
use super::interner::Interner;
use crate::Metric;
use crate::io::error::{Error, shown};
use crate::io::fields::no_such_field;
use crate::io::options::Options;
use crate::io::records::weighing::Unit;

pub(crate) struct Vertices {
    pub labels: Labels,
    pub coordinates: Option<Array2<f64>>,
    /// The format lists every edge from both ends.
    pub mirrored: bool,
    pub unit: Unit,
    pub metric: Metric,
    /// Whether `--label` has been followed.
    pub is_relabelled: bool,
}

impl Vertices {
    pub fn new(labels: Labels) -> Self {
        Self {
            labels,
            coordinates: None,
            mirrored: false,
            unit: Unit::default(),
            metric: Metric::Euclidean,
            is_relabelled: false,
        }
    }
}

/// Collects what is of use among the vertices' fields: places and names.
pub(crate) struct VertexFields<'o> {
    /// The field that `--label` names.
    wanted: Option<&'o str>,
    places: Places,
    /// The values of `name` and `label`, or else of the wanted field.
    names: Vec<(u32, Box<str>)>,
    /// Some of the fields' own names, for a message.
    seen: BTreeSet<String>,
}

impl<'o> VertexFields<'o> {
    pub fn new(options: &'o Options) -> Self {
        Self {
            wanted: options.label.as_deref(),
            places: Places::default(),
            names: Vec::new(),
            seen: BTreeSet::new(),
        }
    }

    pub fn offer(&mut self, vertex: u32, field: &str, value: &str) {
        self.places.offer(vertex, field, value);
        let is_name = match self.wanted {
            Some(wanted) => field.eq_ignore_ascii_case(wanted),
            None => field.eq_ignore_ascii_case("name") || field.eq_ignore_ascii_case("label"),
        };
        if is_name {
            self.names.push((vertex, value.into()));
        } else if self.wanted.is_some() && self.seen.len() < 20 {
            self.seen.insert(field.to_owned());
        }
    }

    /// The vertices under their `ids`, with their names as aliases, unless `--label` says otherwise.
    pub fn finish(self, ids: Labels) -> Result<Vertices, Error> {
        self.finish_with(ids, false)
    }

    /// The same, but under their names if each has one of its own, for a format whose ids are only
    /// numbers.
    pub fn finish_by_name(self, ids: Labels) -> Result<Vertices, Error> {
        self.finish_with(ids, true)
    }

    fn finish_with(self, ids: Labels, prefers_names: bool) -> Result<Vertices, Error> {
        let labels = match self.wanted {
            Some(wanted) if self.names.is_empty() && wanted.eq_ignore_ascii_case("id") => ids,
            Some(wanted) if self.names.is_empty() => {
                return Err(no_such_field(
                    wanted,
                    &Vec::from_iter(self.seen.iter().map(String::as_str)),
                ));
            }
            Some(wanted) => renamed(&ids, &self.names).map_err(|fault| {
                Error::invalid(
                    None,
                    format!("the field {} cannot label the vertices: {fault}", shown(wanted)),
                )
            })?,
            None => match prefers_names.then(|| renamed(&ids, &self.names).ok()).flatten() {
                Some(labels) => labels,
                None => ids.with_aliases(self.names),
            },
        };
        let coordinates = self.places.finish(labels.count());
        Ok(Vertices { coordinates, is_relabelled: true, ..Vertices::new(labels) })
    }
}

/// Labels from the names, with the ids as aliases, or else why that cannot be.
fn renamed(ids: &Labels, names: &[(u32, Box<str>)]) -> Result<Labels, String> {
    let mut by_vertex = vec![None; ids.count()];
    for (vertex, name) in names.iter().rev() {
        by_vertex[*vertex as usize] = Some(name);
    }
    let mut labels = Interner::default();
    for (vertex, name) in by_vertex.into_iter().enumerate() {
        let name = name.ok_or_else(|| format!("vertex {} has none", shown(&ids.get(vertex))))?;
        if labels.intern(name, 0) != Ok(vertex as u32) {
            return Err(format!("two vertices have {}", shown(name)));
        }
    }
    let aliases = (0..ids.count()).map(|vertex| (vertex as u32, ids.get(vertex).into()));
    Ok(labels.into_labels().with_aliases(aliases.collect()))
}
