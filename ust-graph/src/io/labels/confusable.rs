//! Labels that a reader would take for one.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::Labels;
use crate::io::error::shown;

/// A note on the first two such labels, if there are any.
pub(crate) fn note(labels: &Labels) -> Option<String> {
    // Few labels have a plainer form, so only those are looked up.
    let mut odd = HashMap::default();
    for name in labels.names() {
        if let Some((plain, how)) = plainer(name)
            && let Some((other, _)) = odd.insert(plain, (name, how))
        {
            return Some(message(other, name, how));
        }
    }
    if odd.is_empty() {
        return None;
    }
    labels.names().find_map(|name| odd.get(name).map(|&(other, how)| message(name, other, how)))
}

fn message(first: &str, second: &str, how: &str) -> String {
    format!("{} and {} were read as different vertices{how}", shown(first), shown(second))
}

/// The label in its plain form, if that is another, and how they differ.
fn plainer(label: &str) -> Option<(String, &'static str)> {
    // A column of integers with a gap in it is written with `.0` by pandas.
    if let Some(stem) = label.strip_suffix(".0") {
        return Some((stem.to_owned(), ""));
    } else if label.bytes().all(|byte| byte.is_ascii_graphic()) {
        return None;
    }
    let visible = label.nfc().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}' | '\u{2060}'));
    let plain = Vec::from_iter(String::from_iter(visible).split_whitespace()).join(" ");
    (plain != label).then_some((plain, "; they differ only in Unicode form or in their spaces"))
}
