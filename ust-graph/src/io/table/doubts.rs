//! Signs that a table is not the edge list that it was read as.

use super::row::Row;
use super::{SAMPLE_ROWS, Table};
use crate::io::Error;
use crate::io::error::shown;
use crate::io::interner::Interner;
use crate::io::number::is_number;

/// Refuses points, a matrix or another notation, whose first columns would pass for labels.
pub(super) fn check_shape(
    table: &Table<'_, '_>,
    header: Option<&Row>,
    ends: [usize; 2],
) -> Result<(), Error> {
    let (width, rows) = (table.width(), table.sample.len());
    let all = |column: usize, test: &dyn Fn(&str) -> bool| {
        rows > 1 && table.column(column).take_while(|field| test(field)).count() == rows
    };
    let is_fraction = |field: &str| {
        field
            .replace(',', ".")
            .parse()
            .is_ok_and(|value: f64| value.is_finite() && value.fract() != 0.0)
    };
    let labelled = usize::from(header.is_some_and(|header| header.get(0) == Some("")));
    let hollow = table
        .sample
        .iter()
        .zip(labelled..)
        .all(|(row, column)| row.get(column).is_some_and(|field| field.parse() == Ok(0.0)));
    let square =
        (rows + labelled == width || width > SAMPLE_ROWS) && (width >= 5 || width == 4 && hollow);
    let looks = if square && (1..width.min(50)).all(|column| table.is_numeric(column, 0)) {
        "a matrix, which is read only as Matrix Market"
    } else if ends.iter().all(|&end| table.is_numeric(end, 0))
        && ends.iter().any(|&end| table.column(end).any(is_fraction))
    {
        "points, which need --kernel"
    } else if width > 2
        && (all(1, &|field| field.chars().all(|c| "<->=".contains(c)))
            || all(0, &|field| field == "e") && all(1, &is_number))
    {
        "edges with a sign in each row"
    } else if all(0, &|field| {
        field.ends_with(':') || field.starts_with(['(', '[']) && !field.contains([')', ']'])
    }) {
        "tuples or lists of neighbours, which are not read"
    } else {
        return Ok(());
    };
    let message = format!(
        "the rows look like {looks}; if they are edges, name the two ends' columns with --columns"
    );
    Err(Error::ambiguous(table.sample.front().map(|row| row.line), message))
}

/// A first row that was read as an edge may be a header or two counts. Where that is likely it is
/// an error, and where it is only possible, a note.
pub(super) fn check_first_row(
    first: &Row,
    recurs: bool,
    spaced: bool,
    labels: &Interner,
    records: usize,
) -> Result<Option<String>, Error> {
    let count = |column| first.get(column)?.parse::<usize>().ok();
    let counts = count(0).zip(count(1)).filter(|&(n, m)| {
        let in_range = |name: &str| name.parse().is_ok_and(|vertex: usize| vertex <= n);
        first.len() == 2
            && m + 1 == records
            && labels.names().iter().skip(2).all(|name| in_range(name))
    });
    // pandas heads unnamed columns with their numbers.
    let names = !first.iter().any(is_number)
        || (0..first.len()).all(|column| count(column) == Some(column));
    let (guess, likely) = match counts {
        Some((n, m)) => ("the numbers of vertices and edges", m > n || m >= 8),
        None if names && !recurs && records > 1 => {
            ("a header", !spaced && 2 * records > labels.names().len())
        }
        None => return Ok(None),
    };
    if likely {
        return Err(Error::ambiguous(
            first.line,
            format!(
                "the first row may be an edge or {guess}; give --header yes to skip it, or --header no"
            ),
        ));
    }
    Ok(Some(format!(
        "line {} was read as an edge; if it is {guess}, give --header yes",
        first.line
    )))
}

/// Lines that begin with a comment mark may be edges, if other labels begin with it too.
pub(super) fn check_comments(table: &Table<'_, '_>, labels: &Interner) -> Result<(), Error> {
    match table.doubtful.filter(|_| table.input.options.comments.is_none()) {
        Some((line, mark, _)) if labels.names().iter().any(|name| name.starts_with(mark)) => {
            Err(Error::ambiguous(
                line,
                format!(
                    "the line may be a comment or an edge, since labels begin with {mark}; give --comments '' or --comments '{mark}'"
                ),
            ))
        }
        _ => Ok(()),
    }
}

/// A column of integers with a gap in it is written with `.0` by pandas.
pub(super) fn twin_labels(labels: &Interner) -> Option<String> {
    let twin = labels
        .names()
        .iter()
        .find_map(|name| name.strip_suffix(".0").filter(|stem| labels.find(stem).is_some()))?;
    Some(format!(
        "{} and {} were read as different vertices",
        shown(twin),
        shown(&format!("{twin}.0"))
    ))
}
