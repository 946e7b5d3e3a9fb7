//! What the names in a header say of its columns.

use super::row::Row;
use crate::io::error::Error;
use crate::io::fields::{LIKELY_ENDS, SURE_ENDS, no_such_field, plain};
use crate::io::number::is_number;

/// Words that make `start_…` and `end_…` something about an edge, and not its ends.
const MEASURES: [&str; 22] = [
    "time",
    "date",
    "datetime",
    "timestamp",
    "at",
    "edat",
    "year",
    "month",
    "day",
    "hour",
    "ts",
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "x",
    "y",
    "type",
    "degree",
    "pos",
];

/// The pairs of columns that a header names as two ends, best first.
#[derive(Default)]
pub(super) struct NamedEnds {
    /// `source` and `target`, or the like.
    pub sure: Option<[usize; 2]>,
    /// `start` and `end`, or `from_id` and `to_id`.
    pub likely: Vec<[usize; 2]>,
    /// `start_time` and `end_time`.
    pub measures: Vec<[usize; 2]>,
}

impl NamedEnds {
    pub fn of(row: &Row) -> Self {
        let names = Vec::from_iter(row.iter().take(500).map(plain));
        let place = |wanted: &str| names.iter().position(|name| name == wanted);
        let exact = |&(source, target): &(&str, &str)| Some([place(source)?, place(target)?]);
        let sure = SURE_ENDS.iter().find_map(exact);
        if row.iter().take(500).any(is_number) {
            // Other columns may be named by numbers, as in `from,to,2020`, but `u v 3` is an edge.
            let of_a_stacked_matrix = exact(&("level0", "level1"));
            return Self { sure: sure.or(of_a_stacked_matrix), ..Self::default() };
        }
        let mut found = Self {
            sure,
            likely: LIKELY_ENDS.iter().filter_map(exact).collect(),
            measures: Vec::new(),
        };
        for &(source, target) in SURE_ENDS.iter().chain(&LIKELY_ENDS[..3]) {
            for (column, name) in names.iter().enumerate() {
                let Some((affix, twin)) = affixed_twin(name, source, target) else { continue };
                let is_measure = MEASURES
                    .iter()
                    .any(|word| affix == *word || word.len() > 2 && affix.ends_with(word));
                let list = if is_measure { &mut found.measures } else { &mut found.likely };
                list.extend(place(&twin).map(|other| [column, other]));
            }
        }
        found
    }

    /// The best pair, even if it is only of measures. Any shows that the row is a header.
    pub fn best(&self) -> Option<[usize; 2]> {
        self.sure.or(self.likely.first().or(self.measures.first()).copied())
    }
}

/// For `fromid`, with `from` and `to`, the affix `id` and the name `toid`.
fn affixed_twin<'n>(name: &'n str, source: &str, target: &str) -> Option<(&'n str, String)> {
    let twin = match name.strip_prefix(source) {
        Some(affix) => (affix, format!("{target}{affix}")),
        None => name.strip_suffix(source).map(|affix| (affix, format!("{affix}{target}")))?,
    };
    (!twin.0.is_empty()).then_some(twin)
}

pub(super) fn named_ends(row: &Row) -> Option<[usize; 2]> {
    NamedEnds::of(row).best()
}

/// `node_a` and `node_b`, `gene1` and `gene2`, or MATPOWER's `fBus` and `tBus`.
pub(super) fn are_twins(first: &str, second: &str) -> bool {
    let first = plain(first);
    let second = plain(second);
    let stems = |(a, b): (char, char)| first.strip_suffix(a).zip(second.strip_suffix(b));
    let endings = [('a', 'b'), ('1', '2'), ('0', '1'), ('i', 'j'), ('u', 'v')];
    let from_and_to =
        first.strip_prefix('f').zip(second.strip_prefix('t')).filter(|(stem, _)| stem.len() > 2);
    endings
        .into_iter()
        .filter_map(stems)
        .chain(from_and_to)
        .any(|(a, b)| a == b && !is_number(&first))
}

/// `time` or `start_date`: when something happened, or how long it took.
pub(super) fn is_time(name: &str) -> bool {
    let last_word = name.rsplit(['_', ' ', '.', '-']).next().unwrap_or_default().to_lowercase();
    let words =
        ["t", "ts", "time", "timestamp", "date", "datetime", "year", "month", "day", "frame"];
    words.contains(&last_word.as_str())
}

/// What a spreadsheet or pandas calls a row or a column of sums.
pub(super) fn is_total(label: &str) -> bool {
    let words = ["total", "totals", "grand total", "sum", "all"];
    words.iter().any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// What pandas calls an index that it has read back: nothing, or `Unnamed: 0`.
pub(super) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.to_lowercase().starts_with("unnamed: ") || name == "...1"
}

/// Whether a column's name says that it only numbers the rows.
pub(super) fn is_index(name: &str) -> bool {
    is_unnamed(name)
        || ["#", "id", "index", "edge", "row", "key"].contains(&name.to_lowercase().as_str())
}

/// `city_id`, `City ID` or `cityId`, but not `humid`.
pub(super) fn is_identifier(name: &str) -> bool {
    let last_word = name.rsplit(['_', ' ', '.', '-']).next().unwrap_or_default().to_lowercase();
    ["id", "idx", "index", "no", "nr", "fid", "objectid", "geoid"].contains(&last_word.as_str())
        || name.ends_with("Id")
        || name.ends_with("ID")
}

/// `x` or `lon`.
pub(super) fn is_axis(name: &str) -> bool {
    is_degrees(name) || ["x", "y", "z"].contains(&name.to_lowercase().as_str())
}

/// `lon`, `Latitude` or `pickup_lat`.
pub(super) fn is_degrees(name: &str) -> bool {
    const WORDS: [&str; 8] =
        ["lat", "latitude", "lon", "lng", "long", "longitude", "intptlat", "intptlon"];
    name.split(['_', ' ', '.', '-']).any(|word| WORDS.contains(&word.to_lowercase().as_str()))
}

/// A column by its name, or else by its number from 1.
pub(super) fn find(wanted: &str, header: Option<&Row>) -> Result<usize, Error> {
    let wanted = wanted.trim();
    let names = Vec::from_iter(header.iter().flat_map(|header| header.iter()));
    let exact = names.iter().position(|&name| name == wanted);
    let in_any_case =
        || names.iter().position(|name| name.trim().to_lowercase() == wanted.to_lowercase());
    let by_number = || wanted.parse::<u32>().ok()?.checked_sub(1).map(|column| column as usize);
    // pandas calls its columns 0, 1, 2, which must not shift the numbers that our advice gives.
    let is_numbered = names.iter().all(|name| name.is_empty() || name.parse::<u32>().is_ok());
    let named = exact.or_else(in_any_case).filter(|_| !is_numbered);
    named.or_else(by_number).or(exact).ok_or_else(|| no_such_field(wanted, &names))
}

/// A column as a message calls it: by its name, or else by its number from 1.
pub(super) fn title(column: usize, header: Option<&Row>) -> String {
    match header
        .and_then(|header| header.get(column))
        .filter(|name| !name.is_empty() && !is_number(name))
    {
        Some(name) => crate::io::error::shown(name),
        None => format!("column {}", column + 1),
    }
}

/// Several columns likewise, or the first dozen.
pub(super) fn titles(columns: &[usize], header: Option<&Row>) -> String {
    let first = Vec::from_iter(columns.iter().take(12).map(|&column| title(column, header)));
    first.join(", ") + if columns.len() > 12 { ", …" } else { "" }
}
