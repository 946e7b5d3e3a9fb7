//! Tables as people save them.
//!
//! [`rows`] splits the text and holds back a [`sample`]. [`layout`] turns that into a description of
//! the table, and is the only part that guesses. [`read`] follows it, and holds every row to it.

mod layout;
mod names;
mod read;
mod row;
mod rows;
mod sample;
mod sniff;

use ndarray::Array2;

pub(super) use self::layout::Kind;
pub(super) use self::layout::{CURRENT_NAMES, POTENTIAL_NAMES};
use self::layout::{Layout, Shape};
pub use self::row::cell;
use self::rows::Rows;
use super::error::Error;
use super::input::Input;
use super::labels::Labels;
use super::labels::vertices::Vertices;
use super::records::Records;

/// Where a table has its edges. Columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// The source and the target.
    pub ends: [usize; 2],
    /// The weight, if there is one.
    pub weight: Option<usize>,
    /// Whether the header names the ends, and they are not merely the first columns.
    pub are_named: bool,
}

/// A graph, in the layout of this `kind` or else in the one that fits.
pub(super) fn graph(
    input: &mut Input<'_>,
    records: &mut Records<'_>,
    kind: Option<Kind>,
) -> Result<Vertices, Error> {
    let mut rows = Rows::open(input)?;
    let layout = Layout::of_graph(&mut rows.sample, rows.input.options, kind)?;
    announce(&layout, rows.input);
    let labels = match &layout.shape {
        Shape::Edges(columns) => read::edges(&mut rows, layout.header.as_ref(), columns, records)?,
        Shape::Matrix(frame, margins) => read::matrix(&mut rows, frame, margins, records)?,
        Shape::Cross(table) => read::cross_table(&mut rows, table, records)?,
        Shape::Adjacency => read::adjacency(&mut rows, records)?,
    };
    rows.note_comments();
    Ok(Vertices::new(labels))
}

/// The columns of the ends and of the weight, in a table that is known to have an edge in each row.
pub(super) fn edge_columns(input: &mut Input<'_>) -> Result<Columns, Error> {
    let mut rows = Rows::open(input)?;
    let layout = Layout::of_edges(&mut rows.sample, rows.input.options)?;
    announce(&layout, rows.input);
    Ok(Columns {
        ends: layout.shape.ends,
        weight: layout.shape.weight.column(),
        are_named: layout.shape.are_named,
    })
}

pub(super) fn points(input: &mut Input<'_>) -> Result<(Array2<f64>, Labels), Error> {
    let mut rows = Rows::open(input)?;
    let layout = Layout::of_points(&mut rows.sample, rows.input.options)?;
    announce(&layout, rows.input);
    rows.input.notes.extend(layout.shape.note_on_degrees(layout.header.as_ref()));
    let points = read::points(&mut rows, &layout.shape)?;
    rows.note_comments();
    let labels = Labels::numbered(0, points.nrows());
    Ok((points, labels))
}

pub(super) fn pairs(input: &mut Input<'_>, labels: &Labels) -> Result<Vec<(usize, usize)>, Error> {
    let mut rows = Rows::open(input)?;
    let is_vertex = |label: &str| labels.search(label).is_some();
    let layout = Layout::of_pairs(&mut rows.sample, rows.input.options, &is_vertex)?;
    announce(&layout, rows.input);
    let pairs = read::pairs(&mut rows, layout.shape, labels)?;
    rows.note_comments();
    Ok(pairs)
}

/// Of several columns of numbers, it takes the one with one of these `names`.
pub(super) fn values(
    input: &mut Input<'_>,
    labels: &Labels,
    names: &[&str],
) -> Result<Vec<(usize, f64)>, Error> {
    let mut rows = Rows::open(input)?;
    let is_vertex = |label: &str| labels.search(label).is_some();
    let layout = Layout::of_values(&mut rows.sample, rows.input.options, &is_vertex, names)?;
    announce(&layout, rows.input);
    let values = read::values(&mut rows, layout.shape, labels)?;
    rows.note_comments();
    Ok(values)
}

fn announce<S>(layout: &Layout<S>, input: &mut Input<'_>) {
    input.notes.extend(layout.notes());
    input.layout = Some(layout.description.clone());
}
