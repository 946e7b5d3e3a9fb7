use std::str::FromStr;

use ndarray::ArrayView2;

use crate::{ComputedGraph, Error};

/// How the Euclidean distance d between two points becomes a weight.
///
/// It parses from `inverse-distance` and `gaussian:H`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kernel {
    /// 1/d.
    InverseDistance,
    /// exp(−d²/2H²) for this H. Pairs more than about 38 H apart underflow to no edge.
    Gaussian(f64),
}

impl Kernel {
    /// The complete graph on the rows of `points`, computed on demand from a copy of them.
    ///
    /// # Errors
    /// A coordinate is not finite, H is not positive, or two points coincide under
    /// [`InverseDistance`](Self::InverseDistance).
    pub fn graph(self, points: ArrayView2<'_, f64>) -> Result<ComputedGraph<'static>, Error> {
        if let Some(((point, _), &value)) = points.indexed_iter().find(|(_, x)| !x.is_finite()) {
            return Err(Error::Coordinate { point, value });
        }
        let (count, dimension) = points.dim();
        // Adding zero turns −0 into +0, so that equal points have equal bits.
        let flat: Vec<f64> = points.iter().map(|x| x + 0.0).collect();
        Ok(match self.checked()? {
            Self::InverseDistance => {
                reject_coincident(&flat, count, dimension)?;
                ComputedGraph::new(count, move |u, v| distance(&flat, dimension, u, v).recip())
            }
            Self::Gaussian(width) => ComputedGraph::new(count, move |u, v| {
                (-0.5 * (distance(&flat, dimension, u, v) / width).powi(2)).exp()
            }),
        })
    }

    fn checked(self) -> Result<Self, Error> {
        match self {
            Self::Gaussian(width) if !(width > 0.0 && width.is_finite()) => {
                Err(Error::parameter(width, "a positive kernel width"))
            }
            _ => Ok(self),
        }
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.strip_prefix("gaussian:").map(str::parse) {
            Some(Ok(width)) => Self::Gaussian(width).checked(),
            None if text == "inverse-distance" => Ok(Self::InverseDistance),
            _ => Err(Error::parameter(text, "inverse-distance, or gaussian:H with a number H")),
        }
    }
}

#[inline]
fn distance(flat: &[f64], dimension: usize, u: usize, v: usize) -> f64 {
    let row = |point: usize| &flat[point * dimension..][..dimension];
    let gaps = || row(u).iter().zip(row(v)).map(|(a, b)| a - b);
    let square: f64 = gaps().map(|gap| gap * gap).sum();
    // The slow way is for squares that overflow or underflow.
    if square.is_normal() { square.sqrt() } else { gaps().fold(0.0, f64::hypot) }
}

fn reject_coincident(flat: &[f64], count: usize, dimension: usize) -> Result<(), Error> {
    let bits = |point: usize| flat[point * dimension..][..dimension].iter().map(|x| x.to_bits());
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| bits(a).cmp(bits(b)));
    let twins = order.windows(2).filter(|pair| bits(pair[0]).eq(bits(pair[1]))).min();
    twins.map_or(Ok(()), |pair| Err(Error::CoincidentPoints { first: pair[0], second: pair[1] }))
}
