use std::str::FromStr;

use ndarray::ArrayView2;
use strongly_rayleigh::ComputedKernel;
use ust_graph::Kernel;

use crate::Error;

/// How a table gives the kernel L. It parses from `linear`, `precomputed` and `gaussian:H`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum DppKernel {
    /// The rows are features: L = X·Xᵀ.
    #[default]
    Linear,
    /// The table is L.
    Precomputed,
    /// exp(−d²/2H²) between the rows, for this H.
    Gaussian(f64),
}

impl DppKernel {
    /// Whether a table is square and symmetric, to the digits that a saved one is likely to have.
    /// Such a table is more likely a kernel than features.
    pub fn seems_precomputed(table: ArrayView2<'_, f64>) -> bool {
        let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * a.abs().max(b.abs());
        table.nrows() > 1 && table.is_square() && table.iter().zip(table.t()).all(is_close)
    }

    /// The entries for a table, each computed when it is needed. [`ComputedKernel::greedy`] then picks
    /// one diverse set.
    ///
    /// # Errors
    /// An entry of the table is not finite, or a precomputed kernel is not square.
    pub fn of<'a>(self, table: ArrayView2<'a, f64>) -> Result<ComputedKernel<'a>, Error> {
        Ok(match self {
            Self::Linear => ComputedKernel::linear(table),
            Self::Gaussian(width) => ComputedKernel::gaussian(table, width),
            Self::Precomputed if table.is_square() => {
                ComputedKernel::new(table.nrows(), move |i, j| table[(i, j)])
            }
            Self::Precomputed => Err(strongly_rayleigh::Error::Length {
                name: "columns in the kernel",
                expected: table.nrows(),
                found: table.ncols(),
            }),
        }?)
    }
}

impl FromStr for DppKernel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match (text, text.parse()) {
            ("linear", _) => Ok(Self::Linear),
            ("precomputed", _) => Ok(Self::Precomputed),
            (_, Ok(Kernel::Gaussian(width))) => Ok(Self::Gaussian(width)),
            _ => Err(Error::options(format_args!(
                "kernel is {text:?}; expected linear, precomputed, or gaussian:H with H above 0"
            ))),
        }
    }
}
