//! Tables whose first two columns would pass for the ends of edges.

use foldhash::HashMap;

use crate::io::Format;
use crate::io::error::Error;
use crate::io::message::{Message, Remedy, Setting};
use crate::io::number::is_number;
use crate::io::options::{Delimiter, Options};
use crate::io::table::names::is_axis;
use crate::io::table::row::Row;
use crate::io::table::sample::Sample;

pub(super) const QUOTE_LABELS: &str =
    "if labels hold spaces, quote them or part the fields by tabs";
const ADJACENCY: Setting = Setting::Format(Format::AdjacencyList);

/// Whether the rows are vertices with their neighbours, and cannot be edges.
pub(super) fn is_adjacency(sample: &Sample, options: &Options) -> Result<bool, Error> {
    if !fits_adjacency(sample) || options.default_weight.is_some() {
        return Ok(false);
    }
    let has_no_edge_list_row = sample.rows.iter().any(|row| row.len() == 1);
    if has_no_edge_list_row && (!sample.is_whole || all_have_rows(sample)) {
        return Ok(true);
    }
    let message = Message::new("the rows may be vertices with their neighbours, or edges")
        .either([ADJACENCY, Setting::Ends(1, 2)]);
    Err(Error::ambiguous(sample.first_line(), message))
}

/// `a b c d`, `b c d`, `c d`: no vertex begins two rows, and what follows the second field is
/// vertices too. If the rows are all as long, as edges with weights are, they must list each other.
fn fits_adjacency(sample: &Sample) -> bool {
    let longest = sample.rows.iter().map(Row::len).max().unwrap_or(0);
    if sample.rows.len() < 2
        || !sample.is_distinct(0)
        || sample.column(2).any(|field| field.starts_with('{'))
    {
        return false;
    } else if sample.rows.iter().all(|row| row.len() == longest) {
        return longest > 2 && sample.rows.len() > 2 && list_each_other(sample);
    } else if longest <= 2 {
        return sample.is_whole && all_have_rows(sample);
    }
    let firsts = sample.values(0);
    let seconds = sample.values(1);
    let extras = sample.rows.iter().flat_map(|row| row.iter().skip(2));
    let known =
        extras.clone().filter(|field| firsts.contains(field) || seconds.contains(field)).count();
    let is_plain_number = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    let are_like_labels =
        extras.clone().all(|field| is_plain_number(field) == sample.is_numeric(0, 0));
    let widths = Vec::from_iter(sample.rows.iter().map(Row::len));
    let has_many_widths = (1..=longest).filter(|width| widths.contains(width)).count() > 2;
    are_like_labels && (2 * known > extras.count() || has_many_widths)
}

fn all_have_rows(sample: &Sample) -> bool {
    let vertices = sample.values(0);
    sample.rows.iter().flat_map(Row::iter).all(|field| vertices.contains(field))
}

/// `0 1 3`, `1 0 2`, `2 1 3`, `3 0 2`: a square, with each edge listed from both ends.
fn list_each_other(sample: &Sample) -> bool {
    let rows: HashMap<_, _> = sample.rows.iter().map(|row| (row.get(0), row)).collect();
    let mut listed = 0;
    for row in &sample.rows {
        for (place, neighbour) in row.iter().enumerate().skip(1) {
            let is_repeated = row.iter().take(place).any(|earlier| earlier == neighbour);
            match rows.get(&Some(neighbour)) {
                Some(other)
                    if !is_repeated
                        && other.iter().skip(1).any(|back| Some(back) == row.get(0)) =>
                {
                    listed += 1
                }
                None if !sample.is_whole => {}
                _ => return false,
            }
        }
    }
    listed >= sample.rows.len()
}

