use ndarray::Array2;

use super::numbered::{cut_short, vertex, vertex_count};
use crate::Metric;
use crate::io::error::{Error, miscount, shown};
use crate::io::input::Input;
use crate::io::labels::Labels;
use crate::io::labels::interner::Interner;
use crate::io::labels::vertices::Vertices;
use crate::io::message::{Message, Setting};
use crate::io::number::Numbers;
use crate::io::records::Records;
use crate::io::records::graph_store::GraphStore;

/// An explicit matrix or a list of edges.
pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let mut file = File::read(input, records)?;
    if !file.has_edges {
        return Err(Error::ambiguous(
            None,
            Message::new("the file has points and no edges").either([Setting::Kernel]),
        ));
    }
    if !file.matrix.is_empty()
        && file.matrix != "FUNCTION"
        && !input.options.has_power
        && !input.options.unweighted
    {
        let note = Message::new("the distances were taken as weights");
        input.notes.push(note.case("to favour short edges", Setting::Lengths));
    }
    let in_order =
        file.names.names().iter().zip(1usize..).all(|(name, number)| name.parse() == Ok(number));
    let points = file.take_points().filter(|points| in_order && points.ncols() == 2);
    let coordinates =
        points.and_then(|points| file.metric().unwrap_or_default().map(points.view()));
    Ok(Vertices { coordinates, ..Vertices::new(Labels::numbered(1, file.dimension)) })
}

pub fn points(input: &mut Input<'_>) -> Result<(Array2<f64>, Labels, Metric), Error> {
    let mut file = File::read(input, &mut Records::new(&mut GraphStore::default(), input.options))?;
    let points = file.take_points().ok_or_else(|| {
        Error::invalid(
            None,
            Message::new("the file has no coordinates")
                .case("to read its distances, with no kernel", Setting::Lengths),
        )
    })?;
    let metric = file.metric();
    let name = shown(&file.metric);
    match metric {
        Some(Metric::Euclidean) => {}
        Some(_) => input.notes.push(format!("the distances are the file's {name}, unrounded")),
        None => input.notes.push(format!("the distances are Euclidean, and not the file's {name}")),
    }
    Ok((points, file.names.into_labels(), metric.unwrap_or_default()))
}

#[derive(Default)]
struct File {
    dimension: usize,
    dimension_line: u64,
    metric: String,
    matrix: String,
    adjacency_lists: bool,
    is_asymmetric: bool,
    has_fixed_edges: bool,
    has_edges: bool,
    names: Interner,
    coordinates: Vec<f64>,
}

enum Section {
    Points,
    /// The cells still to come.
    Matrix(Box<dyn Iterator<Item = (u32, u32)>>),
    /// The vertex whose neighbours follow.
    Edges(Option<u32>),
    Ignored,
    None,
}

