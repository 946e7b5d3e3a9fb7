//! The header and the columns of a table with a point in each row.

use super::header::Top;
use crate::io::error::Error;
use crate::io::message::{Message, Remedy, Setting};
use crate::io::number::is_number;
use crate::io::options::{Delimiter, Options};
use crate::io::table::names::{find, is_axis, is_degrees, is_identifier, is_index, titles};
use crate::io::table::row::Row;
use crate::io::table::sample::{Sample, TITLE_LINES, counts_up};

pub struct PointColumns {
    pub coordinates: Vec<usize>,
    pub unused: Vec<usize>,
    /// The most fields that a row may have.
    pub width: usize,
}

/// The rows above the numbers are a title and a header.
pub(super) fn take_top(sample: &mut Sample, options: &Options) -> Result<Top, Error> {
    let width = sample.width();
    let below_any_title = TITLE_LINES.min(sample.rows.len() / 2);
    let numeric =
        Vec::from_iter((0..width).filter(|&column| sample.is_numeric(column, below_any_title)));
    let mut top = sample.rows.iter().take(TITLE_LINES + 1);
    let above = top.position(|row| is_point(row, &numeric, width)).unwrap_or(0);
    if options.header.is_none() && above == 0 && has_numbers_for_names(sample, &numeric) {
        let message = Message::new("the first row may be a point or the columns' names")
            .either([true, false].map(Setting::Header));
        return Err(Error::ambiguous(sample.first_line(), message));
    }
    let place = match options.header {
        Some(false) => return Ok(Top::default()),
        stated => fullest(sample, above, width).or(stated.map(|_| above.saturating_sub(1))),
    };
    let header = place.and_then(|place| sample.rows.remove(place));
    let title = sample.rows.drain(..above.saturating_sub(header.is_some().into())).collect();
    let header = match header {
        // R leaves out the name of its column of row names.
        Some(row) if row.len() + 1 == width => Some(row.shifted()),
        Some(row) => Some(row),
        None => commented_header(sample, width),
    };
    Ok(Top { title, header })
}

/// `a,1.5,2` is a point. `Sales in 2024` is a title, and `,0,1` is pandas' header.
fn is_point(row: &Row, numeric: &[usize], width: usize) -> bool {
    let has_numbers = numeric.iter().any(|&column| row.get(column).is_some_and(is_number));
    let is_title = row.len() < width && !row.iter().all(is_number);
    let is_header = row.get(0) == Some("")
        && row.len() > 2
        && row.get(1) == Some("0")
        && counts_up(row.iter().skip(1));
    has_numbers && !is_title && !is_header
}

/// `2001,2002,2003` above `0.5,1.2,0.9`: years or wavelengths rise evenly, and lack the fractions of
/// the rows below them.
fn has_numbers_for_names(sample: &Sample, numeric: &[usize]) -> bool {
    let has_fractions = |row: &Row| {
        numeric
            .iter()
            .all(|&column| row.get(column).is_some_and(|field| field.contains(['.', ','])))
    };
    sample.rows.len() > 2
        && rising_numbers(&sample.rows[0], numeric).is_some_and(|names| are_evenly_spaced(&names))
        && sample.rows.iter().skip(1).all(has_fractions)
}

/// `0,1,2`, `2019,2020` or `450,550,700`: pandas' default names, years, or wavelengths above rows that do not rise.
fn may_be_names(sample: &Sample, numeric: &[usize]) -> bool {
    let Some(names) = sample.rows.front().and_then(|first| rising_numbers(first, numeric)) else {
        return false;
    };
    let are_years = names.iter().all(|name| (1800..2200).contains(name));
    let is_alone = sample.rows.iter().skip(1).all(|row| rising_numbers(row, numeric).is_none());
    are_evenly_spaced(&names) && (names[..2] == [0, 1] || are_years)
        || names.len() > 2 && names[0] >= 100 && is_alone
}

/// A row, if it is two or more whole numbers that rise.
fn rising_numbers(row: &Row, numeric: &[usize]) -> Option<Vec<u32>> {
    let numbers = numeric
        .iter()
        .map(|&column| row.get(column)?.parse().ok())
        .collect::<Option<Vec<u32>>>()?;
    (numbers.len() > 1 && numbers.is_sorted_by(|a, b| a < b)).then_some(numbers)
}

fn are_evenly_spaced(rising: &[u32]) -> bool {
    rising.windows(2).all(|pair| pair[1] - pair[0] == rising[1] - rising[0])
}

