//! Loop-erased walks that keep their path, since a move past a trap must know what is on it.

use super::family::Family;
use super::rescue::Rescue;
use crate::NONE;
use crate::wilson::moves::Move;

/// In place of a position on the path, for a vertex of the tree or a trap that holds one.
const TREE: u32 = NONE - 1;

/// Where a walk's random steps come from. An edge has one mark from both of its ends.
pub(in crate::wilson) trait Steps {
    /// A step from a vertex, in proportion to the weights.
    fn step(&mut self, vertex: u32) -> Move;

    /// An edge that leaves a trap, likewise: its end inside, and the step along it.
    fn exit(&mut self, trap: u32) -> (u32, Move);
}

/// One tree in the making.
pub(in crate::wilson) struct Walker<'a, S> {
    traps: &'a Family,
    steps: S,
    path: Vec<Link>,
    /// The position of each vertex on the path.
    positions: Vec<u32>,
    /// The position of each trap's first vertex on the path.
    firsts: Vec<u32>,
    /// The steps that are left. After them a trial gives up, and any other tree is finished by `rescue`.
    budget: u64,
    rescue: Option<&'a mut dyn Rescue>,
}

#[derive(Clone, Copy)]
struct Link {
    vertex: u32,
    /// The edge by which the path leaves it.
    edge: u32,
}

impl<'a, S: Steps> Walker<'a, S> {
    pub(super) fn new(traps: &'a Family, steps: S, budget: u64) -> Self {
        let mut positions = vec![NONE; traps.innermost.len()];
        traps.roots.iter().for_each(|&root| positions[root as usize] = TREE);
        let firsts = vec![NONE; traps.traps.len()];
        Self { traps, steps, path: Vec::new(), positions, firsts, budget, rescue: None }
    }

    pub fn with_rescue(self, rescue: &'a mut dyn Rescue) -> Self {
        Self { rescue: Some(rescue), ..self }
    }

    /// Visits each vertex but the roots with the mark of its edge in a tree, unless a trial's budget runs out.
    pub fn grow(mut self, mut visit: impl FnMut(u32, u32)) -> Option<()> {
        for start in 0..self.positions.len() as u32 {
            if self.positions[start as usize] == TREE {
                continue;
            } else if self.budget == 0
                && let Some(forest) =
                    self.forest(|walker, vertex| walker.positions[vertex as usize] == TREE)
            {
                let steps = (0..).zip(forest).filter_map(|(vertex, step)| Some((vertex, step?)));
                steps.for_each(|(vertex, step)| visit(vertex, step.mark()));
                break;
            }
            self.walk(start, |walker, target| walker.positions[target as usize] == TREE)?;
            while let Some(Link { vertex, edge }) = self.pop(TREE) {
                visit(vertex, edge);
            }
        }
        Some(())
    }

    /// Extends the path by a loop-erased walk from `start`, until it steps to a vertex at which it `ends`.
    /// Returns that vertex.
    #[inline]
    fn walk(&mut self, start: u32, ends: impl Fn(&Self, u32) -> bool) -> Option<u32> {
        self.push(start);
        loop {
            let tip = self.path[self.path.len() - 1].vertex;
            let step = if self.budget == 0 {
                self.leap(tip, &ends)?
            } else {
                self.budget -= 1;
                let step = match self.trap_to_leave(tip) {
                    Some(trap) => self.leave(trap, tip),
                    None => Some(self.steps.step(tip)),
                };
                let Some(step) = step else { continue };
                step
            };
            self.set_last_edge(step.mark());
            let target = step.target();
            if ends(self, target) {
                return Some(target);
            }
            match self.positions[target as usize] {
                NONE => self.push(target),
                position => self.truncate(position as usize + 1),
            }
        }
    }

