mod cells;
mod cuts;
mod drawer;
mod draws;
mod family;
mod halving;
mod overestimates;
mod poisson;
mod rates;
mod refining;
mod regions;
mod rests;
mod spanner;

use bcc_model::{Board, Link, Network};
use ust_graph::{Graph, Incidence};

use self::cuts::Cuts;
pub use self::drawer::Drawer;
pub use self::draws::Draws;
pub use self::overestimates::Overestimates;
use self::refining::Refining;
pub use self::spanner::Bundle;
use crate::linalg::scale::Scale;
use crate::{Error, ResistanceBounds};

/// A protocol after which every vertex can overestimate the tree probabilities of its edges.
///
/// Each makes a sparsifier H public and takes q = min(1, c·w·R_H). The factors c are measured, not
/// proved: they make Σ ℓ·ρ(λ·min(1, q/ℓ))ᵀ ≤ ε against the exact probabilities ℓ. A walk that
/// certifies its steps needs no such promise of H.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Estimator {
    /// Repeated halving: the sparsifier of a random third of the edges says how to sample them
    /// all. It takes no memory per edge. The stage is `halving`.
    Halving,
    /// The sparsifier of Forster and de Vos; see [`Bundle::sparsify`].
    Spanner(Bundle),
    /// Draws by the thinnest cuts of single linkage, and then by the resistances of what was drawn, until two
    /// sparsifiers agree. That mostly takes two levels, whose draws carry no weights. After six it
    /// turns to halving, which keeps the worst case polylogarithmic. It takes no memory per edge.
    /// The stage is `refining`.
    #[default]
    Refining,
}

/// The public sparsifier H, in a unit that keeps weights and resistances in range.
#[derive(Clone, Debug)]
pub struct Approximation {
    graph: Graph,
    scale: Scale,
    /// If the estimator has announced them.
    cuts: Option<Cuts>,
}

impl Estimator {
    /// Runs the protocol, given the public maximum spanning `forest`.
    ///
    /// # Errors
    /// An exchange or a solve fails, or the processes round differently.
    pub fn run<G: Incidence>(
        self,
        network: &mut Network<'_, G>,
        board: &mut Board,
        forest: &[Link],
    ) -> Result<Overestimates, Error> {
        let refined = match centring(forest) {
            Ok(_) if self == Self::Refining => {
                Refining::begin(network, board, forest)?.finish(network, board)?
            }
            _ => None,
        };
        match refined {
            Some(found) => Overestimates::of_graph(
                network,
                board,
                &found.graph,
                found.scale,
                Approximation::SAFETY,
                96,
            ),
            None => {
                let sparsifier = self.weighted_links(network, board, forest)?;
                Overestimates::new(network, board, &sparsifier, Approximation::SAFETY, 96)
            }
        }
    }

    /// Runs the protocol as far as its sparsifier.
    fn sparsify<G: Incidence>(
        self,
        network: &mut Network<'_, G>,
        board: &mut Board,
        forest: &[Link],
    ) -> Result<Approximation, Error> {
        centring(forest)?;
        if self == Self::Refining
            && let Some(found) = Refining::begin(network, board, forest)?.finish(network, board)?
        {
            return Ok(found);
        }
        let links = self.weighted_links(network, board, forest)?;
        Approximation::new(network.vertex_count(), forest, &links)
    }

    /// A sparsifier from announced edges, each with the factor on its weight.
    fn weighted_links<G: Incidence>(
        self,
        network: &mut Network<'_, G>,
        board: &mut Board,
        forest: &[Link],
    ) -> Result<Vec<(Link, f64)>, Error> {
        match self {
            Self::Halving | Self::Refining => halving::sparsify(network, board, forest),
            Self::Spanner(bundle) => bundle.sparsify(network, board),
        }
    }
}

impl Approximation {
    /// The factor on its resistances that makes up for its noise. It is measured.
    pub const SAFETY: f64 = 1.5;

    /// Runs an estimator as far as its sparsifier.
    ///
    /// # Errors
    /// As [`Estimator::run`].
    pub fn by<G: Incidence>(
        estimator: Estimator,
        network: &mut Network<'_, G>,
        board: &mut Board,
        forest: &[Link],
    ) -> Result<Self, Error> {
        estimator.sparsify(network, board, forest)
    }

    /// From edges with the factors on their weights, and any of the maximum `forest` that they lack.
    ///
    /// # Errors
    /// The forest's weights span over 10⁶⁰⁰.
    pub fn new(vertices: usize, forest: &[Link], links: &[(Link, f64)]) -> Result<Self, Error> {
        let scale = centring(forest)?;
        let held: std::collections::HashSet<_> =
            links.iter().map(|(link, _)| link.name()).collect();
        let missing = forest.iter().filter(|link| !held.contains(&link.name()));
        let links = links.iter().copied().chain(missing.map(|&link| (link, 1.0)));
        let edges = links.map(|(l, boost)| (l.source, l.target, scale.apply(l.weight) * boost));
        Ok(Self { graph: Graph::from_edges(vertices, edges)?, scale, cuts: None })
    }
}

/// The scale that centres the forest's weights on 1. Every resistance lies within a factor of the
/// graph's size from the reciprocal of one of them.
fn centring(forest: &[Link]) -> Result<Scale, Error> {
    /// It leaves 2²³ at each end of a float's range for sums.
    const MOST_DOUBLINGS: i32 = 2000;
    let exponents = forest.iter().map(|link| link.weight.log2().clamp(-1074.0, 1024.0) as i32);
    let low = exponents.clone().min().unwrap_or(0);
    let high = exponents.max().unwrap_or(0);
    if high - low > MOST_DOUBLINGS {
        return Err(Error::Range { task: "the batched walk", decades: 600 });
    }
    Ok(Scale::between((low + high) / 2, 0))
}

/// The bounds, once all processes are known to have the same. One process may lack the memory, and
/// the others must not be left waiting.
fn agreed<G: Incidence>(
    network: &Network<'_, G>,
    bounds: Result<ResistanceBounds, Error>,
) -> Result<ResistanceBounds, Error> {
    if let Err(Error::Network(_)) = bounds {
        // Every process has seen this fault, and none is waiting.
        return bounds;
    }
    let checksum = bounds.as_ref().map_or(0, ResistanceBounds::checksum);
    let agreement =
        network.agree("the public resistances; do their processors round alike?", checksum);
    let bounds = bounds?;
    agreement?;
    Ok(bounds)
}
