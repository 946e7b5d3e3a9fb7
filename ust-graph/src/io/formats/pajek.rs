//! Pajek's networks: `*Vertices`, and then `*Edges`, `*Arcs`, their `list` forms or a `*Matrix`.

use super::numbered::{cut_short, vertex, vertex_count};
use super::xml::unescaped;
use crate::io::error::{Error, miscount, shown, shown_all};
use crate::io::input::Input;
use crate::io::labels::Labels;
use crate::io::labels::vertices::{VertexFields, Vertices};
use crate::io::number::{Numbers, is_number, whole};
use crate::io::options::Options;
use crate::io::records::Records;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// Above `*Vertices`, or a partition or vector of a project file.
    Other,
    Vertices,
    Edges,
    Lists,
    /// The entries read so far.
    Matrix(usize),
}

struct Network<'o> {
    options: &'o Options,
    numbers: Numbers,
    fields: VertexFields<'o>,
    vertices: Option<usize>,
    /// The size of the first mode, if there are two.
    first_mode: Option<usize>,
    section: Section,
    /// Whether the `*Vertices` that comes next belongs to a partition or a vector.
    is_beside_network: bool,
    /// The numbers and names that sections of edges have, as in `*Edges :2 "trades with"`.
    relations: Vec<String>,
    /// The ends that have a minus sign, with which Pajek marks a line for drawing.
    signed: usize,
}

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let options = input.options;
    let mut network = Network {
        options,
        numbers: Numbers::new(options.decimal).weighing(options.weighing),
        fields: VertexFields::new(options),
        vertices: None,
        first_mode: None,
        section: Section::Other,
        is_beside_network: false,
        relations: Vec::new(),
        signed: 0,
    };
    while let Some((line, text)) = input.text.line()? {
        let words = split(text);
        match words.first() {
            Some(word) if word.starts_with('*') => network.begin(&words, records, line)?,
            Some(word) if !word.starts_with(['%', '#', '/']) => {
                network.row(&words, records, line)?
            }
            _ => {}
        }
    }
    network.close(input.text.last_line())?;
    if network.signed > 0 {
        input
            .notes
            .push(format!("minus signs on the ends of edges were ignored: {}", network.signed));
    }
    if network.relations.len() > 1 {
        let names = shown_all(network.relations.iter().map(String::as_str));
        input.notes.push(format!("the edges of all relations were read as one graph: {names}"));
    }
    let vertices =
        network.vertices.ok_or_else(|| Error::invalid(None, "the file has no *Vertices"))?;
    network.fields.finish_by_name(Labels::numbered(1, vertices))
}

