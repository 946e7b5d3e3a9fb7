use std::fmt;

use super::format::Format;
use super::message::{Message, Setting};

/// Why a file was not read, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    line: Option<u64>,
    message: Message,
    format: Option<Format>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes could not be had.
    Io,
    /// The file breaks its format, is truncated, or lacks what an option asks for.
    Invalid,
    /// The file can be read in more than one way. The message's remedies settle it.
    Ambiguous,
    /// The file is past a limit.
    Limit,
}

impl Error {
    /// Its sort.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line at fault, from 1, if one is.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The cause and the remedies, without the line.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The whole text, with each setting as `spell` writes it.
    pub fn worded(&self, spell: impl Fn(&Setting) -> String) -> String {
        let place = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let guess =
            self.format.map(|format| format!(" (read as {})", spell(&Setting::Format(format))));
        place + &self.message.worded(&spell) + &guess.unwrap_or_default()
    }

    #[cold]
    pub(super) fn new(
        kind: ErrorKind,
        line: impl Into<Option<u64>>,
        message: impl Into<Message>,
    ) -> Self {
        Self { kind, line: line.into(), message: message.into(), format: None }
    }

    pub(super) fn invalid(line: impl Into<Option<u64>>, message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Invalid, line, message)
    }

    pub(super) fn ambiguous(line: impl Into<Option<u64>>, message: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Ambiguous, line, message)
    }

    pub(super) fn limit(
        line: impl Into<Option<u64>>,
        what: &str,
        limit: impl fmt::Display,
    ) -> Self {
        Self::new(ErrorKind::Limit, line, format!("over the limit of {limit} {what}"))
    }

    /// Adds the format that was guessed, since a wrong guess may be the cause.
    pub(super) fn under(self, format: Format) -> Self {
        Self { format: Some(format).filter(|_| self.kind == ErrorKind::Invalid), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Setting::to_string))
    }
}

impl std::error::Error for Error {}

/// A piece of a file as a message shows it: short, and with no control characters.
pub(super) fn shown(text: &str) -> String {
    let safe = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c });
    format!(
        "`{}{}`",
        String::from_iter(safe),
        if text.chars().nth(60).is_some() { "…" } else { "" }
    )
}

pub(super) fn shown_all<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut texts = texts.into_iter();
    let first = Vec::from_iter(texts.by_ref().take(12).map(shown));
    first.join(", ") + if texts.next().is_some() { ", …" } else { "" }
}

/// The file disagrees with its header, which is on this line.
pub(super) fn miscount(line: u64, what: &str, declared: usize, found: usize) -> Error {
    let cause = if found < declared { "is it truncated?" } else { "was it edited?" };
    Error::invalid(
        line,
        format!("the header declares {declared} {what}, but the file has {found}; {cause}"),
    )
}

pub(super) fn negative(weight: f64, line: u64) -> Error {
    let weight =
        if weight.abs().log10().abs() < 16.0 { weight.to_string() } else { format!("{weight:e}") };
    Error::invalid(line, format!("the weight {weight} is negative"))
}
