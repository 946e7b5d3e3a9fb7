use ndarray::{Array1, Array2, Axis, aview1, s};
use rand_distr::weighted::WeightedAliasIndex;

use super::eigen::symmetric_eigen;
use super::features::{Features, map_blocks, scale_rows};
use super::{given, graded};
use crate::Error;

/// A Gram matrix has absolute errors near 10⁻¹⁶ of its largest eigenvalue. If the k-th is above
/// this share of it, they move no probability by more than about 10⁻¹⁰.
const WELL_SCALED: f64 = 1e-6;

/// Eigenvalues below this share of the largest are rounding.
pub(super) const NOISE: f64 = 1e-14;

/// The positive eigenvalues of a kernel, and its eigenvectors.
#[derive(Clone, Debug)]
pub(super) struct Spectrum {
    pub ln_values: Vec<f64>,
    pub vectors: Vectors,
    /// The number of eigenvalues that the kernel may have, unless each of them is accurate beside itself.
    rough_among: Option<usize>,
    /// So many of the last belong to items that every set has.
    certain: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Vectors {
    /// A row for each. A sample then takes a pass over the items for each vector that it has chosen.
    Listed(Array2<f64>),
    /// With many items and few features, a sample's time is better kept free of their number.
    Mapped(Box<Mapped>),
}

/// The eigenvectors as a product of three factors.
#[derive(Clone, Debug)]
pub(super) struct Mapped {
    /// A factor for each row.
    pub lengths: Vec<f64>,
    /// The rows, unless they are the directions of the features.
    rows: Option<Array2<f64>>,
    /// Takes a row to its entries in the eigenvectors.
    pub map: Array2<f64>,
    pub leverages: Vec<f64>,
    /// Absent if every vector is zero.
    pub proposals: Option<WeightedAliasIndex<f64>>,
}

impl Spectrum {
    /// Accurate enough for sets of size `k`, or of any.
    pub fn new(features: &Features, included: &[usize], k: Option<usize>) -> Result<Self, Error> {
        let quick = match included {
            [] => Self::by_gram(features, k)?.filter(|spectrum| spectrum.serves(k)),
            _ => given::spectrum(features, included, k)?,
        };
        quick.map_or_else(|| graded::spectrum(features), Ok)
    }

    /// From a Gram matrix, unless that is sure not to [serve](Spectrum::serves).
    pub fn by_gram(features: &Features, k: Option<usize>) -> Result<Option<Self>, Error> {
        let (items, dimension) = features.directions.dim();
        let lengths = features.relative_lengths();
        // A Gram matrix would be in vain if the rows themselves are too unequal.
        let long_enough =
            lengths.iter().filter(|&&length| length * length * items as f64 > WELL_SCALED).count();
        if !features.ln_columns.is_empty() || k.is_some_and(|k| long_enough < k) {
            return Ok(None);
        }
        let ln_unit = 2.0 * features.ln_longest();
        let spectrum = if items > dimension {
            let (values, vectors) = symmetric_eigen(&column_gram(&features.directions, &lengths))?;
            let first = first_above_noise(&values);
            let map = &vectors.slice(s![.., first..]) / &values.slice(s![first..]).sqrt();
            Self::rough(&values, ln_unit, Vectors::of(features, lengths, None, map))
        } else {
            let scaled = scale_rows(features.directions.view(), &lengths);
            let (values, vectors) = symmetric_eigen(&scaled.dot(&scaled.t()))?;
            Self::of_kernel(&values, &vectors, first_above_noise(&values), ln_unit)
        };
        Ok(Some(spectrum))
    }

    /// With an eigenvector for each of some included items, along which the others have no part.
    pub fn with_certain(
        mut self,
        ln_values: impl ExactSizeIterator<Item = f64>,
        extend: impl FnOnce(Vectors) -> Vectors,
    ) -> Self {
        self.certain = ln_values.len();
        self.ln_values.extend(ln_values);
        Self { vectors: extend(self.vectors), ..self }
    }

    /// From the ascending eigenvalues of the kernel in a unit, and its eigenvectors as columns. Those before `first`
    /// are noise.
    pub fn of_kernel(
        values: &Array1<f64>,
        vectors: &Array2<f64>,
        first: usize,
        ln_unit: f64,
    ) -> Self {
        let listed = vectors.slice(s![.., first..]).t().as_standard_layout().into_owned();
        Self::rough(values, ln_unit, Vectors::Listed(listed))
    }

