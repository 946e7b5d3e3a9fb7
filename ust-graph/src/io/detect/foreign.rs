//! Text formats that are not read, and would be misread as tables.

use foldhash::HashSet;

use crate::io::decode::text::Text;
use crate::io::error::Error;

pub(super) fn refuse(text: &Text<'_>, extension: &str) -> Result<(), Error> {
    let name = match extension {
        "sif" => "SIF",
        "tgf" => "TGF",
        "lgl" => "LGL",
        "g6" | "graph6" => "graph6",
        "s6" | "sparse6" => "sparse6",
        "gal" => "GAL",
        "gwt" => "GWT",
        "phy" | "phylip" => "PHYLIP",
        "tntp" => "TNTP",
        "stp" => "SteinLib",
        _ if let Some(name) = by_mark(text) => name,
        _ if let Some(name) = of_nauty(text) => name,
        _ if is_gal(text) => "GAL",
        _ if is_gwt(text) => "GWT",
        _ if is_phylip(text) => "PHYLIP",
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

/// What only one format begins a line with, near the top.
fn by_mark(text: &Text<'_>) -> Option<&'static str> {
    const MARKS: [(&str, &str); 10] = [
        (">>graph6<<", "graph6"),
        (">>sparse6<<", "sparse6"),
        (">>digraph6<<", "digraph6"),
        ("<number of ", "TNTP"),
        ("<end of metadata>", "TNTP"),
        ("33d32945", "SteinLib"),
        ("section graph", "SteinLib"),
        ("section comment", "SteinLib"),
        ("function mpc", "MATPOWER"),
        ("mpc.basemva", "MATPOWER"),
    ];
    let begins = |line: &str, mark: &str| {
        line.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark))
    };
    let mut lines = text.head_lines().filter(|line| !line.starts_with(['%', '#'])).take(5);
    lines
        .find_map(|line| MARKS.into_iter().find(|(mark, _)| begins(line, mark)))
        .map(|(_, name)| name)
}

/// `D|s` or `:Fa@x^`: a graph in each line, in characters of six bits.
fn of_nauty(text: &Text<'_>) -> Option<&'static str> {
    let name_of = |line: &str| {
        let (name, code) = match line.as_bytes() {
            [b':', code @ ..] => ("sparse6", code),
            [b'&', code @ ..] => ("digraph6", code),
            code => ("graph6", code),
        };
        let size = usize::from(code.first()?.checked_sub(b'?')?);
        // The first character gives the vertices, and so the length. A tilde stands for 63 or more.
        let has_its_length = match size {
            _ if name != "graph6" => true,
            63 => code.len() > 300,
            _ => code.len() == 1 + (size * size.saturating_sub(1) / 2).div_ceil(6) && size > 2,
        };
        (has_its_length && code.iter().all(|byte| (b'?'..=b'~').contains(byte))).then_some(name)
    };
    let is_piped_pair = |line: &str| line.trim_matches('|').matches('|').count() == 1;
    if text.head_lines().nth(1).is_some() && text.head_lines().all(is_piped_pair) {
        return None;
    }
    // One line may be longer than the whole head.
    let mut lines = text.head().0.lines().take(3);
    let first = name_of(lines.next()?)?;
    lines.all(|line| line.is_empty() || name_of(line) == Some(first)).then_some(first)
}

/// The number of units in GeoDa's header: `4`, or `0 4 counties FIPS`.
fn geoda_count(line: &str) -> Option<usize> {
    match Vec::from_iter(line.split_whitespace().take(5))[..] {
        [count] => count.parse().ok(),
        ["0", count, name, _] if name.parse::<f64>().is_err() => count.parse().ok(),
        _ => None,
    }
}

/// Below such a header, `1 2` above `2 3`: a unit and its number of neighbours, and then those.
fn is_gal(text: &Text<'_>) -> bool {
    let mut lines = text.head_lines();
    let Some(units) = lines.next().and_then(geoda_count) else { return false };
    let mut listed = 0;
    while let Some(line) = lines.next() {
        let [_, count] = Vec::from_iter(line.split_whitespace().take(3))[..] else { return false };
        let Ok(count) = count.parse::<usize>() else { return false };
        if count > 0 && lines.next().is_some_and(|line| line.split_whitespace().count() != count) {
            return false;
        }
        listed += 1;
    }
    listed > 1 && (listed == units || !text.head().1)
}

/// `0 4 counties FIPS` above `1 2 0.5`. With a bare count above them, the rows are an edge list like any other.
fn is_gwt(text: &Text<'_>) -> bool {
    let width = |line: &str| line.split_whitespace().count();
    let mut lines = text.head_lines();
    let has_header =
        lines.next().is_some_and(|line| width(line) == 4 && geoda_count(line).is_some());
    has_header && lines.clone().count() > 1 && lines.all(|line| width(line) == 3)
}

/// `3` above `Aa 0 1 2`: a count, and then each name with its distances, or with those to the names before it.
fn is_phylip(text: &Text<'_>) -> bool {
    let mut lines = text.head_lines();
    let Some(count) =
        lines.next().and_then(|line| line.parse::<usize>().ok()).filter(|&count| count > 2)
    else {
        return false;
    };
    // A row may run over several lines.
    let mut lengths = Vec::new();
    for word in lines.flat_map(str::split_whitespace) {
        let is_past_the_first = lengths.len() > 1;
        match lengths.last_mut() {
            Some(length) if word.parse::<f64>().is_ok() => *length += 1,
            // A name may hold a space.
            Some(0) if is_past_the_first => {}
            _ => lengths.push(0),
        }
    }
    let is_whole = text.head().1;
    lengths.pop_if(|_| !is_whole);
    let all_have = |length: &dyn Fn(usize) -> usize| {
        lengths.iter().enumerate().all(|(row, &own)| own == length(row))
    };
    let is_matrix = all_have(&|_| count) || all_have(&|row| row) || all_have(&|row| row + 1);
    is_matrix && lengths.len() > 2 && (lengths.len() == count || !is_whole)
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
