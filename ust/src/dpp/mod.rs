//! From a table or a kernel function to diverse sets of items. A computed kernel goes one of four ways:
//!
//! 1. A small one is stored, and its spectrum gives exact samples.
//! 2. So do the features of a large one, if its numerical rank is so low that they are quick to find.
//! 3. Otherwise it is walked, if its sets have one size and the walk accepts enough of its proposals.
//! 4. What is left takes a longer search for features, or the whole spectrum.

mod kernel;
mod sampler;

use ndarray::Array2;
use strongly_rayleigh::{ComputedKernel, KernelWalk, LEnsemble};
use ust_graph::sys::{Lazy, memory};

pub use self::kernel::DppKernel;
pub use self::sampler::{DppMethod, DppSampler};
use crate::Error;

/// The spectrum of a kernel on this many items was measured to take a second or two.
const SPECTRUM_UP_TO: usize = 2048;

/// A kernel, its scaled copies, its eigenvectors and their workspace take eight floats an entry.
const BYTES_PER_ENTRY: f64 = 64.0;

/// With more proposals than this in a step, a sample of the walk takes over a second.
const MANY_PROPOSALS: f64 = 1e3;

/// With more than this it takes minutes, and the walk is refused.
const MOST_PROPOSALS: f64 = 1e5;

/// The items times the square of the rank, for features that take a few seconds, and for those that take a minute.
const QUICK_FEATURES: f64 = 1e10;
const SLOW_FEATURES: f64 = 1e11;

/// A user's function may be slow, so a quick search for features calls it at most this often.
const QUICK_CALLS: usize = 1 << 21;

/// A determinantal point process: a set S has probability proportional to det L_S, among the sets of k items or of
/// any size.
///
/// ```
/// use ust::{Dpp, DppKernel, DppMethod, ndarray::array};
///
/// let features = array![[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
/// let dpp = Dpp::builder().quality(vec![1.0, 2.0, 1.0]).of_table(features, DppKernel::Linear)?;
/// assert!((dpp.law()?.ln_count().exp() - 20.0).abs() < 1e-12);
/// let pairs = dpp.resized(2)?.sampler(DppMethod::Auto, 1e-6, None)?.sample_batch(7, 0..10)?;
/// assert!(pairs.iter().all(|pair| pair.len() == 2));
/// # Ok::<(), ust::Error>(())
/// ```
#[derive(Debug)]
pub struct Dpp {
    options: DppBuilder,
    /// If it is large.
    computed: Option<ComputedKernel<'static>>,
    walk: Option<KernelWalk<'static>>,
    /// Whether the law was made at once. Otherwise the default method is the walk.
    is_decomposed: bool,
    law: Lazy<Result<strongly_rayleigh::Dpp, Error>>,
}

/// The options of a [`Dpp`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DppBuilder {
    k: Option<usize>,
    quality: Option<Vec<f64>>,
    include: Vec<usize>,
    exclude: Vec<usize>,
}

impl DppBuilder {
    /// Sets the number of items in a set. By default it may have any.
    pub fn size(self, k: impl Into<Option<usize>>) -> Self {
        Self { k: k.into(), ..self }
    }

    /// Sets a quality q for each item, which makes the kernel qᵢ·Lᵢⱼ·qⱼ.
    pub fn quality(self, quality: impl Into<Option<Vec<f64>>>) -> Self {
        Self { quality: quality.into(), ..self }
    }

    /// Keeps only the sets that have all of `include` and none of `exclude`.
    pub fn given(self, include: &[usize], exclude: &[usize]) -> Self {
        Self { include: include.to_vec(), exclude: exclude.to_vec(), ..self }
    }

    /// On the rows of a table.
    ///
    /// # Errors
    /// The table is no kernel of this kind, it does not fit in memory, or no such set has weight.
    pub fn of_table(self, table: Array2<f64>, kernel: DppKernel) -> Result<Dpp, Error> {
        let items = table.nrows();
        self.check_size(items)?;
        let ensemble = match kernel {
            DppKernel::Linear => LEnsemble::from_features(table),
            DppKernel::Precomputed => {
                check_spectrum_fits(items.min(table.ncols()))?;
                LEnsemble::from_kernel(table)
            }
            DppKernel::Gaussian(width) if items <= SPECTRUM_UP_TO => {
                check_spectrum_fits(items)?;
                LEnsemble::gaussian(table.view(), width)
            }
            DppKernel::Gaussian(width) => {
                return self.of_large(ComputedKernel::gaussian(table.view(), width)?, items);
            }
        };
        Ok(self.decomposed(self.law(ensemble?)?))
    }

    /// For a kernel that is a function. A large one is not stored if the sets have one size.
    ///
    /// # Errors
    /// As [`DppBuilder::of_table`], or k is so near the kernel's numerical rank that no method is left.
    pub fn of_kernel(self, kernel: ComputedKernel<'static>) -> Result<Dpp, Error> {
        let items = kernel.ground_size();
        self.check_size(items)?;
        if items <= SPECTRUM_UP_TO {
            return Ok(self.decomposed(self.law(by_spectrum(&kernel)?)?));
        }
        self.of_large(kernel, QUICK_CALLS / items)
    }

    /// The quick search for features takes at most this many columns.
    fn of_large(self, kernel: ComputedKernel<'static>, most_columns: usize) -> Result<Dpp, Error> {
        let most_columns = affordable_columns(&kernel, QUICK_FEATURES).min(most_columns);
        let quick = LEnsemble::of_low_rank(&kernel, most_columns)?;
        // Where the factor has too few digits for this size, another way may still serve.
        self.with_walk(kernel, quick.and_then(|ensemble| self.law(ensemble).ok()))
    }

