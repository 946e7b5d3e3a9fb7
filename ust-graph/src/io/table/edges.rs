use std::borrow::Cow;

use super::columns::{find, is_index};
use super::counts::Counts;
use super::doubts::{check_comments, check_first_row, check_shape, twin_labels};
use super::row::{Delimiter, Row};
use super::{Table, too_wide};
use crate::io::error::shown;
use crate::io::formats::Vertices;
use crate::io::interner::Interner;
use crate::io::number::is_number;
use crate::io::reader::Input;
use crate::io::records::{Records, Store};
use crate::io::{Error, fields};

const ROWS_AHEAD: usize = 128;

/// Where a row has its weight.
#[derive(Clone, Copy)]
enum Weight {
    None,
    Column(usize),
    /// In NetworkX's `{'weight': 3}`.
    Dictionary,
}

pub fn edges(input: &mut Input<'_>, records: &mut Records<impl Store>) -> Result<Vertices, Error> {
    let (options, mut table) = (input.options, Table::open(input)?);
    let counts = Counts::new(&table.preamble);
    // A row of numbers that is said to be a header holds counts, and names nothing.
    let header = table.take_header(|_| false).filter(|row| !row.iter().all(is_number));
    let (ends, weight) = layout(&mut table, header.as_ref())?;
    let width = header.as_ref().map_or(table.width(), |header| header.written);
    let unsure_start =
        table.sample.front().filter(|_| header.is_none() && options.header.is_none()).cloned();
    let mut numbers = table
        .numbers(&Vec::from_iter(if let Weight::Column(column) = weight {
            Some(column)
        } else {
            None
        }))
        .weighing(options.weighing);
    // With no header, only the width tells a weight from a label with a space in it.
    let ragged = options.unweighted && header.is_none() && table.delimiter == Delimiter::Space;

    let mut repeated_headers = 0;
    let (mut labels, mut row, mut start_recurs) = (Interner::default(), Row::default(), false);
    while table.next(&mut row)? {
        if table.sample.is_empty() && labels.outgrows_cache() {
            table.read_ahead(ROWS_AHEAD)?;
            labels.warm(table.column(ends[0]).chain(table.column(ends[1])));
        }
        if header.as_ref().is_some_and(|header| header.iter().eq(row.iter())) {
            repeated_headers += 1;
            continue;
        }
        let text = match weight {
            Weight::None => None,
            Weight::Column(column) => Some(row.get(column)),
            Weight::Dictionary => Some(
                row.get(2)
                    .and_then(|text| entry(text, options.weight.as_deref().unwrap_or("weight"))),
            ),
        };
        if row.len() > width.max(3 * usize::from(text.is_some())) && !ragged {
            return Err(
                if row.len() == 3 && header.is_none() && row.get(2).is_some_and(is_number) {
                    fields::stray_weight(row.line)
                } else {
                    too_wide(&row, width)
                },
            );
        }
        let mut end = |side: usize| {
            let label = row
                .label(ends[side])
                .ok_or_else(|| Error::invalid(row.line, "the row lacks an end of its edge"))?;
            let label = if counts.bipartite {
                Cow::Owned(format!("{}{label}", ["L", "R"][side]))
            } else {
                label.into()
            };
            labels.intern(&label, row.line)
        };
        let (source, target) = (end(0)?, end(1)?);
        start_recurs |= records.count() > 0 && source.min(target) < 2;
        records.push(
            source,
            target,
            text.map(|text| fields::weight(text, &mut numbers, options, row.line)).transpose()?,
            row.line,
        )?;
    }

    let spaced = table.delimiter == Delimiter::Space;
    let start = unsure_start.map_or(Ok(None), |first| {
        check_first_row(&first, start_recurs, spaced, &labels, records.count())
    })?;
    check_comments(&table, &labels)?;
    table.note_comments();
    let notes = [
        start,
        counts.check(labels.names().len(), records.count(), records.loops())?,
        counts.bipartite.then(|| "the graph is bipartite, so its labels begin with L or R".into()),
        twin_labels(&labels),
        (repeated_headers > 0)
            .then(|| format!("repeats of the header were skipped: {repeated_headers}")),
    ];
    input.notes.extend(notes.into_iter().flatten());
    Ok(Vertices::new(labels.into_labels()))
}