/// Of a title, a header and a row of units, the header has the most names.
fn fullest(sample: &Sample, above: usize, width: usize) -> Option<usize> {
    let is_wide = |row: &Row| row.len() + 1 >= width && row.len() >= width.min(2);
    let rows = sample.rows.iter().take(above).enumerate().filter(|(_, row)| is_wide(row));
    rows.max_by_key(|(_, row)| row.iter().filter(|name| !name.is_empty()).count())
        .map(|(place, _)| place)
}

/// `# x,y`, as NumPy's `savetxt` writes it.
fn commented_header(sample: &Sample, width: usize) -> Option<Row> {
    let (line, text) = sample.preamble.last()?;
    let row = Row::of(text, sample.delimiter, *line);
    // Between spaces, any remark of the right length would pass for names.
    let is_known = |name: &str| is_index(name) || is_identifier(name) || is_axis(name);
    let may_be_prose = sample.delimiter == Delimiter::Space && !row.iter().any(is_known);
    (row.len() == width && !row.iter().any(is_number) && !may_be_prose).then_some(row)
}

impl PointColumns {
    /// Also returns the advice to put behind a note, if the choice needs one.
    pub(super) fn choose(
        sample: &Sample,
        header: Option<&Row>,
        options: &Options,
    ) -> Result<(Self, Option<Remedy>), Error> {
        let width = header.map_or(0, Row::len).max(sample.width());
        let coordinates = match options.columns[..] {
            [] => {
                Vec::from_iter((0..width).filter(|&column| is_coordinate(sample, header, column)))
            }
            _ => options
                .columns
                .iter()
                .map(|wanted| find(wanted, header))
                .collect::<Result<_, _>>()?,
        };
        if coordinates.is_empty() {
            return Err(Error::invalid(None, "the table has no column of numbers"));
        }
        let unused = Vec::from_iter((0..width).filter(|column| !coordinates.contains(column)));
        let is_whole_number = |column: usize| !sample.has_fractions(column);
        let may_identify = |&column: &usize| is_whole_number(column) && sample.is_distinct(column);
        let is_unheaded = header.is_none() && options.header.is_none();
        let advice = if is_unheaded && may_be_names(sample, &coordinates) {
            Some(Remedy::new(
                "the first row was read as a point; if it is a header",
                [Setting::Header(true)],
            ))
        } else if !options.columns.is_empty() {
            None
        } else if sample.rows.len() > 2
            && coordinates.iter().any(may_identify)
            && 2 * coordinates.iter().filter(|&&column| is_whole_number(column)).count()
                < coordinates.len()
        {
            Some(Remedy::new(
                "one holds whole numbers that never repeat; if that is an id, to leave it out",
                [Setting::COLUMNS],
            ))
        } else if coordinates.len() > 1
            && sample.rows.len() > 3
            && sample.counts_rows(coordinates[0], 0)
        {
            Some(Remedy::new(
                "the first of them counts the rows; to leave it out",
                [Setting::COLUMNS],
            ))
        } else {
            (!unused.is_empty() || has_more_than_a_place(header, &coordinates))
                .then(|| Remedy::new("to choose", [Setting::COLUMNS]))
        };
        Ok((Self { coordinates, unused, width }, advice))
    }

    /// Says so if longitudes and latitudes are about to be measured as if they were flat.
    pub(in crate::io::table) fn note_on_degrees(&self, header: Option<&Row>) -> Option<String> {
        let in_degrees =
            |&column: &usize| header.and_then(|header| header.get(column)).is_some_and(is_degrees);
        let columns = Vec::from_iter(self.coordinates.iter().copied().filter(in_degrees));
        (columns.len() > 1).then(|| {
            format!(
                "{} look like degrees, and their distances are taken on a plane, not on the sphere; project them first",
                titles(&columns, header)
            )
        })
    }

    pub(super) fn describe(&self, header: Option<&Row>) -> String {
        let used = format!("points in {}", titles(&self.coordinates, header));
        if self.unused.is_empty() {
            used
        } else {
            format!("{used}, leaving out {}", titles(&self.unused, header))
        }
    }
}

/// A column of numbers, unless it is an index, or a `city_id` that is whole and never repeats.
fn is_coordinate(sample: &Sample, header: Option<&Row>, column: usize) -> bool {
    let name = header.and_then(|header| header.get(column));
    let identifies = name.is_some_and(is_identifier)
        && sample.is_distinct(column)
        && !sample.has_fractions(column);
    sample.is_numeric(column, 0) && !name.is_some_and(is_index) && !identifies
}

/// `x,y,population`: two columns that are a place by themselves, and another beside them.
fn has_more_than_a_place(header: Option<&Row>, coordinates: &[usize]) -> bool {
    let names = coordinates.iter().filter_map(|&column| header?.get(column));
    let axes = names.filter(|name| is_axis(name)).count();
    axes >= 2 && axes < coordinates.len()
}
