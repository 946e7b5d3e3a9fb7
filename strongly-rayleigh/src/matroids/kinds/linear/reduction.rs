//! From a real matrix to unit vectors that have as many coordinates as it has rank.

use ndarray::{Array2, ArrayView2, Axis};

use super::qr::TOLERANCE;
use super::scaling;

#[derive(Clone, Debug)]
pub(super) struct Reduced {
    /// A row for each element, of length 1 or 0.
    pub vectors: Array2<f64>,
    /// By element, whether it is in a basis that is far from dependent.
    pub is_pivot: Vec<bool>,
}

impl Reduced {
    pub fn new(matrix: ArrayView2<'_, f64>) -> Self {
        let evened = |first: Axis| Self::pivoted(scaling::evened(matrix, first));
        if scaling::is_on_one_scale(matrix) {
            return evened(Axis(1));
        }
        // The standard form can hide rank, as in a triangular matrix whose diagonal is far above the rest. No
        // scaling can show rank that is not there.
        let mut best = Self::pivoted(scaling::standard_form(matrix));
        for first in [Axis(0), Axis(1)] {
            if best.rank() < matrix.nrows().min(matrix.ncols()) {
                let other = evened(first);
                best = if other.rank() > best.rank() { other } else { best };
            }
        }
        best
    }

    fn rank(&self) -> usize {
        self.vectors.ncols()
    }

    /// Gram–Schmidt on the columns, always on the one that is furthest from the span so far (Businger and
    /// Golub). Taken in their own order, nearly parallel columns would give axes that are mostly rounding.
    fn pivoted(matrix: Array2<f64>) -> Self {
        let (dimension, size) = matrix.dim();
        let mut remainders = matrix.t().as_standard_layout().into_owned();
        for mut vector in remainders.rows_mut() {
            let length = vector.dot(&vector).sqrt();
            vector /= length.max(f64::MIN_POSITIVE);
        }
        let mut vectors = Array2::zeros((size, 0));
        let mut is_pivot = vec![false; size];
        while vectors.ncols() < dimension.min(size) {
            let distances = remainders.rows().into_iter().map(|rest| rest.dot(&rest).sqrt());
            let furthest = distances.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((pivot, distance)) = furthest.filter(|&(_, distance)| distance > TOLERANCE)
            else {
                break;
            };
            is_pivot[pivot] = true;
            let axis = &remainders.row(pivot) / distance;
            let coordinates = remainders.dot(&axis);
            for (mut rest, &coordinate) in remainders.rows_mut().into_iter().zip(&coordinates) {
                rest.scaled_add(-coordinate, &axis);
            }
            vectors
                .push_column(coordinates.view())
                .expect("there is a coordinate for each element");
        }
        Self { vectors: vectors.as_standard_layout().into_owned(), is_pivot }
    }
}
