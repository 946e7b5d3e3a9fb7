use std::fmt;

use crate::Named;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A row for each edge or point: SNAP, KONECT, CSV, TSV, Gephi's and NetworkX's edge lists.
    /// A table that can only be a matrix or an adjacency list is read as one.
    Table,
    /// Matrix Market, coordinate or array. A Laplacian is known by its negative entries.
    MatrixMarket,
    /// METIS adjacency lists. Each neighbour listed is a record.
    Metis,
    /// DIMACS arcs or edges, after a `p` line.
    Dimacs,
    /// GraphML.
    GraphMl,
    /// The JSON of NetworkX, D3, Cytoscape and graphology, or a record for each edge.
    Json,
    /// TSPLIB: points, an explicit matrix, or the edges of a Hamiltonian cycle problem.
    Tsplib,
    /// A square table of weights, with or without labels. Each entry that is not zero is a record.
    Matrix,
    /// A vertex and its neighbours in each row. Each neighbour is a record.
    AdjacencyList,
    /// The Graph Modelling Language.
    Gml,
    /// Pajek's networks.
    Pajek,
    /// Gephi's GEXF.
    Gexf,
    /// A table of weights whose rows are one set of vertices, and whose columns are another.
    TwoMode,
}

impl Named for Format {
    const OPTION: &'static str = "format";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("table", Self::Table),
        ("matrix", Self::Matrix),
        ("two-mode", Self::TwoMode),
        ("adjlist", Self::AdjacencyList),
        ("mtx", Self::MatrixMarket),
        ("metis", Self::Metis),
        ("dimacs", Self::Dimacs),
        ("graphml", Self::GraphMl),
        ("gexf", Self::Gexf),
        ("gml", Self::Gml),
        ("pajek", Self::Pajek),
        ("json", Self::Json),
        ("tsplib", Self::Tsplib),
        ("edgelist", Self::Table),
        ("csv", Self::Table),
        ("tsv", Self::Table),
    ];
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
