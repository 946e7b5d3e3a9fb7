use crate::io::error::{Error, shown};
use crate::io::labels::Labels;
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

fn vertex(row: &Row, column: usize, labels: &Labels) -> Result<usize, Error> {
    let label = row
        .label(column)
        .ok_or_else(|| Error::invalid(row.line, "the row has no pair of vertices"))?;
    labels.search(label).ok_or_else(|| {
        Error::invalid(row.line, format!("the graph has no vertex {}", shown(label)))
    })
}
