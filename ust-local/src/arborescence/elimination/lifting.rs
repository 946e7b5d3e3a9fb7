//! Puts the vertices of an eliminated component back, last first. That is exact for the reason given in
//! [`crate::schur::lifting`], which does not depend on the walk being reversible.

use ust_graph::sys::CompressedRows;

use super::ALWAYS_SAFE;
use super::fronts::{Component, Front, place_among};
use crate::Stream;
use crate::arborescence::Forecast;
use crate::arborescence::number::{Number, Wide, choose};
use crate::schur::lifting::{Lifting, Origin};

/// Asking whether a target closes a cycle is dear, so this many plain draws come before all are asked.
const QUICK_DRAWS: usize = 8;

/// What a component's elimination has left, from which its choices can be drawn.
#[derive(Debug)]
pub(in crate::arborescence) enum Factors {
    Floats(Stars<f64>),
    Wide(Stars<Wide>),
}

#[derive(Debug)]
pub(in crate::arborescence) struct Stars<T> {
    /// For each front, the rows of its pivots, and their entries in the rows of its boundary.
    blocks: Vec<[Vec<T>; 2]>,
    /// The fronts that have each vertex, ascending. It is a pivot of the last.
    fronts_at: CompressedRows<u32>,
}

impl Factors {
    pub fn new(component: &Component, forecast: Forecast<'_>) -> Self {
        match Stars::new(component, forecast) {
            Some(stars) => Self::Floats(stars),
            None => Self::Wide(Stars::new(component, forecast).expect(ALWAYS_SAFE)),
        }
    }

    /// Visits the places of the choices that the component's vertices make.
    pub fn sample(&self, component: &Component, mut visit: impl FnMut(usize), rng: &mut Stream) {
        let mut lifting =
            Lifting::new(component.size + 1, component.size, component.arcs.items.len());
        match self {
            Self::Floats(stars) => stars.put_back(component, &mut lifting, rng),
            Self::Wide(stars) => stars.put_back(component, &mut lifting, rng),
        }
        let mut numbers = Vec::new();
        lifting.tree.write_ids(&mut numbers);
        numbers.into_iter().for_each(|number| visit(component.arcs.items[number].place as usize));
    }
}

impl<T: Number> Stars<T> {
    fn new(component: &Component, forecast: Forecast<'_>) -> Option<Self> {
        let mut blocks = Vec::new();
        component.eliminate_whole(forecast, |front, matrix| {
            blocks.push(matrix.into_stars(front.pivots))
        })?;
        let numbered = component.fronts.iter().zip(0..);
        let holders = numbered.flat_map(|(front, number)| {
            front.vertices.iter().map(move |&vertex| (vertex as usize, number))
        });
        Some(Self { blocks, fronts_at: CompressedRows::new(component.size, holders) })
    }

    fn put_back(&self, component: &Component, lifting: &mut Lifting, rng: &mut Stream) {
        let mut children = Vec::new();
        for (number, front) in component.fronts.iter().enumerate().rev() {
            for (pivot, &vertex) in front.vertices[..front.pivots].iter().enumerate().rev() {
                lifting.adopt(vertex, vertex, &mut children);
                for &child in &children {
                    lifting.record(child, self.origin(component, child, vertex, rng));
                }
                let is_open = |target| children.is_empty() || lifting.leads_out(vertex, target);
                let target = way_out(
                    component,
                    front,
                    &self.row(number, front, pivot)[pivot + 1..],
                    is_open,
                    rng,
                );
                lifting.link(vertex, target, self.origin(component, vertex, target, rng));
            }
        }
    }

    fn row(&self, number: usize, front: &Front, pivot: usize) -> &[T] {
        let width = front.vertices.len() + 1;
        &self.blocks[number][0][pivot * width..][..width]
    }

    /// Draws what a pointer stands for: a real arc, or two steps through an earlier vertex.
    fn origin(&self, component: &Component, from: u32, to: u32, rng: &mut Stream) -> Origin {
        let first = from.min(to) as usize;
        let arcs = (component.arcs.starts[first] as u32..).zip(component.arcs.of(first));
        let arcs = arcs.filter(|(_, arc)| (arc.source, arc.target) == (from, to));
        let mut origins =
            Vec::from_iter(arcs.map(|(number, arc)| (Origin::Edge(number), arc.weight)));
        for &number in self.fronts_at.of(first) {
            let front = &component.fronts[number as usize];
            let [row, column] = [from, to].map(|end| place_among(&front.vertices, end));
            let has = |place: usize, end: u32| {
                front.vertices.get(place).map_or(end as usize == component.size, |&own| own == end)
            };
            if !(has(row, from) && has(column, to)) {
                continue;
            }
            let inward = match row.checked_sub(front.pivots) {
                Some(beyond) => &self.blocks[number as usize][1][beyond * front.pivots..],
                None => self.row(number as usize, front, row),
            };
            for (via, &weight) in inward[..front.pivots.min(row).min(column)].iter().enumerate() {
                let through = weight * self.row(number as usize, front, via)[column];
                if !through.is_zero() {
                    origins.push((Origin::Star(front.vertices[via]), through.widened()));
                }
            }
        }
        choose(origins.iter().copied(), rng).expect("a pointer of positive weight has a part")
    }
}

/// A target that closes no cycle, by the `shares` of the front's last vertices and of the exit. The closed
/// component takes its exit only if nothing else is left, which is when the old exit has just been turned to
/// this vertex.
fn way_out<T: Number>(
    component: &Component,
    front: &Front,
    shares: &[T],
    mut is_open: impl FnMut(u32) -> bool,
    rng: &mut Stream,
) -> u32 {
    let outside = component.size as u32;
    let later = &front.vertices[front.vertices.len() + 1 - shares.len()..];
    let targets = later.iter().copied().chain((!component.is_closed).then_some(outside));
    let choices = targets.zip(shares.iter().copied()).filter(|(_, share)| !share.is_zero());
    for _ in 0..QUICK_DRAWS.min(later.len()) {
        if let Some(target) = choose(choices.clone(), rng).filter(|&target| is_open(target)) {
            return target;
        }
    }
    let open = Vec::from_iter(choices.filter(|&(target, _)| is_open(target)));
    choose(open.into_iter(), rng).unwrap_or(outside)
}
