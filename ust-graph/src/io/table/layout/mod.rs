//! From a sample of rows to what the table is.
//!
//! A layout is taken in silence only if it accounts for every row and column. One that leaves
//! something out gets a note. Where another layout explains as much or more, it is an error that
//! names the option for each.

mod cross;
mod edges;
mod ends;
mod header;
mod lookalikes;
mod margins;
mod matrix;
mod points;
mod values;

pub(super) use self::cross::CrossTable;
pub(super) use self::edges::{EdgeColumns, Weight, dictionary_entry};
use self::header::Top;
pub(super) use self::margins::{Margins, is_row_of_totals};
pub(super) use self::matrix::Frame;
pub(super) use self::points::PointColumns;
pub(super) use self::values::ValueColumns;
pub(in crate::io) use self::values::{CURRENT_NAMES, POTENTIAL_NAMES};
use super::names::{title, titles};
use super::row::Row;
use super::sample::Sample;
use crate::io::Format;
use crate::io::error::{Error, shown};
use crate::io::message::{Message, Remedy, Setting};
use crate::io::options::Options;

/// What a table holds. Its title and header have been taken off the sample.
pub(super) struct Layout<S> {
    title: Vec<Row>,
    pub header: Option<Row>,
    pub shape: S,
    pub description: String,
    /// What the user should know, if the layout is anything but known names in their usual places.
    remarks: Vec<Message>,
}

pub(super) enum Shape {
    Edges(EdgeColumns),
    Matrix(Frame, Margins),
    Cross(CrossTable),
    /// Each row is a vertex and its neighbours.
    Adjacency,
}

/// A layout that the user or the file's name has chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Matrix,
    TwoMode,
    Adjacency,
}

impl Layout<Shape> {
    pub fn of_graph(
        sample: &mut Sample,
        options: &Options,
        kind: Option<Kind>,
    ) -> Result<Self, Error> {
        let is_open =
            options.columns.is_empty() && options.weight.is_none() && !header::is_our_own(sample);
        if kind == Some(Kind::Adjacency) {
            return Ok(Self::of_adjacency(sample, options, None));
        }
        if (kind.is_some() || is_open)
            && let Some(layout) = Self::of_entries(sample, options, kind)?
        {
            return Ok(layout);
        }
        let top = header::take(sample, options, &|_| false);
        if is_open && top.header.is_none() && lookalikes::is_adjacency(sample, options)? {
            let remark = Message::new("read as a vertex and its neighbours in each row");
            return Ok(Self {
                title: top.title,
                ..Self::of_adjacency(sample, options, Some(remark))
            });
        }
        let Layout { title, header, shape, description, remarks } =
            Layout::below(top, sample, options)?;
        Ok(Self { title, header, shape: Shape::Edges(shape), description, remarks })
    }

    /// The layouts in which a cell is an edge, if one is chosen or fits.
    fn of_entries(
        sample: &mut Sample,
        options: &Options,
        kind: Option<Kind>,
    ) -> Result<Option<Self>, Error> {
        let (margins, rows) = margins::trim(sample);
        let is_two_mode = kind == Some(Kind::TwoMode);
        let frame = match is_two_mode {
            true => None,
            false => matrix::find_frame(&rows, sample.is_whole, options, kind.is_some())?,
        };
        let title_lines = margins.title_lines;
        let (has_header, description, remark, shape);
        if let Some(frame) = frame {
            has_header = frame.names.is_some();
            description = frame.describe();
            remark = (kind.is_none() && !frame.is_labelled_twice())
                .then(|| read_as(&description).case("if the rows are edges", Setting::Ends(1, 2)));
            shape = Shape::Matrix(frame, margins);
        } else {
            let table = match is_two_mode {
                true => CrossTable::two_mode(&rows, &margins, options.header),
                false => {
                    CrossTable::labelled(&rows, &margins).filter(|_| options.header != Some(false))
                }
            };
            let table = match (table, kind) {
                (Some(table), None) if table.is_no_edge_list(&rows) => {
                    return Err(table.refusal(rows[0].line));
                }
                (_, None) => return Ok(None),
                (Some(table), Some(_)) => table,
                (None, Some(_)) => return Err(no_matrix(sample, is_two_mode)),
            };
            has_header = table.has_header;
            description = table.describe(is_two_mode);
            let apart = (!is_two_mode)
                .then(|| Remedy::new(cross::TWO_MODE, [Setting::Format(Format::TwoMode)]));
            remark =
                (!is_two_mode || table.has_prefixes).then(|| read_as(&description).with(apart));
            shape = Shape::Cross(table);
        }
        let title = sample.rows.drain(..title_lines).collect();
        sample.rows.pop_front_if(|_| has_header);
        Ok(Some(Self { title, header: None, shape, description, remarks: Vec::from_iter(remark) }))
    }