impl File {
    fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Self, Error> {
        let mut file = Self::default();
        let mut section = Section::None;
        let mut numbers = Numbers::new(input.options.decimal);
        let unweighted = input.options.unweighted;
        let mut weights = numbers.weighing(input.options.weighing);
        while let Some((line, text)) = input.text.line()? {
            let text = text.trim();
            if text.eq_ignore_ascii_case("EOF") {
                break;
            } else if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
                close(section, line)?;
                section = file.keyword(text, line)?;
                if matches!(section, Section::Matrix(_)) && file.matrix != "FULL_MATRIX" {
                    records.declare_triangle();
                }
                records.declare_undirected(
                    matches!(section, Section::Edges(_)) && !file.is_asymmetric,
                );
                continue;
            }
            match &mut section {
                _ if text.is_empty() => {}
                Section::Points => file.point(text, &mut numbers, line)?,
                Section::Matrix(cells) => {
                    for word in text.split_whitespace() {
                        let (row, column) = cells.next().ok_or_else(|| {
                            Error::invalid(
                                line,
                                "the matrix has more entries than its DIMENSION allows",
                            )
                        })?;
                        let value = weights.parse(word, "weight", line)?;
                        records.push(
                            row,
                            column,
                            Some(value).filter(|&value| !unweighted || value == 0.0),
                            line,
                        )?;
                    }
                }
                Section::Edges(_) => file.edges(text, &mut section, records, line)?,
                Section::Ignored => {}
                Section::None => {
                    return Err(Error::invalid(line, format!("{} is in no section", shown(text))));
                }
            }
        }
        close(section, input.text.last_line())?;
        if file.has_fixed_edges {
            input.notes.push("the file fixes edges of its tours; that was ignored");
        }
        let listed = file.names.names().len();
        if file.dimension_line == 0 {
            Err(Error::invalid(None, "the file has no DIMENSION"))
        } else if listed != file.dimension && (listed > 0 || !file.has_edges) {
            Err(miscount(file.dimension_line, "points", file.dimension, listed))
        } else {
            Ok(file)
        }
    }

    fn metric(&self) -> Option<Metric> {
        match self.metric.as_str() {
            "" | "EUC_2D" | "EUC_3D" | "CEIL_2D" => Some(Metric::Euclidean),
            "ATT" => Some(Metric::Att),
            "GEO" => Some(Metric::Geo),
            _ => None,
        }
    }

    fn keyword(&mut self, text: &str, line: u64) -> Result<Section, Error> {
        let (key, value) = text
            .split_once(':')
            .or_else(|| text.split_once(char::is_whitespace))
            .unwrap_or((text, ""));
        let key = key.trim().to_uppercase();
        let value = value.trim().to_uppercase();
        match key.as_str() {
            "DIMENSION" if self.dimension_line > 0 => {
                return Err(Error::invalid(line, "a second DIMENSION"));
            }
            "DIMENSION" => {
                (self.dimension, self.dimension_line) = (vertex_count(&value, line)?, line)
            }
            "TYPE" => self.is_asymmetric = value == "ATSP",
            // The specification has the first name, and TSPLIB's own files the second.
            "FIXED_EDGES_SECTION" | "FIXED_EDGES" => {
                self.has_fixed_edges = true;
                return Ok(Section::Ignored);
            }
            "EDGE_WEIGHT_TYPE" => self.metric = value,
            "EDGE_WEIGHT_FORMAT" => self.matrix = value,
            "EDGE_DATA_FORMAT" => self.adjacency_lists = value == "ADJ_LIST",
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" if self.coordinates.is_empty() => {
                return Ok(Section::Points);
            }
            "EDGE_WEIGHT_SECTION" | "EDGE_DATA_SECTION"
                if std::mem::replace(&mut self.has_edges, true) =>
            {
                return Err(Error::invalid(line, "a second section of edges"));
            }
            "EDGE_WEIGHT_SECTION" => return self.cells(line).map(Section::Matrix),
            "EDGE_DATA_SECTION" => return Ok(Section::Edges(None)),
            _ if key.ends_with("_SECTION") => return Ok(Section::Ignored),
            _ => {}
        }
        Ok(Section::None)
    }

    fn cells(&self, line: u64) -> Result<Box<dyn Iterator<Item = (u32, u32)>>, Error> {
        let n = self.dimension as u32;
        // One triangle by columns is the other by rows.
        let span: fn(u32, u32) -> std::ops::Range<u32> = match self.matrix.as_str() {
            "FULL_MATRIX" => |_, n| 0..n,
            "UPPER_ROW" | "LOWER_COL" => |row, n| row + 1..n,
            "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, n| row..n,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
            other => {
                return Err(Error::invalid(
                    line,
                    format!("the EDGE_WEIGHT_FORMAT {} is not a layout of a matrix", shown(other)),
                ));
            }
        };
        Ok(Box::new((0..n).flat_map(move |row| span(row, n).map(move |column| (row, column)))))
    }

    fn point(&mut self, text: &str, numbers: &mut Numbers, line: u64) -> Result<(), Error> {
        let mut words = text.split_whitespace();
        let before = self.names.names().len();
        let start = self.coordinates.len();
        let name = words.next().unwrap_or_default();
        if self.names.intern(name, line)? as usize != before {
            return Err(Error::invalid(line, format!("point {} is listed twice", shown(name))));
        }
        for word in words {
            self.coordinates.push(numbers.parse(word, "coordinate", line)?);
        }
        match self.coordinates.len() - start {
            width @ (2 | 3) if width * before == start => Ok(()),
            0 | 1 => Err(cut_short(line)),
            _ => {
                Err(Error::invalid(line, "the points must all have two coordinates, or all three"))
            }
        }
    }

    /// −1 ends a list of neighbours, and then the section.
    fn edges(
        &self,
        text: &str,
        section: &mut Section,
        records: &mut Records<'_>,
        line: u64,
    ) -> Result<(), Error> {
        for word in text.split_whitespace() {
            *section = match (&*section, word) {
                (Section::Edges(Some(_)), "-1") if self.adjacency_lists => Section::Edges(None),
                (Section::Edges(None) | Section::None, "-1") => Section::None,
                (Section::Edges(None), _) => {
                    Section::Edges(Some(vertex(Some(word), self.dimension, line)?))
                }
                (&Section::Edges(Some(source)), _) => {
                    records.push(source, vertex(Some(word), self.dimension, line)?, None, line)?;
                    Section::Edges(self.adjacency_lists.then_some(source))
                }
                _ => return Err(Error::invalid(line, "more follows the −1 that ends the edges")),
            };
        }
        Ok(())
    }

    fn take_points(&mut self) -> Option<Array2<f64>> {
        let width =
            self.coordinates.len().checked_div(self.dimension).filter(|&width| width > 0)?;
        Array2::from_shape_vec((self.dimension, width), std::mem::take(&mut self.coordinates)).ok()
    }
}

fn close(section: Section, line: u64) -> Result<(), Error> {
    let unfinished = match section {
        Section::Matrix(mut cells) => cells.next().is_some(),
        section => matches!(section, Section::Edges(_)),
    };
    if unfinished {
        Err(Error::invalid(line, "the section of edges ends too soon; is the file truncated?"))
    } else {
        Ok(())
    }
}
