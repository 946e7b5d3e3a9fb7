use ndarray::Array2;

use super::columns::{find, is_index};
use super::row::{Delimiter, Row};
use super::sniff::TITLE_LINES;
use super::{Table, too_wide};
use crate::io::error::shown_all;
use crate::io::number::is_number;
use crate::io::reader::Input;
use crate::io::{Error, Labels, limits};

pub fn points(input: &mut Input<'_>) -> Result<(Array2<f64>, Labels), Error> {
    let mut table = Table::open(input)?;
    let header = take_header(&mut table)?;
    let width = header.as_ref().map_or(0, Row::len).max(table.width());
    let columns = columns(&mut table, header.as_ref(), width)?;
    let (mut numbers, mut values, mut row) = (table.numbers(&columns), Vec::new(), Row::default());
    while table.next(&mut row)? {
        if row.len() > width {
            return Err(too_wide(&row, width));
        } else if values.len() == limits::VERTICES * columns.len() {
            return Err(Error::limit(row.line, "points", limits::VERTICES));
        }
        for &column in &columns {
            let missing = || {
                Error::invalid(
                    row.line,
                    format!("column {} is empty; --columns can leave it out", column + 1),
                )
            };
            values.push(numbers.parse(
                row.get(column).filter(|field| !field.is_empty()).ok_or_else(missing)?,
                "value",
                row.line,
            )?);
        }
    }
    table.note_comments();
    let empty = table.empty_rows;
    table.input.notes.extend(
        (empty > 0).then(|| format!("empty rows were skipped, and have no numbers: {empty}")),
    );
    let rows = values.len() / columns.len();
    let points = Array2::from_shape_vec((rows, columns.len()), values)
        .map_err(|error| Error::invalid(None, error))?;
    Ok((points, Labels::numbered(0, rows)))
}

/// The rows above the numbers are a title and a header.
fn take_header(table: &mut Table<'_, '_>) -> Result<Option<Row>, Error> {
    let (width, stated) = (table.width(), table.input.options.header);
    let numeric = Vec::from_iter(
        (0..width)
            .filter(|&column| table.is_numeric(column, TITLE_LINES.min(table.sample.len() / 2))),
    );
    let fits = |row: &Row| row.len() >= width;
    // pandas heads its index with nothing, and unnamed columns with their numbers.
    let counts_up = |row: &Row, from: usize| {
        row.len() > from + 1
            && row.iter().skip(from).zip(0u32..).all(|(name, number)| name.parse() == Ok(number))
    };
    let is_data = |row: &Row| {
        let numbers =
            numeric.iter().filter(|&&column| row.get(column).is_some_and(is_number)).count();
        let in_title = !fits(row) && !row.iter().all(is_number);
        numbers > 0 && !in_title && !(row.get(0) == Some("") && counts_up(row, 1))
    };
    let above = table.sample.iter().take(TITLE_LINES + 1).position(is_data).unwrap_or(0);
    // Years or wavelengths rise evenly, and lack the fractions of the rows below them.
    let names_in = |row: &Row| {
        let values = numeric
            .iter()
            .map(|&column| row.get(column)?.parse::<u32>().ok().map(i64::from))
            .collect::<Option<Vec<_>>>();
        values.is_some_and(|values| {
            values.len() > 1
                && values
                    .windows(2)
                    .all(|pair| pair[1] > pair[0] && pair[1] - pair[0] == values[1] - values[0])
        })
    };
    let fractions_in = |row: &Row| {
        numeric
            .iter()
            .all(|&column| row.get(column).is_some_and(|field| field.contains(['.', ','])))
    };
    if stated.is_none()
        && above == 0
        && table.sample.len() > 2
        && names_in(&table.sample[0])
        && table.sample.iter().skip(1).all(fractions_in)
    {
        return Err(Error::ambiguous(
            table.sample[0].line,
            "the first row may be a point or the columns' names; give --header yes or --header no",
        ));
    }
    // Of a title, a header and a row of units, the header has the most names.
    let names = |&index: &usize| table.sample[index].iter().filter(|name| !name.is_empty()).count();
    let wide = |&index: &usize| {
        table.sample[index].len() + 1 >= width && table.sample[index].len() >= width.min(2)
    };
    let place = match stated {
        Some(false) => return Ok(None),
        _ => (0..above).filter(wide).max_by_key(names).or(stated.map(|_| above.saturating_sub(1))),
    };
    let header = place.and_then(|place| table.sample.remove(place));
    table.drop_title(above.saturating_sub(usize::from(header.is_some())));
    if header.is_none() {
        let last = table.preamble.last().map(|(line, text)| {
            Row::of(text.trim_start_matches(&table.marks[..]), table.delimiter, *line)
        });
        return Ok(last.filter(|row| {
            row.len() == width && table.delimiter != Delimiter::Space && !row.iter().any(is_number)
        }));
    }
    // R leaves out the name of its column of row names.
    Ok(header.map(|row| if row.len() + 1 == width { row.shifted() } else { row }))
}

fn columns(
    table: &mut Table<'_, '_>,
    header: Option<&Row>,
    width: usize,
) -> Result<Vec<usize>, Error> {
    if !table.input.options.columns.is_empty() {
        return table.input.options.columns.iter().map(|wanted| find(wanted, header)).collect();
    }
    let name = |column| header.and_then(|header| header.get(column));
    let (kept, dropped): (Vec<_>, Vec<_>) = (0..width)
        .partition(|&column| table.is_numeric(column, 0) && !name(column).is_some_and(is_index));
    if kept.is_empty() {
        return Err(Error::invalid(None, "the table has no column of numbers"));
    }
    let names = Vec::from_iter(dropped.iter().map(|&column| {
        name(column).filter(|name| !name.is_empty()).map_or((column + 1).to_string(), str::to_owned)
    }));
    let list = shown_all(names.iter().map(String::as_str));
    table.input.notes.extend((!dropped.is_empty()).then(|| {
        format!("columns of text or row numbers were left out: {list}; --columns chooses")
    }));
    Ok(kept)
}
