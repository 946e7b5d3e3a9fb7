use std::fmt;

/// How a tree is drawn. Every method aims at P(T) ∝ ∏ w.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Wilson's algorithm under a budget, then elimination if its fill is affordable, then the
    /// link-cut walk. It always ends. Where a thin cut traps the walks, they leave it in one exact
    /// move, which counts as [`Method::Wilson`].
    ///
    /// The budget adds no bias: the total length of Wilson's walks is independent of the tree
    /// that they make, and a partial tree is thrown away.
    #[default]
    Auto,
    /// Wilson's loop-erased random walks. Exact, in about the mean hitting time of the root.
    Wilson,
    /// The edges by which one random walk first enters each vertex. Exact, in the cover time.
    AldousBroder,
    /// Undoes a star–mesh elimination, vertex by vertex. Exact, in a time that depends on the fill
    /// and not on the weights.
    Elimination,
    /// From the heaviest tree, adds a uniform edge and drops one of its cycle, with probability
    /// ∝ 1/w. A step takes amortised O(log n) time.
    ///
    /// With r edges outside a tree and D the logarithm of the number of trees, r·ln(D/2ε²) steps
    /// are proved to come within ε in total variation (Cryan, Guo and Mousa, arXiv 1903.06081).
    LinkCut,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Wilson => "wilson",
            Self::AldousBroder => "aldous-broder",
            Self::Elimination => "elimination",
            Self::LinkCut => "link-cut",
        })
    }
}
