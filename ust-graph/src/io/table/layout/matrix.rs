//! Whether a table is a square matrix, and where its labels are.

use foldhash::HashSet;

use crate::io::Format;
use crate::io::error::{Error, shown};
use crate::io::message::{Message, Remedy, Setting};
use crate::io::number::{is_number, rough_value};
use crate::io::options::Options;
use crate::io::table::names::{is_unnamed, named_ends};
use crate::io::table::row::Row;
use crate::io::table::sample::counts_up;

/// This many rows and columns at the top left are looked at. Reading checks the others.
const GLIMPSE: usize = 64;

pub struct Frame {
    pub size: usize,
    /// The columns' labels, if a header has them.
    pub names: Option<Vec<String>>,
    pub has_row_labels: bool,
    /// Whether the header's are only what a program numbers columns by.
    pub has_default_names: bool,
}

/// A frame, and the rows that would be its body.
struct Fit<'s> {
    frame: Frame,
    body: Vec<&'s Row>,
}

/// The frame of these rows, if they are a square matrix. Unless that `is_chosen`, they must also be
/// unlike an edge list.
pub(super) fn find_frame(
    rows: &[Row],
    is_whole: bool,
    options: &Options,
    is_chosen: bool,
) -> Result<Option<Frame>, Error> {
    let rows = Vec::from_iter(rows);
    let Some(fit) = fits(&rows, options).find(|fit| fit.holds(is_whole)) else {
        return refuse_near_misses(&rows, is_whole, options).map(|()| None);
    };
    Ok((is_chosen || fit.is_convincing(rows[0], is_whole)?).then_some(fit.frame))
}

/// Refuses what would be a matrix but for one thing, since as edges it would be nonsense.
fn refuse_near_misses(rows: &[&Row], is_whole: bool, options: &Options) -> Result<(), Error> {
    let Some((header, body)) = rows.split_first().filter(|_| options.header.is_none()) else {
        return Ok(());
    };
    // `1,2,5` above a symmetric square.
    let below_numbers = labelled_above(header, body, true);
    if below_numbers
        .is_some_and(|fit| fit.frame.size > 2 && fit.holds(is_whole) && fit.is_symmetric())
    {
        let message =
            Message::new("the table may be a matrix below a row of labels that are numbers")
                .with([Remedy::new("", [Setting::Format(Format::Matrix), Setting::Header(true)])])
                .case("for edges", Setting::Ends(1, 2));
        return Err(Error::ambiguous(header.line, message));
    }
    // `,a,b,c` above `a,,X,X`.
    let labelled = labelled_twice(header, body)
        .filter(|fit| fit.frame.size > 2 && fit.frame.size == body.len());
    if let Some(fit) =
        labelled.filter(|fit| fit.frame.is_labelled_twice() && named_ends(header).is_none())
        && let Some((row, text)) = fit
            .cells()
            .find_map(|(i, j)| Some((i, fit.text(i, j).filter(|text| !is_number(text))?)))
    {
        let message = format!(
            "the table is labelled as a matrix, but the entry {} is no number; write 1 for an edge",
            shown(text)
        );
        return Err(Error::invalid(body[row].line, message));
    }
    Ok(())
}

/// The ways to frame these rows, those with the most labels first.
fn fits<'s>(rows: &[&'s Row], options: &Options) -> impl Iterator<Item = Fit<'s>> {
    let mut fits = Vec::new();
    if let Some((header, body)) = rows.split_first().filter(|_| options.header != Some(false)) {
        fits.extend(labelled_twice(header, body));
        fits.extend(labelled_above(header, body, options.header == Some(true)));
    }
    if options.header != Some(true) && !(options.header.is_none() && has_numbered_margins(rows)) {
        fits.extend(unheaded(rows));
    }
    fits.into_iter()
}

/// `,1,2,3` above rows that begin with 0, 1 and 2: labels, though they would pass for entries.
fn has_numbered_margins(rows: &[&Row]) -> bool {
    let Some((header, body)) = rows.split_first().filter(|_| rows.len() > 3) else { return false };
    let labels = body.iter().map(|row| row.get(0).unwrap_or_default());
    header.get(0) == Some("") && counts_up(header.iter().skip(1)) && counts_up(labels)
}