    fn with_walk(
        &self,
        kernel: ComputedKernel<'static>,
        mut law: Option<strongly_rayleigh::Dpp>,
    ) -> Result<Dpp, Error> {
        let mut walk = None;
        if let Some(k) = self.k {
            let weighed = self
                .quality
                .as_ref()
                .map_or(Ok(kernel.clone()), |quality| kernel.with_quality(quality))?;
            let own = KernelWalk::new(weighed, k, &self.include, &self.exclude)?;
            // A step that fails for long turns to a look at every item.
            let proposals = own.acceptance()?.recip().min(kernel.ground_size() as f64);
            if law.is_none() && proposals > MANY_PROPOSALS {
                law = by_features(&kernel)?.map(|ensemble| self.law(ensemble)).transpose()?;
            }
            if law.is_none() && proposals > MOST_PROPOSALS {
                return Err(strongly_rayleigh::Error::Precision { k }.into());
            }
            walk = (law.is_none() || proposals <= MANY_PROPOSALS).then_some(own);
        } else if law.is_none() {
            law = Some(self.slow_law(&kernel)?);
        }
        let is_decomposed = law.is_some();
        let law = law.map_or_else(Lazy::new, |law| Ok(law).into());
        Ok(Dpp { options: self.clone(), computed: Some(kernel), walk, is_decomposed, law })
    }

    fn slow_law(&self, kernel: &ComputedKernel<'_>) -> Result<strongly_rayleigh::Dpp, Error> {
        self.law(by_features(kernel)?.map_or_else(|| by_spectrum(kernel), Ok)?)
    }

    fn law(&self, mut ensemble: LEnsemble) -> Result<strongly_rayleigh::Dpp, Error> {
        if let Some(quality) = &self.quality {
            ensemble = ensemble.with_quality(quality)?;
        }
        Ok(strongly_rayleigh::Dpp::new(ensemble.given(&self.include, &self.exclude)?, self.k)?)
    }

    fn decomposed(&self, law: strongly_rayleigh::Dpp) -> Dpp {
        Dpp {
            options: self.clone(),
            computed: None,
            walk: None,
            is_decomposed: true,
            law: Ok(law).into(),
        }
    }

    fn check_size(&self, items: usize) -> Result<(), Error> {
        match self.k {
            Some(k) if k > items => Err(strongly_rayleigh::Error::TooFewItems { k, items }.into()),
            _ => Ok(()),
        }
    }
}

impl Dpp {
    /// The options: a size, qualities and conditions.
    pub fn builder() -> DppBuilder {
        DppBuilder::default()
    }

    /// The sets of `k` rows of a table that have all of `include` and none of `exclude`.
    ///
    /// # Errors
    /// As [`DppBuilder::of_table`].
    pub fn new(
        table: Array2<f64>,
        kernel: DppKernel,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Self, Error> {
        Self::builder().size(k).given(include, exclude).of_table(table, kernel)
    }

    /// The same for a kernel that is a function.
    ///
    /// # Errors
    /// As [`DppBuilder::of_kernel`].
    pub fn of_kernel(
        kernel: ComputedKernel<'static>,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Self, Error> {
        Self::builder().size(k).given(include, exclude).of_kernel(kernel)
    }

    /// The same kernel, qualities and conditions with another size, or any. A decomposition is not made again.
    ///
    /// # Errors
    /// No set of that size has weight, or the kernel's precision is too low for it.
    pub fn resized(&self, k: impl Into<Option<usize>>) -> Result<Self, Error> {
        let options = self.options.clone().size(k);
        let known = self.law.get().and_then(|law| law.as_ref().ok());
        let law = known.map(|law| law.resized(options.k));
        match &self.computed {
            Some(kernel) => options.with_walk(kernel.clone(), law.and_then(Result::ok)),
            None => Ok(options.decomposed(law.expect("only a walk puts the law off")?)),
        }
    }

    /// The number of items in a set, if that is fixed.
    pub fn size(&self) -> Option<usize> {
        self.options.k
    }

    /// The exact law, for its normaliser and the probabilities of sets and of inclusions.
    ///
    /// # Errors
    /// A computed kernel has many features, and its spectrum does not fit in memory.
    pub fn law(&self) -> Result<&strongly_rayleigh::Dpp, Error> {
        let make =
            || self.options.slow_law(self.computed.as_ref().expect("only a walk puts this off"));
        self.law.get_or_race(make).as_ref().map_err(Clone::clone)
    }

    /// The probability that each item is chosen.
    ///
    /// # Errors
    /// As [`Dpp::law`].
    pub fn marginals(&self) -> Result<Vec<f64>, Error> {
        Ok(self.law()?.marginals())
    }
}

fn check_spectrum_fits(items: usize) -> Result<(), Error> {
    let needed = BYTES_PER_ENTRY * (items as f64).powi(2);
    Ok(memory::check("a kernel and its eigenvectors", needed as u64)?)
}

fn by_spectrum(kernel: &ComputedKernel<'_>) -> Result<LEnsemble, Error> {
    check_spectrum_fits(kernel.ground_size())?;
    Ok(LEnsemble::from_kernel(kernel.to_matrix()?)?)
}

/// None if the kernel's numerical rank is too high for the time or the memory.
fn by_features(kernel: &ComputedKernel<'_>) -> Result<Option<LEnsemble>, Error> {
    let features = kernel.features(affordable_columns(kernel, SLOW_FEATURES))?;
    Ok(features.map(LEnsemble::from_factor).transpose()?)
}

fn affordable_columns(kernel: &ComputedKernel<'_>, operations: f64) -> usize {
    let items = kernel.ground_size() as f64;
    // The rows are held twice for a moment, and may have room to spare.
    let fitting = memory::available() as f64 / (32.0 * items);
    (operations / items).sqrt().min(items / 2.0).min(fitting) as usize
}
