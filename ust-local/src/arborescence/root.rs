use ust_graph::Named;

/// How the arcs of a directed tree point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the root: one arc enters every other vertex.
    Away,
    /// To the root: one arc leaves every other vertex.
    Towards,
}

impl Named for Direction {
    const OPTION: &'static str = "direction";
    const NAMES: &'static [(&'static str, Self)] =
        &[("away", Self::Away), ("towards", Self::Towards)];
}

/// Where a directed tree is rooted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Root {
    /// Anywhere, so that a vertex is the root in proportion to the weight of its trees.
    Free,
    /// At this vertex.
    At(usize),
    /// At this vertex, which has just one arc of the tree, as in dependency parsing.
    SingleArc(usize),
    /// At an added vertex. A loop stands for the arc between that and its own vertex, as the diagonal of
    /// a parser's scores does. So a tree has one id for each vertex, and any number of them are loops.
    Loops,
    /// The same with just one loop in a tree.
    SingleLoop,
}

impl Root {
    /// The root that three switches describe: a vertex or none, whether it has a single arc, and whether loops stand
    /// for the arcs of an added one.
    ///
    /// # Errors
    /// A sentence that says which of them do not go together.
    pub fn of(
        vertex: Option<usize>,
        has_single_arc: bool,
        uses_loops: bool,
    ) -> Result<Self, &'static str> {
        match (vertex, has_single_arc, uses_loops) {
            (Some(_), _, true) => Err("where loops are roots, no vertex can be named as the root"),
            (Some(vertex), true, false) => Ok(Self::SingleArc(vertex)),
            (Some(vertex), false, false) => Ok(Self::At(vertex)),
            (None, true, true) => Ok(Self::SingleLoop),
            (None, false, true) => Ok(Self::Loops),
            (None, true, false) => Err("a single root edge needs a root, or loops as roots"),
            (None, false, false) => Ok(Self::Free),
        }
    }

    pub(super) fn vertex(self) -> Option<usize> {
        match self {
            Self::At(vertex) | Self::SingleArc(vertex) => Some(vertex),
            Self::Free | Self::Loops | Self::SingleLoop => None,
        }
    }

    pub(super) fn uses_loops(self) -> bool {
        matches!(self, Self::Loops | Self::SingleLoop)
    }
}
