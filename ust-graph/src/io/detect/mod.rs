//! Which format a file is in: what marks it beyond doubt, or else what its name says, or else what
//! the shape of its lines fits.

mod foreign;
mod metis;

use std::path::Path;

use super::decode::text::Text;
use super::error::Error;
use super::format::Format;

/// The extension in lower case, behind any `.gz`.
pub(super) fn extension(name: &Path) -> String {
    let name = name.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

pub(super) fn detect(text: &Text<'_>, extension: &str) -> Result<Format, Error> {
    if has_our_header(text) {
        return Ok(Format::Table);
    } else if let Some(format) = by_mark(text) {
        return Ok(format);
    }
    let named = by_extension(extension);
    if matches!(named, Some(Format::Table | Format::AdjacencyList)) {
        return Ok(named.unwrap_or(Format::Table));
    }
    foreign::refuse(text, extension)?;
    // Such lines are in no valid file of another format, whatever its name.
    Ok(match by_keyword(text).or(named) {
        Some(format) => format,
        None if metis::fits(text)? => Format::Metis,
        None => Format::Table,
    })
}

/// `source<tab>target`, perhaps behind `tree` or `edge`.
fn has_our_header(text: &Text<'_>) -> bool {
    let names = text.head_lines().next().unwrap_or_default().split(['\t', ',']);
    names.skip_while(|name| ["tree", "edge"].contains(name)).take(2).eq(["source", "target"])
}

/// `%%MatrixMarket`, `<?xml`, `{"` or `[{`.
fn by_mark(text: &Text<'_>) -> Option<Format> {
    let head = text.head().0.trim_start();
    let first = String::from_iter(head.chars().take(200)).to_lowercase();
    let opens = |bracket: char, next: &[char]| {
        head.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    if first.starts_with('%') && first.trim_start_matches(['%', ' ']).starts_with("matrixmarket") {
        Some(Format::MatrixMarket)
    } else if ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|start| first.starts_with(start)) {
        Some(if head.contains("<gexf") { Format::Gexf } else { Format::GraphMl })
    } else {
        (opens('{', &['"', '}']) || opens('[', &['{', '['])).then_some(Format::Json)
    }
}

fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "csv" | "tsv" | "edgelist" | "ncol" => Format::Table,
        "adjlist" => Format::AdjacencyList,
        "mtx" | "mm" => Format::MatrixMarket,
        "graph" | "metis" | "chaco" => Format::Metis,
        "graphml" | "xml" => Format::GraphMl,
        "gexf" => Format::Gexf,
        "gml" => Format::Gml,
        "paj" | "pajek" => Format::Pajek,
        "json" | "jsonl" | "ndjson" | "cyjs" => Format::Json,
        "tsp" | "atsp" | "hcp" => Format::Tsplib,
        "gr" | "clq" | "col" | "dimacs" => Format::Dimacs,
        _ => return None,
    })
}

fn by_keyword(text: &Text<'_>) -> Option<Format> {
    let formats = [
        (has_problem_line(text), Format::Dimacs),
        (has_vertices_line(text), Format::Pajek),
        (opens_a_gml_graph(text), Format::Gml),
        (has_dimension_line(text), Format::Tsplib),
    ];
    formats.into_iter().find(|(fits, _)| *fits).map(|(_, format)| format)
}

/// `p sp 5 7`, below any comments. A table of four columns may well begin with a vertex called p,
/// but then has longer labels too.
fn has_problem_line(text: &Text<'_>) -> bool {
    let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let is_label = |tag: &str| tag.len() > 1 && !tag.starts_with(['c', 'C']) && !is_count(tag);
    let line = text.head_lines().find(|line| !line.starts_with(['c', 'C'])).unwrap_or_default();
    let words = Vec::from_iter(line.split_whitespace().take(5));
    let mut tags = text.head_lines().filter_map(|line| line.split_whitespace().next()).take(50);
    matches!(words[..], ["p" | "P", kind, n, m] if !is_count(kind) && is_count(n) && is_count(m))
        && !tags.any(is_label)
}

/// `*Vertices 18`, near the top.
fn has_vertices_line(text: &Text<'_>) -> bool {
    let lines = text.head_lines().filter(|line| !line.starts_with(['%', '#'])).take(10);
    lines
        .filter_map(|line| line.split_whitespace().next())
        .any(|word| word.eq_ignore_ascii_case("*vertices"))
}

/// `graph [`, perhaps below a `Creator` and a `Version`.
fn opens_a_gml_graph(text: &Text<'_>) -> bool {
    let lines = text.head_lines().filter(|line| !line.starts_with('#')).take(6);
    let words = Vec::from_iter(lines.flat_map(str::split_whitespace).take(60));
    let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
    words
        .windows(2)
        .any(|pair| is(pair[0], "graph") && pair[1].starts_with('[') || is(pair[0], "graph["))
}

/// `DIMENSION : 52`.
fn has_dimension_line(text: &Text<'_>) -> bool {
    let mut entries = text.head_lines().take(100).filter_map(|line| line.split_once(':'));
    entries.any(|(key, value)| {
        key.trim().eq_ignore_ascii_case("DIMENSION") && value.split_whitespace().count() == 1
    })
}
