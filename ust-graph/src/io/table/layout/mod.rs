//! From a sample of rows to what the table is. Where two layouts fit, it is an error that names the
//! option for each.

mod edges;
mod ends;
mod header;
mod lookalikes;
mod matrix;
mod points;

pub(super) use self::edges::{EdgeColumns, Weight, dictionary_entry};
use self::header::Top;
pub(super) use self::matrix::Frame;
pub(super) use self::points::PointColumns;
use super::names::titles;
use super::row::Row;
use super::sample::Sample;
use crate::io::error::{Error, shown};
use crate::io::options::Options;

/// What a table holds. Its title and header have been taken off the sample.
pub(super) struct Layout<S> {
    title: Vec<Row>,
    pub header: Option<Row>,
    pub shape: S,
    pub description: String,
    /// What the user should know, if the layout is anything but known names in their usual places.
    remark: Option<String>,
}

pub(super) enum Shape {
    Edges(EdgeColumns),
    Matrix(Frame),
    /// Each row is a vertex and its neighbours.
    Adjacency,
}

/// A layout that the user or the file's name has chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Matrix,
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
            let header = sample.rows.pop_front_if(|_| options.header == Some(true));
            return Ok(Self::of_adjacency(Top { title: Vec::new(), header }, None));
        }
        if kind == Some(Kind::Matrix) || is_open {
            let is_chosen = kind.is_some();
            if let Some((title, frame)) = matrix::take_frame(sample, options, is_chosen)? {
                let description = frame.describe();
                let remark = (!is_chosen && !frame.is_labelled_twice()).then(|| {
                    format!("read as {description}; --columns 1,2 reads the rows as edges")
                });
                return Ok(Self {
                    title,
                    header: None,
                    shape: Shape::Matrix(frame),
                    description,
                    remark,
                });
            }
        }
        let top = header::take(sample, options, &|_| false);
        if is_open && top.header.is_none() && lookalikes::is_adjacency(sample, options)? {
            return Ok(Self::of_adjacency(
                top,
                Some("read as a vertex and its neighbours in each row".into()),
            ));
        }
        // A row of numbers that is said to be a header holds counts, unless an index stands before it.
        let header = top.header.filter(|row| !header::holds_counts(row));
        let (columns, remark) = EdgeColumns::choose(sample, header.as_ref(), options)?;
        let description = columns.describe(header.as_ref());
        let remark = remark.map(|advice| format!("read as {description}{advice}"));
        Ok(Self { title: top.title, header, shape: Shape::Edges(columns), description, remark })
    }

    fn of_adjacency(Top { title, header }: Top, remark: Option<String>) -> Self {
        Self {
            title,
            header,
            shape: Shape::Adjacency,
            description: "an adjacency list".into(),
            remark,
        }
    }
}

impl Layout<PointColumns> {
    pub fn of_points(sample: &mut Sample, options: &Options) -> Result<Self, Error> {
        let Top { title, header } = points::take_top(sample, options)?;
        let (shape, advice) = PointColumns::choose(sample, header.as_ref(), options)?;
        let description = shape.describe(header.as_ref());
        let remark = advice.map(|advice| format!("read as {description}{advice}"));
        Ok(Self { title, header, shape, description, remark })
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
        let remark = (!is_plain).then(|| format!("read as {description}"));
        Ok(Self { title, header, shape: ends.columns, description, remark })
    }
}

impl<S> Layout<S> {
    pub fn notes(&self) -> Vec<String> {
        let skipped = self.title.iter().map(|row| {
            let text = shown(&Vec::from_iter(row.iter()).join(" "));
            format!("line {} was skipped as a title or a remark: {text}", row.line)
        });
        skipped.chain(self.remark.clone()).collect()
    }
}
