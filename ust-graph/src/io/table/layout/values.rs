//! The columns of a table with a vertex and a number in each row.

use super::header::Top;
use crate::io::error::Error;
use crate::io::fields::plain;
use crate::io::number::is_number;
use crate::io::options::Options;
use crate::io::table::names::{find, is_index, is_unnamed, titles};
use crate::io::table::row::Row;
use crate::io::table::sample::{Sample, TITLE_LINES};

const VERTEX_NAMES: [&str; 5] = ["vertex", "node", "bus", "label", "name"];

/// What the column of numbers may be called, by what it holds.
pub const CURRENT_NAMES: &[&str] = &["current", "injection", "amps", "value", "p"];
pub const POTENTIAL_NAMES: &[&str] = &["potential", "voltage", "volts", "value"];

#[derive(Clone, Copy)]
pub struct ValueColumns {
    pub vertex: usize,
    pub value: usize,
    /// The most fields that a row may have.
    pub width: usize,
}

/// Rows at the top that name no vertex are a title and a header. Such a row is a mistake if it could be data.
pub(super) fn take_top(
    sample: &mut Sample,
    options: &Options,
    is_vertex: &dyn Fn(&str) -> bool,
) -> Top {
    let width = sample.width();
    let is_text = |row: &&Row| {
        let is_narrow = row.len() < width;
        let is_pandas_series =
            row.len() == 2 && row.get(1) == Some("0") && !row.label(0).is_some_and(is_vertex);
        // A word above numbers is their name, though a vertex may have it too.
        let is_over_numbers = |&column: &usize| {
            column > 0
                && sample.rows.len() > 1
                && sample.is_numeric(column, 1)
                && !row.get(column).is_some_and(is_number)
        };
        let columns = (0..row.len()).filter(|column| !is_over_numbers(column));
        let names_a_vertex = columns.filter_map(|column| row.label(column)).any(is_vertex);
        is_pandas_series
            || !row.iter().any(is_number) && !names_a_vertex
            || is_narrow && !names_a_vertex
    };
    let above = match options.header {
        Some(false) => 0,
        stated => sample
            .rows
            .iter()
            .take(TITLE_LINES)
            .take_while(is_text)
            .count()
            .max(stated.is_some().into()),
    };
    let mut title = Vec::from_iter(sample.rows.drain(..above.min(sample.rows.len())));
    let header = title.pop_if(|row| row.len() > 1);
    // R leaves out the name of its column of row names.
    Top {
        title,
        header: header.map(|row| if row.len() + 1 == width { row.shifted() } else { row }),
    }
}

impl ValueColumns {
    pub(super) fn choose(
        sample: &Sample,
        header: Option<&Row>,
        options: &Options,
        is_vertex: &dyn Fn(&str) -> bool,
        value_names: &[&str],
    ) -> Result<Self, Error> {
        let width = sample.width().max(header.map_or(2, Row::len));
        if let [vertex, value] = &options.columns[..] {
            return Ok(Self { vertex: find(vertex, header)?, value: find(value, header)?, width });
        }
        let name = |column: usize| header.and_then(|header| header.get(column));
        let is_called = |column: usize, names: &[&str]| {
            name(column).is_some_and(|name| names.contains(&plain(name).as_str()))
        };
        let vertices_in = |column: usize| {
            sample.rows.iter().filter(|row| row.label(column).is_some_and(is_vertex)).count()
        };
        // An index of rows may pass for vertices, so it comes last. Of equals, `max_by_key` takes the last.
        let merit = |&column: &usize| {
            let is_an_index =
                width > 2 && name(column).is_some_and(is_unnamed) && sample.counts_rows(column, 0);
            let is_named = is_called(column, &VERTEX_NAMES) && vertices_in(column) > 0;
            (
                !is_called(column, value_names),
                is_named,
                !is_an_index,
                2 * vertices_in(column) >= sample.rows.len(),
            )
        };
        let vertex = (0..width).rev().max_by_key(merit).unwrap_or(0);

        let rivals = Vec::from_iter((0..width).filter(|column| merit(column) == merit(&vertex)));
        if width > 2 && rivals.len() > 1 && !sample.rows.is_empty() {
            let message = format!(
                "the vertices may be in any of {}; keep one, or head only that one `vertex`",
                titles(&rivals, header)
            );
            return Err(Error::ambiguous(sample.first_line(), message));
        }

        let mut others = Vec::from_iter((0..width).filter(|&column| column != vertex));
        let narrowings: [&dyn Fn(usize) -> bool; 3] = [
            &|column| sample.is_numeric(column, 0),
            &|column| !name(column).is_some_and(is_index),
            &|column| is_called(column, value_names),
        ];
        for fits in narrowings {
            if others.iter().any(|&column| fits(column)) {
                others.retain(|&column| fits(column));
            }
        }
        if others.len() > 1 && !sample.rows.is_empty() {
            let message = format!(
                "the numbers may be in any of {}; keep one, or head it `value`",
                titles(&others, header)
            );
            return Err(Error::ambiguous(sample.first_line(), message));
        }
        Ok(Self { vertex, value: others[0], width })
    }
}
