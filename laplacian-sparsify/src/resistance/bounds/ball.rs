//! One bound on r from any vertex to each of a set, from the set's centre and radius.
//!
//! In each band, r is at most a floor plus the square of a metric. So the triangle inequality bounds it.

use super::coarse::COARSENESS;
use super::{Method, ROUNDING, ResistanceBounds};

#[derive(Clone, Debug, Default)]
pub(crate) struct Ball {
    centre: usize,
    /// The first band that joins the whole set.
    first_band: usize,
    /// In that band and the next ones, until one has contracted the set.
    radii: Vec<f64>,
}

impl ResistanceBounds {
    pub(crate) fn ball(&self, members: &[u32]) -> Ball {
        let members = members.iter().map(|&member| member as usize);
        // A vertex of a low degree is far from all others.
        let strongest =
            members.clone().min_by_key(|&member| self.inverse_degrees[member].to_bits());
        let centre = strongest.unwrap_or(0);
        let joins_all =
            |&band: &usize| members.clone().all(|member| self.joins(band, centre, member));
        let first_band = (0..self.band_count()).find(joins_all).unwrap_or(self.band_count());
        let radius = |band| {
            members.clone().map(|member| self.metric(band, centre, member)).fold(0.0, f64::max)
        };
        let radii = (first_band..self.band_count()).map(radius).take_while(|&radius| radius > 0.0);
        Ball { centre, first_band, radii: radii.collect() }
    }

    /// No member's bound from `vertex` is above both this and s.
    pub(crate) fn to_ball(&self, vertex: usize, ball: &Ball) -> f64 {
        let shared = (ball.first_band..self.band_count())
            .find(|&band| self.joins(band, vertex, ball.centre));
        let Some(band) = shared else { return f64::INFINITY };
        let radius = ball.radii.get(band - ball.first_band).copied().unwrap_or(0.0);
        let floor =
            if let Method::Bands(bands) = &self.method { bands.layers[band].floor() } else { 0.0 };
        ROUNDING * COARSENESS * (floor + (self.metric(band, vertex, ball.centre) + radius).powi(2))
    }

    fn band_count(&self) -> usize {
        if let Method::Bands(bands) = &self.method { bands.layers.len() } else { 1 }
    }

    #[inline]
    fn joins(&self, band: usize, u: usize, v: usize) -> bool {
        match &self.method {
            Method::Bands(bands) => bands.layers[band].band.rows(u, v).is_some(),
            _ => self.components.of(u) == self.components.of(v),
        }
    }

    /// For a pair that the band joins.
    #[inline]
    fn metric(&self, band: usize, u: usize, v: usize) -> f64 {
        let square = match &self.method {
            _ if u == v => 0.0,
            Method::Table(table) => table[(u, v)],
            Method::Sketch(own) => own.far.uncapped(u, v),
            Method::Bands(bands) => {
                let layer = &bands.layers[band];
                let apart = layer.band.rows(u, v).filter(|(a, b)| a != b);
                apart.map_or(0.0, |(a, b)| layer.far.uncapped(a, b))
            }
        };
        square.sqrt()
    }
}

#[test]
fn a_ball_bounds_each_member_in_one_band_or_many() {
    for name in ["grid:12", "grid:20,weights=integer", "grid:20,weights=log-uniform:200"] {
        let graph = name.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
        let bounds = ResistanceBounds::new(&graph, 1e-6, 1).unwrap();
        let vertices = Vec::from_iter(0..graph.vertex_count() as u32);
        for members in [2, 5, 40].into_iter().flat_map(|size| vertices.chunks(size)) {
            let ball = bounds.ball(members);
            for u in 0..graph.vertex_count() {
                for v in members.iter().map(|&v| v as usize).filter(|&v| v != u) {
                    let near = bounds.inverse_degrees[u] + bounds.inverse_degrees[v];
                    assert!(
                        bounds.between(u, v) <= bounds.to_ball(u, &ball).max(near),
                        "{name}: {u}, {v}"
                    );
                }
            }
        }
    }
}