/// `,a,b` above `a,0,2` and `b,2,0`. The corner may hold a name, or be left out as R does.
fn labelled_twice<'s>(header: &Row, body: &[&'s Row]) -> Option<Fit<'s>> {
    let labels = Vec::from_iter(body.iter().map(|row| row.label(0).unwrap_or_default()));
    let has_corner = !header.get(0).is_some_and(is_number);
    let may_lack_corner =
        header.is_quoted(0) || !header.iter().any(is_number) || counts_up(header.iter());
    let starts = [(1, has_corner), (0, may_lack_corner)].into_iter().filter(|start| start.1);
    starts.into_iter().find_map(|(start, _)| {
        let names = Vec::from_iter(
            (start..header.len()).map(|column| header.label(column).unwrap_or_default()),
        );
        let has_default_names = are_default(&names);
        let distinct = HashSet::from_iter(names.iter().copied());
        let are_matched = labels.iter().all(|label| distinct.contains(label))
            && HashSet::from_iter(&labels).len() == labels.len();
        let are_mended = names.iter().zip(&labels).all(|(name, label)| is_r_spelling(name, label));
        // Below `from,1,2`, the rows 0 and 1 of a crosstab are vertices with those very labels.
        let is_crosstab = start == 1
            && !header.get(0).is_some_and(is_unnamed)
            && names.iter().all(|name| is_number(name));
        let are_numbered = !is_crosstab && has_default_names && counts_up(labels.iter().copied());
        // Rows from 0 and columns from 1 are the same vertices only if the entries bear that out.
        let is_shifted = !(are_matched || are_mended) && names.iter().all(|name| is_number(name));
        let fit = (distinct.len() == names.len() && (are_matched || are_mended || are_numbered))
            .then(|| {
                let names = Vec::from_iter(names.into_iter().map(str::to_owned));
                let frame = Frame {
                    size: names.len(),
                    names: Some(names),
                    has_row_labels: true,
                    has_default_names,
                };
                Fit { frame, body: body.to_vec() }
            });
        fit.filter(|fit| !is_shifted || header.is_quoted(start) || fit.is_symmetric())
    })
}

/// `a,b` above `0,2` and `2,0`.
fn labelled_above<'s>(header: &Row, body: &[&'s Row], is_stated: bool) -> Option<Fit<'s>> {
    let names =
        Vec::from_iter((0..header.len()).map(|column| header.label(column).unwrap_or_default()));
    let has_default_names = are_default(&names);
    let is_distinct = HashSet::from_iter(&names).len() == names.len();
    let is_header = is_stated || has_default_names || !names.iter().all(|name| is_number(name));
    // In `from,1,2,3` the first name is that of the rows' labels.
    let has_corner =
        names.len() > 2 && !is_number(names[0]) && names[1..].iter().all(|name| is_number(name));
    let names = Vec::from_iter(names.into_iter().map(str::to_owned));
    let frame =
        Frame { size: names.len(), names: Some(names), has_row_labels: false, has_default_names };
    (is_header && is_distinct && !has_corner && header.get(0) != Some(""))
        .then(|| Fit { frame, body: body.to_vec() })
}

/// `0 2` and `2 0`, or `a 0 2` and `b 2 0`.
fn unheaded<'s>(rows: &[&'s Row]) -> Vec<Fit<'s>> {
    let width = rows.iter().map(|row| row.len()).max().unwrap_or(0);
    let labels = rows.iter().map(|row| row.get(0).unwrap_or_default());
    let may_be_labelled = !labels.clone().all(is_number) || counts_up(labels);
    let frame = |has_row_labels: bool| {
        let size = width.saturating_sub(has_row_labels.into());
        Fit {
            frame: Frame { size, names: None, has_row_labels, has_default_names: false },
            body: rows.to_vec(),
        }
    };
    Vec::from_iter(
        (may_be_labelled && width > 2).then(|| frame(true)).into_iter().chain([frame(false)]),
    )
}

/// `0 1 2` from pandas, or `V1 V2 V3` and `X1 X2 X3` from R.
fn are_default(names: &[&str]) -> bool {
    ["", "V", "X"]
        .iter()
        .any(|prefix| counts_up(names.iter().map(|name| name.strip_prefix(prefix).unwrap_or("?"))))
}

/// R's `read.csv` turns the name `New York` into `New.York`, and `10` into `X10`.
fn is_r_spelling(name: &str, label: &str) -> bool {
    let mended = label.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    name == mended || name.strip_prefix('X') == Some(&mended)
}

