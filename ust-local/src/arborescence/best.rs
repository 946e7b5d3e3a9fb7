//! The heaviest directed tree: the algorithm of Chu, Liu and Edmonds, with Tarjan's mergeable heaps.
//!
//! Each vertex takes its cheapest choice, whose cost is then subtracted from its others. A cycle of such
//! choices is contracted, and chooses again as one vertex. At the end, each cycle is opened where its own
//! choice leaves it. Exits come after all arcs, so only the whole closed component takes one.

use petgraph::unionfind::UnionFind;

use super::choices::Choices;
use super::components::Components;
use crate::NONE;

/// The places of the choices of the heaviest tree, in O(m log m) time.
pub(super) fn best(choices: &Choices, components: &Components) -> Vec<usize> {
    let vertices = choices.vertex_count();
    let mut heaps = Heaps::new(choices);
    let mut nodes =
        Vec::from_iter((0..vertices).map(|vertex| Node::new(heaps.of_vertex(choices, vertex))));
    let mut cycles = UnionFind::<usize>::new(vertices);
    // The node that stands for the cycle of each leader.
    let mut node_of = Vec::from_iter(0..vertices);
    let mut path = Vec::new();
    for start in (0..vertices).filter(|&vertex| components.homes[vertex] != NONE) {
        let mut leader = cycles.find_mut(start);
        while nodes[node_of[leader]].state == State::Fresh {
            let node = &mut nodes[node_of[leader]];
            node.state = State::OnPath;
            path.push(leader);
            let target_of = |place: usize| choices.rows.items[place].target;
            let stays_inside = |place: usize| {
                target_of(place) != NONE && cycles.equiv(target_of(place) as usize, leader)
            };
            node.choice = heaps.pop_first(&mut node.heap, stays_inside);
            if target_of(node.choice) == NONE {
                break;
            }
            leader = cycles.find_mut(target_of(node.choice) as usize);
            if nodes[node_of[leader]].state == State::OnPath {
                let first =
                    path.iter().rposition(|&other| other == leader).expect("it is on the path");
                let mut cycle = Node::new(NONE);
                for member in path.drain(first..) {
                    nodes[node_of[member]].parent = nodes.len();
                    cycle.heap = heaps.merge(cycle.heap, nodes[node_of[member]].heap);
                    cycles.union(leader, member);
                }
                leader = cycles.find_mut(leader);
                node_of[leader] = nodes.len();
                nodes.push(cycle);
            }
        }
        path.drain(..).for_each(|leader| nodes[node_of[leader]].state = State::Settled);
    }
    open_cycles(&nodes, choices)
}

/// A cycle's choice is made by one of its vertices, and overrides those of the nodes between the two.
fn open_cycles(nodes: &[Node], choices: &Choices) -> Vec<usize> {
    let mut is_overridden = vec![false; nodes.len()];
    let mut places = Vec::new();
    for number in (0..nodes.len()).rev().filter(|&number| nodes[number].state != State::Fresh) {
        if is_overridden[number] {
            continue;
        }
        places.push(nodes[number].choice);
        let mut inner =
            choices.rows.starts.partition_point(|&start| start <= nodes[number].choice) - 1;
        while inner != number {
            is_overridden[inner] = true;
            inner = nodes[inner].parent;
        }
    }
    places
}

/// A vertex, or a contracted cycle.
struct Node {
    heap: u32,
    choice: usize,
    /// The cycle that it became part of.
    parent: usize,
    state: State,
}

impl Node {
    fn new(heap: u32) -> Self {
        Self { heap, choice: 0, parent: 0, state: State::Fresh }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Fresh,
    OnPath,
    Settled,
}

/// Leftist heaps with an entry for each choice, by its place.
struct Heaps(Vec<Entry>);

#[derive(Clone, Copy)]
struct Entry {
    is_exit: bool,
    cost: f64,
    /// What is still to be added to the costs below it.
    pending: f64,
    children: [u32; 2],
    /// The length of its right spine.
    rank: u32,
}

impl Heaps {
    fn new(choices: &Choices) -> Self {
        let entry = |choice: &super::choices::Choice| Entry {
            is_exit: choice.target == NONE,
            cost: -choice.weight.ln(),
            pending: 0.0,
            children: [NONE; 2],
            rank: 1,
        };
        Self(choices.rows.items.iter().map(entry).collect())
    }

    fn of_vertex(&mut self, choices: &Choices, vertex: usize) -> u32 {
        choices.of(vertex).fold(NONE, |heap, (place, _)| self.merge(heap, place as u32))
    }

    /// Takes the cheapest choice that is not to be passed over, and subtracts its cost from the rest.
    fn pop_first(&mut self, heap: &mut u32, is_passed_over: impl Fn(usize) -> bool) -> usize {
        loop {
            let top = *heap as usize;
            self.push_down(top);
            let Entry { children: [left, right], cost, .. } = self.0[top];
            *heap = self.merge(left, right);
            if !is_passed_over(top) {
                self.add(*heap, -cost);
                return top;
            }
        }
    }

    fn merge(&mut self, a: u32, b: u32) -> u32 {
        if a == NONE || b == NONE {
            return a.min(b);
        }
        let key = |place: u32| (self.0[place as usize].is_exit, self.0[place as usize].cost, place);
        let [top, other] = if key(a) < key(b) { [a, b] } else { [b, a] };
        self.push_down(top as usize);
        let [left, right] = self.0[top as usize].children;
        let right = self.merge(right, other);
        let rank = |place: u32| self.0.get(place as usize).map_or(0, |entry| entry.rank);
        let children = if rank(left) < rank(right) { [right, left] } else { [left, right] };
        self.0[top as usize] =
            Entry { children, rank: rank(children[1]) + 1, ..self.0[top as usize] };
        top
    }

    fn add(&mut self, heap: u32, amount: f64) {
        if let Some(entry) = self.0.get_mut(heap as usize) {
            entry.cost += amount;
            entry.pending += amount;
        }
    }

    fn push_down(&mut self, place: usize) {
        let pending = std::mem::take(&mut self.0[place].pending);
        self.0[place].children.into_iter().for_each(|child| self.add(child, pending));
    }
}
