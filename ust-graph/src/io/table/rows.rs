//! From text to rows. The splitting is done here and not by a CSV crate, since it must know which
//! fields were quoted, and take runs of spaces as one delimiter.

use std::collections::VecDeque;

use super::row::{Row, closing_quote};
use super::sample::Sample;
use super::sniff;
use crate::io::Format;
use crate::io::decode::text::Text;
use crate::io::error::{Error, shown};
use crate::io::input::Input;
use crate::io::limits;
use crate::io::message::{Message, Remedy, Setting};
use crate::io::number::{Decimal, Numbers};
use crate::io::options::Delimiter;

/// The layout of a table is judged from this many rows, or from as many as fill `SAMPLE_BYTES`.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 20;

pub(super) struct Rows<'i, 'r> {
    pub input: &'i mut Input<'r>,
    pub sample: Sample,
    /// The characters that begin a comment.
    marks: Vec<char>,
    pub doubtful: Option<Doubtful>,
    bytes: usize,
    /// Rows of nothing but delimiters, after the first.
    pub empty_rows: usize,
    /// The width of a table of tabs whose fields have no spaces, so that a space stands for a tab.
    spaceless_width: usize,
}

/// Comments that have no space after their mark, and split like a row.
#[derive(Clone, Copy)]
pub(super) struct Doubtful {
    pub first_line: u64,
    pub mark: char,
    count: usize,
}

impl<'i, 'r> Rows<'i, 'r> {
    pub fn open(input: &'i mut Input<'r>) -> Result<Self, Error> {
        let marks = Vec::from_iter(input.options.comments.as_deref().unwrap_or("#%").chars());
        let lines = input.text.head_lines().filter(|line| !line.starts_with(&marks[..]));
        let mut lines = Vec::from_iter(lines.take(200));
        // The tabs before a header stand for the empty names of an index.
        if let Some(first) = lines.first_mut() {
            let head = input.text.head().0;
            let whole = head.split(['\n', '\r']).find(|line| line.trim() == *first);
            *first = whole
                .filter(|line| line.starts_with('\t') && !head.contains("\n\t"))
                .unwrap_or(first);
        }
        let hinted = lines.first().and_then(|line| sniff::excel_hint(line));
        let delimiter = match input.options.delimiter.or(hinted) {
            Some(delimiter) => delimiter,
            None => sniff::delimiter(&lines, &input.extension)?,
        };
        let sample =
            Sample { rows: VecDeque::new(), is_whole: false, preamble: Vec::new(), delimiter };
        let mut rows = Self {
            input,
            sample,
            marks,
            doubtful: None,
            bytes: 0,
            empty_rows: 0,
            spaceless_width: 0,
        };
        rows.read_ahead(SAMPLE_ROWS)?;
        rows.sample.rows.pop_front_if(|_| hinted.is_some());
        let spaced =
            rows.sample.rows.iter().filter(|row| row.iter().any(|field| field.contains(' ')));
        let is_spaceless = 10 * spaced.count() <= rows.sample.rows.len();
        if delimiter == Delimiter::Tab && rows.input.options.delimiter.is_none() && is_spaceless {
            rows.spaceless_width = rows.sample.width();
        }
        Ok(rows)
    }

    /// Fills the sample to this many rows, or fewer if they are long.
    pub fn read_ahead(&mut self, rows: usize) -> Result<(), Error> {
        let mut row = Row::default();
        let enough = self.bytes + SAMPLE_BYTES;
        while self.sample.rows.len() < rows && (self.bytes < enough || self.sample.rows.len() < 20)
        {
            if !self.read(&mut row)? {
                self.sample.is_whole = true;
                break;
            }
            self.sample.rows.push_back(row.clone());
        }
        Ok(())
    }