/// Refuses what only looks like an edge list with these guessed ends.
pub(super) fn refuse_others(
    sample: &Sample,
    header: Option<&Row>,
    ends: [usize; 2],
    options: &Options,
) -> Result<(), Error> {
    let like = |what: &str| Message::new(format!("the rows look like {what}"));
    let or_edges =
        |message: Message| message.case("if they are edges, to name their ends", Setting::COLUMNS);
    let is_bare = header.is_none();
    let message = if is_bare && options.header.is_none() && begins_with_counts(sample) {
        Message::new("the first row looks like counts of the vertices and edges")
            .case("to skip it", Setting::Header(true))
            .case("if not", Setting::Header(false))
    } else if are_points(sample, header, ends) {
        or_edges(like("points").either([Setting::Kernel]))
    } else if is_bare && is_transposed(sample) {
        Message::new("the table looks like edges in columns, so transpose it")
            .case("if the rows are edges", Setting::Ends(1, 2))
    } else if is_bare && is_sif(sample) {
        let as_edges = [Setting::Ends(1, 3), Setting::UNWEIGHTED];
        like("SIF, which is not read").with([Remedy::new("if each has one edge", as_edges)])
    } else if is_bare && options.weight.is_none() && has_bare_index(sample) {
        Message::new("the first column may number the rows, or be an end")
            .either([Setting::Ends(2, 3), Setting::Ends(1, 2)])
    } else if is_rectangle(sample, ends, is_bare) {
        or_edges(like("a matrix that is not square").either([Setting::Format(Format::TwoMode)]))
    } else if has_signs(sample) {
        or_edges(like("edges with a sign in each row"))
    } else if sample.all_in(0, |field| field.ends_with(':')) {
        or_edges(like("lists of neighbours").either([ADJACENCY]))
    } else if sample.all_in(0, |field| field.starts_with(['(', '[']) && !field.contains([')', ']']))
    {
        or_edges(like("tuples, which are not read"))
    } else {
        return Ok(());
    };
    Err(Error::ambiguous(sample.first_line(), message))
}

/// `1.5,2`, or `mill,100.5,200.5`: a name of its own in each row, before a fraction or a column called `x`.
fn are_points(sample: &Sample, header: Option<&Row>, [source, target]: [usize; 2]) -> bool {
    let is_an_axis =
        |column: usize| header.and_then(|header| header.get(column)).is_some_and(is_axis);
    let are_coordinates =
        sample.has_fractions(target) || is_an_axis(target) && is_an_axis(target + 1);
    if sample.is_numeric(source, 0) {
        return sample.is_numeric(target, 0) && (are_coordinates || sample.has_fractions(source));
    }
    are_coordinates
        && sample.is_distinct(source)
        && (target..=target + 1).all(|column| sample.is_numeric(column, 0))
}

/// What else a bare table of three columns could be, where that is too unlikely for an error.
pub(super) fn advice(sample: &Sample) -> Option<Remedy> {
    let cell = |row: usize, column: usize| sample.rows[row].get(column);
    if sample.width() > 2 && !sample.overlap(0, 1) && sample.overlap(1, 2) {
        Some(Remedy::new(
            "columns 2 and 3 share their labels; if they are the ends",
            [Setting::Ends(2, 3)],
        ))
    } else if sample.width() != 3 {
        None
    } else if sample.rows.len() == 3
        && [(0, 1), (0, 2), (1, 2)].iter().all(|&(i, j)| cell(i, j) == cell(j, i))
    {
        Some(Remedy::new("if it is a symmetric matrix", [Setting::Format(Format::Matrix)]))
    } else {
        (sample.rows.len() >= 4 && has_index_like_start(sample))
            .then(|| Remedy::new("if column 1 only numbers the rows", [Setting::Ends(2, 3)]))
    }
}

/// Rows of entries make edges that no one would list: loops and repeats of each other, or, where each
/// row has a label of its own, edges from it to a number with further numbers left over.
fn is_rectangle(sample: &Sample, [source, target]: [usize; 2], is_bare: bool) -> bool {
    let pairs = sample.rows.iter().map(|row| (row.get(source), row.get(target)));
    let loops = pairs.clone().filter(|(a, b)| a == b).count();
    let has_repeats = foldhash::HashSet::from_iter(pairs).len() < sample.rows.len();
    let width = sample.width();
    let holds_entries = (target..width.min(64)).all(|column| sample.is_numeric(column, 0));
    let is_labelled =
        is_bare && width > 3 && !sample.is_numeric(source, 0) && sample.is_distinct(source);
    let is_degenerate = width > target + 1 && 3 * loops >= sample.rows.len() && has_repeats;
    holds_entries && sample.rows.len() > 2 && (is_labelled || is_degenerate)
}

