use std::io::Read;
use std::path::Path;

use ndarray::Array2;

use super::decode::text::Text;
use super::detect::{detect, extension};
use super::error::Error;
use super::format::Format;
use super::input::Input;
use super::labels::Labels;
use super::labels::confusable::confusable_labels;
use super::labels::vertices::Vertices;
use super::message::{Message, Notes};
use super::number::Decimal;
use super::options::{Delimiter, Options};
use super::records::graph_store::GraphStore;
use super::records::repeats::Repeats;
use super::records::share::{Share, ShareStore};
use super::records::weighing::Unit;
use super::records::{Records, Store};
use super::table::{self, Columns, Kind};
use super::{fields, formats, limits};
use crate::{Graph, Metric};

/// How to read a file. By default everything is found from the file itself.
///
/// The reading methods take the file's name, which only hints at the format, and its bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reader {
    pub(super) options: Options,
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
    /// By id, the logarithm of each weight, if they fit no unit and the reader takes
    /// [any span](Reader::any_span). Each edge of the graph then weighs 1.
    pub ln_weights: Option<Vec<f64>>,
    /// How far apart points are, for [`Kernel::centred_graph`](crate::Kernel::centred_graph).
    pub metric: Metric,
    /// In words, what the file was read as: for a table, which columns held what.
    pub layout: String,
    /// The format.
    pub format: Format,
    /// A line for each thing that was merged, dropped or guessed.
    pub notes: Vec<String>,
    /// The same notes, with their advice as data.
    pub messages: Vec<Message>,
}

