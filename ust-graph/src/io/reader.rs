use std::io::Read;
use std::path::Path;

use ndarray::Array2;

use super::format::{detect, extension};
use super::formats::{self, Vertices};
use super::records::{Records, Store};
use super::share::ShareStore;
use super::text::Text;
use super::weighing::Weighing;
use super::whole::WholeStore;
use super::{Decimal, Delimiter, Error, Format, Labels, Repeats, Share, fields, table};
use crate::Graph;

/// How to read a file. By default everything is found from the file itself.
///
/// The reading methods take the file's name, which only hints at the format, and its bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reader {
    pub(super) format: Option<Format>,
    pub(super) encoding: Option<String>,
    pub(super) weight: Option<String>,
    pub(super) unweighted: bool,
    pub(super) default_weight: Option<f64>,
    pub(super) power: Option<f64>,
    pub(super) weighing: Weighing,
    pub(super) repeats: Option<Repeats>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) decimal: Option<Decimal>,
    pub(super) header: Option<bool>,
    pub(super) comments: Option<String>,
    pub(super) columns: Vec<String>,
}

/// What a file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The graph, the points or the pairs.
    pub content: T,
    /// The file's names for the vertices or points. Pairs have none of their own.
    pub labels: Labels,
    /// A place in the plane for each vertex, if the file has one.
    pub coordinates: Option<Array2<f64>>,
    /// A true weight is the graph's times e to this. It is zero unless the reader is
    /// [centred](Reader::centred).
    pub ln_unit: f64,
    /// The format.
    pub format: Format,
    /// A line for each thing that was merged, dropped or guessed.
    pub notes: Vec<String>,
}

/// A file while it is read.
pub(super) struct Input<'r> {
    pub text: Text<'r>,
    pub extension: String,
    pub options: &'r Reader,
    pub notes: Vec<String>,
}

impl Reader {
    /// A reader with no options set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the encoding of a file with no byte-order mark, by a name such as `windows-1250`.
    #[must_use]
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// Names the field that holds the weight. A table's column may be given by number, from 1.
    ///
    /// Otherwise it is the field called `weight` in any case; else the format's own; else a table's
    /// third column, if it has no header or just three.
    #[must_use]
    pub fn weight(self, field: impl Into<String>) -> Self {
        Self { weight: Some(field.into()), ..self }
    }

    /// Gives every record the weight 1. A zero in a matrix is still no edge.
    #[must_use]
    pub fn unweighted(self) -> Self {
        Self { unweighted: true, ..self }
    }

    /// Sets the weight of records that lack one in a weighted file, which is otherwise an error.
    #[must_use]
    pub fn default_weight(self, weight: f64) -> Self {
        Self { default_weight: Some(weight), ..self }
    }

    /// Raises each weight to this power, after merging: −1 turns lengths into conductances. An
    /// infinite length is then no edge, and a length of zero is an error, except in a matrix.
    #[must_use]
    pub fn power(self, power: f64) -> Self {
        Self { power: Some(power), weighing: Weighing { power, ..self.weighing }, ..self }
    }

    /// Reads each weight as its natural logarithm, with `-inf` for no edge. It implies
    /// [`Reader::centred`].
    #[must_use]
    pub fn log_weights(self) -> Self {
        Self { weighing: Weighing { logs: true, centred: true, ..self.weighing }, ..self }
    }

    /// Where powers or sums would leave the range of floats, gives the weights in another unit,
    /// [`Loaded::ln_unit`], in place of an error. Only their span then matters.
    #[must_use]
    pub fn centred(self) -> Self {
        Self { weighing: Weighing { centred: true, ..self.weighing }, ..self }
    }

    /// Refuses a weight that only rounds to an integer, such as 2⁵³ + 1, for an exact count.
    #[must_use]
    pub fn exact_integers(self) -> Self {
        Self { weighing: Weighing { exact: true, ..self.weighing }, ..self }
    }

