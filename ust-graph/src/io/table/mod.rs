//! Tables as people save them. The splitting is done here and not by a CSV crate, since it must
//! know which fields were quoted, and take runs of spaces as one delimiter.

mod columns;
mod counts;
mod doubts;
mod edges;
mod pairs;
mod points;
mod row;
mod sniff;

use std::collections::VecDeque;

pub(super) use self::edges::edges;
pub(super) use self::pairs::pairs;
pub(super) use self::points::points;
pub use self::row::{Delimiter, cell};
use self::row::{Row, closing_quote};
use super::error::shown;
use super::number::{Numbers, is_number};
use super::reader::Input;
use super::text::Text;
use super::{Decimal, Error, limits};

/// The layout of a table is judged from this many rows, or from as many as fill `SAMPLE_BYTES`.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 20;

struct Table<'i, 'r> {
    input: &'i mut Input<'r>,
    delimiter: Delimiter,
    marks: Vec<char>,
    /// The comments above the first row.
    preamble: Vec<(u64, String)>,
    /// The first rows that have not been taken yet.
    sample: VecDeque<Row>,
    /// The first comment with no space after its mark, and how many split like a row.
    doubtful: Option<(u64, char, usize)>,
    bytes: usize,
    /// Rows of nothing but delimiters, after the first.
    empty_rows: usize,
    /// The width of a table of tabs whose fields have no spaces, so that a space stands for a tab.
    spaceless_width: usize,
}

impl<'i, 'r> Table<'i, 'r> {
    fn open(input: &'i mut Input<'r>) -> Result<Self, Error> {
        let marks = Vec::from_iter(input.options.comments.as_deref().unwrap_or("#%").chars());
        let lines = Vec::from_iter(
            input.text.head_lines().filter(|line| !line.starts_with(&marks[..])).take(200),
        );
        // Excel's own way to name the delimiter.
        let all = [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Comma, Delimiter::Pipe];
        let hint = lines.first().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
        let hinted =
            all.into_iter().find(|delimiter| hint.map(str::as_bytes) == Some(&[delimiter.byte()]));
        let delimiter = input
            .options
            .delimiter
            .or(hinted)
            .map_or_else(|| sniff::delimiter(&lines, &input.extension), Ok)?;
        let mut table = Self {
            input,
            delimiter,
            marks,
            preamble: Vec::new(),
            sample: VecDeque::new(),
            doubtful: None,
            bytes: 0,
            empty_rows: 0,
            spaceless_width: 0,
        };
        table.read_ahead(SAMPLE_ROWS)?;
        table.sample.drain(..usize::from(hinted.is_some()).min(table.sample.len()));
        let spaced = table.sample.iter().filter(|row| row.iter().any(|field| field.contains(' ')));
        if delimiter == Delimiter::Tab
            && table.input.options.delimiter.is_none()
            && 10 * spaced.count() <= table.sample.len()
        {
            table.spaceless_width = table.width();
        }
        Ok(table)
    }

    /// Fills the sample to this many rows, or fewer if they are long.
    fn read_ahead(&mut self, rows: usize) -> Result<(), Error> {
        let (mut row, enough) = (Row::default(), self.bytes + SAMPLE_BYTES);
        while self.sample.len() < rows
            && (self.bytes < enough || self.sample.len() < 20)
            && self.read(&mut row)?
        {
            self.sample.push_back(row.clone());
        }
        Ok(())
    }

    #[inline]
    fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        match self.sample.pop_front() {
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
        while let Some((line, text)) = self.input.text.line()? {
            if let Some(comment) =
                text.trim_start().strip_prefix(&self.marks[..]).filter(|_| !is_failed_formula(text))
            {
                if self.bytes == 0 && self.preamble.len() < SAMPLE_ROWS {
                    self.preamble.push((line, text.trim().to_owned()));
                }
                if comment.starts_with(char::is_alphanumeric)
                    && Row::of(comment, self.delimiter, line).len() >= 2
                {
                    self.doubtful
                        .get_or_insert((line, text.trim_start().chars().next().unwrap_or('#'), 0))
                        .2 += 1;
                }
                continue;
            }
            let length = text.len();
            if !row.split(text, self.delimiter, line) {
                let begun = text.to_owned();
                join_quoted(&mut self.input.text, begun, row, self.delimiter)?;
            }
            if row.len() > 0 {
                self.bytes += length;
                return Ok(true);
            }
            self.empty_rows += usize::from(row.written > 1 && self.bytes > 0);
        }
        Ok(false)
    }

    /// Drops this many rows as a title.
    fn drop_title(&mut self, rows: usize) {
        for row in self.sample.drain(..rows) {
            self.input.notes.push(format!(
                "line {} was skipped as a title or a remark: {}",
                row.line,
                shown(&Vec::from_iter(row.iter()).join(" "))
            ));
        }
    }

    /// Says how many comments could have been rows.
    fn note_comments(&mut self) {
        let doubtful = self.doubtful.filter(|_| self.input.options.comments.is_none());
        self.input.notes.extend(doubtful.map(|(line, _, count)| {
            format!("comments that could be rows were skipped, from line {line} on: {count}")
        }));
    }

    /// The commonest number of fields in the sample.
    fn width(&self) -> usize {
        let mut widths = Vec::from_iter(self.sample.iter().map(Row::len));
        widths.sort_unstable();
        widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    }

    /// The fields of a column in the sample that are not empty.
    fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().filter_map(move |row| row.get(column)).filter(|field| !field.is_empty())
    }

    /// Whether at least half of a column's fields are numbers, from the given row on.
    fn is_numeric(&self, column: usize, from: usize) -> bool {
        let fields = self
            .sample
            .iter()
            .skip(from)
            .take(100)
            .filter_map(|row| row.get(column))
            .filter(|field| !field.is_empty());
        let numbers = fields.clone().filter(|field| is_number(field)).count();
        numbers > 0 && 2 * numbers >= fields.count()
    }

    /// The reader of the numbers in these columns.
    fn numbers(&mut self, columns: &[usize]) -> Numbers {
        let mut numbers = Numbers::new(self.input.options.decimal);
        let marked = columns
            .iter()
            .flat_map(|&column| self.column(column))
            .filter(|field| field.contains([',', '.']));
        numbers.learn(marked.clone());
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        if self.delimiter == Delimiter::Semicolon && marked.clone().any(|field| field.contains(','))
        {
            numbers.presume(Decimal::Comma);
        }
        let guess = marked
            .clone()
            .next()
            .filter(|_| self.delimiter == Delimiter::Semicolon && !numbers.is_settled());
        let note = guess.map(|field| format!("the point in {} was read as a decimal point; --decimal comma makes it group thousands", shown(field)));
        drop(marked);
        self.input.notes.extend(note);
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
    let (line, mut work) = (row.line, 0);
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

fn too_wide(row: &Row, width: usize) -> Error {
    let advice = "quote a field that holds the delimiter, or give --delimiter";
    Error::invalid(
        row.line,
        format!("the row has {} fields and the table has {width}; {advice}", row.len()),
    )
}
