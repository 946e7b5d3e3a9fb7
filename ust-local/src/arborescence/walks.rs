//! The tables of Wilson's algorithm on the choices.

use ust_graph::Edge;

use super::choices::{Choice, Choices};
use super::components::Components;
use super::number::{Arithmetic, Wide, choose};
use crate::wilson::DirectedWalks;
use crate::{NONE, Stream};

#[derive(Debug)]
pub(super) struct Walks {
    tables: DirectedWalks,
    /// Each vertex's exits over its arcs, scaled to sum to 1. Empty if the head is certain.
    odds: Vec<f64>,
}

impl Walks {
    pub fn new(choices: &Choices, components: &Components) -> Self {
        let vertices = choices.vertex_count();
        let mut arcs = Vec::with_capacity(choices.rows.items.len());
        let mut odds = vec![Wide::ZERO; vertices];
        for (source, odds) in odds.iter_mut().enumerate() {
            let own = choices.rows.of(source).iter();
            let exits = own
                .clone()
                .filter(|choice| choice.target == NONE && components.can_use(source, NONE));
            let own = own.filter(|choice| choice.target != NONE);
            let degree = Wide::sum(own.clone().map(|choice| choice.weight));
            // A share that underflows is one that no walk within any budget would take.
            arcs.extend(own.map(|&Choice { target, id, weight }| Edge {
                id: id as usize,
                source,
                target: target as usize,
                weight: (weight / degree).float(),
            }));
            if !degree.is_zero() {
                *odds = Wide::sum(exits.map(|exit| exit.weight)) / degree;
            }
        }
        let total = Wide::sum(odds.iter().copied());
        let odds = match components.members[0].len() {
            1 => Vec::new(),
            _ => odds.into_iter().map(|own| (own / total).float()).collect(),
        };
        Self { tables: DirectedWalks::new(vertices, &arcs), odds }
    }

    /// Visits the ids of a tree, unless that takes over `steps`.
    pub fn sample(
        &self,
        choices: &Choices,
        components: &Components,
        steps: u64,
        mut visit: impl FnMut(usize),
        rng: &mut Stream,
    ) -> Option<()> {
        let head = match components.members[0][..] {
            [only] => self.tables.to_sinks(steps, &mut visit, rng).map(|()| only),
            _ => self.tables.to_one_head(&self.odds, steps, &mut visit, rng),
        }?;
        let exits = choices.rows.of(head).iter().filter(|choice| choice.target == NONE);
        if let Some(id) =
            choose(exits.map(|exit| (exit.id, exit.weight)), rng).filter(|&id| id != NONE)
        {
            visit(id as usize);
        }
        Some(())
    }
}
