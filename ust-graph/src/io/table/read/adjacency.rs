use crate::io::error::{Error, shown};
use crate::io::labels::Labels;
use crate::io::labels::interner::Interner;
use crate::io::records::Records;
use crate::io::table::row::Row;
use crate::io::table::rows::Rows;
use crate::io::table::sample::is_fraction;

/// Each neighbour is a record. The vertex may have a colon behind it.
pub fn adjacency(rows: &mut Rows<'_, '_>, records: &mut Records<'_>) -> Result<Labels, Error> {
    let has_colons = rows.sample.column(0).all(|field| field.ends_with(':'));
    let has_fractional_labels = rows.sample.column(0).any(is_fraction);
    let mut labels = Interner::default();
    let mut row = Row::default();
    while rows.next(&mut row)? {
        let own = row.label(0).ok_or_else(|| Error::invalid(row.line, "the row has no vertex"))?;
        let own = own.strip_suffix(':').filter(|_| has_colons).unwrap_or(own);
        let source = labels.intern(own, row.line)?;
        for neighbour in (1..row.len()).filter_map(|column| row.label(column)) {
            if neighbour.starts_with('{')
                || !has_fractional_labels && neighbour.contains('.') && is_fraction(neighbour)
            {
                let message = format!(
                    "{} looks like a weight, and an adjacency list has none; save the graph as an edge list",
                    shown(neighbour)
                );
                return Err(Error::invalid(row.line, message));
            }
            let neighbour = neighbour.strip_suffix(',').filter(|_| has_colons).unwrap_or(neighbour);
            records.push(source, labels.intern(neighbour, row.line)?, None, row.line)?;
        }
    }
    Ok(labels.into_labels())
}
