//! Finds the delimiter from the first lines.

use super::columns::named_ends;
use super::row::{Delimiter, Row};
use crate::io::Error;
use crate::io::number::is_number;

/// A title above the header has at most this many lines.
pub(super) const TITLE_LINES: usize = 10;

/// `lines` are neither empty nor comments.
pub(super) fn delimiter(lines: &[&str], extension: &str) -> Result<Delimiter, Error> {
    let split = |delimiter| Vec::from_iter(lines.iter().map(|line| Row::of(line, delimiter, 0)));
    let candidates = [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Comma, Delimiter::Pipe];
    let mut headers = lines
        .iter()
        .take(TITLE_LINES)
        .flat_map(|line| candidates.map(|delimiter| (delimiter, Row::of(line, delimiter, 0))));
    if let Some((delimiter, _)) = headers.find(|(_, row)| named_ends(row).is_some()) {
        return Ok(delimiter);
    }
    let words = split(Delimiter::Space);
    if words.first().and_then(|row| row.get(2)).is_some_and(|field| field.starts_with('{')) {
        return Ok(Delimiter::Space);
    }
    let mut found = candidates
        .into_iter()
        .map(|delimiter| (delimiter, split(delimiter)))
        .filter(|(_, rows)| runs_through(rows));
    let Some((mut delimiter, mut rows)) = found.next() else { return Ok(Delimiter::Space) };
    // `a,<tab>b` is parted by its comma.
    if delimiter == Delimiter::Tab
        && rows
            .iter()
            .all(|row| row.len() < 2 || row.get(0).is_some_and(|field| field.ends_with([',', ';'])))
    {
        (delimiter, rows) = found.next().unwrap_or((delimiter, rows));
    }
    let named = matches!((extension, delimiter), ("csv", _) | ("tsv" | "tab", Delimiter::Tab));
    // `1 2<tab>3` and `1 2 0,5` have a delimiter in every line that is not the only one.
    let finer = words.iter().zip(&rows).all(|(words, row)| {
        words.len() >= 3
            && words.len() > row.len()
            && words.iter().skip(2).all(is_number)
            && words.iter().all(|word| !word.ends_with([',', ';', '|']))
    });
    let decimal_commas = delimiter == Delimiter::Comma
        && words.iter().all(|words| {
            words.len() >= 2 && words.iter().all(|word| is_number(word) && !word.ends_with(','))
        });
    if decimal_commas && !named || finer && words.iter().all(|words| words.iter().all(is_number)) {
        Ok(Delimiter::Space)
    } else if finer && !named {
        Err(Error::ambiguous(
            None,
            format!(
                "the fields may be parted by spaces or by {:?}; give --delimiter",
                char::from(delimiter.byte())
            ),
        ))
    } else {
        Ok(delimiter)
    }
}

/// Whether nearly all lines after a title are split. A line inside quotes, or a damaged one, is not.
fn runs_through(rows: &[Row]) -> bool {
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
