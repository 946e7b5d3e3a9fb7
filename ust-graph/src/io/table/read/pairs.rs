use crate::io::error::{Error, shown};
use crate::io::labels::Labels;
use crate::io::number::{Numbers, rough_value};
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

/// The sum of the numbers beside each vertex. A first row that has no number is a header.
pub fn values(rows: &mut Rows<'_, '_>, labels: &Labels) -> Result<Vec<f64>, Error> {
    let mut has_header = rows.input.options.header;
    let mut numbers = Numbers::new(rows.input.options.decimal);
    let mut values = vec![0.0; labels.count()];
    let mut row = Row::default();
    while rows.next(&mut row)? {
        let Some(text) = row.get(1).filter(|_| row.len() == 2) else {
            return Err(Error::invalid(row.line, "expected two fields: a vertex and a number"));
        };
        let names_a_vertex = || row.label(0).and_then(|label| labels.search(label)).is_some();
        if !has_header
            .replace(false)
            .unwrap_or_else(|| rough_value(text).is_none() && !names_a_vertex())
        {
            values[vertex(&row, 0, labels)?] += numbers.parse(text, "value", row.line)?;
        }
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
