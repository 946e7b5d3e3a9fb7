use std::fmt;
use std::str::FromStr;

use crate::Error;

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

const NAMES: [(Method, &str); 7] = [
    (Method::Auto, "auto"),
    (Method::Wilson, "wilson"),
    (Method::AldousBroder, "aldous-broder"),
    (Method::Elimination, "elimination"),
    (Method::LinkCut, "link-cut"),
    (Method::DownUp, "down-up"),
    (Method::Bcc, "bcc"),
];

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
        let mut methods = NAMES.into_iter().map(|(method, _)| method);
        methods.find(|method| method.local() == Some(local)).unwrap_or_default()
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].1)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match NAMES.into_iter().find(|&(_, name)| name == text) {
            Some((method, _)) => Ok(method),
            None => {
                let names = NAMES.map(|(_, name)| name);
                Err(Error::options(format_args!("method is {text:?}; expected one of {names:?}")))
            }
        }
    }
}