fn layout(table: &mut Table<'_, '_>, header: Option<&Row>) -> Result<([usize; 2], Weight), Error> {
    let options = table.input.options;
    if header.is_none() && table.column(2).next().is_some_and(|field| field.starts_with('{')) {
        let (wanted, asked) =
            (options.weight.as_deref().unwrap_or("weight"), options.weight.is_some());
        let weighted = !options.unweighted
            && (asked || table.column(2).any(|text| entry(text, wanted).is_some()));
        let other = table.column(2).find(|text| *text != "{}").filter(|_| !weighted);
        let note = fields::unweighted_note(&Vec::from_iter(other), options);
        table.input.notes.extend(note);
        return Ok(([0, 1], if weighted { Weight::Dictionary } else { Weight::None }));
    }
    let names = Vec::from_iter(header.iter().flat_map(|header| header.iter()));
    let named = match (&options.weight, options.unweighted) {
        (Some(wanted), false) => Some(find(wanted, header)?),
        _ => match fields::weight_fields(&names, options)?[..] {
            [_, _, ..] => {
                return Err(Error::ambiguous(
                    header.map(|row| row.line),
                    "several columns are called weight; give --weight with a column's number",
                ));
            }
            ref found => found.first().copied(),
        },
    };
    let (ends, guessed) = table.ends(header, named)?;
    if guessed {
        check_shape(table, header, ends)?;
    }
    let width = if header.is_some() { names.len() } else { table.width() };
    let others = Vec::from_iter((0..width).filter(|column| {
        !ends.contains(column) && !names.get(*column).is_some_and(|name| is_index(name))
    }));
    let column = match (named, header) {
        (Some(column), _) if column >= width.max(3) => {
            return Err(Error::invalid(
                None,
                format!("--weight names column {}, and the table has {width}", column + 1),
            ));
        }
        (Some(column), _) => Some(column),
        _ if options.unweighted => None,
        (None, None) => others.first().copied().or(options.default_weight.map(|_| 2)),
        (None, Some(_)) => {
            others.first().copied().filter(|&column| width == 3 && table.is_numeric(column, 0))
        }
    };
    let note = match (column, header) {
        (Some(column), Some(_)) if named.is_none() => Some(format!(
            "the column {} was taken as the weight; --unweighted ignores it",
            shown(names[column])
        )),
        (Some(column), None)
            if !table.is_numeric(column, 0) && table.column(column).nth(1).is_some() =>
        {
            let line = table.sample.front().map(|row| row.line);
            return Err(Error::ambiguous(
                line,
                format!(
                    "column {} holds text and not weights; give --unweighted, --header yes, --columns or --delimiter",
                    column + 1
                ),
            ));
        }
        (Some(column), None) if named.is_none() && width > 3 => Some(format!(
            "column {} of {width} was taken as the weight; --weight names another",
            column + 1
        )),
        (None, Some(_)) => fields::unweighted_note(
            &Vec::from_iter(
                others
                    .iter()
                    .filter(|&&other| table.is_numeric(other, 0))
                    .map(|&other| names[other]),
            ),
            options,
        ),
        _ => None,
    };
    table.input.notes.extend(note);
    Ok((ends, column.map_or(Weight::None, Weight::Column)))
}

/// The value under a key of a Python dictionary.
fn entry<'t>(dictionary: &'t str, wanted: &str) -> Option<&'t str> {
    let entries =
        dictionary.trim_matches(['{', '}']).split(',').filter_map(|entry| entry.split_once(':'));
    let (_, value) = entries
        .into_iter()
        .find(|(key, _)| key.trim_matches([' ', '\'', '"']).eq_ignore_ascii_case(wanted))?;
    // NumPy 2 prints a scalar as `np.float64(0.5)`.
    Some(value.rsplit('(').next()?.trim_matches([' ', '\'', '"', ')']))
}
