use std::ops::Range;

use ndarray::Array2;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::nested::Nesting;
use crate::graph::check_size;
use crate::{Error, Seed};

/// The shape of a generated graph. Each variant gives the text that [`Generator`](crate::Generator)
/// parses into it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// `complete:N`: every pair is joined.
    Complete {
        /// N.
        vertices: usize,
    },
    /// `gnp:N,p=P`: each pair is joined with probability P, by default ½. It may be disconnected.
    Gnp {
        /// N.
        vertices: usize,
        /// P.
        probability: f64,
    },
    /// `grid:RxC`, or `grid:N` for a square. Vertices are numbered row by row.
    Grid {
        /// R.
        rows: usize,
        /// C.
        columns: usize,
    },
    /// `barbell:N,bridge=W`: two cliques joined by one edge, by default of weight 1.
    Barbell {
        /// N, the size of each clique.
        clique: usize,
        /// W.
        bridge: f64,
    },
    /// `lollipop:N,path=L`: a clique with a path attached, by default of N vertices too.
    Lollipop {
        /// N, the size of the clique, whose vertices come first.
        clique: usize,
        /// L.
        path: usize,
    },
    /// `wheel:N`: vertex 0 is joined to each vertex of a cycle.
    Wheel {
        /// N, with the hub.
        vertices: usize,
    },
    /// `clustered:N,clusters=C`: points around C centres in the plane, by default 8, with every
    /// pair joined by the inverse of its distance.
    Clustered {
        /// N.
        vertices: usize,
        /// C.
        clusters: usize,
    },
    /// `path:N`.
    Path {
        /// N.
        vertices: usize,
    },
    /// `cycle:N`.
    Cycle {
        /// N.
        vertices: usize,
    },
    /// `nested:N,groups=G,depth=D,ratio=R`: a complete graph whose vertices are split into G runs,
    /// and each run again, D times over. An edge is R times lighter for each level that it spans.
    /// The defaults are 2, 5 and 1000. Its thin cuts trap random walks.
    Nested {
        /// N.
        vertices: usize,
        /// G.
        groups: usize,
        /// D.
        depth: usize,
        /// R.
        ratio: f64,
    },
}

type Triple = (usize, usize, f64);

impl Family {
    pub(super) fn vertex_count(self) -> usize {
        match self {
            Self::Grid { rows, columns } => rows.saturating_mul(columns),
            Self::Barbell { clique, .. } => clique.saturating_mul(2),
            Self::Lollipop { clique, path } => clique.saturating_add(path),
            Self::Complete { vertices }
            | Self::Gnp { vertices, .. }
            | Self::Wheel { vertices }
            | Self::Clustered { vertices, .. }
            | Self::Nested { vertices, .. }
            | Self::Path { vertices }
            | Self::Cycle { vertices } => vertices,
        }
    }

    pub(super) fn nesting(self) -> Option<Nesting> {
        let Self::Nested { vertices, groups, depth, ratio } = self else { return None };
        Some(Nesting { vertices, groups, depth, ratio })
    }

    pub(super) fn expected_edges(self) -> f64 {
        let n = self.vertex_count() as f64;
        let pairs = |count: f64| count * (count - 1.0) / 2.0;
        match self {
            Self::Complete { .. } | Self::Clustered { .. } | Self::Nested { .. } => pairs(n),
            Self::Gnp { probability, .. } => probability * pairs(n),
            Self::Grid { rows, columns } => 2.0 * n - rows as f64 - columns as f64,
            Self::Barbell { clique, .. } => 2.0 * pairs(clique as f64) + 1.0,
            Self::Lollipop { clique, path } => pairs(clique as f64) + path as f64,
            Self::Wheel { .. } => 2.0 * (n - 1.0),
            Self::Path { .. } => n - 1.0,
            Self::Cycle { .. } => n,
        }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        let vertices = check_size("vertices", self.vertex_count())?;
        match self {
            _ if vertices == 0 => Err(Error::parameter(0, "at least one vertex")),
            Self::Gnp { probability, .. } if !(0.0..=1.0).contains(&probability) => {
                Err(Error::parameter(probability, "a probability between 0 and 1"))
            }
            Self::Barbell { bridge, .. } if !(bridge > 0.0 && bridge.is_finite()) => {
                Err(Error::parameter(bridge, "a positive weight for the bridge"))
            }
            Self::Lollipop { clique: 0, .. } => Err(Error::parameter(0, "a clique of 1 or more")),
            Self::Clustered { clusters: 0, .. } => Err(Error::parameter(0, "at least one cluster")),
            Self::Wheel { .. } if vertices < 4 => {
                Err(Error::parameter(vertices, "4 or more vertices"))
            }
            Self::Cycle { .. } if vertices < 3 => {
                Err(Error::parameter(vertices, "3 or more vertices"))
            }
            _ => Ok(()),
        }
    }

