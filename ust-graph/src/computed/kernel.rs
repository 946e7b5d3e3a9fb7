use std::str::FromStr;
use std::sync::Arc;

use ndarray::ArrayView2;

use super::cloud::Cloud;
use super::points::{Points, normal_or_zero};
use crate::{ComputedGraph, Error, Metric};

/// How the Euclidean distance d between two points becomes a weight.
///
/// It parses from `inverse-distance` and `gaussian:H`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kernel {
    /// 1/d.
    InverseDistance,
    /// exp(−d²/2H²) for this H. Pairs more than about 37 H apart underflow to no edge; see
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
        let points = self.checked_points(points, Metric::Euclidean)?;
        Ok(self.graph_of(Cloud::new(points, 1.0), 1.0, 0.0))
    }

    /// The weights are raised to `power`, and divided by e to `ln_unit`.
    pub(super) fn graph_of(
        self,
        mut cloud: Cloud,
        power: f64,
        ln_unit: f64,
    ) -> ComputedGraph<'static> {
        let weight_at = move |distance: f64| match self {
            Self::InverseDistance if ln_unit == 0.0 && power == 1.0 => distance.recip(),
            // A whole power takes a few multiplications, and `powf` ten times as long.
            Self::InverseDistance if ln_unit == 0.0 && f64::from(power as i8) == power => {
                normal_or_zero(distance.recip().powi(power as i32))
            }
            Self::InverseDistance if ln_unit == 0.0 => normal_or_zero(distance.recip().powf(power)),
            _ => normal_or_zero((self.ln_weight(distance, power) - ln_unit).exp()),
        };
        let may_underflow = cloud.bounds.into_iter().any(|distance| weight_at(distance) == 0.0);
        if let Some(tree) = &mut cloud.tree {
            let distance_of = cloud.points.along_the_surface();
            tree.weigh(move |chord| weight_at(distance_of(chord)));
        }
        let cloud = Arc::new(cloud);
        let shared = cloud.clone();
        let graph = ComputedGraph::by_rows(cloud.points.count(), move |source, first, weights| {
            if power == 1.0 && ln_unit == 0.0 {
                return self.weigh(&shared.points, source, first, weights);
            }
            shared.points.measure(source, first, weights);
            weights.iter_mut().for_each(|slot| *slot = weight_at(*slot));
        });
        ComputedGraph { cloud: Some(cloud), may_underflow, ..graph }
    }

    pub(super) fn ln_weight(self, distance: f64, power: f64) -> f64 {
        match self {
            _ if power == 0.0 => 0.0,
            Self::InverseDistance => -power * distance.ln(),
            Self::Gaussian(width) => -0.5 * power * (distance / width).powi(2),
        }
    }

    /// Fills in the weights from `source` to the points from `first` on.
    fn weigh(self, points: &Points, source: usize, first: usize, weights: &mut [f64]) {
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
