use std::io::Read;

use encoding_rs::{Decoder, DecoderResult, Encoding};

use super::bytes::Bytes;
use super::encoding::{code_page, marked_encoding};
use crate::io::error::{Error, ErrorKind, shown};
use crate::io::limits;
use crate::io::message::{Message, Setting};

const CHUNK: u64 = 1 << 17;

/// A file decoded to UTF-8, a chunk at a time.
pub(crate) struct Text<'r> {
    bytes: Bytes<'r>,
    raw: Vec<u8>,
    more: bool,
    /// None while the text is only presumed to be UTF-8.
    decoder: Option<Decoder>,
    all_ascii: bool,
    /// Whether it begins as the tables that this project writes do. Their labels may hold any character.
    is_our_table: bool,
    guessed: Option<&'static Encoding>,
    buffer: String,
    start: usize,
    lines: u64,
}

impl<'r> Text<'r> {
    pub fn new(source: impl Read + 'r, encoding: Option<&str>) -> Result<Self, Error> {
        let mut bytes = Bytes::new(Box::new(source))?;
        let mut raw = Vec::new();
        let more = bytes.append(CHUNK, &mut raw)?;
        let unknown = |name| {
            Error::invalid(
                None,
                format!("{} is not an encoding; try utf-8 or windows-1250", shown(name)),
            )
        };
        let named = encoding.map(|name| {
            Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| unknown(name))
        });
        let decoder =
            named.transpose()?.or_else(|| marked_encoding(&raw)).map(Encoding::new_decoder);
        let mut text = Self {
            is_our_table: has_our_header(&raw),
            bytes,
            raw,
            more,
            decoder,
            all_ascii: true,
            guessed: None,
            buffer: String::new(),
            start: 0,
            lines: 0,
        };
        text.decode()?;
        Ok(text)
    }

    /// The first chunk, and whether it is the whole file. Ask before reading any line.
    pub fn head(&self) -> (&str, bool) {
        (&self.buffer, !self.more)
    }

    /// The whole lines of the first chunk, trimmed.
    pub fn head_lines(&self) -> impl Iterator<Item = &str> + Clone {
        let cut = self.buffer.rfind(['\n', '\r']).filter(|_| self.more);
        let lines = self.buffer[..cut.unwrap_or(self.buffer.len())].split(['\n', '\r']);
        lines.map(str::trim).filter(|line| !line.is_empty())
    }

    pub fn note(&self) -> Option<Message> {
        let guess = self.guessed?.name();
        let cause = format!("the text is not UTF-8, and was read as {guess}");
        Some(Message::new(cause).case("for another", Setting::Any("encoding")))
    }

    /// The next line and its number. Its ending is part of it.
    #[inline]
    pub fn line(&mut self) -> Result<Option<(u64, &str)>, Error> {
        let mut searched = 0;
        let length = loop {
            let rest = &self.buffer.as_bytes()[self.start..];
            match memchr::memchr2(b'\n', b'\r', &rest[searched..]).map(|at| at + searched) {
                Some(at) if rest[at] == b'\n' => break at + 1,
                Some(at) if at + 1 < rest.len() => {
                    break at + 1 + usize::from(rest[at + 1] == b'\n');
                }
                _ if !self.more && rest.is_empty() => return Ok(None),
                _ if !self.more => break rest.len(),
                _ if rest.len() > limits::LINE_BYTES => {
                    return Err(Error::limit(
                        self.lines + 1,
                        "bytes in a line",
                        limits::LINE_BYTES,
                    ));
                }
                _ => searched = rest.len().saturating_sub(1),
            }
            self.buffer.drain(..std::mem::take(&mut self.start));
            self.refill()?;
        };
        (self.start, self.lines) = (self.start + length, self.lines + 1);
        Ok(Some((self.lines, &self.buffer[self.start - length..self.start])))
    }

    /// The number of the last line read.
    pub fn last_line(&self) -> u64 {
        self.lines
    }

    /// All of the text. Ask before reading any line.
    pub fn whole(&mut self) -> Result<String, Error> {
        while self.more {
            if self.buffer.capacity() - self.buffer.len() < 4 * CHUNK as usize {
                // Doubling would ask for far more than the text needs.
                let more = self.buffer.len() / 4 + 4 * CHUNK as usize;
                crate::sys::memory::check("holding more of the text", more as u64)
                    .map_err(|error| Error::new(ErrorKind::Limit, None, error.to_string()))?;
                self.buffer.reserve_exact(more);
            }
            self.refill()?;
        }
        Ok(std::mem::take(&mut self.buffer))
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.more = self.bytes.append(CHUNK, &mut self.raw)?;
        self.decode()
    }

    fn decode(&mut self) -> Result<(), Error> {
        let before = self.buffer.len();
        if self.decoder.is_none() {
            let (valid, broken) = match std::str::from_utf8(&self.raw) {
                Ok(valid) => (valid, false),
                Err(error) => {
                    let valid =
                        std::str::from_utf8(&self.raw[..error.valid_up_to()]).unwrap_or_default();
                    (valid, error.error_len().is_some() || !self.more)
                }
            };
            self.guessed = (broken && self.all_ascii).then(|| code_page(&self.raw)).flatten();
            self.decoder = self.guessed.map(Encoding::new_decoder_without_bom_handling);
            if self.guessed.is_none() {
                self.all_ascii &= valid.is_ascii();
                self.buffer.push_str(valid);
                self.raw.drain(..self.buffer.len() - before);
                if broken {
                    return Err(Error::ambiguous(
                        self.line_at(self.buffer.len()),
                        Message::new("the text is UTF-8 except here")
                            .case("if it is not to be mended", Setting::Any("encoding")),
                    ));
                }
            }
        }
        if let Some(decoder) = &mut self.decoder {
            self.buffer.reserve(3 * self.raw.len() + 16);
            let (result, _) = decoder.decode_to_string_without_replacement(
                &self.raw,
                &mut self.buffer,
                !self.more,
            );
            let name = decoder.encoding().name();
            self.raw.clear();
            if result != DecoderResult::InputEmpty {
                return Err(Error::invalid(
                    self.line_at(self.buffer.len()),
                    format!("the text is truncated, or is not valid {name}"),
                ));
            }
        }
        if let Some(at) =
            memchr::memchr(0, &self.buffer.as_bytes()[before..]).filter(|_| !self.is_our_table)
        {
            return Err(Error::invalid(
                self.line_at(before + at),
                Message::new("a zero byte").case("if the file is text", Setting::Any("encoding")),
            ));
        }
        // MS-DOS programs end a file with Ctrl-Z.
        if !self.more && self.buffer.ends_with('\x1a') {
            self.buffer.pop();
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> u64 {
        self.lines + LineCounter::new(&self.buffer[self.start..]).line_at(offset - self.start)
    }
}

/// `source<tab>target`, perhaps behind `tree` or `edge`, or `vertex` before a column of values.
fn has_our_header(raw: &[u8]) -> bool {
    let names = raw.split(|byte| b"\t,\n".contains(byte));
    let mut names = names.skip_while(|&name| name == b"tree" || name == b"edge");
    matches!(
        [names.next(), names.next()],
        [Some(b"source"), Some(b"target")] | [Some(b"vertex"), _]
    )
}

/// Turns offsets into line numbers, in linear time if they ascend.
pub(crate) struct LineCounter<'t> {
    text: &'t [u8],
    offset: usize,
    line: u64,
}

impl<'t> LineCounter<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    pub fn line_at(&mut self, offset: usize) -> u64 {
        if offset < self.offset {
            (self.offset, self.line) = (0, 1);
        }
        let from = self.offset;
        let to = offset.min(self.text.len());
        let breaks = memchr::memchr2_iter(b'\n', b'\r', &self.text[from..to]);
        self.line +=
            breaks.filter(|at| !self.text[from + at..].starts_with(b"\r\n")).count() as u64;
        self.offset = to;
        self.line
    }
}