impl Network<'_> {
    fn begin(&mut self, words: &[&str], records: &mut Records<'_>, line: u64) -> Result<(), Error> {
        self.close(line)?;
        let keyword = words[0].to_lowercase();
        self.section = match (keyword.as_str(), self.vertices) {
            ("*network", None) => {
                self.is_beside_network = false;
                Section::Other
            }
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _) => {
                self.is_beside_network = true;
                Section::Other
            }
            ("*vertices", _) if std::mem::take(&mut self.is_beside_network) => Section::Other,
            ("*network" | "*vertices" | "*nodes", Some(_)) => {
                return Err(Error::invalid(line, "a second network begins; keep one in a file"));
            }
            ("*vertices" | "*nodes", None) => {
                let count = vertex_count(words.get(1).ok_or_else(|| cut_short(line))?, line)?;
                let first_mode = words
                    .get(2)
                    .map(|word| whole(word, "size of the first mode", line))
                    .transpose()?;
                (self.vertices, self.first_mode) =
                    (Some(count), first_mode.filter(|&size| size > 0 && size < count));
                Section::Vertices
            }
            (_, None) => {
                return Err(Error::invalid(line, "expected *Vertices before any other section"));
            }
            ("*edges" | "*arcs" | "*links", _) => Section::Edges,
            ("*edgeslist" | "*arcslist", _) => Section::Lists,
            ("*matrix", _) => Section::Matrix(0),
            _ => {
                return Err(Error::invalid(
                    line,
                    format!("{} is not a section of a network", shown(words[0])),
                ));
            }
        };
        if keyword.starts_with("*arcs") {
            records.declare_directed();
        }
        // A matrix has each arc as an entry of its own.
        records.declare_undirected(keyword.starts_with("*edges") || keyword == "*links");
        if let Some(number) = words.get(1).filter(|word| word.starts_with(':')) {
            let relation = [&[*number], &words[2..]].concat().join(" ");
            if !self.relations.iter().any(|known| known.split(' ').next() == Some(number)) {
                self.relations.push(relation);
            }
        }
        Ok(())
    }

    fn row(&mut self, words: &[&str], records: &mut Records<'_>, line: u64) -> Result<(), Error> {
        let vertices = self.vertices.unwrap_or(0);
        let unsigned =
            |place: usize| words.get(place).map(|word| word.strip_prefix('-').unwrap_or(word));
        let vertex_at = |place: usize| vertex(unsigned(place), vertices, line);
        let ends = match self.section {
            Section::Edges => 2,
            Section::Lists => words.len(),
            _ => 0,
        };
        self.signed += words.iter().take(ends).filter(|word| word.starts_with('-')).count();
        match self.section {
            Section::Other => {}
            Section::Vertices => self.describe(vertex_at(0)?, &words[1..]),
            Section::Edges => records.push(
                vertex_at(0)?,
                vertex_at(1)?,
                self.weight(words.get(2).copied(), line)?,
                line,
            )?,
            Section::Lists => {
                for place in
                    (1..words.len()).take_while(|&place| !words[place].starts_with(['#', '%']))
                {
                    records.push(vertex_at(0)?, vertex_at(place)?, None, line)?;
                }
            }
            Section::Matrix(done) => {
                for (entry, word) in (done..).zip(words) {
                    let cell = self.cell(entry, line)?;
                    let value = self.numbers.parse(word, "entry", line)?;
                    if value == 0.0 && !self.options.weighing.logs {
                        records.omit_entry(cell, value);
                    } else {
                        records.push_entry(cell, value, self.options.unweighted, line)?;
                    }
                }
                self.section = Section::Matrix(done + words.len());
            }
        }
        Ok(())
    }

    /// A label, and perhaps a place in the unit square, whose y points down.
    fn describe(&mut self, vertex: u32, words: &[&str]) {
        if let Some(label) = words.first() {
            self.fields.offer(vertex, "label", &unescaped(label));
        }
        if let [_, x, y, ..] = words {
            self.fields.offer(vertex, "x", x);
            self.fields.offer(vertex, "y", &format!("-{y}"));
        }
    }

    /// An edge with no value weighs 1. What follows the value, or stands in its place, is for drawing.
    fn weight(&mut self, word: Option<&str>, line: u64) -> Result<Option<f64>, Error> {
        let is_value = |word: &&str| {
            is_number(word) || !word.starts_with(|c: char| c.is_alphabetic() || "[#%".contains(c))
        };
        match word.filter(is_value) {
            _ if self.options.unweighted => Ok(None),
            Some(text) => self.numbers.parse(text, "weight", line).map(Some),
            None => Ok(self.options.default_weight),
        }
    }

    /// The rows and columns of the matrix, and the vertex of the first column. With two modes, the
    /// rows are the first and the columns the second.
    fn matrix_shape(&self) -> (usize, usize, usize) {
        let vertices = self.vertices.unwrap_or(0);
        self.first_mode.map_or((vertices, vertices, 0), |rows| (rows, vertices - rows, rows))
    }

    fn cell(&self, entry: usize, line: u64) -> Result<[u32; 2], Error> {
        let (rows, columns, first) = self.matrix_shape();
        if entry >= rows * columns {
            return Err(miscount(line, "entries", rows * columns, entry + 1));
        }
        Ok([(entry / columns) as u32, (first + entry % columns) as u32])
    }

    fn close(&self, line: u64) -> Result<(), Error> {
        let (rows, columns, _) = self.matrix_shape();
        match self.section {
            Section::Matrix(done) if done < rows * columns => {
                Err(miscount(line, "entries", rows * columns, done))
            }
            _ => Ok(()),
        }
    }
}

/// Words, of which one in quotes may hold spaces.
fn split(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let (word, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').unwrap_or((quoted.trim_end(), "")),
            None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        words.push(word);
        rest = after.trim_start();
    }
    words
}
