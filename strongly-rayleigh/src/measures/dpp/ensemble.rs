use std::sync::Arc;

use ndarray::{Array2, ArrayView2};

use super::features::Features;
use super::spectrum::Spectrum;
use crate::error::{check_length, check_memory, check_values, checked_set};
use crate::{ComputedKernel, Error, Support};

/// A vector that is longer by e to this is in every set that can have it: no ratio of
/// lengths, scales of columns and angles that floats can hold makes up for its absence.
const BOOST: f64 = 4000.0;

/// A kernel L, under which a set S weighs det L_S, with any conditions on the sets. A [`Dpp`](crate::Dpp) or a
/// [`KDpp`](crate::KDpp) draws them. Clones share the kernel and its decomposition.
#[derive(Clone, Debug)]
pub struct LEnsemble {
    pub(super) features: Arc<Features>,
    /// Kept if given, because its vectors may be as long as the ground set.
    kernel: Option<Arc<Array2<f64>>>,
    /// The items that every set has, ascending.
    pub(super) included: Vec<usize>,
    pub(super) is_conditioned: bool,
    /// The rank in exact arithmetic, where that is known and floats may show less.
    pub(super) true_rank: Option<usize>,
    /// The best so far.
    spectrum: Option<Arc<Spectrum>>,
}

impl LEnsemble {
    fn of(features: Features, spectrum: Option<Spectrum>) -> Self {
        Self {
            features: Arc::new(features),
            kernel: None,
            included: Vec::new(),
            is_conditioned: false,
            true_rank: None,
            spectrum: spectrum.map(Arc::new),
        }
    }

    /// L = X·Xᵀ, where row i of X describes item i. The matrix is not copied.
    ///
    /// # Errors
    /// An entry is not finite.
    pub fn from_features(features: Array2<f64>) -> Result<Self, Error> {
        Ok(Self::of(Features::new(features)?, None))
    }

    /// This matrix. It takes O(n³) time, or O(n²r) if its numerical rank r is low.
    ///
    /// # Errors
    /// It is not square, finite, symmetric and positive semidefinite, to 10⁻⁹ of its
    /// diagonal or to the digits that its entries have, or it does not fit in memory.
    pub fn from_kernel(kernel: Array2<f64>) -> Result<Self, Error> {
        check_spectrum_fits(kernel.nrows().min(kernel.ncols()))?;
        let (features, spectrum) = Features::of_kernel(kernel.view())?;
        Ok(Self { kernel: Some(Arc::new(kernel)), ..Self::of(features, spectrum) })
    }

    /// exp(−d²/2H²) on the rows of `points`, with `width` as H. It takes about 64n² bytes.
    ///
    /// # Errors
    /// A coordinate is not finite, the width is not positive, or the kernel does not fit in memory.
    pub fn gaussian(points: ArrayView2<'_, f64>, width: f64) -> Result<Self, Error> {
        let kernel = ComputedKernel::gaussian(points, width)?;
        check_spectrum_fits(points.nrows())?;
        // The true kernel of distinct points has full rank.
        Ok(Self {
            true_rank: Some(distinct_rows(points)),
            ..Self::from_kernel(kernel.to_matrix()?)?
        })
    }

    /// A computed kernel, unless its numerical rank r seems to be above `most`. It takes O(nr²) time and O(nr) memory.
    ///
    /// # Errors
    /// As [`ComputedKernel::features`].
    pub fn of_low_rank(kernel: &ComputedKernel<'_>, most: usize) -> Result<Option<Self>, Error> {
        Ok(Features::of_low_rank(kernel, most)?.map(|features| Self::of(features, None)))
    }

    /// The [features](ComputedKernel::features) of a computed kernel, which are only as precise as its entries.
    ///
    /// # Errors
    /// An entry is not finite.
    #[doc(hidden)]
    pub fn from_factor(factor: Array2<f64>) -> Result<Self, Error> {
        Ok(Self::of(Features::of_factor(factor)?, None))
    }

    /// The number of items.
    pub fn ground_size(&self) -> usize {
        self.features.ln_lengths.len()
    }

    /// The kernel qᵢ·Lᵢⱼ·qⱼ, for a quality q of each item. Zero keeps an item out.
    ///
    /// # Errors
    /// There is not one finite quality, zero or more, for each item.
    pub fn with_quality(mut self, quality: &[f64]) -> Result<Self, Error> {
        check_length("qualities, one for each item", self.ground_size(), quality.len())?;
        check_values("quality", quality, self.ground_size())?;
        quality.iter().enumerate().for_each(|(item, quality)| self.lengthen(item, quality.ln()));
        Ok(self)
    }

    /// Only the sets that have all of `include` and none of `exclude`. Earlier conditions stay in force.
    ///
    /// # Errors
    /// An item is out of range.
    pub fn given(mut self, include: &[usize], exclude: &[usize]) -> Result<Self, Error> {
        let mut newly_included = checked_set(include, self.ground_size())?;
        newly_included.retain(|item| self.included.binary_search(item).is_err());
        for item in checked_set(exclude, self.ground_size())? {
            self.lengthen(item, f64::NEG_INFINITY);
        }
        newly_included.iter().for_each(|&item| self.lengthen(item, BOOST));
        self.is_conditioned |= !newly_included.is_empty() || !exclude.is_empty();
        self.included.extend(newly_included);
        self.included.sort_unstable();
        Ok(self)
    }

    fn lengthen(&mut self, item: usize, ln_factor: f64) {
        self.spectrum = None;
        let features = Arc::make_mut(&mut self.features);
        features.ln_lengths[item] += ln_factor;
        if ln_factor == f64::NEG_INFINITY {
            features.directions.row_mut(item).fill(0.0);
            self.true_rank = None;
        }
    }

    /// What the included items add to the logarithm of every set's weight.
    pub(super) fn ln_boost(&self) -> f64 {
        2.0 * BOOST * self.included.len() as f64
    }

    /// A spectrum that is accurate enough for sets of this size, or of any.
    pub(super) fn decompose(&mut self, k: Option<usize>) -> Result<Arc<Spectrum>, Error> {
        let spectrum = match self.spectrum.take() {
            Some(known) if known.serves(k) => known,
            Some(_) => Arc::new(super::graded::spectrum(&self.features)?),
            None => Arc::new(Spectrum::new(&self.features, &self.included, k)?),
        };
        Ok(self.spectrum.insert(spectrum).clone())
    }

    pub(super) fn rank(&mut self) -> Result<usize, Error> {
        let (items, dimension) = self.features.directions.dim();
        Ok(self.decompose(Some(items.min(dimension)))?.ln_values.len())
    }

    /// On the items of a support, under its field.
    pub(super) fn within(&self, support: &Support) -> Result<Self, Error> {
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
                .0
            }
            _ => self.features.select(items),
        };
        for (place, (item, ln_factor)) in support.logs().enumerate() {
            features.ln_lengths[place] = self.features.ln_lengths[item] + ln_factor / 2.0;
            if features.ln_lengths[place] == f64::NEG_INFINITY {
                features.directions.row_mut(place).fill(0.0);
            }
        }
        Ok(Self::of(features, None))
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
