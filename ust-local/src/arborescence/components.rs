//! A cycle stays within a strongly connected component, so the components choose independently. One that no
//! arc leaves is *closed*. It must hold the head, so there must be just one such.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::choices::Choices;
use super::root::Root;
use crate::{Error, NONE};

#[derive(Debug)]
pub(super) struct Components {
    /// The vertices of each, ascending. The closed one is first.
    pub members: Vec<Vec<usize>>,
    /// By vertex, the number of its component. A root that is set aside has none.
    pub homes: Vec<u32>,
}

impl Components {
    pub fn new(choices: &Choices, root: Root) -> Result<Self, Error> {
        let mut members = strong_components(choices);
        if let Root::SingleArc(aside) = root
            && choices.vertex_count() > 1
        {
            members.retain(|component| component[0] != aside);
        }
        let components = Self::of(members, choices.vertex_count());
        let closed = components.only_closed(choices, root)?;
        let mut members = components.members;
        members.swap(0, closed);
        Ok(Self::of(members, choices.vertex_count()))
    }

    fn of(members: Vec<Vec<usize>>, vertices: usize) -> Self {
        let mut homes = vec![NONE; vertices];
        for (number, component) in (0..).zip(&members) {
            component.iter().for_each(|&vertex| homes[vertex] = number);
        }
        Self { members, homes }
    }

    /// Whether a tree can have this choice of this vertex. An exit outside the closed component is of no use.
    pub fn can_use(&self, vertex: usize, target: u32) -> bool {
        target != NONE || self.homes[vertex] == 0
    }

    fn only_closed(&self, choices: &Choices, root: Root) -> Result<usize, Error> {
        let choices_of =
            |number: usize| self.members[number].iter().flat_map(|&vertex| choices.rows.of(vertex));
        let leaves = |number: usize, target: u32| {
            target != NONE && self.homes[target as usize] as usize != number
        };
        let is_closed =
            |&number: &usize| !choices_of(number).any(|choice| leaves(number, choice.target));
        let mut closed = Vec::from_iter((0..self.members.len()).filter(is_closed));
        closed.sort_unstable_by_key(|&number| self.members[number][0]);
        let has_no_exit =
            |&&number: &&usize| choices_of(number).all(|choice| choice.target != NONE);
        if let Some(&number) = closed.iter().find(has_no_exit) {
            let vertex = self.members[number][0];
            return Err(match root {
                Root::At(root) | Root::SingleArc(root) => Error::Unreachable { vertex, root },
                Root::Loops | Root::SingleLoop => Error::Loopless { vertex },
                // Only an included arc takes a free root's exit away.
                Root::Free => {
                    let mut edges =
                        Vec::from_iter(choices_of(number).map(|choice| choice.id as usize));
                    edges.sort_unstable();
                    Error::ForcedCycle { edges }
                }
            });
        }
        match closed[..] {
            [] => Err(Error::Empty),
            [only] => Ok(only),
            [a, b, ..] => {
                Err(Error::Divided { first: self.members[a][0], second: self.members[b][0] })
            }
        }
    }
}

fn strong_components(choices: &Choices) -> Vec<Vec<usize>> {
    let vertices = choices.vertex_count();
    if vertices > 0 && is_complete(choices) {
        return vec![(0..vertices).collect()];
    }
    let mut graph = DiGraph::<(), ()>::with_capacity(vertices, choices.rows.items.len());
    for _ in 0..vertices {
        graph.add_node(());
    }
    for vertex in 0..vertices {
        let targets = choices.rows.of(vertex).iter().map(|choice| choice.target);
        graph.extend_with_edges(
            targets.filter(|&target| target != NONE).map(|target| (vertex as u32, target)),
        );
    }
    let ascending = |component: Vec<NodeIndex>| {
        let mut component = Vec::from_iter(component.into_iter().map(NodeIndex::index));
        component.sort_unstable();
        component
    };
    kosaraju_scc(&graph).into_iter().map(ascending).collect()
}

/// A parser's many small graphs list an arc to each other vertex in turn, and need no search.
fn is_complete(choices: &Choices) -> bool {
    let vertices = choices.vertex_count() as u32;
    (0..vertices).all(|vertex| {
        let targets = choices.rows.of(vertex as usize).iter().map(|choice| choice.target);
        targets.filter(|&target| target != NONE).eq((0..vertices).filter(|&other| other != vertex))
    })
}
