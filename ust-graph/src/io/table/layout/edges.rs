//! The columns of a table with an edge in each row.

use super::{ends, lookalikes};
use crate::io::Format;
use crate::io::error::{Error, shown_all};
use crate::io::fields::weight_fields;
use crate::io::message::{Message, Remedy, Setting};
use crate::io::options::{Delimiter, Options};
use crate::io::table::names::{find, is_index, is_time, title, titles};
use crate::io::table::row::{Row, truth_value};
use crate::io::table::sample::Sample;

pub struct EdgeColumns {
    pub ends: [usize; 2],
    pub are_named: bool,
    pub weight: Weight,
    /// The most fields that a row may have.
    pub width: usize,
    /// Whether a bare `NA` is a missing end, as R writes it, and not a name.
    pub na_is_missing: bool,
    /// The column that says `Undirected` of some edges, as Gephi's `Type` does.
    pub direction: Option<usize>,
    unused: Vec<usize>,
}

/// Where a row has its weight.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weight {
    None,
    Column(usize),
    /// In NetworkX's `{'weight': 3}`.
    Dictionary,
    /// Nowhere, so no dictionary may have one.
    NotInDictionary,
}

impl Weight {
    pub fn column(self) -> Option<usize> {
        if let Self::Column(column) = self { Some(column) } else { None }
    }
}

impl EdgeColumns {
    /// Also returns the advice to put behind a note, if the choice needs one.
    pub(super) fn choose(
        sample: &Sample,
        header: Option<&Row>,
        options: &Options,
    ) -> Result<(Self, Vec<Remedy>), Error> {
        if header.is_none() && sample.column(2).next().is_some_and(|field| field.starts_with('{')) {
            return Ok(Self::with_dictionaries(sample, options));
        }
        let named = named_weight(header, options)?;
        let ends = ends::choose(sample, header, options, named)?;
        if ends.is_guess {
            lookalikes::refuse_others(sample, header, ends.columns, options)?;
        }
        let width = header.map_or(sample.width(), Row::len);
        let is_free =
            |column: &usize| !ends.columns.contains(column) && !ends.index.contains(column);
        let mut unused = Vec::from_iter((0..width).filter(is_free));
        let weight = match named {
            Some(column) if column >= width.max(3) => {
                let message = format!(
                    "the weight is to be in column {}, and the table has {width}",
                    column + 1
                );
                return Err(Error::invalid(None, message));
            }
            None if !options.unweighted => {
                guessed_weight(sample, header, &unused, ends.columns, options)?
            }
            named => named,
        };
        unused.retain(|&column| Some(column) != weight);
        let is_direction =
            |field: &str| ["directed", "undirected"].contains(&field.to_lowercase().as_str());
        let direction = unused.iter().copied().find(|&column| sample.all_in(column, is_direction));
        // An id that holds numbers could be taken for the weight, so the user is told that it was not.
        let is_named_id = |&column: &usize| {
            header.and_then(|row| row.get(column)).is_some_and(|name| !is_index(name))
        };
        unused.extend(ends.index.iter().copied().filter(is_named_id));

        let mut advice = Vec::new();
        if !ends.is_usual && (header.is_some() && width > 2 || !ends.index.is_empty()) {
            advice.push(Remedy::new("for other ends", [Setting::COLUMNS]));
        } else if !ends.is_usual && header.is_some() {
            advice.push(Remedy::new("if its first line is an edge", [Setting::Header(false)]));
        }
        if named.is_none() && !options.unweighted {
            advice.extend(weight_advice(sample, header, weight, &unused));
        }
        if ends.is_guess && header.is_none() {
            advice.extend(lookalikes::advice(sample));
        }
        if header.is_none() && sample.delimiter == Delimiter::Space {
            advice.extend(lookalikes::labels_with_spaces(sample, options)?);
        }
        let columns = Self {
            ends: ends.columns,
            are_named: !ends.is_guess,
            weight: weight.map_or(Weight::None, Weight::Column),
            width: most_fields(sample, header, weight, options),
            na_is_missing: writes_like_r(sample, header, ends.columns),
            direction,
            unused,
        };
        Ok((columns, advice))
    }

    /// `a b {'weight': 3}`, or `a b {}` throughout the sample.
    fn with_dictionaries(sample: &Sample, options: &Options) -> (Self, Vec<Remedy>) {
        let is_asked_for = options.weight.is_some() || options.default_weight.is_some();
        let weight = if options.unweighted {
            Weight::None
        } else if is_asked_for
            || sample.column(2).any(|text| dictionary_entry(text, "weight").is_some())
        {
            Weight::Dictionary
        } else {
            Weight::NotInDictionary
        };
        let mut keys =
            Vec::from_iter(sample.column(2).flat_map(dictionary_entries).map(|entry| entry.0));
        keys.sort_unstable();
        keys.dedup();
        let advice = (weight == Weight::NotInDictionary && !keys.is_empty()).then(|| {
            let case = format!("no field is called weight; to take {}", shown_all(keys));
            Remedy::new(case, [Setting::WEIGHT])
        });
        let advice = Vec::from_iter(advice);
        let unused = Vec::new();
        (
            Self {
                ends: [0, 1],
                are_named: false,
                weight,
                width: 3,
                na_is_missing: false,
                direction: None,
                unused,
            },
            advice,
        )
    }