    /// The vertex count and edges of a checked family, with its own weights left to the caller
    /// where they come from coordinates.
    pub(super) fn edges(self, key: Seed) -> Result<(usize, Vec<Triple>), Error> {
        let n = self.vertex_count();
        let edges = match self {
            Self::Complete { .. } | Self::Clustered { .. } | Self::Nested { .. } => {
                clique(0..n)?.collect()
            }
            Self::Gnp { probability, .. } => random_pairs(n, probability, key)?,
            Self::Grid { columns, .. } => {
                let across = (1..n).filter(|v| v % columns != 0).map(|v| (v - 1, v, 1.0));
                across.chain((columns..n).map(|v| (v - columns, v, 1.0))).collect()
            }
            Self::Barbell { clique: half, bridge } => {
                clique(0..half)?.chain(clique(half..n)?).chain([(half - 1, half, bridge)]).collect()
            }
            Self::Lollipop { clique: head, .. } => {
                clique(0..head)?.chain(path(head - 1..n)).collect()
            }
            Self::Wheel { .. } => (1..n).map(|v| (0, v, 1.0)).chain(cycle(1..n)).collect(),
            Self::Path { .. } => path(0..n).collect(),
            Self::Cycle { .. } => cycle(0..n).collect(),
        };
        Ok((n, edges))
    }

    pub(super) fn coordinates(self, key: Seed) -> Option<Array2<f64>> {
        /// The standard deviation of a cluster, whose centre is uniform in the unit square.
        const SPREAD: f64 = 0.02;
        let shape = (self.vertex_count(), 2);
        match self {
            Self::Grid { columns, .. } => Some(Array2::from_shape_fn(shape, |(v, axis)| {
                [v % columns, v / columns][axis] as f64
            })),
            Self::Clustered { clusters, .. } => {
                let mut rng = key.purpose("offsets").rng();
                Some(Array2::from_shape_fn(shape, |(v, axis)| {
                    let centre = key.index((v % clusters) as u64).index(axis as u64).unit();
                    centre + SPREAD * rng.sample::<f64, _>(StandardNormal)
                }))
            }
            _ => None,
        }
    }
}

fn clique(vertices: Range<usize>) -> Result<impl Iterator<Item = Triple>, Error> {
    check_size("edges", vertices.len() * (vertices.len() - 1) / 2)?;
    Ok(vertices.clone().flat_map(move |u| (u + 1..vertices.end).map(move |v| (u, v, 1.0))))
}

fn path(vertices: Range<usize>) -> impl Iterator<Item = Triple> {
    vertices.skip(1).map(|v| (v - 1, v, 1.0))
}

fn cycle(vertices: Range<usize>) -> impl Iterator<Item = Triple> {
    path(vertices.clone()).chain([(vertices.start, vertices.end - 1, 1.0)])
}

/// Skips ahead by geometric gaps, so that the time is linear in the output.
fn random_pairs(n: usize, probability: f64, key: Seed) -> Result<Vec<Triple>, Error> {
    check_size("edges", (probability * (n * (n - 1) / 2) as f64) as usize)?;
    let mut rng = key.rng();
    let mut edges = Vec::new();
    let ln_miss = (-probability).ln_1p();
    for u in (0..n).take_while(|_| probability > 0.0) {
        let mut v = u;
        loop {
            let gap = (1.0 - rng.random::<f64>()).ln() / ln_miss;
            v = (v + 1).saturating_add(gap as usize);
            if v >= n {
                break;
            }
            edges.push((u, v, 1.0));
        }
    }
    Ok(edges)
}
