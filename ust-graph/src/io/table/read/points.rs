use ndarray::Array2;

use crate::io::error::{Error, shown};
use crate::io::limits;
use crate::io::message::{Message, Setting};
use crate::io::table::layout::PointColumns;
use crate::io::table::row::Row;
use crate::io::table::rows::{Rows, too_wide};

pub fn points(rows: &mut Rows<'_, '_>, columns: &PointColumns) -> Result<Array2<f64>, Error> {
    let dimension = columns.coordinates.len();
    let mut numbers = rows.numbers(&columns.coordinates);
    let mut values = Vec::new();
    let mut row = Row::default();
    let mut summaries = Vec::new();
    while rows.next(&mut row)? {
        if row.len() > columns.width {
            return Err(too_wide(&row, columns.width));
        } else if values.len() == limits::VERTICES * dimension {
            return Err(Error::limit(row.line, "points", limits::VERTICES));
        }
        // Only rows at the very end can be summaries.
        match summary_word(&row, columns) {
            Some(word) => summaries.push(format!(
                "line {} was skipped as a summary: {}",
                row.line,
                shown(word)
            )),
            None => summaries.clear(),
        }
        for &column in &columns.coordinates {
            let missing = || {
                let message = Message::new(format!("column {} is empty or NA", column + 1));
                Error::invalid(row.line, message.case("to leave it out", Setting::COLUMNS))
            };
            values.push(numbers.parse(
                row.value(column).ok_or_else(missing)?,
                "value",
                row.line,
            )?);
        }
    }
    if summaries.len() * dimension < values.len() {
        values.truncate(values.len() - summaries.len() * dimension);
        rows.input.notes.extend(summaries);
    }
    if rows.empty_rows > 0 {
        rows.input
            .notes
            .push(format!("empty rows were skipped, and have no numbers: {}", rows.empty_rows));
    }
    Array2::from_shape_vec((values.len() / dimension, dimension), values)
        .map_err(|error| Error::invalid(None, error.to_string()))
}

/// `Total,1,1`, as a spreadsheet ends a table.
fn summary_word<'r>(row: &'r Row, columns: &PointColumns) -> Option<&'r str> {
    const WORDS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];
    let name = row.get(*columns.unused.first()?)?;
    WORDS.iter().any(|word| name.trim_end_matches(':').eq_ignore_ascii_case(word)).then_some(name)
}
