use ndarray::{Array2, s};

use super::eigen::symmetric_eigen;
use super::features::{Features, map_blocks, scale_rows};
use super::graded;
use crate::Error;

/// A Gram matrix has absolute errors near 10⁻¹⁶ of its largest eigenvalue. If the k-th is above
/// this share of it, they move no probability by more than about 10⁻¹⁰.
const WELL_SCALED: f64 = 1e-6;

/// Eigenvalues below this share of the largest are rounding.
const NOISE: f64 = 1e-14;

/// The positive eigenvalues of a kernel, and its eigenvectors as a product of three factors.
#[derive(Clone, Debug)]
pub(super) struct Spectrum {
    /// Up to a common term.
    pub ln_values: Vec<f64>,
    /// A factor for each row.
    pub lengths: Vec<f64>,
    /// The rows, unless they are the directions of the features.
    pub rows: Option<Array2<f64>>,
    /// Takes a row to its entries in the eigenvectors.
    pub map: Array2<f64>,
}

impl Spectrum {
    /// Accurate enough for sets of size `k`.
    pub fn new(features: &Features, k: usize) -> Result<Self, Error> {
        if !features.ln_columns.is_empty() {
            return graded::spectrum(features);
        }
        let lengths = features.relative_lengths();
        let directions = features.directions.view();
        let tall = directions.nrows() > directions.ncols();
        let (values, vectors) = symmetric_eigen(&if tall {
            column_gram(&features.directions, &lengths)
        } else {
            let scaled = scale_rows(directions, &lengths);
            scaled.dot(&scaled.t())
        })?;
        let largest = values.last().copied().unwrap_or(0.0);
        let above = |share: f64| values.iter().filter(|&&value| value > share * largest).count();
        if above(WELL_SCALED) < k {
            return graded::spectrum(features);
        }
        let first = values.len() - above(NOISE);
        let values = values.slice(s![first..]);
        let vectors = vectors.slice(s![.., first..]);
        let ln_values = values.ln().to_vec();
        Ok(if tall {
            Self { ln_values, lengths, rows: None, map: &vectors / &values.sqrt() }
        } else {
            let (lengths, map) = (vec![1.0; lengths.len()], Array2::eye(values.len()));
            Self { ln_values, lengths, rows: Some(vectors.to_owned()), map }
        })
    }

    pub fn rows<'a>(&'a self, features: &'a Features) -> &'a Array2<f64> {
        self.rows.as_ref().unwrap_or(&features.directions)
    }

    /// For each row, the sum of its squared entries in the eigenvectors, each with a weight.
    pub fn weighted_squares(&self, features: &Features, weights: &[f64]) -> Vec<f64> {
        let map = &self.map * &ndarray::aview1(weights).sqrt();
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
