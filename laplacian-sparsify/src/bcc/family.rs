//! The sets of single linkage whose cuts are announced, and the message of a member.

use bcc_model::{Link, Malformed, Reader, Vertex, Writer, plumbing};
use ust_graph::cells::{Cover, KdTree};
use ust_graph::scan::EdgeRun;
use ust_graph::sys::Linkage;
use ust_graph::{Edge, Incidence};

use crate::linalg::scale::Scale;

/// A range of places, in an order of the vertices in which each set is one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Set {
    pub first: u32,
    pub size: u32,
    /// The weight that leaves it: first by its heaviest edge alone, and once that is announced, by all.
    pub cut: f64,
}

impl Set {
    #[inline(always)]
    pub fn holds(&self, place: u32) -> bool {
        place.wrapping_sub(self.first) < self.size
    }

    /// What a member leaves untold adds up to less than a quarter of the heaviest edge.
    fn least_told(&self) -> f64 {
        self.cut / 4.0 / f64::from(self.size)
    }
}

/// The sets of single linkage, of which the first are the vertices.
pub(super) struct Family<'t> {
    pub sets: Vec<Set>,
    /// By set, the next above it that is kept.
    next: Vec<Option<u32>>,
    /// The bits of a member's weight out of a set.
    exit_width: u32,
    /// On a kernel's points, their tree, and by set the members' places in it if the set is kept.
    points: Option<(&'t KdTree, Vec<Vec<u32>>)>,
}

/// A degree is told as a multiple of the heaviest edge: a float from 1 up, cut to its exponent and five more bits.
const DEGREE_WIDTH: u32 = 10;
const DROPPED: u32 = 47;
const ONE: u64 = 1f64.to_bits() >> DROPPED;

impl<'t> Family<'t> {
    pub fn new(vertices: usize, forest: &[Link], scale: Scale, points: Option<&'t KdTree>) -> Self {
        let edges = forest.iter().map(|link| Edge {
            id: 0,
            source: link.source,
            target: link.target,
            weight: scale.apply(link.weight),
        });
        let linkage = Linkage::new(vertices, edges.clone());
        let starts = linkage.starts();
        let Linkage { parents, sizes } = linkage;
        let parent_of =
            |set: usize| (parents[set] != Linkage::TOP).then_some(parents[set] as usize);
        let mut largest_parts = vec![None; sizes.len()];
        for (set, &size) in sizes.iter().enumerate() {
            if let Some(parent) = parent_of(set) {
                largest_parts[parent] = largest_parts[parent].max(Some((size, set)));
            }
        }
        let is_kept = |set: usize| {
            parent_of(set).is_some_and(|parent| largest_parts[parent] != Some((sizes[set], set)))
        };
        let mut sets = vec![Set::default(); sizes.len()];
        let mut next = vec![None; sizes.len()];
        for (set, &size) in sizes.iter().enumerate().rev() {
            sets[set] = Set { first: starts[set], size, cut: 0.0 };
            next[set] = parent_of(set).and_then(|parent| {
                if is_kept(parent) { Some(parent as u32) } else { next[parent] }
            });
        }
        // A member's weight out of a set is told in doublings, from 1/4n of the heaviest edge to n times that.
        let doublings = 2 * vertices.max(1).ilog2() + 5;
        let points = points.map(|tree| {
            let order = Linkage::order(&starts[..vertices]);
            let places = |set: usize| match set < vertices || is_kept(set) {
                true => tree.places_of(&order[starts[set] as usize..][..sizes[set] as usize]),
                false => Vec::new(),
            };
            (tree, (0..sizes.len()).map(places).collect())
        });
        let mut family = Self { sets, next, exit_width: doublings.ilog2() + 1, points };
        for edge in edges {
            for [end, other] in [[edge.source, edge.target], [edge.target, edge.source]] {
                for set in Vec::from_iter(family.above(end)) {
                    if !family.sets[set].holds(family.sets[other].first) {
                        family.sets[set].cut = family.sets[set].cut.max(edge.weight);
                    }
                }
            }
        }
        family
    }

    /// The vertex itself, and the sets that are kept above it.
    pub fn above(&self, vertex: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(vertex), |&set| self.next[set].map(|next| next as usize))
    }

    /// A point's weight out of each set above it, to within some percent, if cells give that.
    fn exits_by_cells(&self, point: usize, scale: Scale) -> Option<Vec<f64>> {
        let (tree, members) = self.points.as_ref()?;
        let exit = |set: usize| {
            let negligible = self.sets[set].least_told() / scale.apply(1.0);
            Some(scale.apply(Cover::of_member(tree, point, &members[set], negligible)?.estimate()))
        };
        self.above(point).map(exit).collect()
    }

    fn exits<G: Incidence>(&self, vertex: &Vertex<'_, G>, sets: &[Set], scale: Scale) -> Vec<f64> {
        let mut exits = vec![0.0; sets.len()];
        let add_run = |exits: &mut Vec<f64>, run: EdgeRun<'_>| {
            let places = run.of(&self.sets).map(|single| single.first);
            for (exit, set) in exits.iter_mut().zip(sets) {
                *exit += run.sum(|place| {
                    if set.holds(places[place]) { 0.0 } else { scale.apply(run.weights[place]) }
                });
            }
            true
        };
        plumbing::scan_links(vertex, &mut exits, add_run, |exits, link, _| {
            let left = sets.iter().take_while(|set| !set.holds(self.sets[link.target].first));
            exits.iter_mut().zip(left).for_each(|(exit, _)| *exit += scale.apply(link.weight));
        });
        exits
    }

    pub fn write<G: Incidence>(&self, vertex: &Vertex<'_, G>, scale: Scale, writer: &mut Writer) {
        let sets = Vec::from_iter(self.above(vertex.id()).map(|set| self.sets[set]));
        let exits = self
            .exits_by_cells(vertex.id(), scale)
            .unwrap_or_else(|| self.exits(vertex, &sets, scale));
        let multiple = (exits[0] / sets[0].cut).max(1.0);
        let rounded = (multiple.to_bits() + (1 << (DROPPED - 1))) >> DROPPED;
        writer.bits((rounded - ONE).min((1 << DEGREE_WIDTH) - 1), DEGREE_WIDTH);
        for (exit, set) in exits.iter().zip(&sets).skip(1) {
            let doublings = (exit / set.least_told()).log2().floor() + 1.0;
            writer.bits((doublings as u64).min((1 << self.exit_width) - 1), self.exit_width);
        }
    }

    /// A vertex's weight out of each set above it.
    pub fn read(&self, vertex: usize, reader: &mut Reader<'_>) -> Result<Vec<f64>, Malformed> {
        let multiple = f64::from_bits((reader.bits(DEGREE_WIDTH)? + ONE) << DROPPED);
        let mut exits = vec![self.sets[vertex].cut * multiple];
        for set in self.above(vertex).skip(1) {
            // The middle of its doubling, or 0.
            let floor = (1u128 << reader.bits(self.exit_width)?.min(127)) / 2;
            exits.push(self.sets[set].least_told() * floor as f64 * std::f64::consts::SQRT_2);
        }
        Ok(exits)
    }
}
