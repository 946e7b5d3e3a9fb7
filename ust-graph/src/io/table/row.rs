use std::borrow::Cow;
use std::ops::Range;

use crate::io::options::Delimiter;

/// A label as a field of a CSV or TSV table, from which [`Reader`](crate::io::Reader) gets it back.
///
/// A label that a spreadsheet would take for a formula gets an apostrophe in front, which reading
/// removes. Quotes go around one that could be split, trimmed or taken for a comment.
///
/// ```
/// use ust_graph::io::cell;
///
/// assert_eq!([cell("elm"), cell("-7"), cell("=1+1"), cell("a,b")], ["elm", "-7", "'=1+1", "\"a,b\""]);
/// ```
pub fn cell(label: &str) -> Cow<'_, str> {
    let guarded: Cow<'_, str> =
        if is_formula(label) { format!("'{label}").into() } else { label.into() };
    let fragile = label.is_empty()
        || label.trim() != label
        || label.starts_with(['#', '%', '{', '\u{feff}'])
        || label.contains(['"', ',', ';', '|', '\t', '\n', '\r']);
    if fragile { format!("\"{}\"", guarded.replace('"', "\"\"")).into() } else { guarded }
}

/// Earlier apostrophes count for nothing, so that adding one can be undone.
fn is_formula(label: &str) -> bool {
    let bare = label.trim_start_matches('\'');
    bare.starts_with(['\t', '\r'])
        || bare.trim_start().starts_with(['=', '+', '-', '@'])
            && !bare.parse().is_ok_and(f64::is_finite)
}

/// The fields of one row. Empty ones at its end are dropped.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub line: u64,
    text: String,
    fields: Vec<Range<usize>>,
    /// The number of fields, with the empty ones at the end.
    pub written: usize,
    /// The length of the line. The fields that were quoted lie behind it in `text`.
    length: usize,
}

impl Row {
    pub fn of(text: &str, delimiter: Delimiter, line: u64) -> Self {
        let mut row = Self::default();
        row.split(text, delimiter, line);
        row
    }

    /// With an empty field in front.
    pub fn shifted(mut self) -> Self {
        self.fields.insert(0, 0..0);
        self.written += 1;
        self
    }

