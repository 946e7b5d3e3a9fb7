//! The spectrum when some items are in every set.
//!
//! As those items grow long, each becomes an eigenvector by itself. The other eigenvectors are those of the other
//! items' features, less their parts along the included ones.

use ndarray::{Array2, Axis, concatenate, s};

use super::features::Features;
use super::pivoting::orthonormalise;
use super::spectrum::{Mapped, Spectrum, Vectors};
use crate::Error;

/// A projection leaves errors of 10⁻¹⁶ of a vector. They are harmless if this share of its length remains.
const LEAST_REMAINDER: f64 = 1e-3;

/// None if too much cancels, or if the rest is not accurate enough for sets of size `k`.
pub(super) fn spectrum(
    features: &Features,
    included: &[usize],
    k: Option<usize>,
) -> Result<Option<Spectrum>, Error> {
    let mut axes =
        Vec::from_iter(included.iter().map(|&item| features.directions.row(item).to_owned()));
    let remainders = orthonormalise(&mut axes).into_diag();
    if !features.ln_columns.is_empty()
        || !remainders.iter().all(|&remainder| remainder > LEAST_REMAINDER)
    {
        return Ok(None);
    }
    let mut rest = features.clone();
    for &item in included {
        rest.directions.row_mut(item).fill(0.0);
        rest.ln_lengths[item] = f64::NEG_INFINITY;
    }
    // The rows fall short of unit length, which a Gram matrix does not mind.
    for mut row in rest.directions.rows_mut() {
        for axis in &axes {
            let along = row.dot(axis);
            row.scaled_add(-along, axis);
        }
    }
    let Some(spectrum) = Spectrum::by_gram(&rest, k.map(|k| k.saturating_sub(included.len())))?
    else {
        return Ok(None);
    };
    let ln_least = 2.0 * (rest.ln_longest() + LEAST_REMAINDER.ln());
    if spectrum.ln_values.last().is_none_or(|&largest| largest < ln_least) {
        return Ok(None);
    }
    let ln_value =
        |(&item, remainder): (&usize, &f64)| 2.0 * (features.ln_lengths[item] + remainder.ln());
    let ln_values = included.iter().zip(&remainders).map(ln_value);
    let spectrum =
        spectrum.with_certain(ln_values, |vectors| with_unit_vectors(vectors, &rest, included));
    Ok(Some(spectrum).filter(|spectrum| spectrum.serves(k)))
}

fn with_unit_vectors(vectors: Vectors, rest: &Features, included: &[usize]) -> Vectors {
    let shape = (included.len(), rest.ln_lengths.len());
    let units =
        Array2::from_shape_fn(shape, |(place, item)| f64::from(u8::from(included[place] == item)));
    match vectors {
        Vectors::Listed(listed) => Vectors::Listed(concatenate![Axis(0), listed, units]),
        Vectors::Mapped(mapped) => {
            let Mapped { mut lengths, map, .. } = *mapped;
            included.iter().for_each(|&item| lengths[item] = 1.0);
            let rows =
                concatenate![Axis(1), rest.directions, units.t()].as_standard_layout().into_owned();
            let (dimension, rank) = map.dim();
            let mut wider = Array2::zeros((dimension + included.len(), rank + included.len()));
            wider.slice_mut(s![..dimension, ..rank]).assign(&map);
            wider.slice_mut(s![dimension.., rank..]).diag_mut().fill(1.0);
            Vectors::of(rest, lengths, Some(rows), wider)
        }
    }
}
