//! A guess at resistances from the thinnest cuts of single linkage.
//!
//! The heaviest forest gives nested sets. With cut(C) as the weight that leaves C, put
//!
//! s(u, v) = the largest 1/cut(C) over the sets C that hold u and not v, and r = s(u, v) + s(v, u).
//!
//! A cut bounds resistance from below, so r ≤ 2R. The edges that leave one set add at most 1 to Σ w·r.
//!
//! Where sets merge, the largest is left out, unless it is a single vertex. An edge between two of them still leaves
//! the other. Each set that is kept is then at most half of the next, so a vertex is in at most log₂ n + 1. That
//! bounds its message and its own part of Σ w·r, even at a hub with an edge at every scale.

use bcc_model::{Link, Network, Vertex, Writer, plumbing};
use rand::{Rng, RngExt};
use rand_distr::Exp1;
use ust_graph::Incidence;
use ust_graph::cells::{ByCell, Cell, KdTree};
use ust_graph::scan::EdgeRun;
use ust_graph::sys::CompressedRows;

use super::cells::Means;
use super::draws::add_tally;
use super::family::{Family, Set};
use super::poisson::poisson;
use crate::Error;
use crate::linalg::scale::Scale;

/// A set is worth a look for each edge only if it is this many times thinner than those within it.
const THINNER: f64 = 1.25;

/// Weights are in the unit of `scale`.
#[derive(Clone, Debug)]
pub(super) struct Cuts {
    scale: Scale,
    /// By vertex, its place in an order in which each set is a range.
    places: Vec<u32>,
    /// On a kernel's points, the first and the last of those places in each cell.
    spans: Option<ByCell<[u32; 2]>>,
    /// By vertex, its weighted degree to within 2%, or some percent by cells.
    pub degrees: Vec<f64>,
    /// By vertex, the sets above it that are thinner than all below them, from the smallest up.
    thin: CompressedRows<Set>,
}

impl Cuts {
    /// One exchange, in which each vertex tells roughly how much weight it has out of each set that holds it.
    pub fn announce<G: Incidence>(
        network: &mut Network<'_, G>,
        stage: &'static str,
        forest: &[Link],
        scale: Scale,
    ) -> Result<Self, Error> {
        let vertices = network.vertex_count();
        let points = plumbing::points(network);
        let family = Family::new(vertices, forest, scale, points);
        let write =
            |vertex: &Vertex<'_, G>, writer: &mut Writer| family.write(vertex, scale, writer);
        let heard = network.broadcast(stage, write, |from, reader| family.read(from, reader))?;
        let mut cuts = vec![0.0; family.sets.len()];
        for (vertex, exits) in heard.iter().enumerate() {
            family.above(vertex).zip(exits).for_each(|(set, exit)| cuts[set] += exit);
        }
        let mut thin = Vec::new();
        for vertex in 0..vertices {
            let mut thinnest = cuts[vertex];
            for set in family.above(vertex).skip(1) {
                let cut = cuts[set].max(family.sets[set].cut);
                if THINNER * cut < thinnest {
                    thinnest = cut;
                    thin.push((vertex, Set { cut, ..family.sets[set] }));
                }
            }
        }
        cuts.truncate(vertices);
        let places = Vec::from_iter(family.sets[..vertices].iter().map(|set| set.first));
        Ok(Self {
            scale,
            spans: points.map(|tree| tree.spans(&places)),
            places,
            degrees: cuts,
            thin: CompressedRows::new(vertices, thin.into_iter()),
        })
    }

    /// s(u, v).
    #[inline]
    fn term(&self, u: usize, v: usize) -> f64 {
        let left = self.thin.of(u).iter().take_while(|set| !set.holds(self.places[v]));
        left.last().map_or(self.degrees[u], |set| set.cut).recip()
    }

    /// r.
    pub fn resistance(&self, u: usize, v: usize) -> f64 {
        self.term(u, v) + self.term(v, u)
    }

    /// u's part of r. It is the larger at the end that lies behind the thinner cut.
    #[inline]
    pub fn part(&self, u: usize, v: usize) -> f64 {
        (1.0 + self.term(v, u) / self.term(u, v)).recip()
    }

