use crate::io::error::{Error, shown};
use crate::io::labels::Labels;
use crate::io::table::layout::ValueColumns;
use crate::io::table::row::Row;
use crate::io::table::rows::Rows;

pub fn pairs(
    rows: &mut Rows<'_, '_>,
    ends: [usize; 2],
    labels: &Labels,
) -> Result<Vec<(usize, usize)>, Error> {
    let mut pairs = Vec::new();
    let mut row = Row::default();
    while rows.next(&mut row)? {
        pairs.push((vertex(&row, ends[0], labels)?, vertex(&row, ends[1], labels)?));
    }
    Ok(pairs)
}

/// The vertex and the number of each row.
pub fn values(
    rows: &mut Rows<'_, '_>,
    columns: ValueColumns,
    labels: &Labels,
) -> Result<Vec<(usize, f64)>, Error> {
    let mut numbers = rows.numbers(&[columns.value]);
    let mut values = Vec::new();
    let mut row = Row::default();
    while rows.next(&mut row)? {
        let Some(text) = row.get(columns.value).filter(|_| row.len() <= columns.width) else {
            let message = format!("expected {} fields, with a vertex and a number", columns.width);
            return Err(Error::invalid(row.line, message));
        };
        values
            .push((vertex(&row, columns.vertex, labels)?, numbers.parse(text, "value", row.line)?));
    }
    Ok(values)
}

fn vertex(row: &Row, column: usize, labels: &Labels) -> Result<usize, Error> {
    let label =
        row.label(column).ok_or_else(|| Error::invalid(row.line, "the row lacks a vertex"))?;
    labels.search(label).ok_or_else(|| {
        Error::invalid(row.line, format!("the graph has no vertex {}", shown(label)))
    })
}
