//! From a table to diverse sets of its rows.

use std::ops::Range;
use std::str::FromStr;

use ndarray::{Array2, ArrayView2};
use rand::distr::Distribution;
use rayon::prelude::*;
use strongly_rayleigh::{ComplementWalk, KDpp};
use ust_graph::sys::memory;
use ust_graph::{Kernel, Seed};

use crate::{Error, Note};

/// A kernel, its scaled copies, its eigenvectors and their workspace take eight floats an entry.
const BYTES_PER_ENTRY: f64 = 64.0;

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

/// How a set is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DppMethod {
    /// The spectral sampler.
    Exact,
    /// The complement down-up walk, within ε.
    DownUp,
}

/// A k-DPP on the rows of a table: a set S has probability proportional to det L_S.
#[derive(Clone, Debug)]
pub struct Dpp {
    spectral: KDpp,
    k: usize,
}

/// A [`Dpp`] that is ready for one method.
#[derive(Debug)]
pub struct DppSampler<'a> {
    dpp: &'a Dpp,
    walk: Option<ComplementWalk<&'a KDpp>>,
    note: Option<Note>,
}

impl Dpp {
    /// The sets of `k` rows that have all of `include` and none of `exclude`.
    ///
    /// # Errors
    /// The table is no kernel of this kind, it does not fit in memory, or no such set has weight.
    pub fn new(
        table: Array2<f64>,
        kernel: DppKernel,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Self, Error> {
        let is_full = match kernel {
            DppKernel::Linear => false,
            DppKernel::Precomputed => table.is_square(),
            DppKernel::Gaussian(_) => true,
        };
        if is_full {
            let needed = BYTES_PER_ENTRY * (table.nrows() as f64).powi(2);
            memory::check("a kernel and its eigenvectors", needed as u64)?;
        }
        let spectral = match kernel {
            DppKernel::Linear => KDpp::from_features(table, k),
            DppKernel::Precomputed => KDpp::from_kernel(table, k),
            DppKernel::Gaussian(width) => KDpp::gaussian(table.view(), width, k),
        }?;
        Ok(Self { spectral: spectral.given(include, exclude)?, k })
    }

    /// The probability that each row is chosen.
    pub fn marginals(&self) -> Vec<f64> {
        self.spectral.marginals()
    }

    /// Prepares a method. A walk takes `steps`, or else as many as `epsilon` asks for.
    ///
    /// # Errors
    /// The method takes no steps, or `epsilon` is not between 0 and 1.
    pub fn sampler(
        &self,
        method: DppMethod,
        epsilon: f64,
        steps: Option<usize>,
    ) -> Result<DppSampler<'_>, Error> {
        if method == DppMethod::Exact {
            return match steps {
                Some(_) => Err(Error::options("steps needs the method down-up")),
                None => Ok(DppSampler { dpp: self, walk: None, note: None }),
            };
        }
        let walk = ComplementWalk::new(&self.spectral, &self.marginals())?;
        let (walk, note) = match steps {
            Some(steps) => (walk.steps(steps), None),
            None => (walk.epsilon(epsilon), Note::of_rounding(epsilon, self.k)),
        };
        walk.step_count()?;
        Ok(DppSampler { dpp: self, walk: Some(walk), note })
    }
}

impl DppSampler<'_> {
    /// The sets with these numbers in the sequence that `seed` names, each ascending. They are drawn
    /// in parallel, and do not depend on the number of threads.
    ///
    /// # Errors
    /// A step of a walk fails.
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Result<Vec<Vec<usize>>, Error> {
        indices.into_par_iter().map(|index| self.sample(seed, index)).collect()
    }

    fn sample(&self, seed: u64, index: u64) -> Result<Vec<usize>, Error> {
        let mut rng = Seed::new(seed).purpose("subset").index(index).rng();
        match &self.walk {
            Some(walk) => Ok(walk.sample(&mut rng)?),
            None => Ok(self.dpp.spectral.sample(&mut rng)),
        }
    }

    /// The steps in a sample, if it comes from a walk.
    pub fn step_count(&self) -> Option<usize> {
        self.walk.as_ref()?.step_count().ok()
    }

    /// What the user of its samples should hear.
    pub fn notes(&self) -> &[Note] {
        self.note.as_slice()
    }
}
