//! One strongly connected component, on floats if they are safe and otherwise on wide numbers.

use super::escapes::escapes;
use super::lifting::Lifting;
use super::matrix::Matrix;
use super::number::{Number, Wide};
use super::pointers::Pointers;
use crate::Stream;

/// Its vertices are numbered from 0, and its size stands for everything outside.
#[derive(Debug)]
pub(super) struct Component {
    /// By vertex, what it may pick.
    choices: Vec<Vec<Choice>>,
    is_closed: bool,
    /// The logarithm of the product of the sums by which the weights were divided.
    ln_unit: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub target: usize,
    pub id: Option<usize>,
    /// Its share of the vertex's choices.
    pub weight: Wide,
}

#[derive(Debug)]
pub(super) enum Eliminated {
    Floats(Matrix<f64>),
    Wide(Matrix<Wide>),
}

const ALWAYS_SAFE: &str = "wide numbers are always safe";

impl Component {
    pub fn all(pointers: &Pointers) -> Vec<Self> {
        let (homes, mut places) = (pointers.homes(), vec![0; pointers.vertices]);
        for component in &pointers.components {
            component.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
        }
        let mut choices =
            Vec::from_iter(pointers.components.iter().map(|own| vec![Vec::new(); own.len()]));
        let mut offer = |vertex: usize, target: Option<usize>, id, weight| {
            let component = &mut choices[homes[vertex]];
            let inside = target.filter(|&target| homes[target] == homes[vertex]);
            let target = inside.map_or(component.len(), |target| places[target]);
            component[places[vertex]].push(Choice { target, id, weight: Wide::new(weight) });
        };
        pointers
            .arcs
            .iter()
            .for_each(|arc| offer(arc.source, Some(arc.target), Some(arc.id), arc.weight));
        pointers.exits.iter().for_each(|exit| offer(exit.vertex, None, exit.id, exit.weight));
        choices.into_iter().enumerate().map(|(number, own)| Self::new(own, number == 0)).collect()
    }

    /// A vertex makes one choice in every tree, so scaling its weights keeps the law.
    fn new(mut choices: Vec<Vec<Choice>>, is_closed: bool) -> Self {
        let mut ln_unit = 0.0;
        for own in &mut choices {
            let total = Wide::sum(own.iter().map(|choice| choice.weight));
            own.iter_mut().for_each(|choice| choice.weight = choice.weight / total);
            ln_unit += total.ln();
        }
        Self { choices, is_closed, ln_unit }
    }

    pub fn eliminate(&self) -> Eliminated {
        match self.eliminated() {
            Some(matrix) => Eliminated::Floats(matrix),
            None => Eliminated::Wide(self.eliminated().expect(ALWAYS_SAFE)),
        }
    }

    pub fn ln_count(&self, eliminated: &Eliminated) -> f64 {
        let ln_degree = |vertex: usize| match eliminated {
            Eliminated::Floats(matrix) => matrix.row(vertex)[vertex].ln(),
            Eliminated::Wide(matrix) => matrix.row(vertex)[vertex].ln(),
        };
        self.ln_unit + (0..self.choices.len()).map(ln_degree).sum::<f64>()
    }

    /// Visits the arcs that its vertices pick.
    pub fn sample(&self, eliminated: &Eliminated, visit: impl FnMut(usize), rng: &mut Stream) {
        match eliminated {
            Eliminated::Floats(matrix) => Lifting::new(matrix, &self.choices).run(visit, rng),
            Eliminated::Wide(matrix) => Lifting::new(matrix, &self.choices).run(visit, rng),
        }
    }

    /// Writes those of its arcs, by id.
    pub fn probabilities(&self, probabilities: &mut [f64]) -> Result<(), ust_graph::Error> {
        // The matrix, its two halves' copies and the chances were measured to peak at this many squares.
        let entries = 4 * self.choices.len().pow(2) as u64;
        let task = "the probabilities of a directed graph";
        ust_graph::sys::memory::check(task, entries * size_of::<f64>() as u64)?;
        if self.probabilities_by::<f64>(probabilities).is_none() {
            ust_graph::sys::memory::check(task, entries * size_of::<Wide>() as u64)?;
            self.probabilities_by::<Wide>(probabilities).expect(ALWAYS_SAFE);
        }
        Ok(())
    }

    fn probabilities_by<T: Number>(&self, probabilities: &mut [f64]) -> Option<()> {
        let escapes = escapes(&self.matrix::<T>()?)?;
        for (vertex, own) in self.choices.iter().enumerate() {
            let chance = |target| escapes.get(target).map_or(T::ONE, |row: &Vec<T>| row[vertex]);
            let weight = |choice: &Choice| choice.weight * chance(choice.target).widened();
            let total = Wide::sum(own.iter().map(weight));
            for (id, choice) in own.iter().filter_map(|choice| Some((choice.id?, choice))) {
                probabilities[id] = (weight(choice) / total).float();
            }
        }
        Some(())
    }

    fn eliminated<T: Number>(&self) -> Option<Matrix<T>> {
        let mut matrix = self.matrix()?;
        matrix.eliminate(self.choices.len()).map(|()| matrix)
    }

    fn matrix<T: Number>(&self) -> Option<Matrix<T>> {
        let mut matrix = Matrix::new(self.choices.len(), self.is_closed);
        for (vertex, own) in self.choices.iter().enumerate() {
            for choice in own {
                matrix.add(vertex, choice.target, T::narrowed(choice.weight)?);
            }
        }
        Some(matrix)
    }
}
