use super::counts::Counts;
use super::doubts::{check_comments, check_first_row};
use crate::io::error::Error;
use crate::io::fields;
use crate::io::labels::Labels;
use crate::io::labels::interner::Interner;
use crate::io::message::Notes;
use crate::io::number::{Numbers, is_number};
use crate::io::options::{Delimiter, Options};
use crate::io::records::Records;
use crate::io::table::layout::{EdgeColumns, Weight, dictionary_entry};
use crate::io::table::row::Row;
use crate::io::table::rows::{Rows, too_wide};

const ROWS_AHEAD: usize = 128;

pub fn edges(
    rows: &mut Rows<'_, '_>,
    header: Option<&Row>,
    columns: &EdgeColumns,
    records: &mut Records<'_>,
) -> Result<Labels, Error> {
    let options = rows.input.options;
    let counts = Counts::new(&rows.sample.preamble);
    let unsure_start =
        rows.sample.rows.front().filter(|_| header.is_none() && options.header.is_none()).cloned();
    let mut numbers = rows.numbers(columns.weight.column().as_slice()).weighing(options.weighing);
    rows.forget_comment(header);

    let mut labels = Interner::default();
    let mut row = Row::default();
    let mut repeated_headers = 0;
    let mut start_recurs = false;
    while rows.next(&mut row)? {
        if rows.sample.rows.is_empty() && labels.outgrows_cache() {
            rows.read_ahead(ROWS_AHEAD)?;
            labels.warm(columns.ends.iter().flat_map(|&end| rows.sample.column(end)));
        }
        if header.is_some_and(|header| header.iter().eq(row.iter())) {
            repeated_headers += 1;
            continue;
        }
        if row.len() > columns.width {
            let is_weight = row.len() == 3 && header.is_none() && row.get(2).is_some_and(is_number);
            return Err(if is_weight {
                fields::stray_weight(row.line)
            } else {
                too_wide(&row, columns.width)
            });
        }
        let source = end(&row, columns, 0, counts.bipartite, &mut labels)?;
        let target = end(&row, columns, 1, counts.bipartite, &mut labels)?;
        start_recurs |= records.count() > 0 && source.min(target) < 2;
        let says_undirected =
            |column| row.get(column).is_some_and(|kind| kind.starts_with(['u', 'U']));
        records.declare_undirected(columns.direction.map_or(counts.undirected, says_undirected));
        records.push(
            source,
            target,
            weight(&row, columns.weight, &mut numbers, options)?,
            row.line,
        )?;
    }

    let mut notes = Notes::default();
    if let Some(first) = unsure_start {
        let is_spaced = rows.sample.delimiter == Delimiter::Space;
        notes.extend(check_first_row(&first, start_recurs, is_spaced, &labels, records.count())?);
    }
    check_comments(rows, &labels)?;
    notes.extend(counts.check(labels.names().len(), records.count(), records.loops())?);
    if counts.directed {
        records.declare_directed();
    }
    if counts.bipartite {
        notes.push("the graph is bipartite, so its labels begin with L or R");
    }
    if labels.find("NA").is_some() {
        notes.push("`NA` was read as a vertex, and not as a missing value");
    }
    if repeated_headers > 0 {
        notes.push(format!("repeats of the header were skipped: {repeated_headers}"));
    }
    rows.input.notes.extend(notes.0);
    Ok(labels.into_labels())
}

#[inline]
fn end(
    row: &Row,
    columns: &EdgeColumns,
    side: usize,
    bipartite: bool,
    labels: &mut Interner,
) -> Result<u32, Error> {
    let column = columns.ends[side];
    match row.label(column) {
        None => Err(Error::invalid(row.line, "the row lacks an end of its edge")),
        Some("NA") if columns.na_is_missing && !row.is_quoted(column) => Err(Error::invalid(
            row.line,
            "an end of the edge is NA; remove the row, or put a vertex of that name in quotes",
        )),
        Some(label) if bipartite => {
            labels.intern(&format!("{}{label}", ["L", "R"][side]), row.line)
        }
        Some(label) => labels.intern(label, row.line),
    }
}

#[inline]
fn weight(
    row: &Row,
    place: Weight,
    numbers: &mut Numbers,
    options: &Options,
) -> Result<Option<f64>, Error> {
    let in_dictionary =
        || dictionary_entry(row.get(2)?, options.weight.as_deref().unwrap_or("weight"));
    let text = match place {
        Weight::Column(column) => row.weight(column),
        Weight::Dictionary => in_dictionary(),
        Weight::NotInDictionary if in_dictionary().is_some() => {
            return Err(fields::stray_weight(row.line));
        }
        Weight::None | Weight::NotInDictionary => return Ok(None),
    };
    fields::weight(text, numbers, options, row.line).map(Some)
}
