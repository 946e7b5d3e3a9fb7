//! Finds the header of a table of edges or pairs, and the columns of their two ends.

use super::Table;
use super::row::{Delimiter, Row};
use super::sniff::TITLE_LINES;
use crate::io::error::shown;
use crate::io::number::is_number;
use crate::io::{Error, fields};

/// Names of the two ends, best first. The same text may follow or precede both.
const ENDS: [(&str, &str); 16] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("start", "end"),
    ("sender", "receiver"),
    ("tail", "head"),
    ("node1", "node2"),
    ("u", "v"),
];

/// The columns that a row names as the two ends, if it is a header.
pub(super) fn named_ends(row: &Row) -> Option<[usize; 2]> {
    let plain = |name: &str| {
        String::from_iter(name.chars().filter(|c| c.is_alphanumeric()).take(100)).to_lowercase()
    };
    let names = Vec::from_iter(row.iter().take(500).map(plain));
    let place = |wanted: &str| names.iter().position(|name| name == wanted);
    let exact = |&(source, target): &(&str, &str)| Some([place(source)?, place(target)?]);
    let affixed = |&(source, target): &(&str, &str)| {
        names.iter().enumerate().filter(|_| source.len() > 1).find_map(|(column, name)| {
            let twin = name
                .strip_prefix(source)
                .map(|rest| format!("{target}{rest}"))
                .or_else(|| Some(format!("{}{target}", name.strip_suffix(source)?)));
            Some([column, place(&twin?)?])
        })
    };
    let found = ENDS.iter().find_map(exact).or_else(|| ENDS.iter().find_map(affixed));
    found.filter(|_| !row.iter().any(is_number))
}

/// Whether a column's name says that it only numbers the rows.
pub(super) fn is_index(name: &str) -> bool {
    ["", "#", "id", "index", "unnamed: 0", "edge", "row", "key"]
        .contains(&name.to_lowercase().as_str())
}

impl Table<'_, '_> {
    /// Takes the title and the header off the sample. `is_vertex` knows labels from elsewhere.
    pub fn take_header(&mut self, is_vertex: impl Fn(&str) -> bool) -> Option<Row> {
        let (width, stated) = (self.width(), self.input.options.header);
        // No edge begins with an empty field, and pandas' header does.
        if stated.is_none()
            && let Some(header) = self
                .sample
                .pop_front_if(|row| row.label(0).is_none() && row.len() == width && width > 2)
        {
            return Some(header);
        }
        let recurs = |index: usize, name: &str| {
            is_vertex(name)
                || self
                    .sample
                    .iter()
                    .skip(index + 1)
                    .any(|row| row.iter().any(|field| field == name))
        };
        let is_header = |index: usize| {
            let row = &self.sample[index];
            let is_edge = |ends: [usize; 2]| {
                ends.iter().any(|&end| recurs(index, row.get(end).unwrap_or_default()))
            };
            let contrasts = (0..row.len()).any(|column| self.is_numeric(column, index + 1))
                && !row.iter().any(is_number);
            let asked =
                self.input.options.columns.iter().chain(&self.input.options.weight).any(|name| {
                    !is_number(name) && row.iter().any(|field| field.eq_ignore_ascii_case(name))
                });
            let says_weight =
                row.len() > 2 && row.iter().any(|name| name.eq_ignore_ascii_case("weight"));
            match named_ends(row) {
                Some(ends) => contrasts || says_weight || !is_edge(ends),
                None => {
                    row.len() >= width.max(2)
                        && (asked || says_weight && contrasts || contrasts && !is_edge([0, 1]))
                }
            }
        };
        // A title is text that cannot be an edge, or any text above a header with known names.
        let is_text = |row: &&Row| !row.iter().all(|field| field.is_empty() || is_number(field));
        let reach = (self.sample.iter().take(TITLE_LINES).take_while(is_text).count())
            .min(self.sample.len());
        let misfits = self
            .sample
            .iter()
            .take(reach)
            .take_while(|row| row.len() != width || row.len() < 2)
            .count();
        let is_titled = |index: usize| {
            index <= misfits
                || named_ends(&self.sample[index]).is_some()
                    && self
                        .sample
                        .range(..index)
                        .all(|row| !recurs(index, row.get(0).unwrap_or_default()))
        };
        let candidates = (0..reach).filter(|&index| is_titled(index) && is_header(index));
        let found = candidates
            .clone()
            .find(|&index| named_ends(&self.sample[index]).is_some())
            .or(candidates.clone().next_back());
        let lone =
            self.sample.iter().take(misfits).take_while(|row| row.len() == 1 && width >= 2).count();
        let (title, header) = match (stated, found) {
            (Some(false), _) => return None,
            (_, Some(index)) => (index, true),
            (stated, None) => (lone, stated.is_some()),
        };
        self.drop_title(title);
        if header {
            self.sample.pop_front().map(|row| self.over_row_names(row))
        } else {
            self.commented_header(width)
        }
    }

