//! From a file's records to edges: numbering, merging, and the power.

use super::error::shown;
use super::repeats::Merger;
use super::{Error, Labels, Reader, limits};

/// Where records are kept: all of them, or those at some vertices.
pub(super) trait Store {
    fn push(&mut self, id: u32, ends: [u32; 2], weight: f64);

    /// Passes the records of each pair of vertices through the merger.
    fn merge(&mut self, vertices: usize, merger: &mut Merger);

    /// Visits the weight of each edge.
    fn reweigh(&mut self, change: impl FnMut(u32, &mut f64));
}

pub(super) struct Records<S> {
    store: S,
    count: usize,
    loops: usize,
    zeros: usize,
    /// From each of these records on: the line, and by how much it grows with each record.
    lines: Vec<(u32, u32, u64)>,
}

impl<S: Store> Records<S> {
    pub fn new(store: S) -> Self {
        Self { store, count: 0, loops: 0, zeros: 0, lines: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn loops(&self) -> usize {
        self.loops
    }

    /// Adds a record with a finite weight.
    #[inline]
    pub fn push(&mut self, source: u32, target: u32, weight: f64, line: u64) -> Result<(), Error> {
        if weight < 0.0 {
            return Err(negative(weight, line));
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
        self.store.push(id, [source, target], weight.abs());
        self.count += 1;
        self.loops += usize::from(source == target);
        self.zeros += usize::from(source != target && weight == 0.0);
        Ok(())
    }

    /// `mirrored` says that the format lists every edge from both ends.
    pub fn finish(
        mut self,
        labels: &Labels,
        mirrored: bool,
        options: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<S, Error> {
        let limit = limits::VERTICES.min(limits::UNSEEN_VERTICES + 2 * self.count);
        if labels.count() > limit {
            return Err(Error::limit(None, &format!("vertices for {} records", self.count), limit));
        }
        let mut merger = Merger { rule: options.repeats, ..Merger::default() };
        self.store.merge(labels.count(), &mut merger);
        let named = |ends: [u32; 2]| ends.map(|end| shown(&labels.get(end as usize)));
        if let Some(([first, second], ends)) = merger.clash {
            let ([source, target], line) = (named(ends), self.line(second));
            let message = format!(
                "{source} → {target} has an opposite record of another weight, on line {line}; \
                 choose --repeats parallel, --repeats sum or --repeats max"
            );
            return Err(Error::ambiguous(self.line(first), message));
        }
        if let Some((id, ends)) = merger.one_way.filter(|_| mirrored) {
            let [source, target] = named(ends);
            return Err(Error::invalid(
                self.line(id),
                format!("{source} lists {target}, which does not list it back"),
            ));
        }
        self.raise(options.power.unwrap_or(1.0))?;
        let merged = if options.repeats.is_some() {
            "repeated records were merged"
        } else {
            "pairs of opposite records became one edge each"
        };
        let counts = [
            (merger.merged, merged),
            (merger.parallel, "repeated records were kept as parallel edges"),
            (self.loops, "loops were left out"),
            (self.zeros, "records of weight zero were left out"),
        ];
        notes.extend(
            counts
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{what}: {count}")),
        );
        Ok(self.store)
    }

    fn raise(&mut self, power: f64) -> Result<(), Error> {
        let mut fault: Option<u32> = None;
        self.store.reweigh(|id, weight| {
            *weight = match power {
                1.0 => *weight,
                -1.0 => weight.recip(),
                _ => weight.powf(power),
            };
            if !(*weight > 0.0 && weight.is_finite()) {
                fault = Some(fault.map_or(id, |first| first.min(id)));
            }
        });
        let message =
            "after --repeats and --power, the weight is beyond the range of 64-bit floats";
        fault.map_or(Ok(()), |id| Err(Error::invalid(self.line(id), message)))
    }

    fn line(&self, id: u32) -> u64 {
        let (first, stride, start) = self.lines[self.lines.partition_point(|run| run.0 <= id) - 1];
        start + u64::from(id - first) * u64::from(stride)
    }
}

pub(super) fn negative(weight: f64, line: u64) -> Error {
    let weight =
        if weight.abs().log10().abs() < 16.0 { weight.to_string() } else { format!("{weight:e}") };
    Error::invalid(line, format!("the weight {weight} is negative"))
}