/// `Quay Old Mill`, between spaces: words follow the two ends, and an option has let them pass.
pub(super) fn labels_with_spaces(
    sample: &Sample,
    options: &Options,
) -> Result<Option<Remedy>, Error> {
    let extras = sample.rows.iter().flat_map(|row| row.iter().skip(2));
    let mut words = extras.filter(|field| !is_number(field)).peekable();
    if words.peek().is_none() || !options.columns.is_empty() {
        return Ok(None);
    }
    let is_ragged = sample.rows.iter().any(|row| row.len() != sample.width());
    let ends = [0, 1].map(|end| sample.values(end));
    if is_ragged && words.any(|word| ends.iter().any(|labels| labels.contains(word))) {
        let message =
            Message::new("the rows are ragged, and words after the second are labels too")
                .with([Remedy::new(QUOTE_LABELS, [])])
                .case("for lists of neighbours", ADJACENCY)
                .case("to ignore the rest of each row", Setting::Ends(1, 2));
        return Err(Error::ambiguous(sample.first_line(), message));
    }
    Ok(Some(Remedy::new(QUOTE_LABELS, [])))
}

/// `3 3` above three rows of `1 2 5`, or `3` alone, or Matrix Market's `3 3 2` without its banner.
fn begins_with_counts(sample: &Sample) -> bool {
    let Some(first) = sample.rows.front() else { return false };
    let counts = first.iter().map(|field| field.parse().ok()).collect::<Option<Vec<usize>>>();
    let is_edge_count = |edges: usize| {
        if sample.is_whole { edges + 1 == sample.rows.len() } else { edges >= sample.rows.len() }
    };
    match counts.as_deref() {
        Some(&[_]) => sample.width() >= 2,
        Some(&[_, edges]) => sample.width() > 2 && is_edge_count(edges),
        Some(&[rows, columns, edges]) => {
            rows == columns
                && edges > 2
                && is_edge_count(edges)
                && sample.column(0).all(|end| end.parse().is_ok_and(|end: usize| end <= rows))
        }
        _ => false,
    }
}

/// `0 1 2 3` above `1 2 3 0`, as PyTorch Geometric's `edge_index`, perhaps above a row of weights.
fn is_transposed(sample: &Sample) -> bool {
    let is_whole_number = |field: &str| field.parse().is_ok_and(|value: f64| value.fract() == 0.0);
    let is_wide = matches!((sample.rows.len(), sample.width()), (2, 4..) | (3, 6..));
    is_wide
        && sample.preamble.is_empty()
        && sample.rows.iter().take(2).flat_map(Row::iter).all(is_whole_number)
}

/// `1 pp 2`, `2 pp 3`: a few words in the middle, between columns that share their labels.
fn is_sif(sample: &Sample) -> bool {
    let is_spaced = matches!(sample.delimiter, Delimiter::Space | Delimiter::Tab);
    let has_few_kinds = 2 * sample.values(1).len() <= sample.rows.len();
    is_spaced
        && has_few_kinds
        && sample.all_in(1, |field| field.contains(char::is_alphabetic) && !is_number(field))
        && sample.overlap(0, 2)
        && !sample.overlap(0, 1)
}

/// `0,5,7,0.2`, `1,7,2,0.9`: pandas' index with no header, before ends and a weight.
fn has_bare_index(sample: &Sample) -> bool {
    sample.width() > 3 && sample.rows.len() >= 3 && has_index_like_start(sample)
}

/// The first column counts the rows from 0, and the next two share whole labels.
fn has_index_like_start(sample: &Sample) -> bool {
    let is_label = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    let counts = sample.counts_rows(0, 0) && sample.column(0).next() == Some("0");
    counts && sample.all_in(2, is_label) && sample.values(2).len() > 1 && sample.overlap(1, 2)
}

/// `a -> b`, or DIMACS's `e 1 2` without its `p` line.
fn has_signs(sample: &Sample) -> bool {
    let has_arrows = sample.all_in(1, |field| field.chars().all(|c| "<->=".contains(c)));
    sample.width() > 2
        && (has_arrows || sample.all_in(0, |field| field == "e") && sample.all_in(1, is_number))
}
