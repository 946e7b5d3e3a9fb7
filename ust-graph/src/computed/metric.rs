use crate::Named;
use ndarray::{Array2, ArrayView2};

/// TSPLIB's radius of the Earth, in kilometres.
const EARTH: f64 = 6378.388;

/// How far apart two points are. No distance is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Along a straight line.
    #[default]
    Euclidean,
    /// TSPLIB's `ATT`: that over √10.
    Att,
    /// TSPLIB's `GEO`: kilometres along the globe, between points given by latitude and longitude,
    /// each as degrees with the minutes behind the decimal point.
    Geo,
}

impl Named for Metric {
    const OPTION: &'static str = "metric";
    const NAMES: &'static [(&'static str, Self)] =
        &[("euclidean", Self::Euclidean), ("att", Self::Att), ("geo", Self::Geo)];
}

impl Metric {
    /// Points whose straight distances are the metric's, or are chords of a sphere of the radius
    /// that comes with them.
    pub(crate) fn embed(self, points: ArrayView2<'_, f64>) -> (Array2<f64>, Option<f64>) {
        match self {
            Self::Geo => {
                let on_the_globe = |(point, axis): (usize, usize)| {
                    let [latitude, longitude] =
                        [0, 1].map(|i| degrees(points[(point, i)]).to_radians());
                    let circle = latitude.cos();
                    EARTH
                        * [circle * longitude.cos(), circle * longitude.sin(), latitude.sin()][axis]
                };
                (Array2::from_shape_fn((points.nrows(), 3), on_the_globe), Some(EARTH))
            }
            Self::Att => (&points / 10f64.sqrt(), None),
            Self::Euclidean => (points.to_owned(), None),
        }
    }

    /// A place on a map for each point, with north at the top.
    #[cfg(feature = "io")]
    pub(crate) fn map(self, points: ArrayView2<'_, f64>) -> Option<Array2<f64>> {
        if self != Self::Geo || points.ncols() != 2 {
            return (points.ncols() >= 2).then(|| points.slice(ndarray::s![.., ..2]).to_owned());
        }
        let shrink = points.column(0).mapv(degrees).mean()?.to_radians().cos().abs();
        let place = |(point, axis): (usize, usize)| {
            degrees(points[(point, 1 - axis)]) * [shrink, 1.0][axis]
        };
        Some(Array2::from_shape_fn(points.dim(), place))
    }
}

/// 179.30 is 179 degrees and 30 minutes.
fn degrees(written: f64) -> f64 {
    written.trunc() + written.fract() * 100.0 / 60.0
}
