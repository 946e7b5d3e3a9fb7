//! Text formats that are not read, and would be misread as tables.

use foldhash::HashSet;

use crate::io::decode::text::Text;
use crate::io::error::Error;

pub(super) fn refuse(text: &Text<'_>, extension: &str) -> Result<(), Error> {
    let name = match extension {
        "sif" => "SIF",
        "tgf" => "TGF",
        "lgl" => "LGL",
        _ if is_dot(text) => "DOT",
        _ if is_raster(text) => "a raster",
        _ if is_tgf(text) => "TGF",
        _ if is_lgl(text) => "LGL",
        _ => return Ok(()),
    };
    Err(Error::invalid(
        None,
        format!("the file is {name}, which is not read; export its edges as GraphML or CSV"),
    ))
}

/// `digraph G {`.
fn is_dot(text: &Text<'_>) -> bool {
    let lines = text.head_lines().filter(|line| !line.starts_with(['%', '#', '/', '*']));
    let words = Vec::from_iter(
        lines.take(5).flat_map(str::split_whitespace).take(4).map(str::to_lowercase),
    );
    let is_keyword =
        |word: &String| ["graph", "digraph", "strict"].contains(&word.trim_end_matches('{'));
    words.first().is_some_and(is_keyword)
        && words.iter().any(|word| word.contains('{') && !word.contains("{'"))
}

/// `ncols 3` and `nrows 2`, as an ESRI grid begins.
fn is_raster(text: &Text<'_>) -> bool {
    let keys = text.head_lines().take(2).filter_map(|line| line.split_whitespace().next());
    keys.filter(|key| key.eq_ignore_ascii_case("ncols") || key.eq_ignore_ascii_case("nrows"))
        .count()
        == 2
}

/// `1 A`, `2 B`, `#`, `1 2`: a lone mark between the vertices and edges that join only those.
fn is_tgf(text: &Text<'_>) -> bool {
    let above = Vec::from_iter(text.head_lines().take_while(|line| *line != "#"));
    let ids = HashSet::from_iter(above.iter().filter_map(|line| line.split_whitespace().next()));
    let mut below = text.head_lines().skip(above.len() + 1).peekable();
    let joins_ids =
        |line: &str| line.split_whitespace().take(2).filter(|end| ids.contains(end)).count() == 2;
    !ids.contains("#") && ids.len() == above.len() && below.peek().is_some() && below.all(joins_ids)
}

/// `# a`, `b 2.0`, `# b`, `c 1.5`: each vertex behind a mark, above neighbours that are such
/// vertices too.
fn is_lgl(text: &Text<'_>) -> bool {
    let mut heads = HashSet::default();
    let mut neighbours = HashSet::default();
    for line in text.head_lines().take(200) {
        match Vec::from_iter(line.split_whitespace().take(3))[..] {
            ["#", vertex] => heads.insert(vertex),
            [vertex] | [vertex, _] if !heads.is_empty() => neighbours.insert(vertex),
            _ => return false,
        };
    }
    heads.len() > 1 && !heads.is_disjoint(&neighbours)
}
