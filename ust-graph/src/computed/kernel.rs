use std::str::FromStr;

use ndarray::ArrayView2;

use super::points::Points;
use crate::{ComputedGraph, Error, Metric};

/// How the Euclidean distance d between two points becomes a weight.
///
/// It parses from `inverse-distance` and `gaussian:H`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kernel {
    /// 1/d.
    InverseDistance,
    /// exp(−d²/2H²) for this H. Pairs more than about 38 H apart underflow to no edge; see
    /// [`Kernel::centred_graph`].
    Gaussian(f64),
}

impl Kernel {
    /// The complete graph on the rows of `points`, computed on demand from a copy of them.
    ///
    /// # Errors
    /// A coordinate is not finite, H is not positive, or two points coincide under
    /// [`InverseDistance`](Self::InverseDistance).
    pub fn graph(self, points: ArrayView2<'_, f64>) -> Result<ComputedGraph<'static>, Error> {
        let count = points.nrows();
        let points = self.checked_points(points, Metric::Euclidean)?;
        Ok(ComputedGraph::by_rows(count, move |source, first, weights| {
            self.weigh(&points, source, first, weights);
        }))
    }

    /// Fills in the weights from `source` to the points from `first` on.
    pub(crate) fn weigh(self, points: &Points, source: usize, first: usize, weights: &mut [f64]) {
        match self {
            Self::InverseDistance => points.inverse_distances(source, first, weights),
            Self::Gaussian(width) => points.gaussians(width, source, first, weights),
        }
    }

    pub(crate) fn checked_points(
        self,
        points: ArrayView2<'_, f64>,
        metric: Metric,
    ) -> Result<Points, Error> {
        if let Some(((point, _), &value)) = points.indexed_iter().find(|(_, x)| !x.is_finite()) {
            return Err(Error::Coordinate { point, value });
        }
        if metric == Metric::Geo && points.ncols() != 2 {
            let expected = "2 coordinates for the metric GEO: latitude and longitude";
            return Err(Error::parameter(points.ncols(), expected));
        }
        let points = Points::new(points, metric);
        if self.checked()? == Self::InverseDistance
            && let Some((first, second)) = points.coincident()
        {
            return Err(Error::CoincidentPoints { first, second });
        }
        Ok(points)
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
