//! For each arc (a, b), the chance that a walk from b leaves the component before it meets a.
//!
//! A tree in which a picks that arc is a forest with the roots a and the outside, where b is not under a. So a
//! picks its arcs in proportion to their weights times these chances.
//!
//! Eliminating other vertices leaves a chance as it was. So a second pass, from the root down, gives each front
//! what is left when everything beyond it is eliminated. The usual recurrence for the entries of an inverse is
//! quicker, but it subtracts.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::escapes::escapes;
use super::fronts::{Component, Front, Schur};
use super::matrix::Tiny;
use crate::arborescence::number::{Number, Wide};

/// A part of a front's work, which needs all the rest eliminated onto its own vertices.
#[derive(Clone, Copy)]
enum Task<'a, T> {
    /// The subtree under a child, which has this number and has left this mesh.
    Child(u32, &'a Schur<T>),
    /// The chances of the front's own arcs, which have these ends.
    Arcs(&'a [u32]),
}

impl<T> Task<'_, T> {
    fn vertices(&self) -> &[u32] {
        match self {
            Self::Child(_, mesh) => &mesh.vertices,
            Self::Arcs(ends) => ends,
        }
    }
}

/// What some fronts have yielded.
struct Harvest<T> {
    /// The fronts that are next, each with what lies beyond it.
    next: Vec<(u32, Option<Schur<T>>)>,
    /// With the places of their choices.
    chances: Vec<(u32, T)>,
}

impl Component {
    /// Writes them by the places of the choices. Those of the arcs that leave are not touched. None if a number
    /// is not safe.
    pub fn chances<T: Number>(&self, chances: &mut [Wide]) -> Option<()> {
        let root = self.fronts.len() - 1;
        let meshes = self.eliminate::<T>(root, true, Tiny::Refused, |_, _| ())?;
        // The tree of fronts may be a long path, so it is taken a level at a time, with no recursion.
        let mut level = vec![(root as u32, None)];
        while !level.is_empty() {
            let visit = |(number, beyond): (u32, _)| {
                self.visit(&self.fronts[number as usize], beyond, &meshes)
            };
            let harvests: Option<Vec<_>> = match level.len() {
                ..=2 if self.fronts[level[0].0 as usize].vertices.len() < 64 => {
                    level.into_iter().map(visit).collect()
                }
                _ => level.into_par_iter().map(visit).collect(),
            };
            level = Vec::new();
            for harvest in harvests? {
                level.extend(harvest.next);
                harvest
                    .chances
                    .into_iter()
                    .for_each(|(place, chance)| chances[place as usize] = chance.widened());
            }
        }
        Some(())
    }

    fn visit<T: Number>(
        &self,
        front: &Front,
        beyond: Option<Schur<T>>,
        meshes: &[Option<Schur<T>>],
    ) -> Option<Harvest<T>> {
        let mut known = self.own_part(front, Tiny::Refused)?;
        if let Some(beyond) = beyond {
            known.add(&beyond);
        }
        let mut is_end = vec![false; front.vertices.len() + 1];
        for arc in self.arcs_of(front) {
            [arc.source, arc.target].into_iter().for_each(|end| is_end[known.place_of(end)] = true);
        }
        let ends = Vec::from_iter(
            front.vertices.iter().zip(is_end).filter(|(_, is_end)| *is_end).map(|(&end, _)| end),
        );
        let children = front
            .children
            .iter()
            .filter_map(|&child| Some(Task::Child(child, meshes[child as usize].as_ref()?)));
        let mut tasks =
            Vec::from_iter(children.chain((ends.len() > 1).then_some(Task::Arcs(&ends))));
        tasks.sort_by_key(|task| Reverse(task.vertices().len()));
        let mut harvest =
            Harvest { next: Vec::new(), chances: Vec::with_capacity(self.arcs_of(front).len()) };
        if !tasks.is_empty() {
            self.share_out(front, known, &tasks, &mut harvest)?;
        }
        Some(harvest)
    }

    /// `known` has everything but the meshes of these tasks, which are in falling order of size.
    fn share_out<T: Number>(
        &self,
        front: &Front,
        known: Schur<T>,
        tasks: &[Task<'_, T>],
        harvest: &mut Harvest<T>,
    ) -> Option<()> {
        let known = reduced(known, tasks)?;
        match tasks {
            [Task::Child(child, _)] => harvest.next.push((*child, Some(known))),
            [Task::Arcs(_)] => {
                let inner =
                    self.arcs_of(front).iter().filter(|arc| (arc.target as usize) < self.size);
                let size = known.vertices.len();
                let Schur { vertices, matrix } = known;
                let table = escapes(matrix)?;
                for arc in inner {
                    let [a, b] = [arc.source, arc.target]
                        .map(|end| super::fronts::place_among(&vertices, end));
                    harvest.chances.push((arc.place, table[b * size + a]));
                }
            }
            _ => {
                let (large, small) = tasks.split_at(balance(tasks));
                self.share_out(front, with_meshes(known.clone(), small), large, harvest)?;
                self.share_out(front, with_meshes(known, large), small, harvest)?;
            }
        }
        Some(())
    }
}

/// Eliminates the vertices that no task has. All their arcs are known.
fn reduced<T: Number>(known: Schur<T>, tasks: &[Task<'_, T>]) -> Option<Schur<T>> {
    let size = known.vertices.len();
    let mut is_kept = vec![false; size];
    tasks
        .iter()
        .flat_map(Task::vertices)
        .for_each(|&vertex| is_kept[known.place_of(vertex)] = true);
    let mut order = Vec::with_capacity(size);
    order.extend((0..size).filter(|&place| !is_kept[place]));
    let gone = order.len();
    if gone == 0 {
        return Some(known);
    }
    order.extend((0..size).filter(|&place| is_kept[place]));
    let mut matrix = known.matrix.select(order.iter().copied());
    matrix.eliminate(gone, Tiny::Refused)?;
    let vertices = order[gone..].iter().map(|&place| known.vertices[place]).collect();
    Some(Schur { vertices, matrix: matrix.tail(gone) })
}

fn with_meshes<T: Number>(mut known: Schur<T>, tasks: &[Task<'_, T>]) -> Schur<T> {
    for task in tasks {
        if let Task::Child(_, mesh) = task {
            known.add(mesh);
        }
    }
    known
}

/// How many of the largest tasks hold half of all the entries. The many small ones then share one elimination.
fn balance<T>(tasks: &[Task<'_, T>]) -> usize {
    let entries = |task: &Task<'_, T>| task.vertices().len().pow(2);
    let mut left = tasks.iter().map(entries).sum::<usize>().div_ceil(2);
    let fills_half = |task: &Task<'_, T>| {
        left = left.saturating_sub(entries(task));
        left == 0
    };
    (1 + tasks.iter().position(fills_half).unwrap_or(0)).min(tasks.len() - 1)
}
