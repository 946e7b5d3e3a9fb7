use crate::io::error::{Error, shown};
use crate::io::interner::Interner;
use crate::io::labels::Labels;
use crate::io::records::{Records, Store};
use crate::io::table::layout::Frame;
use crate::io::table::row::Row;
use crate::io::table::rows::Rows;

/// Each entry off the diagonal that is neither zero nor missing is a record.
pub fn matrix(
    rows: &mut Rows<'_, '_>,
    frame: &Frame,
    records: &mut Records<impl Store>,
) -> Result<Labels, Error> {
    let (options, first) = (rows.input.options, usize::from(frame.has_row_labels));
    let mut numbers =
        rows.numbers(&Vec::from_iter(first..first + frame.size.min(64))).weighing(options.weighing);
    let mut vertices = RowVertices::new(frame, rows)?;
    let (mut row, mut place, mut missing) = (Row::default(), 0, 0);
    while rows.next(&mut row)? {
        if place == frame.size || !frame.allows(&row, place) {
            return Err(not_square(row.line, frame.size));
        }
        let own = vertices.of(&row, place)?;
        for column in (0..frame.size).filter(|&column| column != own as usize) {
            let Some(text) = row.entry(first + column) else {
                missing +=
                    usize::from(row.get(first + column).is_some_and(|text| !text.is_empty()));
                continue;
            };
            let value = numbers.parse(text, "entry", row.line)?;
            if value != 0.0 || options.weighing.logs {
                records.push_entry([own, column as u32], value, options.unweighted, row.line)?;
            }
        }
        place += 1;
    }
    if place < frame.size {
        return Err(not_square(rows.input.text.last_line(), frame.size));
    }
    if missing > 0 {
        rows.input.notes.push(format!("entries marked as missing were read as no edge: {missing}"));
    }
    Ok(vertices.into_labels())
}

/// Which vertex each row is. The columns are the vertices in order.
struct RowVertices {
    size: usize,
    /// The header's labels, if the rows are matched to them or have none of their own.
    columns: Option<Interner>,
    /// The rows' labels so far, if they have any.
    rows: Option<Interner>,
}

impl RowVertices {
    fn new(frame: &Frame, rows: &Rows<'_, '_>) -> Result<Self, Error> {
        let mut columns = Interner::default();
        for name in frame.names.iter().flatten() {
            columns.intern(name, 1)?;
        }
        let is_matched = !frame.has_row_labels
            || rows
                .sample
                .rows
                .iter()
                .all(|row| row.label(0).is_some_and(|label| columns.find(label).is_some()));
        let columns = (frame.names.is_some() && is_matched).then_some(columns);
        Ok(Self { size: frame.size, columns, rows: frame.has_row_labels.then(Interner::default) })
    }

    fn of(&mut self, row: &Row, place: usize) -> Result<u32, Error> {
        let Some(seen) = &mut self.rows else { return Ok(place as u32) };
        let label = row.label(0).unwrap_or_default();
        let fault =
            |problem: &str| Error::invalid(row.line, format!("the row {} {problem}", shown(label)));
        if seen.intern(label, row.line)? as usize != place {
            return Err(fault("is in the matrix twice"));
        }
        match &self.columns {
            Some(columns) => columns.find(label).ok_or_else(|| fault("has no column")),
            None => Ok(place as u32),
        }
    }

    fn into_labels(self) -> Labels {
        self.columns.or(self.rows).map_or(Labels::numbered(0, self.size), Interner::into_labels)
    }
}

fn not_square(line: u64, size: usize) -> Error {
    let advice = "is it truncated? Points need --kernel, and edges --columns";
    Error::invalid(
        line,
        format!("the table began as a {size}×{size} matrix, and is not one; {advice}"),
    )
}
