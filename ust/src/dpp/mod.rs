//! From a table or a kernel function to diverse sets of items. A computed kernel goes one of three ways:
//!
//! 1. A small one is stored, and its spectrum gives exact samples.
//! 2. A large one is walked, if the walk accepts enough of its proposals.
//! 3. Otherwise k is near its numerical rank. It then has few features, which give exact samples.

mod kernel;

use std::ops::Range;

use ndarray::Array2;
use rand::distr::Distribution;
use rayon::prelude::*;
use strongly_rayleigh::{ComplementWalk, ComputedKernel, KDpp, KernelWalk};
use ust_graph::Seed;
use ust_graph::sys::{Lazy, memory};

pub use self::kernel::DppKernel;
use crate::{Error, Note};
use ust_graph::Named;

/// The spectrum of a kernel on this many items was measured to take about five seconds.
const SPECTRUM_UP_TO: usize = 2048;

/// A kernel, its scaled copies, its eigenvectors and their workspace take eight floats an entry.
const BYTES_PER_ENTRY: f64 = 64.0;

/// With more proposals than this in a step, a sample of the walk takes over a second.
const MANY_PROPOSALS: f64 = 1e3;

/// With more than this it takes minutes, and the walk is refused.
const MOST_PROPOSALS: f64 = 1e5;

/// A search for features is given up after about this many operations, which take a minute.
const FEATURE_OPERATIONS: f64 = 1e11;

/// How a set is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DppMethod {
    /// Exact, unless a computed kernel is too large for that. A [`Note`] then says so.
    #[default]
    Auto,
    /// The spectral sampler.
    Exact,
    /// A down-up walk, within ε. Its length is proved on a large computed kernel, and measured otherwise.
    DownUp,
}

impl Named for DppMethod {
    const OPTION: &'static str = "method";
    const NAMES: &'static [(&'static str, Self)] =
        &[("auto", Self::Auto), ("exact", Self::Exact), ("down-up", Self::DownUp)];
}

/// A k-DPP: a set S of k items has probability proportional to det L_S.
#[derive(Debug)]
pub struct Dpp {
    k: usize,
    include: Vec<usize>,
    exclude: Vec<usize>,
    /// It is made at once, unless there is a walk.
    spectral: Lazy<Result<KDpp, Error>>,
    computed: Option<(ComputedKernel<'static>, KernelWalk<'static>)>,
}

/// A [`Dpp`] that is ready for one method.
#[derive(Debug)]
pub struct DppSampler<'a> {
    source: Source<'a>,
    steps: Option<usize>,
    notes: Vec<Note>,
}

