//! Every kind of directed tree as one problem: each vertex picks an arc that leaves it, with no cycle,
//! except that one, the head, picks an exit.
//!
//! | Root | Exits |
//! |---|---|
//! | fixed | one of weight 1 at the root |
//! | free | one of weight 1 at each vertex |
//! | by a single arc | the arcs at the root, which is set aside |
//!
//! A cycle stays within a strongly connected component, so the components choose independently. One that no
//! arc leaves must hold the head, so there must be just one such.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use ust_graph::{Edge, Graph};

use super::number::{Number, Wide};
use super::{Direction, Root};
use crate::Error;

#[derive(Debug)]
pub(super) struct Pointers {
    pub vertices: usize,
    /// Each from the vertex that would pick it.
    pub arcs: Vec<Edge>,
    /// Those of the closed component. Others are of no use.
    pub exits: Vec<Exit>,
    /// The vertices of each component, ascending. The closed one is first.
    pub components: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub vertex: usize,
    /// The arc that it stands for, if any.
    pub id: Option<usize>,
    pub weight: f64,
}

impl Pointers {
    pub fn new(graph: &Graph, direction: Direction, root: Root) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let turned = |arc: Edge| match direction {
            Direction::Towards => arc,
            Direction::Away => Edge { source: arc.target, target: arc.source, ..arc },
        };
        let arcs = graph.edges().map(turned).filter(|arc| Some(arc.source) != root.vertex());
        let mut arcs = Vec::from_iter(arcs);
        let aside = root.vertex().filter(|_| matches!(root, Root::SingleArc(_)) && vertices > 1);
        let unit = |vertex| Exit { vertex, id: None, weight: 1.0 };
        let mut exits = match (root.vertex(), aside) {
            (None, _) => Vec::from_iter((0..vertices).map(unit)),
            (Some(root), None) => vec![unit(root)],
            (Some(root), Some(_)) => arcs
                .extract_if(.., |arc| arc.target == root)
                .map(|arc| Exit { vertex: arc.source, id: Some(arc.id), weight: arc.weight })
                .collect(),
        };
        let mut components = strong_components(vertices, &arcs);
        components.retain(|component| Some(component[0]) != aside);
        let homes = homes(vertices, &components);
        let closed = only_closed_component(&components, &homes, &arcs, &exits, root)?;
        exits.retain(|exit| homes[exit.vertex] == closed);
        components.swap(0, closed);
        Ok(Self { vertices, arcs, exits, components })
    }

    /// By vertex, the number of its component.
    pub fn homes(&self) -> Vec<usize> {
        homes(self.vertices, &self.components)
    }

    /// Each vertex's exits over its arcs, scaled to sum to 1. Empty if the head is certain.
    pub fn odds(&self) -> Vec<f64> {
        if self.components[0].len() == 1 {
            return Vec::new();
        }
        let (mut degrees, mut odds) =
            (vec![Wide::ZERO; self.vertices], vec![Wide::ZERO; self.vertices]);
        for arc in &self.arcs {
            degrees[arc.source] = degrees[arc.source] + Wide::new(arc.weight);
        }
        for exit in &self.exits {
            odds[exit.vertex] = odds[exit.vertex] + Wide::new(exit.weight) / degrees[exit.vertex];
        }
        let total = Wide::sum(odds.iter().copied());
        odds.into_iter().map(|own| (own / total).float()).collect()
    }
}

fn strong_components(vertices: usize, arcs: &[Edge]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(vertices, arcs.len());
    for _ in 0..vertices {
        graph.add_node(());
    }
    graph.extend_with_edges(arcs.iter().map(|arc| (arc.source as u32, arc.target as u32)));
    let ascending = |component: Vec<NodeIndex>| {
        let mut component = Vec::from_iter(component.into_iter().map(NodeIndex::index));
        component.sort_unstable();
        component
    };
    kosaraju_scc(&graph).into_iter().map(ascending).collect()
}

fn homes(vertices: usize, components: &[Vec<usize>]) -> Vec<usize> {
    let mut homes = vec![usize::MAX; vertices];
    for (number, component) in components.iter().enumerate() {
        component.iter().for_each(|&vertex| homes[vertex] = number);
    }
    homes
}

fn only_closed_component(
    components: &[Vec<usize>],
    homes: &[usize],
    arcs: &[Edge],
    exits: &[Exit],
    root: Root,
) -> Result<usize, Error> {
    let (mut is_open, mut has_exit) =
        (vec![false; components.len()], vec![false; components.len()]);
    arcs.iter()
        .for_each(|arc| is_open[homes[arc.source]] |= homes[arc.source] != homes[arc.target]);
    exits.iter().for_each(|exit| has_exit[homes[exit.vertex]] = true);
    let mut closed = Vec::from_iter((0..components.len()).filter(|&component| !is_open[component]));
    closed.sort_unstable_by_key(|&component| components[component][0]);
    if let Some((&component, root)) =
        closed.iter().find(|&&component| !has_exit[component]).zip(root.vertex())
    {
        return Err(Error::Unreachable { vertex: components[component][0], root });
    }
    match closed[..] {
        [] => Err(Error::Empty),
        [only] => Ok(only),
        [a, b, ..] => Err(Error::Divided { first: components[a][0], second: components[b][0] }),
    }
}
