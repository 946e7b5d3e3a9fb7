//! Puts the vertices of an eliminated component back, last first. That is exact for the reason given in
//! [`crate::schur::lifting`], which does not depend on the walk being reversible.

use super::component::Choice;
use super::matrix::Matrix;
use super::number::{Number, Wide, choose};
use crate::Stream;

pub(super) struct Lifting<'a, T> {
    matrix: &'a Matrix<T>,
    choices: &'a [Vec<Choice>],
    targets: Vec<usize>,
    /// For each vertex, those whose pointers are arcs of its mesh.
    riders: Vec<Vec<usize>>,
    /// Whether a vertex leads to the one that is being put back, if that is known yet.
    is_under: Vec<Option<bool>>,
}

#[derive(Clone, Copy)]
enum Origin {
    Arc(Option<usize>),
    Mesh(usize),
}

impl<'a, T: Number> Lifting<'a, T> {
    pub fn new(matrix: &'a Matrix<T>, choices: &'a [Vec<Choice>]) -> Self {
        let size = matrix.size;
        let (targets, riders) = (vec![size; size], vec![Vec::new(); size]);
        Self { matrix, choices, targets, riders, is_under: vec![None; size + 1] }
    }

    pub fn run(mut self, mut visit: impl FnMut(usize), rng: &mut Stream) {
        for vertex in (0..self.matrix.size).rev() {
            for rider in std::mem::take(&mut self.riders[vertex]) {
                self.point(rider, vertex, &mut visit, rng);
            }
            let target = self.way_out(vertex, rng);
            self.point(vertex, target, &mut visit, rng);
        }
    }

    /// A target that closes no cycle. The closed component takes its exit only if nothing else is left,
    /// which is when the old exit has just been turned to this vertex.
    fn way_out(&mut self, vertex: usize, rng: &mut Stream) -> usize {
        let outside = self.matrix.size;
        let shares = self.matrix.row(vertex);
        self.is_under.fill(None);
        (self.is_under[vertex], self.is_under[outside]) = (Some(true), Some(false));
        let end = if self.matrix.is_closed { outside } else { outside + 1 };
        let open = (vertex + 1..end).filter(|&b| !shares[b].is_zero() && !self.leads_back(b));
        let open = Vec::from_iter(open);
        choose(open.iter().map(|&target| (target, shares[target])), rng).unwrap_or(outside)
    }

    fn leads_back(&mut self, start: usize) -> bool {
        let mut end = start;
        while self.is_under[end].is_none() {
            end = self.targets[end];
        }
        let answer = self.is_under[end];
        let mut vertex = start;
        while vertex != end {
            (self.is_under[vertex], vertex) = (answer, self.targets[vertex]);
        }
        answer == Some(true)
    }

    /// Sets a pointer, and draws what it stands for: a real arc, or the mesh of an earlier vertex.
    fn point(&mut self, from: usize, to: usize, visit: &mut impl FnMut(usize), rng: &mut Stream) {
        self.targets[from] = to;
        let matrix = self.matrix;
        let weights = self.matrix.row(from);
        let arcs = self.choices[from].iter().filter(|choice| choice.target == to);
        let mut origins =
            Vec::from_iter(arcs.map(|choice| (Origin::Arc(choice.id), choice.weight)));
        for via in (0..from.min(to)).filter(|&via| !weights[via].is_zero()) {
            let weight: Wide = (weights[via] * matrix.row(via)[to]).widened();
            origins.push((Origin::Mesh(via), weight));
        }
        match choose(origins.iter().copied(), rng) {
            Some(Origin::Mesh(via)) => self.riders[via].push(from),
            Some(Origin::Arc(Some(id))) => visit(id),
            Some(Origin::Arc(None)) | None => {}
        }
    }
}
