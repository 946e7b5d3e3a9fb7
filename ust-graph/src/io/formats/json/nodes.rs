use serde_json::value::RawValue;

use super::document::{Document, Object, canonical, plain};
use crate::io::error::{Error, shown};
use crate::io::labels::Labels;
use crate::io::labels::interner::Interner;
use crate::io::labels::vertices::{VertexFields, Vertices};
use crate::io::options::Options;

pub(super) struct Nodes<'o> {
    pub count: usize,
    pub have_ids: bool,
    /// The ids, or else the names, with `2.0` as `2`. It is empty unless each node has its own.
    labels: Interner,
    /// Those that were first written another way.
    spellings: Vec<(u32, Box<str>)>,
    fields: VertexFields<'o>,
}

impl<'o> Nodes<'o> {
    /// None so far, for a file in which the links name them.
    pub fn new(options: &'o Options) -> Self {
        Self {
            count: 0,
            have_ids: true,
            labels: Interner::default(),
            spellings: Vec::new(),
            fields: VertexFields::new(options),
        }
    }

    pub fn listed<'t>(
        document: &Document<'t>,
        list: &[&'t RawValue],
        options: &'o Options,
    ) -> Result<Self, Error> {
        let mut nodes = Self::new(options);
        let mut id_field = None;
        for (&raw, vertex) in list.iter().zip(0..) {
            let line = document.line(raw);
            let node = document.node(raw)?;
            if vertex == 0 {
                id_field = ["id", "key"].into_iter().find(|&field| node.get(field).is_some());
            }
            let label =
                id_field.map_or(node.get("name").or(node.get("label")), |field| node.get(field));
            let number = label.map(|label| nodes.add(label, line)).transpose()?;
            if id_field.is_some() && number != Some(vertex) {
                let twice = |id| format!("two nodes have the id {}", shown(&plain(id)));
                return Err(Error::invalid(line, label.map_or("a node has no `id`".into(), twice)));
            }
            nodes.describe(vertex, &node);
        }
        if nodes.count < list.len() {
            (nodes.labels, nodes.spellings) = Default::default();
        }
        Ok(Self { count: list.len(), have_ids: id_field.is_some(), ..nodes })
    }

    pub fn add(&mut self, label: &RawValue, line: u64) -> Result<u32, Error> {
        let name = canonical(label);
        let vertex = self.labels.intern(&name, line)?;
        if vertex as usize == self.count {
            self.count += 1;
            self.spellings.extend((name != plain(label)).then(|| (vertex, plain(label).into())));
        }
        Ok(vertex)
    }

    pub fn find(&self, label: &RawValue) -> Option<u32> {
        self.labels.find(&canonical(label)).or_else(|| {
            let spelt = plain(label);
            self.labels.find(spelt.strip_suffix(".0").filter(|_| !self.spellings.is_empty())?)
        })
    }

    fn describe(&mut self, vertex: u32, node: &Object<'_>) {
        for (field, value) in node.iter().filter(|(_, value)| !value.get().starts_with(['[', '{']))
        {
            self.fields.offer(vertex, field, &plain(value));
        }
        if let Some([x, y]) =
            node.get("pos").and_then(|pos| serde_json::from_str::<[&RawValue; 2]>(pos.get()).ok())
        {
            self.fields.offer(vertex, "pos_x", x.get());
            self.fields.offer(vertex, "pos_y", y.get());
        }
    }

    pub fn finish(self) -> Result<Vertices, Error> {
        let labels = match self.labels.names().len() == self.count {
            true => self.labels.into_labels_spelt(self.spellings),
            false => Labels::numbered(0, self.count),
        };
        self.fields.finish(labels)
    }
}