    /// The vectors are those of the largest values.
    fn rough(values: &Array1<f64>, ln_unit: f64, vectors: Vectors) -> Self {
        let kept = match &vectors {
            Vectors::Listed(vectors) => vectors.nrows(),
            Vectors::Mapped(mapped) => mapped.map.ncols(),
        };
        let ln_values =
            values.iter().skip(values.len() - kept).map(|value| value.ln() + ln_unit).collect();
        Self { ln_values, vectors, rough_among: Some(values.len()), certain: 0 }
    }

    /// Each of these values is accurate beside itself.
    pub fn accurate(ln_values: Vec<f64>, vectors: Vectors) -> Self {
        Self { ln_values, vectors, rough_among: None, certain: 0 }
    }

    /// Whether it is accurate enough for sets of size `k`. For any size, eigenvalues matter down to 1.
    pub fn serves(&self, k: Option<usize>) -> bool {
        let Some(all) = self.rough_among else { return true };
        let rough = &self.ln_values[..self.ln_values.len() - self.certain];
        let ln_least = rough.last().map_or(f64::MIN, |largest| largest + WELL_SCALED.ln());
        let sound = self.certain + rough.iter().filter(|&&ln_value| ln_value > ln_least).count();
        k.map_or(ln_least < 0.0 || sound == all, |k| k <= sound)
    }

    /// For each of these items, a row of its entries in the eigenvectors.
    pub fn entries(&self, features: &Features, items: &[usize]) -> Array2<f64> {
        match &self.vectors {
            Vectors::Listed(vectors) => vectors.select(Axis(1), items).reversed_axes(),
            Vectors::Mapped(mapped) => {
                let lengths = Vec::from_iter(items.iter().map(|&item| mapped.lengths[item]));
                scale_rows(mapped.rows(features).select(Axis(0), items).view(), &lengths)
                    .dot(&mapped.map)
            }
        }
    }

    /// For each item, the sum of its squared entries in the eigenvectors, each with a weight.
    pub fn weighted_squares(&self, features: &Features, weights: &[f64]) -> Vec<f64> {
        match &self.vectors {
            Vectors::Listed(vectors) => {
                let mut sums = Array1::zeros(vectors.ncols());
                for (vector, weight) in vectors.rows().into_iter().zip(weights) {
                    sums.zip_mut_with(&vector, |sum, entry| *sum += weight * entry * entry);
                }
                sums.to_vec()
            }
            Vectors::Mapped(mapped) => mapped.weighted_squares(features, weights),
        }
    }
}

fn first_above_noise(values: &Array1<f64>) -> usize {
    let largest = values.last().copied().unwrap_or(0.0);
    values.iter().take_while(|&&value| value <= NOISE * largest).count()
}

impl Vectors {
    /// In the form that samples the sooner. The arguments are the fields of [`Mapped`].
    pub fn of(
        features: &Features,
        lengths: Vec<f64>,
        rows: Option<Array2<f64>>,
        map: Array2<f64>,
    ) -> Self {
        let mut mapped = Mapped { lengths, rows, map, leverages: Vec::new(), proposals: None };
        // For each item that it takes, a sample makes some proposals for each dimension, of a product with the map each.
        if mapped.lengths.len() <= mapped.map.len() {
            let scaled = scale_rows(mapped.rows(features).view(), &mapped.lengths);
            return Self::Listed(mapped.map.t().dot(&scaled.t()).as_standard_layout().into_owned());
        }
        mapped.leverages = mapped.weighted_squares(features, &vec![1.0; mapped.map.ncols()]);
        mapped.proposals = WeightedAliasIndex::new(mapped.leverages.clone()).ok();
        Self::Mapped(Box::new(mapped))
    }
}

impl Mapped {
    pub fn rows<'a>(&'a self, features: &'a Features) -> &'a Array2<f64> {
        self.rows.as_ref().unwrap_or(&features.directions)
    }

    fn weighted_squares(&self, features: &Features, weights: &[f64]) -> Vec<f64> {
        let map = &self.map * &aview1(weights).sqrt();
        let squares = map_blocks(self.rows(features).view(), |first, block| {
            let entries = block.dot(&map);
            let rows = entries.rows().into_iter().zip(&self.lengths[first..]);
            Vec::from_iter(rows.map(|(row, length)| row.dot(&row) * length * length))
        });
        squares.concat()
    }
}

/// XᵀX, where X is `rows` with each multiplied by its length.
pub(super) fn column_gram(rows: &Array2<f64>, lengths: &[f64]) -> Array2<f64> {
    let parts = map_blocks(rows.view(), |first, block| {
        let scaled = scale_rows(block, &lengths[first..]);
        scaled.t().dot(&scaled)
    });
    parts.into_iter().fold(Array2::zeros((rows.ncols(), rows.ncols())), |sum, part| sum + part)
}
