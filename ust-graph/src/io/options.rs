use super::format::Format;
use super::number::Decimal;
use super::records::repeats::Repeats;
use super::records::weighing::Weighing;
use crate::Named;

/// What a [`Reader`](super::Reader) has been told. Its methods say what each means.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Options {
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub weight: Option<String>,
    pub unweighted: bool,
    pub default_weight: Option<f64>,
    pub has_power: bool,
    pub weighing: Weighing,
    pub directed: bool,
    pub both_ways: bool,
    pub repeats: Option<Repeats>,
    pub label: Option<String>,
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Decimal>,
    pub header: Option<bool>,
    pub comments: Option<String>,
    pub columns: Vec<String>,
    pub shorted: Vec<Vec<String>>,
}

impl Options {
    /// The note for options that another has made idle.
    pub fn unused(&self) -> Option<&'static str> {
        let is_weighed =
            self.weight.is_some() || self.default_weight.is_some() || self.weighing.logs;
        (self.unweighted && is_weighed).then_some(
            "the graph is read as unweighted, so the other options for its weights have no effect",
        )
    }
}

/// What parts the fields of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delimiter {
    /// Any run of spaces and tabs.
    Space,
    /// One tab.
    Tab,
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// `|`
    Pipe,
}

impl Named for Delimiter {
    const OPTION: &'static str = "delimiter";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("space", Self::Space),
        ("tab", Self::Tab),
        ("comma", Self::Comma),
        ("semicolon", Self::Semicolon),
        ("pipe", Self::Pipe),
        (",", Self::Comma),
        (";", Self::Semicolon),
        ("|", Self::Pipe),
        (" ", Self::Space),
        ("\t", Self::Tab),
    ];
}

impl Delimiter {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Space => b' ',
            Self::Tab => b'\t',
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Pipe => b'|',
        }
    }
}