    /// Sets what becomes of repeated records, in place of pairing them up.
    #[must_use]
    pub fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats: Some(repeats), ..self }
    }

    /// Sets what parts a table's fields.
    #[must_use]
    pub fn delimiter(self, delimiter: Delimiter) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Sets the decimal mark.
    #[must_use]
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Says whether a table's first row is a header.
    #[must_use]
    pub fn header(self, present: bool) -> Self {
        Self { header: Some(present), ..self }
    }

    /// Sets the characters that begin a table's comment lines, in place of `#` and `%`.
    #[must_use]
    pub fn comments(self, characters: impl Into<String>) -> Self {
        Self { comments: Some(characters.into()), ..self }
    }

    /// Picks a table's columns, by name or by number from 1: the two ends of an edge or a pair, or
    /// the coordinates of a point.
    #[must_use]
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Reads a graph.
    ///
    /// # Errors
    /// The file is unreadable, invalid, ambiguous or past a limit.
    pub fn graph(&self, name: impl AsRef<Path>, source: impl Read) -> Result<Loaded<Graph>, Error> {
        self.edges(name.as_ref(), source, WholeStore::default(), WholeStore::finish)
    }

    /// Reads a graph, and keeps only the edges at the vertices that it `holds`.
    ///
    /// Vertices and edges are numbered as by [`Reader::graph`]. JSON and GraphML are in memory
    /// while they are read; the other formats stream. Repeats are checked and counted only at the
    /// vertices held.
    ///
    /// # Errors
    /// As [`Reader::graph`].
    pub fn share(
        &self,
        name: impl AsRef<Path>,
        source: impl Read,
        holds: impl Fn(usize) -> bool,
    ) -> Result<Loaded<Share>, Error> {
        self.edges(name.as_ref(), source, ShareStore::new(holds), ShareStore::finish)
    }

    /// Reads a row for each point: TSPLIB's coordinates, or the numeric columns of a table, whose
    /// rows are then labelled by their numbers from 0.
    ///
    /// # Errors
    /// As [`Reader::graph`].
    pub fn points(
        &self,
        name: impl AsRef<Path>,
        source: impl Read,
    ) -> Result<Loaded<Array2<f64>>, Error> {
        self.load(name.as_ref(), source, self.format, |input, format| {
            let (points, labels) = match format {
                Format::Tsplib => formats::tsplib::points(input)?,
                Format::Table => table::points(input)?,
                _ => {
                    return Err(Error::invalid(
                        None,
                        "points are read from tables and TSPLIB files, and this is a graph",
                    ));
                }
            };
            let coordinates =
                (points.ncols() >= 2).then(|| points.slice(ndarray::s![.., ..2]).to_owned());
            Ok((points, Vertices { coordinates, ..Vertices::new(labels) }))
        })
    }

    /// Reads a table of pairs of the vertices that have these labels.
    ///
    /// # Errors
    /// As [`Reader::graph`], or a label is unknown.
    pub fn pairs(
        &self,
        name: impl AsRef<Path>,
        source: impl Read,
        labels: &Labels,
    ) -> Result<Loaded<Vec<(usize, usize)>>, Error> {
        self.load(name.as_ref(), source, Some(Format::Table), |input, _| {
            Ok((table::pairs(input, labels)?, Vertices::new(Labels::numbered(0, 0))))
        })
    }

    fn edges<S: Store, T>(
        &self,
        name: &Path,
        source: impl Read,
        store: S,
        finish: impl FnOnce(S, usize) -> T,
    ) -> Result<Loaded<T>, Error> {
        if !self.power.unwrap_or(1.0).is_finite()
            || self
                .default_weight
                .is_some_and(|weight| !weight.is_finite() || weight < 0.0 && !self.weighing.logs)
        {
            return Err(Error::invalid(
                None,
                "--power must be finite, and --default-weight finite and not negative",
            ));
        }
        self.load(name, source, self.format, |input, format| {
            let mut records = Records::new(store, self);
            if !matches!(format, Format::Table | Format::GraphMl | Format::Json) {
                fields::weight_fields(&["weight"], self)?;
            }
            let vertices = match format {
                Format::Table => table::edges(input, &mut records),
                Format::MatrixMarket => formats::matrix_market::read(input, &mut records),
                Format::Metis => formats::metis::read(input, &mut records),
                Format::Dimacs => formats::dimacs::read(input, &mut records),
                Format::GraphMl => formats::graphml::read(input, &mut records),
                Format::Json => formats::json::read(input, &mut records),
                Format::Tsplib => formats::tsplib::read(input, &mut records),
            }?;
            let (store, ln_unit) =
                records.finish(&vertices.labels, vertices.mirrored, &mut input.notes)?;
            Ok((finish(store, vertices.labels.count()), Vertices { ln_unit, ..vertices }))
        })
    }

    fn load<T>(
        &self,
        name: &Path,
        source: impl Read,
        known: Option<Format>,
        read: impl FnOnce(&mut Input<'_>, Format) -> Result<(T, Vertices), Error>,
    ) -> Result<Loaded<T>, Error> {
        let (text, extension) = (Text::new(source, self.encoding.as_deref())?, extension(name));
        let format = known.map_or_else(|| detect(&text, &extension), Ok)?;
        let mut input = Input { text, extension, options: self, notes: Vec::new() };
        let (content, Vertices { labels, coordinates, ln_unit, .. }) = read(&mut input, format)
            .map_err(|error| if known.is_some() { error } else { error.under(format) })?;
        let notes = input.text.note().into_iter().chain(input.notes).collect();
        Ok(Loaded { content, labels, coordinates, ln_unit, format, notes })
    }
}
