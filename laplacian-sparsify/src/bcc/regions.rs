//! One resistance bound for all pairs across a thin cut, so that a pass over a dense graph need not
//! read a sketch for each of them.
//!
//! Each vertex belongs to the region of its nearest centre. Resistance is a metric, in the
//! sparsifier and in every step's draws. So r(u, a) + r(a, b) + r(b, v) bounds whatever r(u, v)
//! does, under the same certificate. Where the centres a and b are far apart, it is hardly larger.

use crate::ResistanceBounds;

/// The most regions. Finding them reads the sketch this often for each vertex.
const REGIONS: usize = 64;

/// Two regions share a bound if their centres are this many times the sum of their radii apart.
/// It is then at most an eighth above that of the centres.
const SEPARATION: f64 = 8.0;

#[derive(Clone, Debug)]
pub(super) struct Regions {
    /// By vertex.
    homes: Vec<u8>,
    /// By pair of regions, or 0 where they share no bound.
    shared: Vec<[f64; REGIONS]>,
}

impl Regions {
    /// Only a region whose vertices are all `eligible` shares a bound, with any other such.
    pub fn new(bounds: &ResistanceBounds, eligible: &[bool]) -> Self {
        let distance = |u, v| bounds.bound(u, v).unwrap_or(f64::INFINITY);
        let vertices = eligible.len();
        let mut homes = vec![0; vertices];
        let mut distances = vec![f64::INFINITY; vertices];
        let mut centres = Vec::new();
        // Each centre is the vertex furthest from those before it.
        for region in 0..REGIONS.min(vertices) {
            let furthest = (0..vertices).max_by(|&u, &v| distances[u].total_cmp(&distances[v]));
            let centre = furthest.unwrap_or_default();
            centres.push(centre);
            for vertex in 0..vertices {
                let to_centre = distance(vertex, centre);
                if to_centre < distances[vertex] {
                    distances[vertex] = to_centre;
                    homes[vertex] = region as u8;
                }
            }
        }
        let mut radii = [0.0f64; REGIONS];
        for (vertex, &home) in homes.iter().enumerate() {
            let reach = if eligible[vertex] { distances[vertex] } else { f64::INFINITY };
            radii[usize::from(home)] = radii[usize::from(home)].max(reach);
        }
        let mut shared = vec![[0.0; REGIONS]; REGIONS];
        for b in 0..centres.len() {
            for a in 0..b {
                let apart = distance(centres[a], centres[b]);
                let detour = radii[a] + radii[b];
                if apart.is_finite() && apart >= SEPARATION * detour {
                    shared[a][b] = apart + detour;
                    shared[b][a] = apart + detour;
                }
            }
        }
        Self { homes, shared }
    }

    /// The bound that this pair shares with the others of its regions, if there is one.
    #[inline]
    pub fn between(&self, u: usize, v: usize) -> Option<f64> {
        let bound = self.shared[usize::from(self.homes[u])][usize::from(self.homes[v])];
        (bound > 0.0).then_some(bound)
    }
}

#[test]
fn shared_bounds_hold_and_cover_the_thin_cuts() {
    let generator = "nested:320,depth=3,ratio=1e4,weights=integer".parse::<ust_graph::Generator>();
    let graph = generator.unwrap().graph().unwrap();
    let exact = crate::Factor::new(&graph).unwrap().all_resistances().unwrap();
    let bounds = ResistanceBounds::new(&graph, 1e-9, 1).unwrap();
    let regions = Regions::new(&bounds, &[true; 320]);
    for ((u, v), &resistance) in exact.indexed_iter() {
        match regions.between(u, v) {
            Some(shared) => {
                assert!(resistance <= shared && shared <= 2.0 * bounds.bound(u, v).unwrap());
            }
            None => assert_eq!(u / 40, v / 40),
        }
    }
    assert!(Regions::new(&bounds, &[false; 320]).between(0, 319).is_none());
}
