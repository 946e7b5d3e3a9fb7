mod halving;
mod overestimates;
mod spanner;

use bcc_model::{Board, Link, Network};
use ust_graph::Incidence;

pub use self::overestimates::Overestimates;
pub use self::spanner::Bundle;
use crate::Error;

/// A protocol after which every vertex can overestimate the tree probabilities of its edges.
///
/// Each makes a sparsifier H public and takes q = min(1, c·w·R_H). The factors c are measured, not
/// proved: they make Σ ℓ·ρ(λ·min(1, q/ℓ))ᵀ ≤ ε against the exact probabilities ℓ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Estimator {
    /// Repeated halving: the sparsifier of a random third of the edges says how to sample them
    /// all. It takes no memory per edge. The stage is `halving`.
    #[default]
    Halving,
    /// The sparsifier of Forster and de Vos; see [`Bundle::sparsify`].
    Spanner(Bundle),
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
        let (sparsifier, safety) = match self {
            Self::Halving => (halving::sparsify(network, board, forest)?, 1.5),
            Self::Spanner(bundle) => (bundle.sparsify(network, board)?, 1.5),
        };
        Overestimates::new(network, board, &sparsifier, safety, 96)
    }
}
