//! Finds the delimiter from the first lines.

use super::names::named_ends;
use super::row::Row;
use super::sample::TITLE_LINES;
use crate::io::error::Error;
use crate::io::message::{Message, Setting};
use crate::io::number::is_number;
use crate::io::options::Delimiter;

const CANDIDATES: [Delimiter; 4] =
    [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Comma, Delimiter::Pipe];

/// `sep=;`, which is Excel's own way to name the delimiter.
pub(super) fn excel_hint(line: &str) -> Option<Delimiter> {
    let hint = line.trim_matches('"').strip_prefix("sep=")?;
    CANDIDATES.into_iter().find(|delimiter| hint.as_bytes() == [delimiter.byte()])
}

/// `lines` are neither empty nor comments.
pub(super) fn delimiter(lines: &[&str], extension: &str) -> Result<Delimiter, Error> {
    if let Some(delimiter) = by_header(lines) {
        return Ok(delimiter);
    }
    let split = |delimiter| Vec::from_iter(lines.iter().map(|line| Row::of(line, delimiter, 0)));
    let words = split(Delimiter::Space);
    if words.first().and_then(|row| row.get(2)).is_some_and(|field| field.starts_with('{')) {
        return Ok(Delimiter::Space);
    }
    let splits = CANDIDATES.into_iter().map(|delimiter| (delimiter, split(delimiter)));
    let mut splits = Vec::from_iter(splits.filter(|(_, rows)| runs_through(rows)));
    let is_hidden = |delimiter| {
        splits
            .iter()
            .any(|(other, rows)| *other != delimiter && is_only_in_quotes(delimiter, lines, rows))
    };
    let hidden = Vec::from_iter(CANDIDATES.into_iter().filter(|&delimiter| is_hidden(delimiter)));
    splits.retain(|(delimiter, _)| !hidden.contains(delimiter));
    let mut found = splits.into_iter();
    let Some((mut delimiter, mut rows)) = found.next() else { return Ok(Delimiter::Space) };
    if delimiter == Delimiter::Tab && follows_another(&rows) {
        (delimiter, rows) = found.next().unwrap_or((delimiter, rows));
    }
    let is_named = matches!((extension, delimiter), ("csv", _) | ("tsv" | "tab", Delimiter::Tab));
    let is_finer = spaces_part_more(&words, &rows);
    let are_numbers = words.iter().all(|words| words.iter().all(is_number));
    if delimiter == Delimiter::Comma && has_decimal_commas(&words) && !is_named
        || is_finer && are_numbers
    {
        Ok(Delimiter::Space)
    } else if is_finer && !is_named {
        let other = char::from(delimiter.byte());
        let message = Message::new(format!("the fields may be parted by spaces or by {other:?}"));
        Err(Error::ambiguous(None, message.either([Setting::Any("delimiter")])))
    } else {
        Ok(delimiter)
    }
}

/// The semicolon of `a,b,"x;y"`: in these rows of the lines, all of it lies within quoted fields.
fn is_only_in_quotes(delimiter: Delimiter, lines: &[&str], rows: &[Row]) -> bool {
    let count_in = |text: &str| text.matches(char::from(delimiter.byte())).count();
    lines.iter().zip(rows).all(|(line, row)| {
        let quoted = row.iter().enumerate().filter(|&(column, _)| row.is_quoted(column));
        quoted.map(|(_, field)| count_in(field)).sum::<usize>() == count_in(line)
    })
}

/// `source;target`: the delimiter under which a line near the top names two ends.
fn by_header(lines: &[&str]) -> Option<Delimiter> {
    let names_ends = |line: &str, delimiter| named_ends(&Row::of(line, delimiter, 0)).is_some();
    let mut top = lines.iter().take(TITLE_LINES);
    top.find_map(|line| CANDIDATES.into_iter().find(|&delimiter| names_ends(line, delimiter)))
}

/// `a,<tab>b` is parted by its comma.
fn follows_another(rows: &[Row]) -> bool {
    rows.iter()
        .all(|row| row.len() < 2 || row.get(0).is_some_and(|field| field.ends_with([',', ';'])))
}

/// `1 2<tab>3` and `1 2 0,5` have a delimiter in every line that is not the only one.
fn spaces_part_more(words: &[Row], rows: &[Row]) -> bool {
    words.iter().zip(rows).all(|(words, row)| {
        let has_no_loose_ends = words.iter().all(|word| !word.ends_with([',', ';', '|']));
        words.len() >= 3
            && words.len() > row.len()
            && words.iter().skip(2).all(is_number)
            && has_no_loose_ends
    })
}

/// `0,5 1,5`.
fn has_decimal_commas(words: &[Row]) -> bool {
    words.iter().all(|words| {
        words.len() >= 2 && words.iter().all(|word| is_number(word) && !word.ends_with(','))
    })
}

/// Whether nearly all lines after a title are split. A line inside quotes, or a damaged one, is not.
fn runs_through(rows: &[Row]) -> bool {
    if has_only_lone_vertices(rows) {
        return true;
    }
    let title = rows.iter().take_while(|row| row.written < 2).count();
    let split = rows.iter().filter(|row| row.written >= 2).count();
    let above_is_data = rows[..title]
        .iter()
        .any(|row| row.iter().flat_map(str::split_whitespace).all(is_number) && row.len() > 0);
    title <= TITLE_LINES
        && !above_is_data
        && split >= rows.len().clamp(1, 2)
        && 3 * split >= 2 * (rows.len() - title)
}

/// `a,b` above `b`: each line that is not split is a field of another, as in an adjacency list.
fn has_only_lone_vertices(rows: &[Row]) -> bool {
    let (lone, split): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.written < 2);
    let is_listed = |vertex: &str| split.iter().any(|row| row.iter().any(|field| field == vertex));
    !lone.is_empty() && lone.iter().all(|row| row.get(0).is_some_and(is_listed))
}
