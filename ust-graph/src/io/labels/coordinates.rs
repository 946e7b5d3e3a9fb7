use ndarray::Array2;

/// Pairs of fields that place a vertex, best first, and whether they are degrees on the globe.
const PAIRS: [(&str, &str, bool); 8] = [
    ("lon", "lat", true),
    ("longitude", "latitude", true),
    ("lng", "lat", true),
    ("long", "lat", true),
    ("x", "y", false),
    ("intptlon", "intptlat", true),
    ("c_x", "c_y", false),
    ("pos_x", "pos_y", false),
];

/// Collects the coordinates that vertices have among their fields.
#[derive(Default)]
pub(crate) struct Places([[Vec<(u32, f64)>; 2]; PAIRS.len()]);

impl Places {
    pub fn offer(&mut self, vertex: u32, field: &str, value: &str) {
        // The US census puts the year after a field's name.
        let census = field
            .get(..8)
            .filter(|stem| stem.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("intpt")));
        for (&(x, y, _), axes) in PAIRS.iter().zip(&mut self.0) {
            for (name, axis) in [x, y].into_iter().zip(axes) {
                if name.eq_ignore_ascii_case(census.unwrap_or(field)) {
                    axis.extend(value.trim().parse().ok().map(|value| (vertex, value)));
                }
            }
        }
    }

    /// The first pair that every vertex has. Longitudes shrink to keep the shapes of a map.
    pub fn finish(self, vertices: usize) -> Option<Array2<f64>> {
        let mut complete = PAIRS
            .iter()
            .zip(self.0)
            .filter(|(_, axes)| axes.iter().all(|axis| axis.len() >= vertices.max(1)));
        complete.find_map(|(&(_, _, degrees), axes)| {
            let mut places = Array2::from_elem((vertices, 2), f64::NAN);
            for (column, axis) in axes.into_iter().enumerate() {
                axis.into_iter()
                    .for_each(|(vertex, value)| places[(vertex as usize, column)] = value);
            }
            if degrees {
                let shrink = places.column(1).mean()?.to_radians().cos().abs();
                places.column_mut(0).mapv_inplace(|longitude| longitude * shrink);
            }
            places.iter().all(|value| value.is_finite()).then_some(places)
        })
    }
}
