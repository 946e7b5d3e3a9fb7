//! Which two columns hold the ends of an edge.

use foldhash::HashMap;

use crate::io::error::Error;
use crate::io::message::{Message, Remedy, Setting};
use crate::io::options::Options;
use crate::io::table::names::{
    NamedEnds, are_twins, find, is_identifier, is_index, is_time, is_unnamed, titles,
};
use crate::io::table::row::Row;
use crate::io::table::sample::Sample;

pub(super) struct Ends {
    pub columns: [usize; 2],
    /// The columns that only number the rows.
    pub index: Vec<usize>,
    /// Whether the user chose them, or they have known names and stand first.
    pub is_usual: bool,
    /// Whether only their places speak for them.
    pub is_guess: bool,
}

/// `weight` is the column that is known to hold the weight.
pub(super) fn choose(
    sample: &Sample,
    header: Option<&Row>,
    options: &Options,
    weight: Option<usize>,
) -> Result<Ends, Error> {
    let mut index = leading_index(sample, header, weight);
    let mut rest = (index.len()..).filter(|&column| Some(column) != weight);
    let first_two = [(); 2].map(|()| rest.next().unwrap_or_default());
    let named = match (&options.columns[..], header) {
        ([source, target], _) => Some([find(source, header)?, find(target, header)?]),
        ([], Some(header)) => by_name(sample, header, first_two)?,
        ([], None) => None,
        _ => return Err(Error::invalid(None, "two columns are to be named here: the two ends")),
    };
    let columns = named.unwrap_or(first_two);
    let later_ids = header.iter().flat_map(|header| header.iter().enumerate().skip(index.len()));
    let later_ids = Vec::from_iter(
        later_ids
            .filter(|&(column, name)| is_index(name) || identifies_rows(sample, column, name))
            .map(|(column, _)| column),
    );
    index.extend(later_ids);
    index.retain(|column| !columns.contains(column) && Some(*column) != weight);
    let is_sure = header.is_some_and(|header| NamedEnds::of(header).sure.is_some());
    let stands_first = columns == first_two || columns == [first_two[1], first_two[0]];
    let is_usual = !options.columns.is_empty()
        || named.is_some() && (stands_first || is_sure && columns[0] + 1 == columns[1]);
    Ok(Ends { columns, index, is_usual, is_guess: named.is_none() })
}

/// The columns at the left that number the rows, as in `,Unnamed: 0,a,b`, or `0,a,b` with no
/// header. Two columns must be left for the ends, so `,,0` from pandas' `stack` has none.
fn leading_index(sample: &Sample, header: Option<&Row>, weight: Option<usize>) -> Vec<usize> {
    let Some(header) = header else {
        let is_before_names = sample.width() > 2
            && !sample.is_numeric(1, 0)
            && !sample.is_numeric(2, 0)
            && sample.overlap(1, 2);
        let is_time = sample.holds_times(0) && !sample.holds_times(1) && sample.overlap(1, 2);
        return Vec::from_iter(
            (is_time || is_before_names && sample.counts_rows(0, 0)).then_some(0),
        );
    };
    let numbers_rows = |&(column, name): &(usize, &str)| {
        let is_an_end = !sample.is_numeric(column, 0) && sample.overlap(column, column + 1);
        let is_index = is_index(name) && (is_unnamed(name) || sample.is_distinct(column));
        // A time or an id may be an end, unless two columns behind it share their labels.
        let describes_edges = is_time(name) || identifies_rows(sample, column, name);
        let are_ends_later = (column + 1..column + 3).any(|first| {
            sample.overlap(first, first + 1) && ![Some(first), Some(first + 1)].contains(&weight)
        });
        // `user_id,item_id,stars` has two ids, which are its ends, and `line_id,a_id,b_id` three.
        let ids = header.iter().skip(column).take(3).take_while(|name| is_identifier(name)).count();
        let has_twin = ids == 2 || header.get(column + 1).is_some_and(|next| are_twins(name, next));
        !is_an_end && (is_index || describes_edges && are_ends_later && !has_twin)
    };
    let count = header.iter().enumerate().take_while(numbers_rows).count();
    let left = header.len() - count - usize::from(weight.is_some_and(|weight| weight >= count));
    let count = match left {
        2.. => count,
        _ if header.get(1) == Some("") => count.saturating_sub(2),
        _ => count.saturating_sub(2 - left),
    };
    (0..count).collect()
}

/// `edge_id`, with another whole number or word in each row.
fn identifies_rows(sample: &Sample, column: usize, name: &str) -> bool {
    is_identifier(name) && sample.is_distinct(column) && !sample.has_fractions(column)
}

