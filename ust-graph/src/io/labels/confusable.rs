//! Labels that a reader would take for one.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::io::error::shown;

/// A note on the first two of these distinct labels that a reader would take for one.
///
/// This is for `ust-python` only, which pins this crate's version. It may change in any release.
pub fn confusable_labels<'a>(mut labels: impl Iterator<Item = &'a str> + Clone) -> Option<String> {
    // Few labels have a plainer form, so only those are looked up.
    let mut odd = HashMap::default();
    for name in labels.clone() {
        if let Some(other) = plainer(name).and_then(|plain| odd.insert(plain, name)) {
            return Some(message(other, name));
        }
    }
    if odd.is_empty() {
        return None;
    }
    labels.find_map(|name| odd.get(name).map(|other| message(name, other)))
}

fn message(first: &str, second: &str) -> String {
    let how = if first.ends_with(".0") != second.ends_with(".0") {
        ""
    } else if first.to_lowercase() == second.to_lowercase() {
        "; they differ only in case"
    } else {
        "; they differ only in case, in Unicode form or in their spaces"
    };
    format!("{} and {} were read as different vertices{how}", shown(first), shown(second))
}

/// The label in its plain form, if that is another.
fn plainer(label: &str) -> Option<String> {
    // A column of integers with a gap in it is written with `.0` by pandas.
    let stem = label.strip_suffix(".0").unwrap_or(label);
    if stem.bytes().all(|byte| byte.is_ascii_graphic()) {
        let is_plain =
            stem.len() == label.len() && !stem.bytes().any(|byte| byte.is_ascii_uppercase());
        return (!is_plain).then(|| stem.to_ascii_lowercase());
    }
    let visible = stem.nfc().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}' | '\u{2060}'));
    let plain =
        Vec::from_iter(String::from_iter(visible).split_whitespace()).join(" ").to_lowercase();
    (plain != label).then_some(plain)
}