    #[inline]
    pub fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        match self.sample.rows.pop_front() {
            Some(first) => *row = first,
            None if self.read(row)? => {}
            None => return Ok(false),
        }
        if row.written < self.spaceless_width {
            let words = Row::of(&Vec::from_iter(row.iter()).join(" "), Delimiter::Space, row.line);
            if words.len() == self.spaceless_width {
                *row = words;
            }
        }
        Ok(true)
    }

    #[inline]
    fn read(&mut self, row: &mut Row) -> Result<bool, Error> {
        let delimiter = self.sample.delimiter;
        while let Some((line, text)) = self.input.text.line()? {
            let trimmed = text.trim_start();
            if let Some(comment) =
                trimmed.strip_prefix(&self.marks[..]).filter(|_| !is_failed_formula(text))
            {
                if self.bytes == 0 && self.sample.preamble.len() < SAMPLE_ROWS {
                    let bare = comment.trim_start_matches(&self.marks[..]).trim_end();
                    self.sample.preamble.push((line, bare.to_owned()));
                }
                if comment.starts_with(char::is_alphanumeric)
                    && Row::of(comment, delimiter, line).len() >= 2
                {
                    let mark = trimmed.chars().next().unwrap_or('#');
                    self.doubtful
                        .get_or_insert(Doubtful { first_line: line, mark, count: 0 })
                        .count += 1;
                }
                continue;
            }
            let length = text.len();
            if !row.split(text, delimiter, line) {
                let begun = text.to_owned();
                join_quoted(&mut self.input.text, begun, row, delimiter)?;
            }
            if row.len() > 0 {
                self.bytes += length;
                return Ok(true);
            }
            self.empty_rows += usize::from(row.written > 1 && self.bytes > 0);
        }
        Ok(false)
    }

    /// A comment that turned out to be the header is in no doubt.
    pub fn forget_comment(&mut self, header: Option<&Row>) {
        self.doubtful.take_if(|doubt| {
            doubt.count == 1 && header.is_some_and(|row| row.line == doubt.first_line)
        });
    }

    /// Says how many comments could have been rows.
    pub fn note_comments(&mut self) {
        if let Some(Doubtful { first_line, count, .. }) =
            self.doubtful.filter(|_| self.input.options.comments.is_none())
        {
            let note = format!(
                "comments that could be rows were skipped, from line {first_line} on: {count}"
            );
            self.input.notes.push(note);
        }
    }

    /// The reader of the numbers in these columns.
    pub fn numbers(&mut self, columns: &[usize]) -> Numbers {
        let mut numbers = Numbers::new(self.input.options.decimal);
        let fields = columns.iter().flat_map(|&column| self.sample.column(column));
        let mut marked = fields.filter(|field| field.contains([',', '.']));
        numbers.learn(marked.clone());
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        if self.sample.delimiter == Delimiter::Semicolon {
            if marked.clone().any(|field| field.contains(',')) {
                numbers.presume(Decimal::Comma);
            }
            if let Some(field) = marked.next().filter(|_| !numbers.is_settled()) {
                let cause = format!("the point in {} was read as a decimal point", shown(field));
                let note = Message::new(cause)
                    .case("if it groups thousands", Setting::Decimal(Decimal::Comma));
                self.input.notes.push(note);
            }
        }
        numbers
    }
}

/// Whether a line begins with what a spreadsheet writes in place of a value.
fn is_failed_formula(line: &str) -> bool {
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
        .iter()
        .any(|error| line.starts_with(error))
}

/// Adds lines to a row until its quotes close.
fn join_quoted(
    text: &mut Text<'_>,
    mut joined: String,
    row: &mut Row,
    delimiter: Delimiter,
) -> Result<(), Error> {
    let line = row.line;
    let mut work = 0;
    while let Some((_, more)) = text.line()? {
        joined.push_str(more);
        let closes = closing_quote(more.as_bytes(), 0).is_some();
        work += if closes { joined.len() } else { more.len() };
        if work > limits::LINE_BYTES {
            return Err(Error::limit(
                line,
                "bytes in a row; is a quote left open?",
                limits::LINE_BYTES,
            ));
        }
        if closes && row.split(&joined, delimiter, line) {
            return Ok(());
        }
    }
    Err(Error::invalid(line, "a quote opens here and never closes; is the file truncated?"))
}

pub(super) fn too_wide(row: &Row, width: usize) -> Error {
    let message =
        Message::new(format!("the row has {} fields and the table has {width}", row.len()))
            .with([Remedy::new("quote a field that holds the delimiter", [])])
            .case("if that was misjudged", Setting::Any("delimiter"))
            .case("for lists of neighbours", Setting::Format(Format::AdjacencyList));
    Error::invalid(row.line, message)
}