    /// Draws Poisson(`rate`·w·s) copies of each wanted edge at a vertex, by one process that runs along them all.
    pub fn draw_row<G: Incidence>(
        &self,
        vertex: &Vertex<'_, G>,
        points: Option<&KdTree>,
        rate: f64,
        is_wanted: impl Fn(&Link) -> bool,
        rng: &mut impl Rng,
    ) -> Vec<(usize, u64)> {
        let source = vertex.id();
        if let Some((tree, spans)) = points.zip(self.spans.as_ref()) {
            return Terms { cuts: self, spans, source, rate }.draw(tree, is_wanted, rng);
        }
        let mut tallies = Vec::new();
        let mut wait: f64 = rng.sample(Exp1);
        let skip = |wait: &mut f64, run: EdgeRun<'_>| {
            let left = *wait - rate * self.load_of(source, run);
            *wait = if left >= 0.0 { left } else { *wait };
            left >= 0.0
        };
        plumbing::scan_links(vertex, &mut wait, skip, |wait, link, _| {
            *wait -= rate * (self.scale.apply(link.weight) * self.term(source, link.target));
            if *wait < 0.0 {
                if is_wanted(&link) {
                    add_tally(&mut tallies, link.target, 1 + poisson(-*wait, rng));
                }
                *wait = rng.sample(Exp1);
            }
        });
        tallies
    }

    /// Σ w·s over a run of edges.
    #[inline(always)]
    fn load_of(&self, source: usize, run: EdgeRun<'_>) -> f64 {
        let places = run.of(&self.places);
        let mut terms = [self.degrees[source].recip(); EdgeRun::LENGTH];
        for set in self.thin.of(source) {
            let outside = set.cut.recip();
            for (term, &place) in terms.iter_mut().zip(places) {
                *term = if set.holds(place) { *term } else { outside };
            }
        }
        run.sum(|place| self.scale.apply(run.weights[place]) * terms[place])
    }
}

/// `rate`·w·s at one point.
struct Terms<'a> {
    cuts: &'a Cuts,
    spans: &'a ByCell<[u32; 2]>,
    source: usize,
    rate: f64,
}

impl Means for Terms<'_> {
    fn source(&self) -> usize {
        self.source
    }

    fn of(&self, link: &Link) -> f64 {
        self.rate * (self.cuts.scale.apply(link.weight) * self.cuts.term(self.source, link.target))
    }

    fn within(&self, cell: Cell, weight: f64) -> f64 {
        let [first, last] = self.spans[cell];
        let sets = self.cuts.thin.of(self.source).iter();
        let left = sets.take_while(|set| !(set.holds(first) && set.holds(last)));
        let cut = left.last().map_or(self.cuts.degrees[self.source], |set| set.cut);
        self.rate * (self.cuts.scale.apply(weight) / cut)
    }
}

#[test]
fn the_guess_is_near_the_resistances_and_every_load_is_small() {
    let generated = |name: &str| name.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    let spoke = |leaf: usize| [(0, leaf, 0.25f64.powi(leaf as i32))];
    let hub = ust_graph::Graph::from_edges(200, (1..200).flat_map(spoke)).unwrap();
    for graph in [
        generated("nested:256,depth=4,weights=integer"),
        generated("complete:200,weights=log-uniform:40"),
        hub,
    ] {
        let mut network = Network::new(&graph);
        let forest =
            bcc_model::Board::open(&mut network, 1).unwrap().maximum_forest(&mut network).unwrap();
        let scale = super::centring(&forest).unwrap();
        let cuts = Cuts::announce(&mut network, "cuts", &forest, scale).unwrap();
        assert!(network.ledger().stages().last().unwrap().rounds <= 2);
        let exact = crate::Factor::new(&graph).unwrap().edge_probabilities();
        let mut loads = vec![0.0; graph.vertex_count()];
        for edge in graph.edges() {
            let guess = scale.apply(edge.weight) * cuts.resistance(edge.source, edge.target);
            assert!((0.05..3.0).contains(&(guess / exact[edge.id])), "{edge:?}: {guess}");
            loads[edge.source] += guess * cuts.part(edge.source, edge.target);
            loads[edge.target] += guess * cuts.part(edge.target, edge.source);
        }
        assert!(loads.iter().all(|&load| load < 8.0));
        assert!(loads.iter().sum::<f64>() < 2.0 * loads.len() as f64);
    }
}