    pub(super) fn describe(&self, header: Option<&Row>) -> String {
        let [source, target] = self.ends.map(|end| title(end, header));
        let weights = match self.weight {
            Weight::Column(column) => format!("the weights in {}", title(column, header)),
            Weight::Dictionary => "the weights in dictionaries".into(),
            Weight::None | Weight::NotInDictionary => "all weights 1".into(),
        };
        let unused = match self.unused[..] {
            [] => String::new(),
            _ => format!(", leaving out {}", titles(&self.unused, header)),
        };
        format!("an edge list with the ends in {source} and {target} and {weights}{unused}")
    }
}

/// The column that `--weight` names, or else one called `weight`.
fn named_weight(header: Option<&Row>, options: &Options) -> Result<Option<usize>, Error> {
    if let Some(wanted) = options.weight.as_ref().filter(|_| !options.unweighted) {
        return find(wanted, header).map(Some);
    }
    let names = Vec::from_iter(header.iter().flat_map(|header| header.iter()));
    match weight_fields(&names, options)?[..] {
        [_, _, ..] => Err(Error::ambiguous(
            header.map(|row| row.line),
            Message::new("several columns are called weight")
                .case("to name one by its number", Setting::WEIGHT),
        )),
        ref found => Ok(found.first().copied()),
    }
}

/// With no header the first free column, as in `1 2 0.5 1999`. With one, the only free column if it
/// holds numbers, as in `,a,b,score`.
fn guessed_weight(
    sample: &Sample,
    header: Option<&Row>,
    free: &[usize],
    ends: [usize; 2],
    options: &Options,
) -> Result<Option<usize>, Error> {
    // What counts the rows before the chosen ends is an index.
    let is_no_index =
        |column: usize| column > ends[0].min(ends[1]) || !sample.counts_rows(column, 0);
    if header.is_some() {
        let could_weigh = |&column: &usize| {
            free.len() == 1
                && sample.is_numeric(column, 0)
                && (sample.rows.len() == 1 || is_no_index(column))
        };
        return Ok(free.first().copied().filter(could_weigh));
    }
    let Some(column) = free.iter().copied().find(|&column| is_no_index(column)) else {
        return Ok(options.default_weight.map(|_| ends[0].max(ends[1]) + 1));
    };
    if !sample.is_numeric(column, 0)
        && sample.rows.iter().filter_map(|row| row.value(column)).nth(1).is_some()
    {
        let message = Message::new(format!("column {} holds text and not weights", column + 1))
            .with([Remedy::new(lookalikes::QUOTE_LABELS, [])])
            .case("otherwise", Setting::UNWEIGHTED)
            .either([
                Setting::Header(true),
                Setting::COLUMNS,
                Setting::Any("delimiter"),
                Setting::Format(Format::AdjacencyList),
            ]);
        return Err(Error::ambiguous(sample.first_line(), message));
    }
    Ok(Some(column))
}

fn weight_advice(
    sample: &Sample,
    header: Option<&Row>,
    weight: Option<usize>,
    unused: &[usize],
) -> Option<Remedy> {
    let could_weigh = |&column: &usize| {
        sample.column(column).all(|field| field.contains(char::is_numeric))
            || sample.is_numeric(column, 0)
    };
    let holds_truths =
        |&column: &usize| sample.column(column).any(|field| truth_value(field).is_some());
    let name = |column| header.and_then(|header| header.get(column));
    let (case, setting) = match weight {
        Some(column) if sample.holds_times(column) || name(column).is_some_and(is_time) => {
            ("those look like times; to ignore them", Setting::UNWEIGHTED)
        }
        None if unused.iter().any(holds_truths) => {
            ("to take a column of true and false, with false as no edge", Setting::WEIGHT)
        }
        Some(_) if header.is_some() => ("to ignore the weights", Setting::UNWEIGHTED),
        Some(_) if !unused.is_empty() => ("for another weight", Setting::WEIGHT),
        None if unused.iter().any(could_weigh) => {
            ("no column is called weight; to take one", Setting::WEIGHT)
        }
        _ => return None,
    };
    Some(Remedy::new(case, [setting]))
}

/// With no header, only the width tells a weight from a label with a space in it. That does not
/// matter if weights are ignored.
fn most_fields(
    sample: &Sample,
    header: Option<&Row>,
    weight: Option<usize>,
    options: &Options,
) -> usize {
    if options.unweighted && header.is_none() && sample.delimiter == Delimiter::Space {
        return usize::MAX;
    }
    header
        .map_or(sample.width(), |header| header.written)
        .max(weight.map_or(0, |column| column + 1))
}

/// R quotes every name, and writes numbers bare. `NA` among bare names may be Namibia.
fn writes_like_r(sample: &Sample, header: Option<&Row>, ends: [usize; 2]) -> bool {
    let quotes_names = header.is_some_and(|header| ends.iter().all(|&end| header.is_quoted(end)));
    quotes_names || ends.iter().all(|&end| sample.is_numeric(end, 0))
}

/// The value under a key of a Python dictionary.
pub fn dictionary_entry<'t>(dictionary: &'t str, wanted: &str) -> Option<&'t str> {
    let (_, value) =
        dictionary_entries(dictionary).find(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
    if value.contains('(') && !value.contains(')') {
        // `Fraction(1, 3)` was cut at its comma. Left as it is, it is refused as no number.
        return Some(value);
    }
    // NumPy 2 prints a scalar as `np.float64(0.5)`.
    Some(value.rsplit('(').next()?.trim_matches([' ', '\'', '"', ')']))
}

fn dictionary_entries(dictionary: &str) -> impl Iterator<Item = (&str, &str)> {
    let entries =
        dictionary.trim_matches(['{', '}']).split(',').filter_map(|entry| entry.split_once(':'));
    entries.map(|(key, value)| (key.trim_matches([' ', '\'', '"']), value))
}
