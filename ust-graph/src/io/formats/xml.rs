//! What GraphML and GEXF share: elements with their lines and their text.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::io::decode::text::LineCounter;
use crate::io::error::Error;
use crate::io::limits;

pub(super) trait Visitor {
    fn start(&mut self, element: &Element<'_>) -> Result<(), Error>;

    /// `text` is what stood after the last start tag, trimmed.
    fn end(&mut self, text: &str) -> Result<(), Error>;
}

pub(super) struct Element<'a> {
    start: &'a BytesStart<'a>,
    pub line: u64,
}

impl Element<'_> {
    pub fn tag(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn optional(&self, name: &str) -> Result<Option<String>, Error> {
        let found = self.start.try_get_attribute(name).map_err(|error| broken(error, self.line))?;
        let value =
            found.map(|found| found.normalized_value(XmlVersion::Implicit1_0).map(Into::into));
        value.transpose().map_err(|error| broken(error, self.line))
    }

    pub fn required(&self, name: &str) -> Result<String, Error> {
        let missing = || Error::invalid(self.line, format!("the <{}> has no `{name}`", self.tag()));
        self.optional(name)?.ok_or_else(missing)
    }
}

pub(super) fn walk(text: &str, visitor: &mut impl Visitor) -> Result<(), Error> {
    let mut xml = quick_xml::Reader::from_str(text);
    let mut lines = LineCounter::new(text);
    xml.config_mut().expand_empty_elements = true;
    let mut depth = 0;
    let mut content = String::new();
    loop {
        let line = lines.line_at(xml.buffer_position() as usize);
        match xml.read_event().map_err(|error| broken(error, line))? {
            Event::Start(_) if depth == limits::NESTING => {
                return Err(Error::limit(line, "levels of nesting", limits::NESTING));
            }
            Event::Start(start) => {
                visitor.start(&Element { start: &start, line })?;
                content.clear();
                depth += 1;
            }
            Event::End(_) => {
                visitor.end(content.trim())?;
                depth -= 1;
            }
            Event::Text(piece) => content.push_str(&piece),
            Event::CData(piece) => content.push_str(&piece),
            Event::GeneralRef(name) => {
                match name.resolve_char_ref().map_err(|error| broken(error, line))? {
                    Some(character) => content.push(character),
                    // Entities that a document defines are never expanded.
                    None => content.push_str(resolve_predefined_entity(&name).unwrap_or("&")),
                }
            }
            Event::Eof if depth > 0 => {
                return Err(Error::invalid(
                    line,
                    "the file ends inside an element; is it truncated?",
                ));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The strings of GML and Pajek hold `&quot;` and `&#233;` as XML does. Text with anything else
/// behind an ampersand stays as it is.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(text.into())
}

fn broken(error: impl ToString, line: u64) -> Error {
    let reason = String::from_iter(error.to_string().chars().filter(|c| !c.is_control()).take(200));
    Error::invalid(line, format!("the XML is truncated or malformed: {reason}"))
}