    /// Only the fields in this range.
    pub fn keep(&mut self, columns: Range<usize>) {
        self.fields.truncate(columns.end);
        self.fields.drain(..columns.start.min(self.fields.len()));
        self.written = self.written.min(columns.end).saturating_sub(columns.start);
        while self.fields.pop_if(|range| range.end == 0).is_some() {}
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    #[inline]
    pub fn get(&self, column: usize) -> Option<&str> {
        self.fields.get(column).map(|range| &self.text[range.clone()])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.fields.iter().map(|range| &self.text[range.clone()])
    }

    #[inline]
    pub fn is_quoted(&self, column: usize) -> bool {
        self.fields.get(column).is_some_and(|range| range.start >= self.length && range.end > 0)
    }

    /// A field, unless it is empty or what a program writes for a missing value.
    #[inline]
    pub fn value(&self, column: usize) -> Option<&str> {
        self.get(column).filter(|field| {
            !matches!(*field, "" | "NA" | "<NA>" | "N/A" | "#N/A" | "null" | "NULL" | "None")
        })
    }

    /// The same as the text of a weight, with true as 1 and false as 0.
    #[inline]
    pub fn weight(&self, column: usize) -> Option<&str> {
        self.value(column).map(|field| truth_value(field).unwrap_or(field))
    }

    /// The same in a matrix, where NaN and a dash stand for nothing too.
    pub fn entry(&self, column: usize) -> Option<&str> {
        self.weight(column).filter(|field| *field != "-" && !field.eq_ignore_ascii_case("nan"))
    }

    /// A field as a label: without the apostrophe that [`cell`] adds. Only `""` is an empty one.
    #[inline]
    pub fn label(&self, column: usize) -> Option<&str> {
        let range = self.fields.get(column).filter(|range| range.end > 0)?;
        let field = &self.text[range.clone()];
        Some(field.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(field))
    }

    /// Returns false if a quote is still open at the end. An empty field with no quotes is `0..0`.
    #[inline]
    pub fn split(&mut self, text: &str, delimiter: Delimiter, line: u64) -> bool {
        self.line = line;
        self.length = text.len();
        self.text.clear();
        self.text.push_str(text);
        self.fields.clear();
        let bytes = text.as_bytes();
        let parting =
            Parting { separator: delimiter.byte(), by_spaces: delimiter == Delimiter::Space };
        let mut next = 0;
        while next <= bytes.len() {
            let start = parting.skip_padding(bytes, next);
            let mut end = parting.end_of_field(bytes, start);
            match bytes.get(start) {
                None if parting.by_spaces => break,
                // A comment may follow the two ends of an edge.
                Some(b'#') if parting.by_spaces && self.fields.len() >= 2 => break,
                // NetworkX ends a line with a Python dictionary.
                Some(b'{') if self.fields.len() == 2 && text.trim_end().ends_with('}') => {
                    end = bytes.len();
                }
                Some(b'"') => {
                    let Some(close) = closing_quote(bytes, start + 1) else { return false };
                    // A quote that closes in the middle of a field is part of the text.
                    if let Some(end) = parting.end_after_quote(bytes, close) {
                        self.push_quoted(&text[start + 1..close]);
                        next = end + 1;
                        continue;
                    }
                }
                _ => {}
            }
            self.fields.push(trimmed(text, start..end));
            next = end + 1;
        }
        self.written = self.fields.len();
        while self.fields.pop_if(|range| range.end == 0).is_some() {}
        true
    }

    /// A quoted field differs from its bytes in the line, so it is kept behind the line.
    fn push_quoted(&mut self, inner: &str) {
        let start = self.text.len();
        self.text.push_str(&inner.replace("\"\"", "\""));
        self.fields.push(start..self.text.len());
    }
}

/// What parts the fields of a line.
#[derive(Clone, Copy)]
struct Parting {
    separator: u8,
    /// Any run of white space parts them.
    by_spaces: bool,
}

impl Parting {
    #[inline]
    fn parts(self, byte: u8) -> bool {
        byte == self.separator || self.by_spaces && byte.is_ascii_whitespace()
    }

    /// The first place from here on that is no padding. A tab that parts fields is none.
    #[inline]
    fn skip_padding(self, bytes: &[u8], from: usize) -> usize {
        let pads =
            |byte: u8| byte.is_ascii_whitespace() && (self.by_spaces || byte != self.separator);
        from + bytes[from..].iter().take_while(|&&byte| pads(byte)).count()
    }

    #[inline]
    fn end_of_field(self, bytes: &[u8], start: usize) -> usize {
        start + bytes[start..].iter().take_while(|&&byte| !self.parts(byte)).count()
    }

    /// The end of the field, if it has nothing more after the quote at `close`.
    fn end_after_quote(self, bytes: &[u8], close: usize) -> Option<usize> {
        let end = if self.by_spaces { close + 1 } else { self.skip_padding(bytes, close + 1) };
        bytes.get(end).is_none_or(|&byte| self.parts(byte)).then_some(end)
    }
}

#[inline]
pub(super) fn truth_value(field: &str) -> Option<&'static str> {
    match field {
        "True" | "true" | "TRUE" => Some("1"),
        "False" | "false" | "FALSE" => Some("0"),
        _ => None,
    }
}

/// The first quote from here on that is not doubled.
pub(super) fn closing_quote(bytes: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let at = from + memchr::memchr(b'"', &bytes[from..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        from = at + 2;
    }
}

#[inline]
fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let field = &text[range.clone()];
    if matches!(field.as_bytes(), [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~']) {
        return range;
    }
    let blank = |c: char| c.is_whitespace() || c == '\u{feff}';
    let start = range.end - field.trim_start_matches(blank).len();
    if start == range.end { 0..0 } else { start..range.start + field.trim_end_matches(blank).len() }
}