#[derive(Debug)]
enum Source<'a> {
    Spectral(&'a KDpp),
    Complement(ComplementWalk<&'a KDpp>),
    Kernel(KernelWalk<'static>),
}

impl Dpp {
    /// The sets of `k` rows of a table that have all of `include` and none of `exclude`.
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
        let spectral = match kernel {
            DppKernel::Linear => KDpp::from_features(table, k),
            DppKernel::Precomputed => {
                check_spectrum_fits(table.nrows().min(table.ncols()))?;
                KDpp::from_kernel(table, k)
            }
            DppKernel::Gaussian(width) if table.nrows() <= SPECTRUM_UP_TO => {
                check_spectrum_fits(table.nrows())?;
                KDpp::gaussian(table.view(), width, k)
            }
            DppKernel::Gaussian(width) => {
                let kernel = ComputedKernel::gaussian(table.view(), width)?;
                return Self::of_kernel(kernel, k, include, exclude);
            }
        };
        Self::unprepared(k, include, exclude).with_spectral(spectral?)
    }

    /// The same for a kernel that is a function. A large one is never stored.
    ///
    /// # Errors
    /// As [`Dpp::new`], or `k` is so near the kernel's numerical rank that no method is left.
    pub fn of_kernel(
        kernel: ComputedKernel<'static>,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Self, Error> {
        let dpp = Self::unprepared(k, include, exclude);
        let items = kernel.ground_size();
        if items <= SPECTRUM_UP_TO {
            return dpp.with_spectral(by_spectrum(&kernel, k)?);
        }
        let walk = KernelWalk::new(kernel.clone(), k, include, exclude)?;
        // A step that fails for long turns to a look at every item.
        let proposals = walk.acceptance()?.recip().min(items as f64);
        if proposals > MANY_PROPOSALS
            && let Some(spectral) = by_features(&kernel, k)?
        {
            return dpp.with_spectral(spectral);
        } else if proposals > MOST_PROPOSALS {
            return Err(strongly_rayleigh::Error::Precision { k }.into());
        }
        Ok(Self { computed: Some((kernel, walk)), ..dpp })
    }

    fn unprepared(k: usize, include: &[usize], exclude: &[usize]) -> Self {
        let [include, exclude] = [include, exclude].map(<[usize]>::to_vec);
        Self { k, include, exclude, spectral: Lazy::new(), computed: None }
    }

    fn with_spectral(self, spectral: KDpp) -> Result<Self, Error> {
        let conditioned = spectral.given(&self.include, &self.exclude)?;
        Ok(Self { spectral: Ok(conditioned).into(), ..self })
    }

    fn spectral(&self) -> Result<&KDpp, Error> {
        let make = || {
            let (kernel, _) = self.computed.as_ref().expect("only a walk puts this off");
            let spectral = match by_features(kernel, self.k)? {
                Some(spectral) => spectral,
                None => by_spectrum(kernel, self.k)?,
            };
            Ok(spectral.given(&self.include, &self.exclude)?)
        };
        self.spectral.get_or_race(make).as_ref().map_err(Clone::clone)
    }

    /// The probability that each item is chosen.
    ///
    /// # Errors
    /// A computed kernel has many features, and its spectrum does not fit in memory.
    pub fn marginals(&self) -> Result<Vec<f64>, Error> {
        Ok(self.spectral()?.marginals())
    }

    /// Prepares a method. A walk takes `steps`, or else as many as `epsilon` asks for.
    ///
    /// # Errors
    /// The method takes no steps, `epsilon` is not between 0 and 1, or as [`Dpp::marginals`].
    pub fn sampler(
        &self,
        method: DppMethod,
        epsilon: f64,
        steps: Option<usize>,
    ) -> Result<DppSampler<'_>, Error> {
        if steps.is_some() && method != DppMethod::DownUp {
            return Err(Error::options("steps needs the method down-up"));
        }
        let mut notes =
            Vec::from_iter(Note::of_rounding(epsilon, self.k).filter(|_| steps.is_none()));
        if let Some((_, walk)) = self.computed.as_ref().filter(|_| method != DppMethod::Exact) {
            notes.extend((method == DppMethod::Auto).then_some(Note::KernelWalk { epsilon }));
            let walk = walk.clone().epsilon(epsilon);
            let steps = steps.unwrap_or(walk.step_count()?);
            return Ok(DppSampler {
                source: Source::Kernel(walk.steps(steps)),
                steps: Some(steps),
                notes,
            });
        }
        let spectral = self.spectral()?;
        if method != DppMethod::DownUp {
            return Ok(DppSampler {
                source: Source::Spectral(spectral),
                steps: None,
                notes: Vec::new(),
            });
        }
        let walk = ComplementWalk::new(spectral, &spectral.marginals())?.epsilon(epsilon);
        let steps = steps.unwrap_or(walk.step_count()?);
        Ok(DppSampler { source: Source::Complement(walk.steps(steps)), steps: Some(steps), notes })
    }
}

fn check_spectrum_fits(items: usize) -> Result<(), Error> {
    let needed = BYTES_PER_ENTRY * (items as f64).powi(2);
    Ok(memory::check("a kernel and its eigenvectors", needed as u64)?)
}

fn by_spectrum(kernel: &ComputedKernel<'_>, k: usize) -> Result<KDpp, Error> {
    check_spectrum_fits(kernel.ground_size())?;
    Ok(KDpp::from_kernel(kernel.to_matrix()?, k)?)
}

/// None if the kernel's numerical rank is too high for the time or the memory.
fn by_features(kernel: &ComputedKernel<'_>, k: usize) -> Result<Option<KDpp>, Error> {
    let items = kernel.ground_size() as f64;
    let affordable = (FEATURE_OPERATIONS / items).sqrt().min(items / 2.0);
    // The rows are held twice for a moment, and may have room to spare.
    let fitting = memory::available() as f64 / (32.0 * items);
    let features = kernel.features(affordable.min(fitting) as usize)?;
    Ok(features.map(|features| KDpp::from_features(features, k)).transpose()?)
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
        let rng = &mut Seed::new(seed).purpose("subset").index(index).rng();
        Ok(match &self.source {
            Source::Spectral(dpp) => dpp.sample(rng),
            Source::Complement(walk) => walk.sample(rng)?,
            Source::Kernel(walk) => walk.sample(rng)?,
        })
    }

    /// The steps in a sample, if it comes from a walk.
    pub fn step_count(&self) -> Option<usize> {
        self.steps
    }

    /// What the user of its samples should hear.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
