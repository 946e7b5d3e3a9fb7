mod dpp;
mod inclusion;
mod oracle;
mod partition;
mod subsets;

pub use dpp::{Dpp, KDpp, LEnsemble};
pub use oracle::Oracle;
pub(crate) use oracle::exchange_steps;
pub use partition::PartitionMatroid;
pub use subsets::WeightedSubsets;

use crate::Error;

/// To a caller who gave a support, too low a rank means that the support holds no set.
fn as_no_set(error: Error) -> Error {
    if matches!(error, Error::Rank { .. }) { Error::NoSet } else { error }
}
