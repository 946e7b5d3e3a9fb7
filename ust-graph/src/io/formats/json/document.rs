//! JSON that is parsed one level at a time, so that each value keeps its line and its digits.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::error::Category;
use serde_json::value::RawValue;

use crate::io::text::LineCounter;
use crate::io::{Error, limits};

pub type Object<'t> = BTreeMap<String, &'t RawValue>;

pub struct Document<'t> {
    text: &'t str,
    lines: RefCell<LineCounter<'t>>,
}

impl<'t> Document<'t> {
    pub fn new(text: &'t str) -> Result<(Self, Object<'t>), Error> {
        Ok((Self::over(text), serde_json::from_str(text).map_err(explain)?))
    }

    fn over(text: &'t str) -> Self {
        Self { text, lines: RefCell::new(LineCounter::new(text)) }
    }

    pub fn line(&self, value: &RawValue) -> u64 {
        self.lines.borrow_mut().line_at(value.get().as_ptr().addr() - self.text.as_ptr().addr())
    }

    pub fn list(&self, value: &'t RawValue, what: &str) -> Result<Vec<&'t RawValue>, Error> {
        serde_json::from_str(value.get())
            .map_err(|_| Error::invalid(self.line(value), format!("{what} must be a list")))
    }

    pub fn object(&self, value: &'t RawValue, what: &str) -> Result<Object<'t>, Error> {
        serde_json::from_str(value.get())
            .map_err(|_| Error::invalid(self.line(value), format!("{what} must be an object")))
    }

    /// The values of JSON lines, if the text has an edge and not a graph first.
    pub fn edge_lines(text: &'t str) -> Option<Result<(Self, Vec<&'t RawValue>), Error>> {
        let first: Object<'_> = serde_json::from_str(
            text.trim_start().split(['\n', '\r']).next().filter(|line| line.len() < 1 << 20)?,
        )
        .ok()?;
        let values =
            || serde_json::Deserializer::from_str(text).into_iter().collect::<Result<Vec<_>, _>>();
        (first.contains_key("source") && first.contains_key("target"))
            .then(|| Ok((Self::over(text), values().map_err(explain)?)))
    }

    /// A link's fields, with those that some programs nest in one of their own.
    pub fn link(&self, value: &'t RawValue) -> Result<Object<'t>, Error> {
        let mut link = self.object(value, "a link")?;
        for nest in ["attributes", "data", "properties"] {
            let nested = link
                .get(nest)
                .and_then(|&nested| serde_json::from_str::<Object<'t>>(nested.get()).ok());
            for (field, value) in nested.into_iter().flatten() {
                link.entry(field).or_insert(value);
            }
        }
        Ok(link)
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

/// Checks the nesting, and quotes the NaN and Infinity that Python writes, which are not JSON.
pub fn standardised(text: String) -> Result<String, Error> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0usize);
    let (mut quoted, mut copied) = (String::new(), 0);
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
