//! What a reader has to say, with its advice as data, so that each front end can word that in its own terms.

use std::fmt;

use super::{Decimal, Format, Repeats};

/// The text of an error or a note, and what can be done about it. It displays in the terms of
/// [`Reader`](super::Reader).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    cause: String,
    remedies: Vec<Remedy>,
}

/// One way to read the file otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// When it is the right one, in words. It may be empty. With no settings, it says what to do to the file.
    pub case: String,
    /// What to set, all at once.
    pub settings: Vec<Setting>,
}

/// An option of a [`Reader`](super::Reader), with its value if the reader can tell that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// This format.
    Format(Format),
    /// Whether the first row is a header.
    Header(bool),
    /// These columns, from 1, as the two ends.
    Ends(usize, usize),
    /// This rule for repeated records.
    Repeats(Repeats),
    /// This decimal mark.
    Decimal(Decimal),
    /// These characters as those that begin a comment.
    Comments(String),
    /// The power −1, which takes the values for lengths.
    Lengths,
    /// The switch of this name, such as `unweighted`.
    Switch(&'static str),
    /// The option of this name, such as `columns`, with a value that only the user knows.
    Any(&'static str),
    /// Points in place of edges, to be joined by a kernel.
    Kernel,
}

impl Setting {
    pub(super) const COLUMNS: Self = Self::Any("columns");
    pub(super) const WEIGHT: Self = Self::Any("weight");
    pub(super) const UNWEIGHTED: Self = Self::Switch("unweighted");
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Format(format) => write!(f, "Reader::format(Format::{format:?})"),
            Self::Header(present) => write!(f, "Reader::header({present})"),
            Self::Ends(source, target) => write!(f, r#"Reader::columns(["{source}", "{target}"])"#),
            Self::Repeats(rule) => write!(f, "Reader::repeats(Repeats::{rule:?})"),
            Self::Decimal(mark) => write!(f, "Reader::decimal(Decimal::{mark:?})"),
            Self::Comments(marks) => write!(f, "Reader::comments({marks:?})"),
            Self::Lengths => write!(f, "Reader::power(-1.0)"),
            Self::Switch(name) => write!(f, "Reader::{name}()"),
            Self::Any(name) => write!(f, "Reader::{name}(…)"),
            Self::Kernel => write!(f, "Reader::points(…) and a Kernel"),
        }
    }
}

impl Message {
    /// What is wrong, or what was done, with no advice.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The ways out, the likeliest first.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }

    /// The whole text, with each setting as `spell` writes it.
    pub fn worded(&self, spell: impl Fn(&Setting) -> String) -> String {
        let mut text = self.cause.clone();
        let mut is_listing = false;
        for Remedy { case, settings } in &self.remedies {
            let spelt = Vec::from_iter(settings.iter().map(&spell)).join(" with ");
            text += &match (case.is_empty(), settings.is_empty()) {
                (_, true) => format!("; {case}"),
                (true, _) if is_listing => format!(", or {spelt}"),
                (true, _) => format!("; give {spelt}"),
                (false, _) => format!("; {case}, give {spelt}"),
            };
            is_listing = !settings.is_empty();
        }
        text
    }

    pub(super) fn new(cause: impl ToString) -> Self {
        Self { cause: cause.to_string(), remedies: Vec::new() }
    }

    /// Adds each setting as a remedy of its own.
    pub(super) fn either(self, settings: impl IntoIterator<Item = Setting>) -> Self {
        settings.into_iter().fold(self, |message, setting| message.case("", setting))
    }

    pub(super) fn case(self, case: impl ToString, setting: Setting) -> Self {
        self.with([Remedy::new(case, [setting])])
    }

    pub(super) fn with(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        self.remedies.extend(remedies);
        self
    }
}

impl Remedy {
    pub(super) fn new<const N: usize>(case: impl ToString, settings: [Setting; N]) -> Self {
        Self { case: case.to_string(), settings: settings.into() }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Setting::to_string))
    }
}

impl<T: Into<String>> From<T> for Message {
    fn from(cause: T) -> Self {
        Self::new(cause.into())
    }
}

/// The notes of one file, as they are made.
#[derive(Debug, Default)]
pub(super) struct Notes(pub Vec<Message>);

impl Notes {
    pub fn push(&mut self, note: impl Into<Message>) {
        self.0.push(note.into());
    }

    pub fn extend(&mut self, notes: impl IntoIterator<Item = impl Into<Message>>) {
        self.0.extend(notes.into_iter().map(Into::into));
    }
}
