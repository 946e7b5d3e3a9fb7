//! Every kind of directed tree as one problem: each vertex picks an arc that leaves it, with no cycle,
//! except that one, the head, picks an exit.
//!
//! | Root | Exits |
//! |---|---|
//! | fixed | one of weight 1 at the root |
//! | free | one of weight 1 at each vertex |
//! | by a single arc | the arcs at the root, which is set aside |
//! | by loops | one of weight 1 at an added vertex, to which the loops lead |
//! | by a single loop | the loops |

use ust_graph::sys::CompressedRows;
use ust_graph::{Edge, Graph};

use super::number::Wide;
use super::root::{Direction, Root};
use crate::{Constraints, Error, NONE};

/// A log-weight further than this below its vertex's best is raised to it. Floats have no digits after the
/// point out there, so it serves only as a mask.
pub(super) const MASK: f64 = -1e14;

/// What a vertex may pick.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    /// `NONE` for an exit.
    pub target: u32,
    /// `NONE` for an exit that stands for no arc.
    pub id: u32,
    /// Over that of the vertex's heaviest choice. A vertex makes one choice in every tree, so that keeps
    /// the law.
    pub weight: Wide,
}

#[derive(Debug)]
pub(super) struct Choices {
    /// By vertex.
    pub rows: CompressedRows<Choice>,
    /// The logarithm of the weight of each vertex's heaviest choice, or 0 if it has none.
    pub ln_units: Vec<f64>,
    /// Whether a weight was raised to the mask.
    pub has_masks: bool,
}

impl Choices {
    pub fn new(
        graph: &Graph,
        ln_weights: Option<&[f64]>,
        direction: Direction,
        root: Root,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        let n = graph.vertex_count();
        let pick_of = |arc: Edge| pick_of(arc, n, direction, root);
        let records = (0..graph.id_bound()).filter_map(|id| graph.edge(id));
        let is_present =
            |arc: &Edge| ln_weights.is_none_or(|logs| logs[arc.id] > f64::NEG_INFINITY);
        let mut picks = Vec::with_capacity(graph.id_bound() + n + 1);
        picks.extend(records.filter(is_present).filter_map(pick_of));
        let with_unit_exits = match root {
            Root::Free => 0..n,
            Root::At(vertex) => vertex..vertex + 1,
            Root::SingleArc(_) if n == 1 => 0..1,
            Root::Loops => n..n + 1,
            Root::SingleArc(_) | Root::SingleLoop => 0..0,
        };
        picks
            .extend(with_unit_exits.map(|vertex| {
                (vertex, Choice { target: NONE, id: NONE, weight: Wide::default() })
            }));
        if *constraints != Constraints::new() {
            constrain(&mut picks, graph, constraints)?;
        }
        let vertices = n + usize::from(root == Root::Loops);
        let rows = CompressedRows::new(vertices, picks.iter().copied());
        let mut choices = Self { rows, ln_units: vec![0.0; vertices], has_masks: false };
        match ln_weights {
            Some(logs) => choices.weigh_by_logs(logs),
            None => choices.weigh(graph),
        }
        Ok(choices)
    }

    pub fn vertex_count(&self) -> usize {
        self.ln_units.len()
    }

    /// Each with its place among them all.
    pub fn of(&self, vertex: usize) -> impl Iterator<Item = (usize, &Choice)> + Clone {
        (self.rows.starts[vertex]..).zip(self.rows.of(vertex))
    }

    fn weigh(&mut self, graph: &Graph) {
        let weight = |choice: &Choice| graph.edge(choice.id as usize).map_or(1.0, |arc| arc.weight);
        for vertex in 0..self.vertex_count() {
            let own = self.rows.of_mut(vertex);
            let unit = own.iter().map(weight).reduce(f64::max).unwrap_or(1.0);
            own.iter_mut()
                .for_each(|choice| choice.weight = Wide::new(weight(choice)) / Wide::new(unit));
            self.ln_units[vertex] = unit.ln();
        }
    }

    fn weigh_by_logs(&mut self, ln_weights: &[f64]) {
        let ln_weight =
            |choice: &Choice| ln_weights.get(choice.id as usize).copied().unwrap_or(0.0);
        for vertex in 0..self.vertex_count() {
            let own = self.rows.of_mut(vertex);
            let ln_unit = own.iter().map(ln_weight).reduce(f64::max).unwrap_or(0.0);
            for choice in own {
                let ln_share = ln_weight(choice) - ln_unit;
                self.has_masks |= ln_share < MASK;
                choice.weight = Wide::exp(ln_share.max(MASK));
            }
            self.ln_units[vertex] = ln_unit;
        }
    }
}

/// The vertex that could pick an arc, and that choice, still with no weight.
#[inline]
fn pick_of(
    arc: Edge,
    vertices: usize,
    direction: Direction,
    root: Root,
) -> Option<(usize, Choice)> {
    let (child, parent) = match direction {
        Direction::Towards => (arc.source, arc.target),
        Direction::Away => (arc.target, arc.source),
    };
    let target = match root {
        _ if arc.weight == 0.0 || Some(child) == root.vertex() => return None,
        _ if child == parent && !root.uses_loops() => return None,
        Root::Loops if child == parent => vertices as u32,
        Root::SingleLoop if child == parent => NONE,
        Root::SingleArc(root) if parent == root => NONE,
        _ => parent as u32,
    };
    Some((child, Choice { target, id: arc.id as u32, weight: Wide::default() }))
}

/// Drops the excluded arcs, and all other choices of a vertex that picks an included one.
fn constrain(
    picks: &mut Vec<(usize, Choice)>,
    graph: &Graph,
    constraints: &Constraints,
) -> Result<(), Error> {
    let Some([included, excluded]) = constraints.on_edges_only() else {
        let expected = "0: a directed tree takes only included and excluded arcs";
        return Err(Error::Parameter {
            name: "the number of other constraints",
            value: 1.0,
            expected,
        });
    };
    if let Some(&edge) = included.iter().chain(excluded).find(|&&id| id >= graph.id_bound()) {
        return Err(Error::Edge { edge, reason: "is not in the graph" });
    }
    let mut pickers = vec![None; graph.id_bound()];
    for (vertex, choice) in picks.iter().filter(|(_, choice)| choice.id != NONE) {
        pickers[choice.id as usize] = Some(*vertex);
    }
    excluded.iter().for_each(|&id| pickers[id] = None);
    let mut forced = vec![None; graph.vertex_count() + 1];
    for &edge in included {
        let reason = match pickers[edge] {
            None if excluded.contains(&edge) => "is both included and excluded",
            None => "is a loop, has weight zero or gives the root a parent, so no tree includes it",
            Some(vertex) if *forced[vertex].get_or_insert(edge) != edge => {
                "gives a vertex a second parent, beside that of another included arc"
            }
            Some(_) => continue,
        };
        return Err(Error::Edge { edge, reason });
    }
    picks.retain(|&(vertex, Choice { id, .. })| match forced[vertex] {
        Some(edge) => edge == id as usize,
        None => id == NONE || pickers[id as usize].is_some(),
    });
    Ok(())
}
