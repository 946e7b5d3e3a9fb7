mod eigen;
mod features;
mod graded;
mod pivoting;
mod rounding;
mod spectrum;

use ndarray::{Array1, Array2, ArrayView2, Axis};
use rand::distr::Distribution;
use rand::{Rng, RngExt};
use rand_distr::weighted::WeightedAliasIndex;

use self::features::Features;
use self::rounding::trace_of_inverse;
use self::spectrum::Spectrum;
use super::as_no_set;
use crate::error::{check_memory, checked_set};
use crate::measure::fixed_rng;
use crate::{ComputedKernel, Error, Measure, Support, WeightedSubsets};

/// A k-DPP: each set S of k items has probability proportional to det L_S.
///
/// For n items with d features, preparation takes O(nd²). After it an exact sample takes
/// O(d²k log k), whatever n is: choose k eigenvectors, then choose items one by one, by rejection
/// from their leverage scores.
///
/// Any scale of the items or of the features is harmless. An item counts as dependent on others when
/// a combination of them matches each of its features to twelve digits. A kernel holds only half of
/// the features' digits, so one whose rounding would show in the law is [refused](Error::Precision).
///
/// ```
/// use ndarray::array;
/// use rand::{SeedableRng, distr::Distribution, rngs::Xoshiro256PlusPlus};
/// use strongly_rayleigh::KDpp;
///
/// // Items 0 and 1 point the same way, so no sample has both.
/// let dpp = KDpp::from_features(array![[1.0, 0.0], [2.0, 0.0], [0.0, 1e-100]], 2)?;
/// assert_eq!(dpp.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1))[1], 2);
/// assert!((dpp.marginals()[1] - 0.8).abs() < 1e-12);
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KDpp {
    features: Features,
    /// Kept if given, because its vectors may be as long as the ground set.
    kernel: Option<Array2<f64>>,
    /// The items that every set has, ascending.
    included: Vec<usize>,
    spectrum: Spectrum,
    eigenvectors: WeightedSubsets,
    leverages: Vec<f64>,
    /// Absent if every vector is zero.
    proposals: Option<WeightedAliasIndex<f64>>,
}

impl KDpp {
    /// The k-DPP with L = X·Xᵀ, where row i of X describes item i. The matrix is not copied.
    ///
    /// # Errors
    /// An entry is not finite, or `k` is above the rank.
    pub fn from_features(features: Array2<f64>, k: usize) -> Result<Self, Error> {
        Self::prepared(Features::new(features)?, Some(k))
    }

    /// The k-DPP with this kernel L, in O(n³) time.
    ///
    /// # Errors
    /// The kernel is not square, finite, symmetric and positive semidefinite, to 10⁻⁹ of its
    /// diagonal or to the digits that its entries have; `k` is above its rank; its precision is too
    /// low; or it does not fit in memory.
    pub fn from_kernel(kernel: Array2<f64>, k: usize) -> Result<Self, Error> {
        check_spectrum_fits(kernel.nrows().min(kernel.ncols()))?;
        let dpp = Self::prepared(Features::of_kernel(kernel.view())?, Some(k))?.if_precise()?;
        Ok(Self { kernel: Some(kernel), ..dpp })
    }

    /// The k-DPP with the kernel exp(−d²/2H²) on the rows of `points`, with `width` as H. It takes
    /// O(n³) time and about 64n² bytes. For more points, see [`KernelWalk`](crate::KernelWalk).
    ///
    /// # Errors
    /// A coordinate is not finite, the width is not positive, `k` is above the number of distinct
    /// points, the kernel does not fit in memory, or it is too wide for floats to resolve `k` points.
    pub fn gaussian(points: ArrayView2<'_, f64>, width: f64, k: usize) -> Result<Self, Error> {
        let kernel = ComputedKernel::gaussian(points, width)?;
        check_spectrum_fits(points.nrows())?;
        match Self::from_kernel(kernel.to_matrix()?, k) {
            // The true kernel of distinct points has full rank.
            Err(Error::Rank { .. }) => match distinct_rows(points) {
                rank if rank < k => Err(Error::Rank { k, rank }),
                _ => Err(Error::Precision { k }),
            },
            other => other,
        }
    }

    /// The same law, given that a set has all of `include` and none of `exclude`. Samples stay exact,
    /// and keep their size and the items' numbers. Earlier conditions stay in force.
    ///
    /// ```
    /// # use rand::{SeedableRng, distr::Distribution, rngs::Xoshiro256PlusPlus};
    /// let features = ndarray::array![[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    /// let dpp = strongly_rayleigh::KDpp::from_features(features, 2)?.given(&[2], &[1])?;
    /// assert_eq!(dpp.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1)), [0, 2]);
    /// # Ok::<(), strongly_rayleigh::Error>(())
    /// ```
    ///
    /// # Errors
    /// An item is out of range, or no set of positive weight meets the condition, or the included
    /// items are too nearly dependent for a kernel's precision.
    pub fn given(self, include: &[usize], exclude: &[usize]) -> Result<Self, Error> {
        /// A vector that is longer by e to this is in every set that can have it: no ratio of
        /// lengths, scales of columns and angles that floats can hold makes up for its absence.
        const BOOST: f64 = 4000.0;
        let items = self.ground_size();
        let k = self.subset_size();
        let included = checked_set(&[include, &self.included].concat(), items)?;
        let exclude = checked_set(exclude, items)?;
        if included == self.included && exclude.is_empty() {
            return Ok(self);
        }
        let mut features = self.features;
        for &item in included.iter().filter(|item| self.included.binary_search(item).is_err()) {
            features.ln_lengths[item] += BOOST;
        }
        for &item in &exclude {
            features.ln_lengths[item] = f64::NEG_INFINITY;
            features.directions.row_mut(item).fill(0.0);
        }
        let dpp = Self::prepared(features, Some(k)).map_err(as_no_set)?;
        let marginals = dpp.marginals();
        // If the included items cannot all be there, they are a whole item short in the mean.
        let short: f64 = included.iter().map(|&item| 1.0 - marginals[item]).sum();
        if short < 0.5 { Self { included, ..dpp }.if_precise() } else { Err(Error::NoSet) }
    }

