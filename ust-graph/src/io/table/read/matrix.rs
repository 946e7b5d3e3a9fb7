use crate::io::error::{Error, shown};
use crate::io::labels::Labels;
use crate::io::labels::interner::Interner;
use crate::io::message::{Message, Setting};
use crate::io::number::{Numbers, rough_value};
use crate::io::options::Options;
use crate::io::records::Records;
use crate::io::table::layout::{CrossTable, Frame, Margins, is_row_of_totals};
use crate::io::table::row::Row;
use crate::io::table::rows::{Rows, too_wide};

/// Each entry off the diagonal that is neither zero nor missing is a record.
pub fn matrix(
    rows: &mut Rows<'_, '_>,
    frame: &Frame,
    margins: &Margins,
    records: &mut Records<'_>,
) -> Result<Labels, Error> {
    let names = frame.names.as_deref().unwrap_or_default();
    let mut entries = Entries::new(rows, margins, frame.has_row_labels, names);
    let mut vertices = RowVertices::new(frame, margins, rows)?;
    let mut row = Row::default();
    let mut place = 0;
    while entries.next_row(rows, &mut row)? {
        if place == frame.size || !frame.allows(&row, place) {
            return Err(not_square(row.line, frame.size));
        }
        entries.push(&row, vertices.of(&row, place)?, 0..frame.size as u32, records)?;
        place += 1;
    }
    if place < frame.size {
        return Err(not_square(rows.input.text.last_line(), frame.size));
    }
    rows.input.notes.extend(entries.notes());
    Ok(vertices.into_labels())
}

/// The same where a row's label and a column's say which vertices an entry joins.
pub fn cross_table(
    rows: &mut Rows<'_, '_>,
    table: &CrossTable,
    records: &mut Records<'_>,
) -> Result<Labels, Error> {
    let [left, right] = if table.has_prefixes { ["L", "R"] } else { ["", ""] };
    let mut entries = Entries::new(rows, &table.margins, table.has_row_labels, &table.names);
    let mut labels = Interner::default();
    for name in &table.names {
        labels.intern(&format!("{right}{name}"), 1)?;
    }
    let width = table.names.len() + usize::from(table.has_row_labels);
    let mut row = Row::default();
    let mut place = 0;
    while entries.next_row(rows, &mut row)? {
        if row.len() > width {
            return Err(too_wide(&row, width));
        }
        let label = match table.has_row_labels {
            true => format!("{left}{}", row.label(0).unwrap_or_default()),
            false => format!("{left}{place}"),
        };
        entries.push(
            &row,
            labels.intern(&label, row.line)?,
            0..table.names.len() as u32,
            records,
        )?;
        place += 1;
    }
    rows.input.notes.extend(entries.notes());
    Ok(labels.into_labels())
}

/// Turns the cells of rows into records, and counts what it leaves out.
struct Entries<'a> {
    options: &'a Options,
    margins: &'a Margins,
    names: &'a [String],
    numbers: Numbers,
    /// The column of the first entry.
    first: usize,
    missing: usize,
    row_of_totals: Option<u64>,
}

impl<'a> Entries<'a> {
    fn new<'r: 'a>(
        rows: &mut Rows<'_, 'r>,
        margins: &'a Margins,
        has_row_labels: bool,
        names: &'a [String],
    ) -> Self {
        /// This many columns show the decimal mark.
        const GLIMPSE: usize = 64;
        let options = rows.input.options;
        let first = usize::from(has_row_labels);
        let glimpsed = Vec::from_iter((margins.columns.start + first..).take(GLIMPSE));
        let numbers = rows.numbers(&glimpsed).weighing(options.weighing);
        Self { options, margins, names, numbers, first, missing: 0, row_of_totals: None }
    }

    /// The next row, without its margins.
    fn next_row(&mut self, rows: &mut Rows<'_, '_>, row: &mut Row) -> Result<bool, Error> {
        while rows.next(row)? {
            row.keep(self.margins.columns.clone());
            if let Some(line) = self.row_of_totals {
                return Err(Error::invalid(line, "rows follow this row of totals; remove it"));
            } else if self.names.is_empty()
                || !is_row_of_totals(row, self.names.iter().map(String::as_str))
            {
                return Ok(true);
            }
            self.row_of_totals = Some(row.line);
        }
        Ok(false)
    }

    fn push(
        &mut self,
        row: &Row,
        own: u32,
        columns: std::ops::Range<u32>,
        records: &mut Records<'_>,
    ) -> Result<(), Error> {
        let logs = self.options.weighing.logs;
        for column in columns {
            let place = self.first + column as usize;
            let Some(text) = row.entry(place) else {
                self.missing += usize::from(
                    column != own && row.get(place).is_some_and(|text| !text.is_empty()),
                );
                continue;
            };
            if column == own && !self.options.weighing.loops {
                records.omit_entry([own, column], rough_value(text).unwrap_or(0.0));
                continue;
            }
            let value = self.numbers.parse(text, "entry", row.line)?;
            if value != 0.0 || logs {
                records.push_entry([own, column], value, self.options.unweighted, row.line)?;
            } else {
                records.omit_entry([own, column], value);
            }
        }
        Ok(())
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.missing > 0 {
            notes.push(format!("entries marked as missing were read as no edge: {}", self.missing));
        }
        notes.extend(
            self.margins
                .totals
                .iter()
                .map(|name| format!("the column {} was left out as totals", shown(name))),
        );
        notes.extend(self.row_of_totals.map(|line| format!("line {line} was left out as totals")));
        notes
    }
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
    fn new(frame: &Frame, margins: &Margins, rows: &Rows<'_, '_>) -> Result<Self, Error> {
        let mut columns = Interner::default();
        for name in frame.names.iter().flatten() {
            columns.intern(name, 1)?;
        }
        let mut labels =
            rows.sample.rows.iter().take(frame.size).map(|row| row.label(margins.columns.start));
        let is_matched = !frame.has_row_labels
            || labels.all(|label| label.is_some_and(|label| columns.find(label).is_some()));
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
    let cause =
        format!("the table began as a {size}×{size} matrix, and is not one; is it truncated?");
    let message =
        Message::new(cause).case("for points", Setting::Kernel).case("for edges", Setting::COLUMNS);
    Error::invalid(line, message)
}