impl Reader {
    /// A reader with no options set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.options.format = Some(format);
        self
    }

    /// Sets the encoding of a file with no byte-order mark, by a name such as `windows-1250`.
    #[must_use]
    pub fn encoding(mut self, name: impl Into<String>) -> Self {
        self.options.encoding = Some(name.into());
        self
    }

    /// Names the field that holds the weight. A table's column may be given by number, from 1.
    ///
    /// Otherwise it is the field called `weight` in any case; else the format's own; else a table's
    /// third column if it has no header, or its only column besides the ends and an index.
    #[must_use]
    pub fn weight(mut self, field: impl Into<String>) -> Self {
        self.options.weight = Some(field.into());
        self
    }

    /// Gives every record the weight 1. A zero in a matrix is still no edge.
    #[must_use]
    pub fn unweighted(mut self) -> Self {
        self.options.unweighted = true;
        self
    }

    /// Sets the weight of records that lack one in a weighted file, which is otherwise an error.
    #[must_use]
    pub fn default_weight(mut self, weight: f64) -> Self {
        self.options.default_weight = Some(weight);
        self
    }

    /// Raises each weight to this power, after merging: −1 turns lengths into conductances. An
    /// infinite length is then no edge, and a length of zero is an error, except in a matrix.
    #[must_use]
    pub fn power(mut self, power: f64) -> Self {
        (self.options.has_power, self.options.weighing.power) = (true, power);
        self
    }

    /// Names groups of vertices that the caller will make one. A length of zero within a group is then no edge,
    /// where it would be an error.
    #[must_use]
    pub fn shorted(mut self, groups: Vec<Vec<String>>) -> Self {
        self.options.shorted = groups;
        self
    }

    /// Reads each weight as its natural logarithm, with `-inf` for no edge. It implies
    /// [`Reader::centred`].
    #[must_use]
    pub fn log_weights(mut self) -> Self {
        self.options.weighing.logs = true;
        self.options.weighing.centred = true;
        self
    }

    /// Where powers or sums would leave the range of floats, gives the weights in another unit,
    /// [`Loaded::ln_unit`], in place of an error. Only their span then matters.
    #[must_use]
    pub fn centred(mut self) -> Self {
        self.options.weighing.centred = true;
        self
    }

    /// As [`Reader::centred`], but weights that span over 600 powers of ten come as
    /// [`Loaded::ln_weights`], in place of an error.
    #[must_use]
    pub fn any_span(mut self) -> Self {
        self.options.weighing.any_span = true;
        self.centred()
    }

    /// Weighs loops as other arcs are, and reads a matrix's diagonal as loops, for directed trees whose
    /// root weights stand there.
    #[must_use]
    pub fn loops_are_roots(mut self) -> Self {
        self.options.weighing.loops = true;
        self
    }

    /// Refuses a weight that only rounds to an integer, such as 2⁵³ + 1, for an exact count.
    #[must_use]
    pub fn exact_integers(mut self) -> Self {
        self.options.weighing.exact = true;
        self
    }

    /// Sets what becomes of repeated records, in place of pairing them up.
    #[must_use]
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.options.repeats = Some(repeats).filter(|&rule| rule != Repeats::Pair);
        self
    }

    /// Reads each record as an arc from its first end to its second, and a matrix's entry as one from
    /// its row to its column. Nothing is paired, and [`Reader::repeats`] merges only arcs that point the
    /// same way. Half of a symmetric matrix, and edges that a file marks as undirected among arcs, give
    /// two arcs each. The second ones are numbered after all records.
    #[must_use]
    pub fn directed(mut self) -> Self {
        self.options.directed = true;
        self
    }

    /// As [`Reader::directed`], with two arcs for every record.
    #[must_use]
    pub fn both_ways(mut self) -> Self {
        self.options.both_ways = true;
        self.directed()
    }

    /// Labels the vertices by this field of theirs, in place of their ids. Each must have its own.
    #[must_use]
    pub fn label(mut self, field: impl Into<String>) -> Self {
        self.options.label = Some(field.into());
        self
    }

    /// Sets what parts a table's fields.
    #[must_use]
    pub fn delimiter(mut self, delimiter: Delimiter) -> Self {
        self.options.delimiter = Some(delimiter);
        self
    }

    /// Sets the decimal mark.
    #[must_use]
    pub fn decimal(mut self, decimal: Decimal) -> Self {
        self.options.decimal = Some(decimal);
        self
    }

    /// Says whether a table's first row is a header.
    #[must_use]
    pub fn header(mut self, present: bool) -> Self {
        self.options.header = Some(present);
        self
    }

    /// Sets the characters that begin a table's comment lines, in place of `#` and `%`.
    #[must_use]
    pub fn comments(mut self, characters: impl Into<String>) -> Self {
        self.options.comments = Some(characters.into());
        self
    }

    /// Picks a table's columns, by name or by number from 1: the two ends of an edge or a pair, or
    /// the coordinates of a point.
    #[must_use]
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.options.columns = columns.into_iter().map(Into::into).collect();
        self
    }

    /// Reads a graph.
    ///
    /// # Errors
    /// The file is unreadable, invalid, ambiguous or past a limit.
    pub fn graph(&self, name: impl AsRef<Path>, source: impl Read) -> Result<Loaded<Graph>, Error> {
        self.edges(
            name.as_ref(),
            source,
            GraphStore::new(self.options.weighing.loops),
            GraphStore::finish,
        )
    }

    /// Reads a graph, and keeps only the edges at the vertices that it `holds`.
    ///
    /// Vertices and edges are numbered as by [`Reader::graph`]. JSON, GML and XML are in memory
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
        self.load(name.as_ref(), source, self.options.format, |input, format| {
            let (points, labels, metric) = match format {
                Format::Tsplib => formats::tsplib::points(input)?,
                Format::Table | Format::Matrix => {
                    let (points, labels) = table::points(input)?;
                    (points, labels, Metric::Euclidean)
                }
                _ => {
                    return Err(Error::invalid(
                        None,
                        "points are read from tables and TSPLIB files, and this is a graph",
                    ));
                }
            };
            let coordinates = metric.map(points.view());
            Ok((points, Vertices { coordinates, metric, ..Vertices::new(labels) }))
        })
    }

    /// Reads a table of pairs of the vertices that have these labels, as [`Labels::search`] finds them.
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

    /// Reads a table with a column of vertices that have these labels, and one of numbers of any sign. The
    /// numbers come by vertex. Those of one vertex add up, and one that is not named has 0.
    ///
    /// # Errors
    /// As [`Reader::pairs`].
    pub fn values(
        &self,
        name: impl AsRef<Path>,
        source: impl Read,
        labels: &Labels,
    ) -> Result<Loaded<Vec<f64>>, Error> {
        self.load(name.as_ref(), source, Some(Format::Table), |input, _| {
            let mut sums = vec![0.0; labels.count()];
            table::values(input, labels, table::CURRENT_NAMES)?
                .into_iter()
                .for_each(|(vertex, value)| sums[vertex] += value);
            Ok((sums, Vertices::new(Labels::numbered(0, 0))))
        })
    }

    /// Reads such a table of potentials: the vertex and the number of each row.
    ///
    /// # Errors
    /// As [`Reader::pairs`].
    pub fn potentials(
        &self,
        name: impl AsRef<Path>,
        source: impl Read,
        labels: &Labels,
    ) -> Result<Loaded<Vec<(usize, f64)>>, Error> {
        self.load(name.as_ref(), source, Some(Format::Table), |input, _| {
            Ok((
                table::values(input, labels, table::POTENTIAL_NAMES)?,
                Vertices::new(Labels::numbered(0, 0)),
            ))
        })
    }

    /// Finds the columns that [`Reader::graph`] would use in a table with an edge in each row. Only the
    /// first rows are read.
    ///
    /// # Errors
    /// As [`Reader::graph`].
    pub fn edge_columns(
        &self,
        name: impl AsRef<Path>,
        source: impl Read,
    ) -> Result<Loaded<Columns>, Error> {
        self.load(name.as_ref(), source, Some(Format::Table), |input, _| {
            Ok((table::edge_columns(input)?, Vertices::new(Labels::numbered(0, 0))))
        })
    }

    pub(super) fn checked_options(&self) -> Result<&Options, Error> {
        let options = &self.options;
        let is_bad_default =
            |weight: f64| !weight.is_finite() || weight < 0.0 && !options.weighing.logs;
        if !options.weighing.power.is_finite() || options.default_weight.is_some_and(is_bad_default)
        {
            let message =
                "the power must be finite, and the default weight finite and not negative";
            return Err(Error::invalid(None, message));
        }
        Ok(options)
    }

    fn edges<S: Store, T>(
        &self,
        name: &Path,
        source: impl Read,
        mut store: S,
        finish: impl FnOnce(S, usize) -> T,
    ) -> Result<Loaded<T>, Error> {
        let options = self.checked_options()?;
        self.load(name, source, options.format, |input, format| {
            let mut records = Records::new(&mut store, options);
            let vertices = read_records(format, input, &mut records)?;
            limits::check_vertices(vertices.labels.count(), records.count())?;
            input.notes.extend(options.unused());
            input.notes.extend(confusable_labels(vertices.labels.names()));
            let unit = records.finish(&vertices.labels, vertices.mirrored, &mut input.notes)?;
            Ok((finish(store, vertices.labels.count()), Vertices { unit, ..vertices }))
        })
    }

    fn load<T>(
        &self,
        name: &Path,
        source: impl Read,
        known: Option<Format>,
        read: impl FnOnce(&mut Input<'_>, Format) -> Result<(T, Vertices), Error>,
    ) -> Result<Loaded<T>, Error> {
        let text = Text::new(source, self.options.encoding.as_deref())?;
        let extension = extension(name);
        let format = known.map_or_else(|| detect(&text, &extension), Ok)?;
        let mut input = Input {
            text,
            extension,
            options: &self.options,
            notes: Notes::default(),
            layout: None,
        };
        let (content, vertices) = read(&mut input, format)
            .map_err(|error| if known.is_some() { error } else { error.under(format) })?;
        if self.options.label.is_some() && !vertices.is_relabelled {
            return Err(Error::invalid(
                None,
                format!("a label needs vertices with fields, and the format {format} has none"),
            ));
        }
        let Vertices { labels, coordinates, unit, metric, .. } = vertices;
        let Unit { ln: ln_unit, ln_weights } = unit;
        let messages = Vec::from_iter(input.text.note().into_iter().chain(input.notes.0));
        let layout = input.layout.unwrap_or_else(|| format.to_string());
        Ok(Loaded {
            content,
            labels,
            coordinates,
            ln_unit,
            ln_weights,
            metric,
            layout,
            format,
            notes: messages.iter().map(Message::to_string).collect(),
            messages,
        })
    }
}

fn read_records(
    format: Format,
    input: &mut Input<'_>,
    records: &mut Records<'_>,
) -> Result<Vertices, Error> {
    if !matches!(
        format,
        Format::Table | Format::GraphMl | Format::Json | Format::Gml | Format::Gexf
    ) {
        // The others have one value for an edge, under no other name.
        fields::weight_fields(&["weight"], input.options)?;
    }
    match format {
        Format::Table => table::graph(input, records, None),
        Format::Matrix => table::graph(input, records, Some(Kind::Matrix)),
        Format::AdjacencyList => table::graph(input, records, Some(Kind::Adjacency)),
        Format::TwoMode => table::graph(input, records, Some(Kind::TwoMode)),
        Format::MatrixMarket => formats::matrix_market::read(input, records),
        Format::Metis => formats::metis::read(input, records),
        Format::Dimacs => formats::dimacs::read(input, records),
        Format::GraphMl => formats::graphml::read(input, records),
        Format::Gexf => formats::gexf::read(input, records),
        Format::Gml => formats::gml::read(input, records),
        Format::Pajek => formats::pajek::read(input, records),
        Format::Json => formats::json::read(input, records),
        Format::Tsplib => formats::tsplib::read(input, records),
    }
}