    /// The projection DPP on the span of the columns: k is the rank, and a basis of rows has
    /// probability proportional to its squared volume. That is volume sampling, and for a totally
    /// unimodular matrix it is the uniform measure on the bases of a regular matroid.
    ///
    /// # Errors
    /// An entry is not finite.
    pub fn projection(features: Array2<f64>) -> Result<Self, Error> {
        Self::prepared(Features::new(features)?, None)
    }

    fn prepared(features: Features, k: Option<usize>) -> Result<Self, Error> {
        let (items, dimension) = features.directions.dim();
        let spectrum = Spectrum::new(&features, k.unwrap_or(items.min(dimension)))?;
        let rank = spectrum.ln_values.len();
        let eigenvectors =
            WeightedSubsets::from_logs(spectrum.ln_values.clone(), k.unwrap_or(rank))?;
        let leverages = spectrum.weighted_squares(&features, &vec![1.0; rank]);
        let proposals = WeightedAliasIndex::new(leverages.clone()).ok();
        let included = Vec::new();
        Ok(Self { features, kernel: None, included, spectrum, eigenvectors, leverages, proposals })
    }

    /// Tries a few likely sets against the rounding of the kernel, if there is one.
    fn if_precise(self) -> Result<Self, Error> {
        /// Where rounding matters, it does so for most sets, so few need be tried.
        const TRIALS: usize = 7;
        let k = self.subset_size();
        let Some(rounding) = self.features.rounding.filter(|own| k > 0 && !own.bears_all(k)) else {
            return Ok(self);
        };
        let mut rng = fixed_rng();
        let mut failures = 0;
        for _ in 0..TRIALS {
            let rows = self.features.directions.select(Axis(0), &self.sample(&mut rng));
            failures += usize::from(!rounding.bears(trace_of_inverse(rows)));
        }
        // One rare set of close items is no cause.
        if failures > 1 { Err(Error::Precision { k }) } else { Ok(self) }
    }

    /// The probability that each item is chosen, in O(nd²) time.
    pub fn marginals(&self) -> Vec<f64> {
        let sums = self.spectrum.weighted_squares(&self.features, &self.eigenvectors.marginals());
        sums.into_iter().map(|sum| sum.min(1.0)).collect()
    }
}

/// A kernel, its scaled copies, its eigenvectors and their workspace take eight floats an entry.
fn check_spectrum_fits(items: usize) -> Result<(), Error> {
    check_memory("a kernel and its eigenvectors", 64.0 * (items as f64).powi(2))
}

fn distinct_rows(points: ArrayView2<'_, f64>) -> usize {
    // Adding zero turns −0 into +0.
    let bits = |row: ndarray::ArrayView1<'_, f64>| row.mapv(|x| (x + 0.0).to_bits()).to_vec();
    std::collections::BTreeSet::from_iter(points.rows().into_iter().map(bits)).len()
}

impl Distribution<Vec<usize>> for KDpp {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let Some(proposals) = &self.proposals else { return Vec::new() };
        let map = self.spectrum.map.t().select(Axis(0), &self.eigenvectors.sample(rng));
        let map = map.as_standard_layout();
        let rows = self.spectrum.rows(&self.features);
        let mut set = Vec::new();
        let mut axes = Vec::<Array1<f64>>::new();
        while set.len() < map.nrows() {
            let item = proposals.sample(rng);
            let mut rest = map.dot(&rows.row(item)) * self.spectrum.lengths[item];
            let mark = rng.random::<f64>() * self.leverages[item];
            if rest.dot(&rest) <= mark || set.contains(&item) {
                continue;
            }
            for axis in &axes {
                let along = rest.dot(axis);
                rest.scaled_add(-along, axis);
            }
            let square = rest.dot(&rest);
            if square > mark {
                set.push(item);
                axes.push(rest / square.sqrt());
            }
        }
        set.sort_unstable();
        set
    }
}

impl Measure for KDpp {
    fn ground_size(&self) -> usize {
        self.leverages.len()
    }

    fn subset_size(&self) -> usize {
        self.eigenvectors.subset_size()
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size())?;
        if self.included.iter().any(|&item| support.place_of(item).is_none()) {
            return Err(Error::NoSet);
        }
        let items = support.elements();
        let mut features = match &self.kernel {
            Some(kernel) if self.features.directions.ncols() > 8 * items.len() => {
                let entry = |(i, j): (usize, usize)| kernel[(items[i], items[j])];
                Features::of_kernel(
                    Array2::from_shape_fn((items.len(), items.len()), entry).view(),
                )?
            }
            _ => self.features.select(items),
        };
        for (ln_length, (_, ln_factor)) in features.ln_lengths.iter_mut().zip(support.logs()) {
            *ln_length += ln_factor / 2.0;
        }
        let within = Self::prepared(features, Some(self.subset_size())).map_err(as_no_set)?;
        Ok(support.at(within.sample(rng)))
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        Ok(self.sample(rng))
    }
}
