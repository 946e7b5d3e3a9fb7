use std::fmt;
use std::path::Path;

use super::text::Text;
use super::{Error, limits};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A row for each edge or point: SNAP, KONECT, CSV, TSV, Gephi's and NetworkX's edge lists.
    Table,
    /// Matrix Market, coordinate or array. A Laplacian is known by its negative entries.
    MatrixMarket,
    /// METIS adjacency lists. Each neighbour listed is a record.
    Metis,
    /// DIMACS arcs or edges, after a `p` line.
    Dimacs,
    /// GraphML.
    GraphMl,
    /// NetworkX's and D3's node-link JSON, NetworkX's adjacency JSON, or a line for each edge.
    Json,
    /// TSPLIB: points, an explicit matrix, or the edges of a Hamiltonian cycle problem.
    Tsplib,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Table => "table",
            Self::MatrixMarket => "mtx",
            Self::Metis => "metis",
            Self::Dimacs => "dimacs",
            Self::GraphMl => "graphml",
            Self::Json => "json",
            Self::Tsplib => "tsplib",
        })
    }
}

/// The extension in lower case, behind any `.gz`.
pub(super) fn extension(name: &Path) -> String {
    let name = name.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// What the content marks, or else what the name says, or else what the shape of the lines fits.
pub(super) fn detect(text: &Text<'_>, extension: &str) -> Result<Format, Error> {
    let lines = text.head_lines();
    let first = String::from_iter(lines.clone().next().unwrap_or_default().chars().take(200))
        .to_lowercase();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
    let after = |comments: &[char]| {
        lines.clone().find(|line| !line.starts_with(comments)).unwrap_or_default()
    };
    let problem = Vec::from_iter(after(&['c', 'C']).split_whitespace().take(5));
    let digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let keyword = |line: &str, word: &str| {
        line.split_once(':').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case(word))
    };
    if let Some(other) = unsupported(text)
        .or(["lgl", "adjlist"].contains(&extension).then_some("a list of neighbours"))
    {
        return Err(Error::invalid(
            None,
            format!("the file is {other}, which is not read; export it as GraphML or CSV"),
        ));
    }
    Ok(match extension {
        _ if first.starts_with('%')
            && first.trim_start_matches(['%', ' ']).starts_with("matrixmarket") =>
        {
            Format::MatrixMarket
        }
        _ if starts(&["<?xml", "<graphml", "<!"]) => Format::GraphMl,
        _ if first
            .strip_prefix('{')
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with(['"', '}'])) =>
        {
            Format::Json
        }
        _ if matches!(problem[..], ["p" | "P", kind, n, m] if !digits(kind) && digits(n) && digits(m))
            && !is_wide_table(text) =>
        {
            Format::Dimacs
        }
        _ if lines.clone().take(100).any(|line| keyword(line, "DIMENSION")) => Format::Tsplib,
        "mtx" | "mm" => Format::MatrixMarket,
        "graph" | "metis" | "chaco" => Format::Metis,
        "graphml" | "xml" => Format::GraphMl,
        "json" => Format::Json,
        "tsp" | "atsp" | "hcp" => Format::Tsplib,
        "gr" | "clq" | "col" | "dimacs" => Format::Dimacs,
        _ if looks_like_metis(text)? => Format::Metis,
        _ => Format::Table,
    })
}

/// A table of four columns may well begin with a vertex called p.
fn is_wide_table(text: &Text<'_>) -> bool {
    let tags = text.head_lines().filter_map(|line| line.split_whitespace().next());
    tags.take(50)
        .any(|tag| tag.len() > 1 && !tag.starts_with(['c', 'C']) && tag.parse::<u64>().is_err())
}

fn unsupported(text: &Text<'_>) -> Option<&'static str> {
    let lines = text.head_lines().filter(|line| !line.starts_with(['%', '#', '/']));
    let words = Vec::from_iter(
        lines.take(5).flat_map(str::split_whitespace).take(40).map(str::to_lowercase),
    );
    let words = Vec::from_iter(words.iter().map(String::as_str));
    let opens = words.iter().take(4).any(|word| word.ends_with('{'));
    match words[..] {
        ["*vertices" | "*network", ..] => Some("Pajek"),
        ["graph" | "digraph" | "strict" | "graph{" | "digraph{", ..] if opens => Some("DOT"),
        _ if words.windows(2).any(|pair| pair == ["graph", "["]) => Some("GML"),
        _ if text.head().0.trim_start().starts_with('<') && text.head().0.contains("<gexf") => {
            Some("GEXF")
        }
        _ => None,
    }
}

/// Rows of integers that fit a METIS header, and are not all as long as an edge list's would be.
fn looks_like_metis(text: &Text<'_>) -> Result<bool, Error> {
    // Some programs allow weights with fractions.
    let number = |word: &str| {
        word.parse::<u64>().ok().or_else(|| word.parse::<f64>().ok().map(|_| u64::MAX))
    };
    let rows = text.head_lines().filter(|line| !line.starts_with('%'));
    let rows = rows.map(|line| line.split_whitespace().map(number).collect::<Option<Vec<_>>>());
    let Some(rows) = rows.collect::<Option<Vec<_>>>() else { return Ok(false) };
    let Some(([vertices, edges, rest @ ..], rows)) =
        rows.split_first().map(|(header, rows)| (&header[..], rows))
    else {
        return Ok(false);
    };
    let fits = match rest {
        [] | [0] => rows.iter().flatten().all(|neighbour| (1..=*vertices).contains(neighbour)),
        [1 | 10 | 11 | 100 | 101 | 110 | 111] | [0 | 1 | 10 | 11 | 100 | 101 | 110 | 111, _] => {
            true
        }
        _ => false,
    };
    if !fits
        || *vertices > limits::VERTICES as u64
        || rows.len() as u64 > *vertices
        || rows.is_empty()
    {
        return Ok(false);
    }
    let entries = rows.iter().map(Vec::len).sum::<usize>() as u64;
    let ragged = rows.iter().any(|row| row.len() != rest.len() + 2);
    let (width, counts_fit) = (
        rows[0].len() as u64,
        rows.len() as u64 == *vertices && entries == edges.saturating_mul(2),
    );
    let lists_back = |(row, vertex): (&Vec<u64>, u64)| {
        row.iter().all(|&other| other != vertex && rows[other as usize - 1].contains(&vertex))
    };
    if !ragged && rest.is_empty() && counts_fit && rows.iter().zip(1..).all(lists_back) {
        return Err(Error::ambiguous(
            1,
            "the file is both a METIS graph and an edge list; give --format metis or --format table",
        ));
    }
    // Equal rows under a shorter first line are a regular graph, or edges under their counts.
    let regular = rows.iter().all(|row| row.len() as u64 == width) && rest.is_empty();
    Ok(ragged
        && (!regular
            || vertices.checked_mul(width) == edges.checked_mul(2)
            || width > 3
            || counts_fit
            || width == 1))
}
