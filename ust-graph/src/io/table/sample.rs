//! The first rows of a table, and the questions that its layout is judged by.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::row::Row;
use crate::io::number::is_number;
use crate::io::options::Delimiter;

/// A title above the header has at most this many lines.
pub(super) const TITLE_LINES: usize = 10;

pub(super) struct Sample {
    /// The rows that have not been taken yet.
    pub rows: VecDeque<Row>,
    /// Whether the file has no others.
    pub is_whole: bool,
    /// The comments above the first row, with their lines and without their marks.
    pub preamble: Vec<(u64, String)>,
    pub delimiter: Delimiter,
}

impl Sample {
    /// The commonest number of fields.
    pub fn width(&self) -> usize {
        let mut widths = Vec::from_iter(self.rows.iter().map(Row::len));
        widths.sort_unstable();
        widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    }

    pub fn first_line(&self) -> Option<u64> {
        self.rows.front().map(|row| row.line)
    }

    /// The fields of a column that are not empty.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().filter_map(move |row| row.get(column)).filter(|field| !field.is_empty())
    }

    /// Whether there are several rows, and each has a field in this column that passes.
    pub fn all_in(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.rows.len() > 1 && self.rows.iter().all(|row| row.get(column).is_some_and(&test))
    }

    /// Whether at least half of a column's values are numbers, from the given row on.
    pub fn is_numeric(&self, column: usize, from: usize) -> bool {
        let fields = self.rows.iter().skip(from).take(100).filter_map(|row| row.value(column));
        let numbers = fields.clone().filter(|field| is_number(field)).count();
        numbers > 0 && 2 * numbers >= fields.count()
    }

    /// `0.5` is a fraction, and `2.0` is not.
    pub fn has_fractions(&self, column: usize) -> bool {
        self.is_numeric(column, 0) && self.column(column).any(is_fraction)
    }

    pub fn values(&self, column: usize) -> HashSet<&str> {
        self.column(column).collect()
    }

    pub fn is_distinct(&self, column: usize) -> bool {
        self.values(column).len() == self.rows.len()
    }

    /// Whether some field of one column is also in the other, as the ends of edges mostly are.
    pub fn overlap(&self, first: usize, second: usize) -> bool {
        let values = self.values(first);
        self.column(second).any(|field| values.contains(field))
    }

    /// `1082040961`: the seconds or milliseconds since 1970 of a day from 1990 to 2050.
    pub fn holds_times(&self, column: usize) -> bool {
        let is_time = |seconds: &u64| (631_152_000..2_524_608_000).contains(seconds);
        let as_time = |count: u64| [count, count / 1000].iter().any(is_time);
        self.all_in(column, |field| field.parse().is_ok_and(as_time))
    }

    /// Whether a column holds 0, 1, 2, … or 1, 2, 3, … from the given row on.
    pub fn counts_rows(&self, column: usize, from: usize) -> bool {
        counts_up(self.rows.iter().skip(from).map(|row| row.get(column).unwrap_or_default()))
    }
}

pub(super) fn is_fraction(field: &str) -> bool {
    field
        .replace(',', ".")
        .parse()
        .is_ok_and(|value: f64| value.is_finite() && value.fract() != 0.0)
}

/// 0, 1, 2, … as pandas numbers things, or 1, 2, 3, … as R does.
pub(super) fn counts_up<'f>(fields: impl Iterator<Item = &'f str> + Clone) -> bool {
    let from = |first: usize| fields.clone().zip(first..).all(|(field, n)| field.parse() == Ok(n));
    fields.clone().next().is_some() && (from(0) || from(1))
}
