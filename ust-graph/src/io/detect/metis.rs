//! Tells METIS from an edge list, when both are rows of integers under a name that says nothing.

use crate::io::Format;
use crate::io::decode::text::Text;
use crate::io::error::Error;
use crate::io::limits;
use crate::io::message::{Message, Setting};

/// The first lines, read as METIS.
struct Lines {
    vertices: u64,
    edges: u64,
    /// The header's `fmt` and `ncon`.
    flags: Vec<u64>,
    rows: Vec<Vec<u64>>,
}

pub(super) fn fits(text: &Text<'_>) -> Result<bool, Error> {
    let Some(lines) = Lines::of(text).filter(Lines::obeys_its_header) else { return Ok(false) };
    if lines.is_shaped_like_edges()
        && lines.flags.is_empty()
        && lines.counts_fit()
        && lines.list_each_other()
    {
        return Err(Error::ambiguous(
            1,
            Message::new("the file is both a METIS graph and an edge list")
                .either([Format::Metis, Format::Table].map(Setting::Format)),
        ));
    }
    Ok(!lines.is_shaped_like_edges() && !lines.is_edges_under_counts())
}

impl Lines {
    fn of(text: &Text<'_>) -> Option<Self> {
        // Some programs allow weights with fractions.
        let number =
            |word: &str| word.parse().ok().or_else(|| word.parse::<f64>().ok().map(|_| u64::MAX));
        let lines = text.head_lines().filter(|line| !line.starts_with('%'));
        let mut rows =
            lines.map(|line| line.split_whitespace().map(number).collect::<Option<Vec<_>>>());
        let header = rows.next()??;
        let (&[vertices, edges], flags) = header.split_first_chunk()?;
        Some(Self { vertices, edges, flags: flags.to_vec(), rows: rows.collect::<Option<_>>()? })
    }

    /// `3 2` above at most three rows of numbers from 1 to 3, or `3 2 011` above any.
    fn obeys_its_header(&self) -> bool {
        let entries_fit = match self.flags[..] {
            [] | [0] => {
                self.rows.iter().flatten().all(|neighbour| (1..=self.vertices).contains(neighbour))
            }
            [1 | 10 | 11 | 100 | 101 | 110 | 111]
            | [0 | 1 | 10 | 11 | 100 | 101 | 110 | 111, _] => true,
            _ => false,
        };
        entries_fit
            && self.vertices <= limits::VERTICES as u64
            && (1..=self.vertices).contains(&(self.rows.len() as u64))
    }

    /// Every row is as long as the first.
    fn is_shaped_like_edges(&self) -> bool {
        self.rows.iter().all(|row| row.len() == self.flags.len() + 2)
    }

    /// A row for each vertex, and two entries for each edge.
    fn counts_fit(&self) -> bool {
        let entries = self.rows.iter().map(Vec::len).sum::<usize>() as u64;
        self.rows.len() as u64 == self.vertices && entries == self.edges.saturating_mul(2)
    }

    fn list_each_other(&self) -> bool {
        let lists = |vertex: u64, other: u64| self.rows[vertex as usize - 1].contains(&other);
        let mut rows = self.rows.iter().zip(1..);
        rows.all(|(row, vertex)| row.iter().all(|&other| other != vertex && lists(other, vertex)))
    }

    /// `4 3` above rows like `1 2 4`: they are all three long, and a regular graph of that degree
    /// would have another count.
    fn is_edges_under_counts(&self) -> bool {
        let are_triples = self.flags.is_empty() && self.rows.iter().all(|row| row.len() == 3);
        let is_cubic = self.vertices.checked_mul(3) == self.edges.checked_mul(2);
        are_triples && !is_cubic
    }
}
