use std::fmt;
use std::str::FromStr;

use crate::Error;
use ust_graph::Named;

/// How a tree is drawn. It displays and parses as the program spells it.
///
/// The first five are those of [`ust_local::Method`], which says what each guarantees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The quickest that will do. It always ends, and is exact unless a [`Note`](crate::Note) says
    /// otherwise.
    #[default]
    Auto,
    /// Wilson's loop-erased random walks. Exact.
    Wilson,
    /// One random walk that covers the graph. Exact.
    AldousBroder,
    /// From a sparse Cholesky factor. Exact.
    Elimination,
    /// A walk that exchanges one edge at a time. Within ε.
    LinkCut,
    /// Anari and Haqi's complement down-up walk, with no ledger. Within ε.
    DownUp,
    /// A protocol of the Broadcast Congested Clique, with a ledger of its rounds.
    Bcc,
}

impl Named for Method {
    const OPTION: &'static str = "method";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("auto", Self::Auto),
        ("wilson", Self::Wilson),
        ("aldous-broder", Self::AldousBroder),
        ("elimination", Self::Elimination),
        ("link-cut", Self::LinkCut),
        ("down-up", Self::DownUp),
        ("bcc", Self::Bcc),
    ];
}

impl Method {
    /// Whether its trees are exact on every graph.
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Wilson | Self::AldousBroder | Self::Elimination)
    }

    /// The same method in `ust-local`, if that has it.
    pub(super) fn local(self) -> Option<ust_local::Method> {
        match self {
            Self::Auto => Some(ust_local::Method::Auto),
            Self::Wilson => Some(ust_local::Method::Wilson),
            Self::AldousBroder => Some(ust_local::Method::AldousBroder),
            Self::Elimination => Some(ust_local::Method::Elimination),
            Self::LinkCut => Some(ust_local::Method::LinkCut),
            Self::DownUp | Self::Bcc => None,
        }
    }

    pub(super) fn of_local(local: ust_local::Method) -> Self {
        let mut methods = Self::NAMES.iter().map(|&(_, method)| method);
        methods.find(|method| method.local() == Some(local)).unwrap_or_default()
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::named(text).map_err(Error::options)
    }
}
