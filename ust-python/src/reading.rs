use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use ust::Named;
use ust_graph::io::{Delimiter, Error, ErrorKind, Labels, Message, Reader, Setting};

use crate::fault::{Fault, named};
use crate::graph::{Array1, Graph, copied, owned};
use crate::work::{Stop, run};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    format: Option<String>,
    encoding: Option<String>,
    weight: Option<String>,
    unweighted: bool,
    default_weight: Option<f64>,
    power: Option<f64>,
    log_weights: bool,
    repeats: Option<String>,
    directed: bool,
    both_ways: bool,
    loops_are_roots: bool,
    label: Option<String>,
    delimiter: Option<String>,
    decimal: Option<String>,
    header: Option<bool>,
    comments: Option<String>,
    columns: Vec<String>,
}

impl Options {
    fn reader(&self) -> Result<Reader, Fault> {
        let mut reader = self.text_reader()?;
        if let Some(name) = &self.format {
            reader = reader.format(named(name)?);
        }
        if let Some(field) = &self.weight {
            reader = reader.weight(field);
        }
        if let Some(weight) = self.default_weight {
            reader = reader.default_weight(weight);
        }
        if let Some(power) = self.power {
            reader = reader.power(power);
        }
        if let Some(name) = &self.repeats {
            reader = reader.repeats(named(name)?);
        }
        if let Some(field) = &self.label {
            reader = reader.label(field);
        }
        if self.directed {
            reader = reader.directed();
        }
        if self.both_ways {
            reader = reader.both_ways();
        }
        if self.loops_are_roots {
            reader = reader.loops_are_roots();
        }
        if self.log_weights {
            reader = reader.log_weights();
        }
        Ok(if self.unweighted { reader.unweighted() } else { reader })
    }

    fn text_reader(&self) -> Result<Reader, Fault> {
        let mut reader = Reader::new().columns(&self.columns);
        if let Some(name) = &self.encoding {
            reader = reader.encoding(name);
        }
        if let Some(name) = &self.delimiter {
            reader = reader.delimiter(named(name)?);
        }
        if let Some(name) = &self.decimal {
            reader = reader.decimal(named(name)?);
        }
        if let Some(present) = self.header {
            reader = reader.header(present);
        }
        if let Some(characters) = &self.comments {
            reader = reader.comments(characters);
        }
        Ok(reader)
    }
}

/// A reader's advice, as the keywords above spell it.
fn as_keyword(setting: &Setting) -> String {
    match setting {
        Setting::Format(format) => format!("format='{format}'"),
        Setting::Header(present) => format!("header={}", if *present { "True" } else { "False" }),
        Setting::Ends(source, target) => format!("columns=['{source}', '{target}']"),
        Setting::Repeats(rule) => format!("repeats='{}'", rule.name()),
        Setting::Decimal(mark) => format!("decimal='{}'", mark.name()),
        Setting::Comments(marks) => format!("comments='{marks}'"),
        Setting::Lengths => "power=-1".into(),
        Setting::Kernel => "kernel='inverse-distance' or kernel='gaussian:H'".into(),
        Setting::Switch(name) => format!("{name}=True"),
        Setting::Any(name) => format!("{name}="),
        other => other.to_string(),
    }
}

fn refusal(error: Error) -> Fault {
    Fault::Input(error.worded(as_keyword))
}

fn worded(notes: &[Message]) -> Vec<String> {
    notes.iter().map(|note| note.worded(as_keyword)).collect()
}

/// A frame has other options than a file, so the advice on it is left to the Python half.
fn causes(notes: &[Message]) -> Vec<String> {
    notes.iter().map(|note| note.cause().to_owned()).collect()
}

/// A file that ends in an error once the caller has gone.
struct Watched<'a>(File, &'a Stop);

impl<'a> Watched<'a> {
    fn open(path: &Path, stop: &'a Stop) -> Result<Self, Fault> {
        Ok(Self(File::open(path).map_err(Fault::input)?, stop))
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(|_| io::Error::other("interrupted"))?;
        self.0.read(buffer)
    }
}

fn texts(labels: &Labels) -> Result<Vec<String>, Fault> {
    ust_graph::sys::memory::check("the labels", 160 * labels.count() as u64)?;
    Ok((0..labels.count()).map(|vertex| labels.get(vertex).into_owned()).collect())
}

/// A record that is no edge, such as one that was merged into another, becomes a loop of weight 0,
/// so that new weights cannot bring it back.
fn tidied(graph: &ust_graph::Graph, keeps_loops: bool) -> Result<ust_graph::Graph, Fault> {
    let records = (0..graph.id_bound()).filter_map(|id| graph.edge(id)).map(|edge| {
        let is_edge = edge.weight > 0.0 && (edge.source != edge.target || keeps_loops);
        if is_edge {
            (edge.source, edge.target, edge.weight)
        } else {
            (edge.source, edge.source, 0.0)
        }
    });
    Ok(ust_graph::Graph::from_edges(graph.vertex_count(), records)?)
}

/// What was read, what its numbers are measured in or by, the labels, and the notes.
type Found<T, Unit> = (T, Unit, Vec<String>, Vec<String>);

