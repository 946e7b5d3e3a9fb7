//! From a file's records to edges: numbering, merging, and the power.

mod diagonal;
pub(crate) mod graph_store;
pub(crate) mod repeats;
pub(crate) mod share;
mod shorts;
pub(crate) mod signs;
pub(crate) mod weighing;

use self::diagonal::Diagonal;
use self::repeats::{Merger, Repeats};
use self::shorts::Shorts;
use self::signs::Signs;
use self::weighing::{Unit, Weighing};
use super::error::{Error, ErrorKind, negative, shown};
use super::labels::Labels;
use super::limits;
use super::options::Options;
use crate::io::message::{Message, Notes, Remedy, Setting};
use crate::sys::memory;

/// Memory is looked at again after this many records.
const BETWEEN_LOOKS: usize = 1 << 20;

/// Where records are kept: all of them, or those at some vertices.
pub(super) trait Store {
    fn push(&mut self, id: u32, ends: [u32; 2], weight: f64);

    /// Passes the records of each pair of vertices through the merger.
    fn merge(&mut self, vertices: usize, merger: &mut Merger);

    /// Visits the weight of each edge.
    fn reweigh(&mut self, change: &mut dyn FnMut(u32, &mut f64));
}

pub(super) struct Records<'s> {
    store: &'s mut dyn Store,
    count: usize,
    loops: usize,
    zeros: usize,
    weighing: Weighing,
    repeats: Option<Repeats>,
    as_arcs: bool,
    undirected: Undirected,
    /// The least and the largest stored value of an edge.
    range: [f64; 2],
    signs: Signs,
    diagonal: Diagonal,
    /// The zeros of a matrix, off its diagonal.
    zero_entries: usize,
    shorts: Shorts,
    declared: Declared,
    /// From each of these records on: the line, and by how much it grows with each record.
    lines: Vec<(u32, u32, u64)>,
}

/// What a file says of its records.
#[derive(Default)]
struct Declared {
    directed: bool,
    multigraph: bool,
    /// Records in one direction are parts of one entry of a matrix.
    summands: bool,
    /// Opposite records are expected, so their pairing needs no note.
    symmetric: bool,
}

/// The records that have no direction, when arcs are asked for.
#[derive(Default)]
struct Undirected {
    /// Whether the records that come now are such.
    is_current: bool,
    /// Whether all are, and each certainly stands for two arcs.
    is_certain: bool,
    /// The id, the ends and the stored value of each.
    records: Vec<(u32, [u32; 2], f64)>,
}

impl<'s> Records<'s> {
    pub fn new(store: &'s mut dyn Store, options: &Options) -> Self {
        Self {
            store,
            count: 0,
            loops: 0,
            zeros: 0,
            weighing: options.weighing,
            repeats: options.repeats,
            as_arcs: options.directed,
            undirected: Undirected { is_certain: options.both_ways, ..Undirected::default() },
            range: [f64::INFINITY, 0.0],
            signs: Signs::default(),
            diagonal: Diagonal::default(),
            zero_entries: 0,
            shorts: Shorts::new(&options.shorted),
            declared: Declared::default(),
            lines: Vec::new(),
        }
    }

    pub fn declare_directed(&mut self) {
        self.declared.directed = true;
    }

    /// Says whether the records that follow have no direction.
    pub fn declare_undirected(&mut self, is_undirected: bool) {
        self.undirected.is_current = is_undirected;
    }

    /// The records are one triangle of a symmetric matrix, so each stands for two entries.
    pub fn declare_triangle(&mut self) {
        self.undirected.is_certain = true;
    }

    /// Unless the graph is directed, each record is then an edge of its own.
    pub fn declare_multigraph(&mut self) {
        self.declared.multigraph = true;
    }

    pub fn declare_symmetric(&mut self) {
        self.declared.symmetric = true;
    }