    /// The largest trap in which the tip is the path's only vertex, and is easier to find than the way out.
    #[inline]
    fn trap_to_leave(&self, tip: u32) -> Option<u32> {
        let position = self.path.len() as u32 - 1;
        let mut trap = self.traps.innermost[tip as usize];
        let mut chosen = None;
        // The thinnest cut between the tip and the bulk of the trap.
        let mut attachment = f64::INFINITY;
        while self.firsts.get(trap as usize) == Some(&position) {
            let own = &self.traps.traps[trap as usize];
            attachment = attachment.min(self.traps.degrees[tip as usize]);
            if own.cut <= attachment {
                chosen = Some(trap);
                attachment = own.cut;
            }
            trap = own.parent;
        }
        chosen
    }

    /// Extends the path from the tip to the inner end of an edge that leaves the trap, and returns the step
    /// along that edge. If the budget has run out, it stops between two attempts, where nothing is owed to them.
    #[inline(never)]
    fn leave(&mut self, trap: u32, tip: u32) -> Option<Move> {
        let length = self.path.len();
        while self.budget > 0 {
            let (inside, step) = self.steps.exit(trap);
            if inside == tip {
                return Some(step);
            }
            let ends = |walker: &Self, target| target == tip || !walker.traps.holds(trap, target);
            if self.walk(inside, ends)? == tip {
                self.reverse_from(length);
                return Some(step);
            }
            // The edge goes too. Keeping it would favour those whose inner ends lead out again at once.
            self.truncate(length);
        }
        None
    }

    /// Does at once all that the walk would do until it `ends` or meets its own path, and returns that last step. By
    /// Wilson's theorem, that is the tip's branch in a forest which has all those vertices as roots. Each leap ends
    /// the walk or shortens its path.
    #[cold]
    fn leap(&mut self, tip: u32, ends: &dyn Fn(&Self, u32) -> bool) -> Option<Move> {
        self.rescue.as_ref()?;
        let is_root = |walker: &Self, vertex: u32| {
            vertex != tip && (ends(walker, vertex) || walker.positions[vertex as usize] != NONE)
        };
        let Some(forest) = self.forest(is_root) else { return Some(self.steps.step(tip)) };
        let mut step = forest[tip as usize]?;
        while let Some(next) = forest[step.target() as usize] {
            self.set_last_edge(step.mark());
            self.push(step.target());
            step = next;
        }
        Some(step)
    }

    /// If the rescue fails for lack of memory, the walk goes on with no budget.
    fn forest(&mut self, is_root: impl Fn(&Self, u32) -> bool) -> Option<Vec<Option<Move>>> {
        let roots = Vec::from_iter(
            (0..self.positions.len()).filter(|&vertex| is_root(self, vertex as u32)),
        );
        let forest = self.rescue.as_mut()?.forest(&roots);
        self.budget = if forest.is_some() { 0 } else { u64::MAX };
        forest
    }

    /// The path after this length leads back to the vertex before it. Makes it lead away instead.
    fn reverse_from(&mut self, length: usize) {
        let inward = self.path[length..].to_vec();
        self.truncate(length);
        for link in inward.into_iter().rev() {
            self.set_last_edge(link.edge);
            self.push(link.vertex);
        }
    }

    #[inline]
    fn set_last_edge(&mut self, edge: u32) {
        let last = self.path.len() - 1;
        self.path[last].edge = edge;
    }

    #[inline]
    fn push(&mut self, vertex: u32) {
        self.mark(vertex, NONE, self.path.len() as u32);
        self.path.push(Link { vertex, edge: NONE });
    }

    /// Takes off the tip, and leaves this mark in place of its position.
    #[inline]
    fn pop(&mut self, mark: u32) -> Option<Link> {
        let link = self.path.pop()?;
        self.mark(link.vertex, self.path.len() as u32, mark);
        Some(link)
    }

    #[inline]
    fn truncate(&mut self, length: usize) {
        while self.path.len() > length {
            self.pop(NONE);
        }
    }

    /// Changes the mark of a vertex, and of the traps around it that have the old one.
    #[inline]
    fn mark(&mut self, vertex: u32, old: u32, new: u32) {
        self.positions[vertex as usize] = new;
        let mut trap = self.traps.innermost[vertex as usize];
        while let Some(first) = self.firsts.get_mut(trap as usize).filter(|first| **first == old) {
            *first = new;
            trap = self.traps.traps[trap as usize].parent;
        }
    }
}