    /// A comment above the table that names its columns.
    fn commented_header(&mut self, width: usize) -> Option<Row> {
        let wanted = self.input.options.weight.as_deref().unwrap_or("weight");
        let is_weight = |name: &str| name.eq_ignore_ascii_case(wanted);
        let fits = |row: &Row, delimiter| {
            let (ends, weight) = (named_ends(row), row.iter().position(is_weight));
            // Prose has spaces too, so there nothing unknown may push the ends from their places.
            let [source, target] = ends.unwrap_or([0, 1]);
            let known = |(column, name): (usize, &str)| {
                column == source || column == target || is_weight(name) || is_index(name)
            };
            let plain = row.iter().enumerate().take(source.max(target)).all(known)
                && (ends.is_some() || weight > Some(1));
            let names =
                ends.is_some() || width > 2 && weight.is_some() && !row.iter().any(is_number);
            row.len() == width && names && (plain || delimiter != Delimiter::Space)
        };
        let header = self.preamble.iter().rev().find_map(|(line, text)| {
            let text = text.trim_start_matches(&self.marks[..]);
            // A caption such as `Columns:` is no column.
            let text = text.split_once(':').map_or(text, |(_, rest)| rest).trim_start();
            let rows = [self.delimiter, Delimiter::Space, Delimiter::Comma]
                .map(|delimiter| (Row::of(text, delimiter, *line), delimiter));
            rows.into_iter().find(|(row, delimiter)| fits(row, *delimiter)).map(|(row, _)| row)
        })?;
        self.doubtful.take_if(|&mut (line, _, count)| line == header.line && count == 1);
        Some(header)
    }

    /// R numbers its rows from 1, and leaves that column out of the header.
    fn over_row_names(&self, header: Row) -> Row {
        let numbered = |(row, number): (&Row, usize)| {
            row.len() == header.len() + 1 && row.get(0) == Some(&number.to_string())
        };
        if !self.sample.is_empty() && self.sample.iter().zip(1..).all(numbered) {
            header.shifted()
        } else {
            header
        }
    }

    /// The columns of the two ends, and whether they are only a guess.
    pub fn ends(
        &mut self,
        header: Option<&Row>,
        weight: Option<usize>,
    ) -> Result<([usize; 2], bool), Error> {
        match &self.input.options.columns[..] {
            [] => {}
            [source, target] => return Ok(([find(source, header)?, find(target, header)?], false)),
            _ => {
                return Err(Error::invalid(None, "--columns takes two columns here: the two ends"));
            }
        }
        if let Some(ends) = header.and_then(named_ends) {
            return Ok((ends, false));
        }
        let name = |column| header.and_then(|header| header.get(column));
        let numbered =
            header.is_some_and(|header| header.len() > 2) && name(0).is_some_and(is_index);
        let mut rest = (usize::from(numbered)..).filter(|&column| Some(column) != weight);
        let ends = [(); 2].map(|()| rest.next().unwrap_or_default());
        if let (Some(header), Some(source), Some(target)) = (header, name(ends[0]), name(ends[1])) {
            let (line, source, target) = (header.line, shown(source), shown(target));
            let hint = if header.len() > 2 { "; --columns names others" } else { "" };
            self.input.notes.push(format!(
                "line {line} was read as a header, with {source} and {target} as the ends{hint}"
            ));
        }
        Ok((ends, true))
    }
}

/// A column by its name, or else by its number from 1.
pub(super) fn find(wanted: &str, header: Option<&Row>) -> Result<usize, Error> {
    let (wanted, names) =
        (wanted.trim(), Vec::from_iter(header.iter().flat_map(|header| header.iter())));
    let named = names.iter().position(|&name| name == wanted).or_else(|| {
        names.iter().position(|name| name.trim().to_lowercase() == wanted.to_lowercase())
    });
    named
        .or_else(|| wanted.parse::<u32>().ok()?.checked_sub(1).map(|column| column as usize))
        .ok_or_else(|| fields::no_such_field(wanted, &names))
}
