//! JSON that is parsed one level at a time, so that each value keeps its line and its digits.

use std::borrow::Cow;
use std::cell::RefCell;

use serde_json::Value;
use serde_json::error::Category;
use serde_json::value::RawValue;

use crate::io::decode::text::LineCounter;
use crate::io::error::Error;
use crate::io::fields::{LIKELY_ENDS, SURE_ENDS, plain as plain_name};
use crate::io::limits;

/// Fields whose names are found in any case.
#[derive(Default)]
pub struct Object<'t>(std::collections::BTreeMap<String, &'t RawValue>);

impl<'t> Object<'t> {
    pub fn get(&self, name: &str) -> Option<&'t RawValue> {
        let in_any_case = || self.iter().find(|(field, _)| field.eq_ignore_ascii_case(name));
        self.0.get(name).copied().or_else(|| Some(in_any_case()?.1))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &'t RawValue)> {
        self.0.iter().map(|(field, &value)| (field.as_str(), value))
    }

    pub fn holds(&self, name: &str, written: &str) -> bool {
        self.get(name).is_some_and(|value| value.get() == written)
    }

    /// The fields that are known to name the two ends of a link.
    pub fn ends(&self) -> Option<[String; 2]> {
        let field = |wanted: &str| self.0.keys().find(|field| plain_name(field) == wanted).cloned();
        SURE_ENDS
            .iter()
            .chain(&LIKELY_ENDS)
            .find_map(|(source, target)| Some([field(source)?, field(target)?]))
    }

    /// Adds the fields that some programs nest in one of their own.
    fn flattened(mut self, nests: &[&str]) -> Self {
        for nest in nests {
            let nested = self.get(nest).and_then(|nested| serde_json::from_str(nested.get()).ok());
            for (field, value) in Self(nested.unwrap_or_default()).0 {
                self.0.entry(field).or_insert(value);
            }
        }
        self
    }
}

pub struct Document<'t> {
    text: &'t str,
    lines: RefCell<LineCounter<'t>>,
}

impl<'t> Document<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, lines: RefCell::new(LineCounter::new(text)) }
    }

    /// The one value of the file, or those of its lines.
    pub fn values(&self) -> Result<Vec<&'t RawValue>, Error> {
        serde_json::Deserializer::from_str(self.text)
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(explain)
    }

    pub fn line(&self, value: &RawValue) -> u64 {
        self.lines.borrow_mut().line_at(value.get().as_ptr().addr() - self.text.as_ptr().addr())
    }

    pub fn list(&self, value: &'t RawValue, what: &str) -> Result<Vec<&'t RawValue>, Error> {
        serde_json::from_str(value.get())
            .map_err(|_| Error::invalid(self.line(value), format!("{what} must be a list")))
    }

    pub fn object(&self, value: &'t RawValue, what: &str) -> Result<Object<'t>, Error> {
        let fields = serde_json::from_str(value.get());
        fields
            .map(Object)
            .map_err(|_| Error::invalid(self.line(value), format!("{what} must be an object")))
    }

    /// A node's fields. A bare value is its id.
    pub fn node(&self, value: &'t RawValue) -> Result<Object<'t>, Error> {
        if !value.get().starts_with('{') {
            return Ok(Object([("id".into(), value)].into()));
        }
        Ok(self.object(value, "a node")?.flattened(&["attributes", "data", "position"]))
    }

    /// A link's fields. `["a", "b", 2]` is its ends and its weight, or its other fields.
    pub fn link(&self, value: &'t RawValue) -> Result<Object<'t>, Error> {
        let parts = value.get().starts_with('[').then(|| self.list(value, "a link")).transpose()?;
        let link = match parts.filter(|parts| (2..=3).contains(&parts.len())) {
            Some(parts) => {
                let third = if parts.get(2).is_some_and(|part| part.get().starts_with('{')) {
                    "data"
                } else {
                    "weight"
                };
                Object(
                    ["source", "target", third].map(String::from).into_iter().zip(parts).collect(),
                )
            }
            None => self.object(value, "a link")?,
        };
        Ok(link.flattened(&["attributes", "data", "properties"]))
    }
}

fn explain(error: serde_json::Error) -> Error {
    let fault = match error.classify() {
        Category::Eof => "is truncated",
        Category::Data => "is not an object with nodes and links",
        _ => "is malformed",
    };
    Error::invalid(error.line() as u64, format!("the JSON {fault}, at column {}", error.column()))
}

/// A string's content, a number's digits, or a list without its spaces. Null is empty.
pub fn plain(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    match raw.as_bytes()[0] {
        b'"' if !raw.contains('\\') => raw[1..raw.len() - 1].into(),
        b'"' => serde_json::from_str::<String>(raw).map_or(raw.into(), Cow::Owned),
        // A long one is no label, and would take forty times its size as a tree of values.
        b'[' | b'{' if raw.len() <= 1 << 12 => {
            serde_json::from_str::<Value>(raw).map_or(raw.into(), |value| value.to_string().into())
        }
        b'n' => "".into(),
        _ => raw.into(),
    }
}

/// As [`plain`], with one spelling for `2` and `2.0`, which are one number.
pub fn canonical(value: &RawValue) -> Cow<'_, str> {
    let number =
        value.get().contains(['.', 'e', 'E']).then(|| value.get().parse::<f64>().ok()).flatten();
    match number.filter(|number| number.abs() < 9e15) {
        Some(number) => (number + 0.0).to_string().into(),
        None => plain(value),
    }
}

/// Checks the nesting, and quotes the NaN and Infinity that Python writes, which are not JSON.
pub fn standardised(text: String) -> Result<String, Error> {
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut depth = 0usize;
    let mut quoted = String::new();
    let mut copied = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'[' | b'{' if depth == limits::NESTING => {
                return Err(Error::limit(
                    LineCounter::new(&text).line_at(at),
                    "levels of nesting",
                    limits::NESTING,
                ));
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'"' => {
                at += 1;
                while bytes.get(at).is_some_and(|&byte| byte != b'"') {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
            }
            b'N' | b'I' | b'-' => {
                if let Some(word) = ["NaN", "Infinity", "-Infinity"]
                    .into_iter()
                    .find(|word| text[at..].starts_with(word))
                {
                    quoted.extend([&text[copied..at], "\"", word, "\""]);
                    (copied, at) = (at + word.len(), at + word.len() - 1);
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(if copied == 0 { text } else { quoted + &text[copied..] })
}
