//! What SNAP and KONECT say of a graph in the comments above it.

use crate::io::error::{Error, miscount};

#[derive(Default)]
pub(super) struct Counts {
    line: u64,
    vertices: Option<usize>,
    edges: Option<usize>,
    /// KONECT numbers each side of a bipartite graph from 1.
    pub bipartite: bool,
    pub directed: bool,
    pub undirected: bool,
}

impl Counts {
    pub fn new(preamble: &[(u64, String)]) -> Self {
        let mut counts = Self::default();
        let mut konect = false;
        for (line, comment) in preamble {
            let comment = comment.trim_start_matches(['#', '%']).to_lowercase();
            match Vec::from_iter(
                comment.split([' ', '\t', ',']).filter(|word| !word.is_empty()).take(5),
            )[..]
            {
                ["nodes:", n, "edges:", m] => {
                    (counts.line, counts.vertices, counts.edges) =
                        (*line, n.parse().ok(), m.parse().ok())
                }
                [kind @ ("sym" | "asym" | "bip"), _] => {
                    konect = true;
                    counts.bipartite = kind == "bip";
                    counts.directed = kind == "asym";
                    counts.undirected = kind == "sym";
                }
                ["undirected", "graph" | "graph:", ..] => counts.undirected = true,
                [m, _, _] if konect && counts.edges.is_none() => {
                    (counts.line, counts.edges) = (*line, m.parse().ok())
                }
                _ => {}
            }
        }
        counts
    }

    /// Returns a note if some vertices are not in the list.
    pub fn check(
        &self,
        vertices: usize,
        records: usize,
        loops: usize,
    ) -> Result<Option<String>, Error> {
        // A list may have each edge from both ends, and count it once.
        if let Some(edges) = self.edges.filter(|&edges| {
            edges != records && ![records, records + loops].contains(&edges.saturating_mul(2))
        }) {
            return Err(miscount(self.line, "edges", edges, records));
        }
        match self.vertices {
            Some(declared) if declared < vertices => {
                Err(miscount(self.line, "vertices", declared, vertices))
            }
            Some(declared) if declared > vertices => Ok(Some(format!(
                "vertices that the header counts and no edge names were left out: {}",
                declared - vertices
            ))),
            _ => Ok(None),
        }
    }
}
