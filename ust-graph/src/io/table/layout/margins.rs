//! What a spreadsheet puts around a matrix: empty columns at its left, a title, and totals.

use std::ops::Range;

use crate::io::number::{is_number, rough_value};
use crate::io::table::names::is_total;
use crate::io::table::row::Row;
use crate::io::table::sample::{Sample, TITLE_LINES};

#[derive(Clone)]
pub struct Margins {
    /// The columns that are left.
    pub columns: Range<usize>,
    /// The name of the last column, if it holds totals.
    pub totals: Option<String>,
    pub(super) title_lines: usize,
}

/// The margins, and the sample's rows without them. The first may be a header.
pub(super) fn trim(sample: &Sample) -> (Margins, Vec<Row>) {
    let indent = |row: &Row| row.iter().take_while(|field| field.is_empty()).count();
    let left = sample.rows.iter().map(indent).min().unwrap_or(0);
    let mut rows = Vec::from_iter(sample.rows.iter().cloned());
    rows.iter_mut().for_each(|row| row.keep(left..usize::MAX));
    let title_lines = rows.iter().take(TITLE_LINES).take_while(|row| is_title(row)).count();
    rows.drain(..title_lines);

    let mut margins = Margins { columns: left..usize::MAX, totals: None, title_lines };
    if let Some(last) = column_of_totals(&rows) {
        margins.columns.end = left + last;
        margins.totals = rows[0].iter().last().map(str::to_owned);
        // R's header has no corner, and so is one field short.
        let header_end = rows[0].len() - 1;
        rows[1..].iter_mut().for_each(|row| row.keep(0..last));
        rows[0].keep(0..header_end);
    }
    if let [header, .., last] = &rows[..]
        && is_row_of_totals(last, header.iter())
    {
        rows.pop();
    }
    (margins, rows)
}

/// A row called `Total` is a vertex if a column is called so too.
pub fn is_row_of_totals<'n>(row: &Row, mut names: impl Iterator<Item = &'n str>) -> bool {
    row.get(0).is_some_and(|label| is_total(label) && !names.any(|name| name == label))
}

fn is_title(row: &Row) -> bool {
    let is_alone = row.written == 1 && !row.iter().all(is_number);
    row.len() == 1 && (is_alone || row.value(0).is_some_and(|field| field.contains(' ')))
}

/// The last column, if it is called `Total` and holds the sum of each labelled row.
fn column_of_totals(rows: &[Row]) -> Option<usize> {
    let (header, body) = rows.split_first()?;
    let last = body.first()?.len().checked_sub(1).filter(|&last| last > 2)?;
    let value = |row: &Row, column| row.entry(column).and_then(rough_value).unwrap_or(0.0);
    let adds_up = |row: &Row| {
        let sum: f64 = (1..last).map(|column| value(row, column)).sum();
        // The entries may have been rounded for show.
        (sum - value(row, last)).abs() <= 0.02 * sum.abs()
    };
    (header.iter().last().is_some_and(is_total) && body.iter().all(adds_up)).then_some(last)
}