    fn of_adjacency(sample: &mut Sample, options: &Options, remark: Option<Message>) -> Self {
        let (header, doubt) = header::take_above_adjacency(sample, options);
        Self {
            title: Vec::new(),
            header,
            shape: Shape::Adjacency,
            description: "an adjacency list".into(),
            remarks: remark.into_iter().chain(doubt).collect(),
        }
    }
}

fn read_as(description: &str) -> Message {
    Message::new(format!("read as {description}"))
}

fn no_matrix(sample: &Sample, is_two_mode: bool) -> Error {
    let message = match is_two_mode {
        true => Message::new(
            "the table is not one of numbers, with different labels for its rows and for its columns",
        ),
        false => Message::new("the table is not a square matrix of numbers")
            .case(cross::TWO_MODE, Setting::Format(Format::TwoMode)),
    };
    Error::invalid(sample.first_line(), message)
}

impl Layout<EdgeColumns> {
    pub fn of_edges(sample: &mut Sample, options: &Options) -> Result<Self, Error> {
        Self::below(header::take(sample, options, &|_| false), sample, options)
    }

    fn below(top: Top, sample: &Sample, options: &Options) -> Result<Self, Error> {
        // A header of numbers holds counts or default names, unless an option names one of them.
        let header = top
            .header
            .filter(|row| !header::holds_counts(row) || header::is_asked_for(row, options));
        let (shape, advice) = EdgeColumns::choose(sample, header.as_ref(), options)?;
        let description = shape.describe(header.as_ref());
        let remark = (!advice.is_empty()).then(|| read_as(&description).with(advice));
        Ok(Self { title: top.title, header, shape, description, remarks: Vec::from_iter(remark) })
    }
}

impl Layout<PointColumns> {
    pub fn of_points(sample: &mut Sample, options: &Options) -> Result<Self, Error> {
        let Top { title, header } = points::take_top(sample, options)?;
        let (shape, advice) = PointColumns::choose(sample, header.as_ref(), options)?;
        let description = shape.describe(header.as_ref());
        let remark = advice.map(|advice| read_as(&description).with([advice]));
        Ok(Self { title, header, shape, description, remarks: Vec::from_iter(remark) })
    }
}

impl Layout<[usize; 2]> {
    /// `is_vertex` knows the graph's labels.
    pub fn of_pairs(
        sample: &mut Sample,
        options: &Options,
        is_vertex: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let Top { title, mut header } = header::take(sample, options, is_vertex);
        if header.is_none() && options.header.is_none() && sample.rows.len() > 1 {
            header = sample.rows.pop_front_if(|row| header::names_no_vertex(row, is_vertex));
        }
        let ends = ends::choose(sample, header.as_ref(), options, None)?;
        let description = format!("pairs in {}", titles(&ends.columns, header.as_ref()));
        let is_plain = ends.is_usual || header.is_none() && sample.width() <= 2;
        let remark = (!is_plain).then(|| read_as(&description));
        Ok(Self {
            title,
            header,
            shape: ends.columns,
            description,
            remarks: Vec::from_iter(remark),
        })
    }
}

impl Layout<ValueColumns> {
    pub fn of_values(
        sample: &mut Sample,
        options: &Options,
        is_vertex: &dyn Fn(&str) -> bool,
        value_names: &[&str],
    ) -> Result<Self, Error> {
        let top = values::take_top(sample, options, is_vertex);
        let header = top.header.as_ref();
        let shape = ValueColumns::choose(sample, header, options, is_vertex, value_names)?;
        let description = format!(
            "vertices in {} and numbers in {}",
            title(shape.vertex, header),
            title(shape.value, header)
        );
        let remark = match shape {
            _ if sample.rows.is_empty() => {
                Some("the table of numbers is empty, so each vertex has 0".into())
            }
            ValueColumns { vertex: 0, value: 1, width: 2 } => None,
            _ => Some(read_as(&description)),
        };
        Ok(Self {
            title: top.title,
            header: top.header,
            shape,
            description,
            remarks: Vec::from_iter(remark),
        })
    }
}

impl<S> Layout<S> {
    pub fn notes(&self) -> Vec<Message> {
        let skipped = self.title.iter().map(|row| {
            let text = shown(&Vec::from_iter(row.iter()).join(" "));
            format!("line {} was skipped as a title or a remark: {text}", row.line)
        });
        skipped.map(Message::new).chain(self.remarks.clone()).collect()
    }
}
