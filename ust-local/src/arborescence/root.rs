/// How the arcs of a directed tree point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the root: one arc enters every other vertex.
    Away,
    /// To the root: one arc leaves every other vertex.
    Towards,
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
