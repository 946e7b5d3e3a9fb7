//! Records that are already in memory, under the rules for those of a file.

use super::error::Error;
use super::message::{Message, Notes};
use super::records::Records;
use super::records::graph_store::GraphStore;
use super::{Format, Labels, Loaded, Reader, limits};
use crate::{Graph, Metric};

impl Reader {
    /// Makes a graph of records that are already in memory, by the same rules for repeats, powers and
    /// logarithms. Each is `(source, target, value)`, and an error's line is a record's number from 1.
    ///
    /// # Errors
    /// An end is not below `vertices`, a value gives no finite weight, or repeats are ambiguous.
    pub fn records(
        &self,
        vertices: usize,
        triples: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Loaded<Graph>, Error> {
        self.in_memory(vertices, triples, |records, [source, target], value, line| {
            records.push(source, target, Some(value), line)
        })
    }

    /// The same for the entries `(row, column, value)` of a square matrix, which may be a Laplacian. Those on the
    /// diagonal are no records, unless [loops are roots](Reader::loops_are_roots).
    ///
    /// # Errors
    /// As [`Reader::records`].
    pub fn entries(
        &self,
        size: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Loaded<Graph>, Error> {
        self.in_memory(size, entries, |records, cell, value, line| {
            records.declare_symmetric();
            if cell[0] == cell[1] && !self.options.weighing.loops {
                records.omit_entry(cell, value);
                return Ok(());
            }
            records.push_entry(cell, value, self.options.unweighted, line)
        })
    }

    fn in_memory(
        &self,
        vertices: usize,
        triples: impl IntoIterator<Item = (usize, usize, f64)>,
        push: impl Fn(&mut Records<'_>, [u32; 2], f64, u64) -> Result<(), Error>,
    ) -> Result<Loaded<Graph>, Error> {
        let options = self.checked_options()?;
        if vertices > limits::RECORDS {
            return Err(Error::limit(None, "vertices", limits::RECORDS));
        }
        let mut store = GraphStore::new(options.weighing.loops);
        let mut records = Records::new(&mut store, options);
        for (line, (source, target, value)) in (1..).zip(triples) {
            let is_weighed = source != target || options.weighing.loops;
            if source.max(target) >= vertices {
                let end = source.max(target);
                return Err(Error::invalid(
                    line,
                    format!("there is no vertex {end} among {vertices}"),
                ));
            } else if is_weighed && !value.is_finite() && !options.weighing.is_absent(value) {
                return Err(Error::invalid(
                    line,
                    format!("the value {value} gives no finite weight"),
                ));
            }
            push(&mut records, [source as u32, target as u32], value, line)?;
        }
        let labels = Labels::numbered(0, vertices);
        let mut notes = Notes::default();
        let unit = records.finish(&labels, false, &mut notes)?;
        Ok(Loaded {
            content: store.finish(vertices),
            labels,
            coordinates: None,
            ln_unit: unit.ln,
            ln_weights: unit.ln_weights,
            metric: Metric::Euclidean,
            layout: "records".into(),
            format: Format::Table,
            notes: notes.0.iter().map(Message::to_string).collect(),
            messages: notes.0,
        })
    }
}