impl Frame {
    /// Whether the rows and the columns name the vertices alike, which nothing but a matrix does.
    pub fn is_labelled_twice(&self) -> bool {
        self.names.is_some() && self.has_row_labels && !self.has_default_names
    }

    /// Whether a row may be this long. A lower triangle ends at its diagonal, or just before.
    pub fn allows(&self, row: &Row, place: usize) -> bool {
        let labels = usize::from(self.has_row_labels);
        let is_triangle =
            self.is_labelled_twice() && [place, place + 1].contains(&(row.written - labels));
        row.len() <= self.size + labels && (row.written >= self.size + labels || is_triangle)
    }

    pub(super) fn describe(&self) -> String {
        let labels = match (&self.names, self.has_row_labels) {
            (Some(_), true) => "labels above and at the left",
            (Some(_), false) => "labels above",
            (None, true) => "labels at the left",
            (None, false) => "its vertices numbered from 0",
        };
        format!("a {0}×{0} matrix with {labels}", self.size)
    }
}

impl Fit<'_> {
    fn holds(&self, is_whole: bool) -> bool {
        let is_square = if is_whole {
            self.body.len() == self.frame.size
        } else {
            self.body.len() <= self.frame.size
        };
        let is_entry = |(row, column)| self.text(row, column).is_none_or(is_number);
        self.frame.size > 0
            && is_square
            && self.body.iter().enumerate().all(|(place, row)| self.frame.allows(row, place))
            && self.cells().all(is_entry)
    }

    /// Whether it is a matrix and no edge list. It is an error if it may be either.
    fn is_convincing(&self, first: &Row, is_whole: bool) -> Result<bool, Error> {
        let size = self.frame.size;
        let is_symmetric = self.is_symmetric();
        if self.frame.is_labelled_twice() && size > 1 || !is_whole || is_symmetric && size >= 4 {
            return Ok(true);
        } else if size < 2 || named_ends(first).is_some() && size < 5 {
            return Ok(false);
        }
        let mut diagonal = (0..size.min(GLIMPSE)).map(|i| self.value(i, i));
        let is_hollow = diagonal.clone().all(|value| value == 0.0);
        let is_one_edge = size == 2 && is_hollow && is_symmetric && self.value(0, 1) == 1.0;
        if !self.could_be_edges()
            || is_one_edge && (self.frame.has_row_labels || self.frame.names.is_some())
        {
            // Two points may well be symmetric by chance.
            return Ok(
                is_hollow || is_symmetric && (size > 2 || self.value(0, 0) == self.value(1, 1))
            );
        }
        let is_like_a_matrix = match size {
            // As edges, `0 1` and `1 0` are the same graph.
            2 => is_hollow && self.value(0, 1).max(self.value(1, 0)) > 1.0 && is_symmetric,
            3 => is_hollow || is_symmetric && diagonal.all(|value| value == self.value(0, 0)),
            4 => is_hollow,
            _ => {
                named_ends(first).is_none()
                    && (self.frame.names.is_none() || self.frame.has_default_names || is_hollow)
            }
        };
        if is_like_a_matrix {
            let source = 1 + usize::from(self.frame.has_row_labels);
            let message =
                Message::new(format!("the table may be a {size}×{size} matrix or a list of edges"))
                    .either([Setting::Format(Format::Matrix), Setting::Ends(source, source + 1)]);
            return Err(Error::ambiguous(first.line, message));
        }
        Ok(false)
    }

    fn is_symmetric(&self) -> bool {
        self.cells().all(|(i, j)| agree(self.value(i, j), self.value(j, i)))
    }

    /// Labels are not fractions, negative or missing.
    fn could_be_edges(&self) -> bool {
        let is_label = |(row, column): (usize, usize)| {
            let value = self.value(row, column);
            self.text(row, column).is_some() && value >= 0.0 && value.fract() == 0.0
        };
        self.cells().filter(|&(_, column)| column < 2).all(is_label)
    }

    fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        let side = self.body.len().min(self.frame.size).min(GLIMPSE);
        (0..side).flat_map(move |row| (0..side).map(move |column| (row, column)))
    }

    fn text(&self, row: usize, column: usize) -> Option<&str> {
        self.body[row].entry(column + usize::from(self.frame.has_row_labels))
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        self.text(row, column).and_then(rough_value).unwrap_or(0.0)
    }
}

fn agree(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-6 * a.abs()
}
