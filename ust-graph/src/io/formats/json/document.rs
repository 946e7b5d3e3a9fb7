//! JSON that is parsed one level at a time, so that each value keeps its line and its digits.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use serde_json::Value;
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
        let document = Self { text, lines: RefCell::new(LineCounter::new(text)) };
        let root = serde_json::from_str(text).map_err(|error| {
            let fault = if error.is_eof() {
                "is truncated"
            } else if error.is_data() {
                "is not an object with nodes and links"
            } else {
                "is malformed"
            };
            Error::invalid(
                error.line() as u64,
                format!("the JSON {fault}, at column {}", error.column()),
            )
        })?;
        Ok((document, root))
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
}

/// A string's content, a number's digits, or a list without its spaces. Null is empty.
pub fn plain(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    match raw.as_bytes()[0] {
        b'"' if !raw.contains('\\') => raw[1..raw.len() - 1].into(),
        b'"' => serde_json::from_str::<String>(raw).map_or(raw.into(), Cow::Owned),
        b'[' | b'{' => {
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