    pub fn declare_summands(&mut self) {
        self.declared.summands = true;
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn loops(&self) -> usize {
        self.loops
    }

    /// Adds a record with the value that the file gives it, if any.
    #[inline]
    pub fn push(
        &mut self,
        source: u32,
        target: u32,
        value: Option<f64>,
        line: u64,
    ) -> Result<(), Error> {
        let stored = match value {
            None => self.weighing.stored(if self.weighing.logs { 0.0 } else { 1.0 }),
            Some(value) if value.is_infinite() => 0.0,
            Some(value) if value > 0.0 || self.weighing.logs => self.weighing.stored(value),
            Some(value) if value < 0.0 => return Err(negative(value, line)),
            Some(_) if self.weighing.power < 0.0 && (source != target || self.weighing.loops) => {
                self.shorts.admit([source, target], line)?;
                0.0
            }
            Some(_) => 0.0,
        };
        self.keep([source, target], stored, line)
    }

    /// Adds an entry of a matrix, in which zero is no edge and a Laplacian's are negative. With
    /// `unweighted`, only its being there counts.
    #[inline]
    pub fn push_entry(
        &mut self,
        [row, column]: [u32; 2],
        value: f64,
        unweighted: bool,
        line: u64,
    ) -> Result<(), Error> {
        if value == 0.0 && !self.weighing.logs {
            self.omit_entry([row, column], value);
            return self.keep([row, column], 0.0, line);
        } else if unweighted
            || self.weighing.logs
            || value.is_infinite()
            || row == column && self.weighing.loops
        {
            return self.push(
                row,
                column,
                Some(value).filter(|v| !unweighted || v.is_infinite()),
                line,
            );
        } else if row != column {
            self.signs.see(self.count, value, line);
        }
        self.diagonal.see([row, column], value);
        self.keep([row, column], value.abs(), line)
    }

    /// Takes note of an entry of a matrix that is no record: a zero, or one on the diagonal.
    #[inline]
    pub fn omit_entry(&mut self, [row, column]: [u32; 2], value: f64) {
        if row != column {
            self.zero_entries += 1;
        } else if value != 0.0 && value.is_finite() {
            self.diagonal.see([row, column], value);
            self.diagonal.omitted += 1;
        }
    }

    #[inline]
    fn keep(&mut self, [source, target]: [u32; 2], stored: f64, line: u64) -> Result<(), Error> {
        if self.count % BETWEEN_LOOKS == BETWEEN_LOOKS - 1 {
            // Merging takes a word for each record, and the store is about to grow.
            memory::check("reading on", (8 * self.count + 32 * BETWEEN_LOOKS) as u64)
                .map_err(|error| Error::new(ErrorKind::Limit, line, error.to_string()))?;
        }
        if self.count == limits::RECORDS {
            return Err(Error::limit(line, "records", limits::RECORDS));
        }
        let id = self.count as u32;
        match self.lines.last_mut() {
            Some((first, stride, start))
                if *start + u64::from(id - *first) * u64::from(*stride) == line => {}
            Some((first, stride, start))
                if id == *first + 1 && (*start..*start + 1000).contains(&line) =>
            {
                *stride = (line - *start) as u32
            }
            _ => self.lines.push((id, 1, line)),
        }
        if self.as_arcs && (self.undirected.is_current || self.undirected.is_certain) {
            self.undirected.records.push((id, [source, target], stored));
        }
        self.store.push(id, [source, target], stored);
        self.count += 1;
        self.loops += usize::from(source == target);
        if (source != target || self.weighing.loops) && stored > 0.0 {
            self.range = [self.range[0].min(stored), self.range[1].max(stored)];
        } else {
            self.zeros += usize::from(source != target);
        }
        Ok(())
    }

    /// `mirrored` says that the format lists every edge from both ends. Also returns the weights' unit.
    pub fn finish(
        mut self,
        labels: &Labels,
        mirrored: bool,
        notes: &mut Notes,
    ) -> Result<Unit, Error> {
        self.add_opposite_arcs(notes)?;
        self.shorts.check(labels)?;
        self.settle_signs(notes)?;
        notes.extend(self.notes_on_entries(labels));
        let ln_room = self.make_room_for_sums();
        let Declared { directed, multigraph, summands, symmetric } = self.declared;
        let rule = self.repeats.or((multigraph && !directed).then_some(Repeats::Parallel));
        let logs = self.weighing.logs;
        let as_arcs = self.as_arcs;
        let mut merger = Merger { rule, logs, as_arcs, summands, ..Merger::default() };
        if directed && !as_arcs {
            notes.push("the file says that the graph is directed; direction was ignored");
        }
        self.store.merge(labels.count(), &mut merger);
        let named = |ends: [u32; 2]| ends.map(|end| shown(&labels.get(end as usize)));
        if let Some(([first, second], ends)) = merger.clash {
            let ([source, target], line) = (named(ends), self.line(second));
            let cause = format!(
                "{source} → {target} has an opposite record of another weight, on line {line}"
            );
            let rules = [Repeats::Parallel, Repeats::Sum, Repeats::Max];
            let message = Message::new(cause).either(rules.map(Setting::Repeats));
            return Err(Error::ambiguous(self.line(first), message));
        }
        if let Some((id, ends)) = merger.one_way.filter(|_| mirrored) {
            let [source, target] = named(ends);
            return Err(Error::invalid(
                self.line(id),
                format!("{source} lists {target}, which does not list it back"),
            ));
        }
        let ln_room = self.weighing.power * ln_room;
        let unit = if self.weighing.needs_logs(self.range[0], self.range[1]) {
            Unit { ln: ln_room, ln_weights: Some(self.take_logs()?) }
        } else {
            Unit { ln: self.weigh()? + ln_room, ln_weights: None }
        };
        let merged = if self.repeats.is_some() {
            "repeated records were merged"
        } else {
            "pairs of opposite records became one edge each"
        };
        let counts = [
            (merger.summed, "duplicate entries were summed"),
            (if symmetric { 0 } else { merger.merged }, merged),
            (merger.parallel, "repeated records were kept as parallel edges"),
            (if self.weighing.loops { 0 } else { self.loops }, "loops were left out"),
            (self.zeros, "records of weight zero were left out"),
        ];
        notes.extend(
            counts
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{what}: {count}")),
        );
        Ok(unit)
    }

    /// Gives each undirected record a second arc. Those are numbered after all records, whose ids
    /// therefore stay the file's.
    fn add_opposite_arcs(&mut self, notes: &mut Notes) -> Result<(), Error> {
        let Undirected { is_certain, records, .. } = std::mem::take(&mut self.undirected);
        let is_mixed = self.declared.directed || records.len() < self.count;
        if records.is_empty() {
            return Ok(());
        } else if !is_certain && !is_mixed {
            // Many programs write arcs and leave the format's default, which is undirected.
            let note = Message::new(
                "the file does not say that it is directed, so each edge is one arc, as written",
            );
            notes.push(note.case("to make two arcs of each", Setting::Switch("both_ways")));
            return Ok(());
        }
        let first = self.count;
        for (id, [source, target], stored) in records {
            if source != target && stored > 0.0 {
                let line = self.line(id);
                if self.signs.is_negative(id as usize) {
                    self.signs.see(self.count, -stored, line);
                }
                self.keep([target, source], stored, line)?;
            }
        }
        let added = self.count - first;
        notes.push(format!(
            "undirected edges became arcs both ways, with the second arcs numbered from {first}: {added}"
        ));
        Ok(())
    }

    fn settle_signs(&mut self, notes: &mut Notes) -> Result<(), Error> {
        if self.signs.has_strays()? {
            let signs = &self.signs;
            self.store.reweigh(&mut |id, weight| {
                if signs.is_stray(id as usize) {
                    *weight = 0.0;
                }
            });
            notes.push("entries of the wrong sign, below 1e-13 of the largest, were read as zero");
        }
        Ok(())
    }

    /// What was made of a matrix's signs, diagonal and zeros.
    fn notes_on_entries(&self, labels: &Labels) -> Vec<Message> {
        let mut notes = Notes::default();
        if self.signs.is_laplacian() {
            notes.push(
                "the entries off the diagonal are negative, so the matrix was read as a Laplacian",
            );
            notes.extend(self.diagonal.unbalanced_row().map(|row| {
                let row = shown(&labels.get(row as usize));
                format!("the row {row} does not sum to 0, as a Laplacian's does; the diagonal was ignored")
            }));
        } else if self.diagonal.omitted > 0 {
            let cause = format!("entries on the diagonal were left out: {}", self.diagonal.omitted);
            let as_roots = Remedy::new(
                "if they are the weights of roots",
                [Setting::Switch("loops_are_roots")],
            );
            notes.push(Message::new(cause).with(self.as_arcs.then_some(as_roots)));
        }
        if self.zero_entries > 0 && self.weighing.power < 0.0 {
            notes.push(format!(
                "zeros in the matrix were read as no edge, and not as lengths of zero: {}",
                self.zero_entries
            ));
        }
        notes.0
    }

    /// Divides the values by a power of two if their sums could overflow, and returns its logarithm.
    fn make_room_for_sums(&mut self) -> f64 {
        const ROOM: f64 = (1u64 << 32) as f64;
        let Weighing { centred, logs, .. } = self.weighing;
        let is_tight = (self.range[1] * ROOM).is_infinite() && (self.range[0] / ROOM).is_normal();
        if !(is_tight && centred && !logs && self.repeats == Some(Repeats::Sum)) {
            return 0.0;
        }
        self.store.reweigh(&mut |_, value| *value /= ROOM);
        self.range = self.range.map(|end| end / ROOM);
        ROOM.ln()
    }

    /// Gives each edge the weight 1, and returns the logarithms of the true weights by id.
    fn take_logs(&mut self) -> Result<Vec<f64>, Error> {
        let weighing = self.weighing;
        let mut logs = vec![f64::NEG_INFINITY; self.count];
        let mut fault = None;
        self.store.reweigh(&mut |id, weight| {
            logs[id as usize] = weighing.ln_weight(std::mem::replace(weight, 1.0));
            fault = fault.or(Some(id).filter(|_| !logs[id as usize].is_finite()));
        });
        let problem =
            "after the power, the weight's logarithm is beyond the range of 64-bit floats";
        fault.map_or(Ok(logs), |id| Err(Error::invalid(self.line(id), problem)))
    }

    /// Turns the merged values into weights, and returns the logarithm of their unit.
    fn weigh(&mut self) -> Result<f64, Error> {
        /// Floats hold every integer up to here, but a sum that gives this may have been rounded.
        const LARGEST_INTEGER: f64 = (1u64 << 53) as f64;
        let (weighing, [least, most]) = (self.weighing, self.range);
        let ln_unit = weighing.ln_unit(least, most)?;
        let must_be_exact = weighing.exact && self.repeats == Some(Repeats::Sum);
        let mut fault: Option<(u32, &str)> = None;
        self.store.reweigh(&mut |id, weight| {
            let is_rounded = must_be_exact && *weight >= LARGEST_INTEGER;
            *weight = weighing.weight(*weight, ln_unit);
            let problem = if !(*weight > 0.0 && weight.is_finite()) {
                "after merging and the power, the weight is beyond the range of 64-bit floats"
            } else if is_rounded {
                "the sum of the weights reaches 2^53, so it may have been rounded"
            } else {
                return;
            };
            fault = Some(fault.map_or((id, problem), |first| first.min((id, problem))));
        });
        fault.map_or(Ok(ln_unit), |(id, problem)| Err(Error::invalid(self.line(id), problem)))
    }

    fn line(&self, id: u32) -> u64 {
        let (first, stride, start) = self.lines[self.lines.partition_point(|run| run.0 <= id) - 1];
        start + u64::from(id - first) * u64::from(stride)
    }
}