#[pyfunction]
pub fn read_graph(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Found<Graph, f64>> {
    run(py, move |stop| {
        let reader = options.reader()?.any_span();
        let loaded = reader.graph(&path, Watched::open(&path, stop)?).map_err(refusal)?;
        let graph =
            Graph::weighing(tidied(&loaded.content, options.loops_are_roots)?, loaded.ln_weights)?;
        Ok((graph, loaded.ln_unit, texts(&loaded.labels)?, worded(&loaded.messages)))
    })
}

#[pyfunction]
pub fn read_points(
    py: Python<'_>,
    path: PathBuf,
    options: Options,
) -> PyResult<Found<Bound<'_, PyArray2<f64>>, &'static str>> {
    let (points, metric, labels, notes) = run(py, move |stop| {
        let reader = options.reader()?;
        let loaded = reader.points(&path, Watched::open(&path, stop)?).map_err(refusal)?;
        Ok((loaded.content, loaded.metric.name(), texts(&loaded.labels)?, worded(&loaded.messages)))
    })?;
    Ok((points.into_pyarray(py), metric, labels, notes))
}

fn frame_reader() -> Reader {
    Reader::new().header(true).delimiter(Delimiter::Comma).comments("")
}

/// In the CSV of a data frame's first rows: the columns of the ends and of any weight, whether the header names
/// the ends, and the notes.
#[pyfunction]
pub fn edge_columns(table: &str) -> Result<(Vec<usize>, bool, Vec<String>), Fault> {
    let loaded = frame_reader()
        .edge_columns("frame.csv", table.as_bytes())
        .map_err(|error| Fault::input(error.message().cause()))?;
    let columns = loaded.content;
    Ok((
        columns.ends.into_iter().chain(columns.weight).collect(),
        columns.are_named,
        causes(&loaded.messages),
    ))
}

/// The notes on such a CSV, if all its columns are coordinates.
#[pyfunction]
pub fn point_notes(table: &str, width: usize) -> Vec<String> {
    let reader = frame_reader().columns((1..=width).map(|column| column.to_string()));
    reader
        .points("frame.csv", table.as_bytes())
        .map(|loaded| causes(&loaded.messages))
        .unwrap_or_default()
}

#[pyfunction]
pub fn confusable_labels(py: Python<'_>, labels: Vec<PyBackedStr>) -> PyResult<Option<String>> {
    run(py, move |_| Ok(ust_graph::io::confusable_labels(labels.iter().map(|label| &**label))))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Rules {
    power: f64,
    log_weights: bool,
    repeats: String,
    directed: bool,
    loops_are_roots: bool,
}

/// By id, the weights that the file readers would give these records, and the logarithm of their unit.
#[pyfunction]
pub fn weigh<'py>(
    py: Python<'py>,
    vertices: usize,
    ends: PyReadonlyArray2<'py, i64>,
    values: PyReadonlyArray1<'py, f64>,
    rules: Rules,
) -> PyResult<Weighed<'py>> {
    let mut reader = Reader::new().any_span().power(rules.power).repeats(named(&rules.repeats)?);
    if rules.log_weights {
        reader = reader.log_weights();
    }
    if rules.loops_are_roots {
        reader = reader.loops_are_roots();
    }
    if rules.directed {
        reader = reader.directed();
    }
    let records = triples(&ends, &values)?;
    let (weights, ln_unit, ln_weights) = run(py, move |_| {
        let loaded = reader.records(vertices, records).map_err(at_an_edge)?;
        Ok((
            weights_of(&tidied(&loaded.content, rules.loops_are_roots)?),
            loaded.ln_unit,
            loaded.ln_weights,
        ))
    })?;
    Ok((weights.into_pyarray(py), ln_unit, ln_weights.map(|logs| logs.into_pyarray(py))))
}

/// For each entry off the diagonal, whether a file's reader would make an edge of it, and the notes. An entry that
/// differs from its opposite is `<asymmetric N>`. Infinite entries are left to the power.
#[pyfunction]
pub fn matrix_entries<'py>(
    py: Python<'py>,
    size: usize,
    cells: PyReadonlyArray2<'py, i64>,
    values: PyReadonlyArray1<'py, f64>,
    directed: bool,
    logs: bool,
) -> PyResult<(Array1<'py, bool>, Vec<String>)> {
    let reader = if logs { Reader::new().log_weights().any_span() } else { Reader::new() };
    let reader = if directed { reader.directed() } else { reader };
    let entries = triples(&cells, &values)?;
    let (is_edge, notes) = run(py, move |_| {
        let loaded = reader.entries(size, entries).map_err(|error| match error.line() {
            Some(line) if error.kind() == ErrorKind::Ambiguous => {
                Fault::input(format_args!("<asymmetric {}>", line - 1))
            }
            _ => at_an_edge(error),
        })?;
        Ok((
            Vec::from_iter(weights_of(&loaded.content).into_iter().map(|weight| weight > 0.0)),
            worded(&loaded.messages),
        ))
    })?;
    Ok((is_edge.into_pyarray(py), notes))
}

fn triples(
    ends: &PyReadonlyArray2<'_, i64>,
    values: &PyReadonlyArray1<'_, f64>,
) -> Result<impl Iterator<Item = (usize, usize, f64)> + use<>, Fault> {
    let ends = owned(ends)?;
    let triple = move |(row, value)| (ends[(row, 0)] as usize, ends[(row, 1)] as usize, value);
    Ok(copied(values)?.into_iter().enumerate().map(triple))
}

fn weights_of(graph: &ust_graph::Graph) -> Vec<f64> {
    (0..graph.id_bound()).filter_map(|id| graph.edge(id)).map(|edge| edge.weight).collect()
}

/// The line of records in memory is an edge's number from 1.
fn at_an_edge(error: Error) -> Fault {
    let place = error.line().map(|line| format!("edge <edge {}>: ", line - 1));
    Fault::Input(place.unwrap_or_default() + &error.message().worded(as_keyword))
}

/// The weights, the logarithm of their unit, and the logarithms that take their place if they fit no unit.
type Weighed<'py> = (Array1<'py, f64>, f64, Option<Array1<'py, f64>>);
