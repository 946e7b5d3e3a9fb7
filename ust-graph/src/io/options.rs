use super::format::Format;
use super::number::Decimal;
use super::records::repeats::Repeats;
use super::records::weighing::Weighing;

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