/// `bus0,bus1` in `name,bus0,bus1,x`: twins that are likelier ends than the first two columns.
fn later_twins(sample: &Sample, header: &Row, first_two: [usize; 2]) -> Option<[usize; 2]> {
    let are_twin_columns =
        |[a, b]: [usize; 2]| header.get(a).zip(header.get(b)).is_some_and(|(a, b)| are_twins(a, b));
    let mut pairs = (first_two[1]..header.len().min(50)).map(|column| [column, column + 1]);
    let twins = pairs.find(|&pair| {
        are_twin_columns(pair) && !pair.iter().any(|&end| holds_measures(sample, end))
    })?;
    // Twins further right may be two scores of an edge. They are its ends if the first column names rows.
    let first_names_rows =
        sample.is_distinct(first_two[0]) && !sample.overlap(first_two[0], first_two[1]);
    let is_likelier =
        twins[0] == first_two[1] || first_names_rows && sample.overlap(twins[0], twins[1]);
    (is_likelier && !are_twin_columns(first_two)).then_some(twins)
}

fn by_name(
    sample: &Sample,
    header: &Row,
    first_two: [usize; 2],
) -> Result<Option<[usize; 2]>, Error> {
    let named = NamedEnds::of(header);
    let mut fitting = match named.sure {
        Some(sure) => Vec::from_iter([sure].into_iter().chain(rival_of(sample, header, sure))),
        None => Vec::from_iter(melted(header).into_iter().chain(named.likely)),
    };
    if fitting.is_empty() {
        fitting.extend(later_twins(sample, header, first_two));
    }
    if named.sure.is_none() {
        let are_labels = |ends: &[usize; 2]| !ends.iter().any(|&end| holds_measures(sample, end));
        if fitting.iter().any(are_labels) {
            fitting.retain(are_labels);
        }
        let is_apart = fitting.iter().flatten().all(|column| !first_two.contains(column));
        if !fitting.is_empty() && is_apart && look_like_ends(sample, header, first_two) {
            fitting.insert(0, first_two);
        }
    }
    let Some(&best) = fitting.first() else {
        // Measures are the ends after all if nothing else could be: `start_x,end_x`.
        return Ok(named
            .measures
            .first()
            .copied()
            .filter(|ends| ends.iter().any(|end| first_two.contains(end))));
    };
    match fitting.iter().find(|&&other| !give_one_graph(sample, best, other)) {
        None => Ok(Some(best)),
        Some(other) => Err(two_pairs_fit(header, best, *other)),
    }
}

/// `city,variable,value`, from pandas' or R's `melt`.
fn melted(header: &Row) -> Option<[usize; 2]> {
    let variable = header.iter().position(|name| name.eq_ignore_ascii_case("variable"))?;
    Some([variable.checked_sub(1)?, variable])
}

/// In `regulator,target,source` the source is a citation: it shares no label with the target, and
/// the regulator does.
fn rival_of(sample: &Sample, header: &Row, [source, target]: [usize; 2]) -> Option<[usize; 2]> {
    if source + 1 == target || sample.overlap(source, target) {
        return None;
    }
    let mut others =
        (0..header.len().min(50)).filter(|&column| column != source && column != target);
    others.find_map(|other| {
        let name = header.get(other).unwrap_or_default();
        let could_be_an_end =
            !is_index(name) && !name.eq_ignore_ascii_case("weight") && !sample.has_fractions(other);
        let end = [target, source]
            .into_iter()
            .find(|&end| could_be_an_end && sample.overlap(other, end))?;
        Some([other.min(end), other.max(end)])
    })
}

/// `08:10`, `2024-05-01` or `51.48`.
fn holds_measures(sample: &Sample, column: usize) -> bool {
    let is_moment = |field: &str| {
        let shape = String::from_iter(
            field.chars().take(10).map(|c| if c.is_ascii_digit() { '0' } else { c }),
        );
        shape.starts_with("0000-00-00")
            || ["0:00", "00:00", "0:00:00", "00:00:00"].contains(&shape.as_str())
    };
    sample.all_in(column, is_moment) || sample.has_fractions(column)
}

/// `node_a,node_b`, or two columns that share their labels.
fn look_like_ends(sample: &Sample, header: &Row, [first, second]: [usize; 2]) -> bool {
    let are_twins = header.get(first).zip(header.get(second)).is_some_and(|(a, b)| are_twins(a, b));
    let are_measures = holds_measures(sample, first) || holds_measures(sample, second);
    !are_measures && (are_twins || sample.overlap(first, second))
}

/// `from_id,to_id` and `from_name,to_name` do, if each id has one name and each name one id.
fn give_one_graph(sample: &Sample, first: [usize; 2], second: [usize; 2]) -> bool {
    let mut forth = HashMap::default();
    let mut back = HashMap::default();
    let mut pairs = sample
        .rows
        .iter()
        .flat_map(|row| [0, 1].map(|side| (row.get(first[side]), row.get(second[side]))));
    pairs.all(|(a, b)| *forth.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a)
}

fn two_pairs_fit(header: &Row, first: [usize; 2], second: [usize; 2]) -> Error {
    let choice = |ends: [usize; 2]| {
        let case = format!("for {}", titles(&ends, Some(header)));
        Remedy::new(case, [Setting::Ends(ends[0] + 1, ends[1] + 1)])
    };
    let message = Message::new("two pairs of columns may be the ends");
    Error::ambiguous(header.line, message.with([first, second].map(choice)))
}
