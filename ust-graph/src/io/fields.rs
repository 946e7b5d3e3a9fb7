//! Which named fields of a record are its ends and its weight.

use super::error::{Error, shown, shown_all};
use super::message::{Message, Setting};
use super::number::Numbers;
use super::options::Options;

/// Names of the two ends that mean nothing else, best first.
pub(super) const SURE_ENDS: [(&str, &str); 12] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
];

/// Names that mostly mean the ends. The last are those of a matrix that pandas or R has melted.
pub(super) const LIKELY_ENDS: [(&str, &str); 8] = [
    ("start", "end"),
    ("tail", "head"),
    ("node1", "node2"),
    ("u", "v"),
    ("row", "col"),
    ("row", "column"),
    ("level0", "level1"),
    ("var1", "var2"),
];

/// A name in lower case, with only its letters and digits.
pub(super) fn plain(name: &str) -> String {
    String::from_iter(name.chars().filter(|c| c.is_alphanumeric()).take(100)).to_lowercase()
}

/// The places among `names` of the field that the options ask for, or else of `weight`.
pub(super) fn weight_fields(names: &[&str], options: &Options) -> Result<Vec<usize>, Error> {
    let wanted = options.weight.as_deref().unwrap_or("weight").trim();
    let matching = |same: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..names.len()).filter(|&i| same(names[i].trim())))
    };
    let mut found = matching(&|name| name == wanted && options.weight.is_some());
    if found.is_empty() {
        found = matching(&|name| name.to_lowercase() == wanted.to_lowercase());
    }
    match options.weight {
        _ if options.unweighted => Ok(Vec::new()),
        Some(_) if found.is_empty() => Err(no_such_field(wanted, names)),
        _ if found.iter().any(|&i| names[i] != names[found[0]]) => {
            let found = shown_all(found.iter().map(|&i| names[i]));
            let message = Message::new(format!("the weight may be any of {found}"));
            Err(Error::ambiguous(None, message.case("to name one", Setting::WEIGHT)))
        }
        _ => Ok(found),
    }
}

pub(super) fn no_such_field(wanted: &str, names: &[&str]) -> Error {
    let present = if names.is_empty() {
        "none has a name".into()
    } else {
        format!("there are {}", shown_all(names.iter().copied()))
    };
    Error::invalid(None, format!("no field is called {}; {present}", shown(wanted)))
}

/// Says that a graph is unweighted although it has numbers that could be weights.
pub(super) fn unweighted_note(numeric: &[&str], options: &Options) -> Option<Message> {
    let fields = shown_all(numeric.iter().copied());
    (!numeric.is_empty() && !options.unweighted).then(|| {
        Message::new("no field is called weight, so all weights are 1")
            .case(format!("to take {fields}"), Setting::WEIGHT)
    })
}

/// The weight of a record in a weighted file.
#[inline]
pub(super) fn weight(
    text: Option<&str>,
    numbers: &mut Numbers,
    options: &Options,
    line: u64,
) -> Result<f64, Error> {
    match (text.filter(|text| !text.is_empty()), options.default_weight) {
        (Some(text), _) => numbers.parse(text, "weight", line),
        (None, Some(weight)) => Ok(weight),
        (None, None) => Err(partly_weighted(line, "this edge has no weight and others have")),
    }
}

pub(super) fn stray_weight(line: u64) -> Error {
    partly_weighted(line, "this edge has a weight and those before have none")
}

fn partly_weighted(line: u64, cause: &str) -> Error {
    let message = Message::new(cause).case("if the file is whole", Setting::Any("default_weight"));
    Error::ambiguous(line, message.either([Setting::UNWEIGHTED]))
}
