//! Many small matrices of scores at once, as a dependency parser has them.

use rayon::prelude::*;
use ust_graph::Graph;
use ust_graph::ndarray::ArrayView2;

use super::elimination::{LANES, probabilities_together};
use super::{Arborescences, Direction, Root};
use crate::{Constraints, Error};

/// A larger matrix is quicker by itself, since four of them would leave the cache.
const MOST_TOGETHER: usize = 128;

/// The directed trees of each of many square matrices, which are taken in parallel.
///
/// Entry (h, d) of a matrix with n rows is the log-weight of the arc from h to d, whose id is h·n + d. The
/// diagonal has the log-weights of the roots, and −∞ forbids an arc.
///
/// ```
/// use ust_local::{ScoreBatch, ust_graph::ndarray::array};
///
/// let scores = array![[9.0, 1.0], [1.0, 1.0]].ln();
/// let batch = ScoreBatch::new([scores.view()], true)?;
/// assert!((batch.probabilities().remove(0)?[0] - 0.9).abs() < 1e-12);
/// assert_eq!(batch.each(|_, trees| Ok(trees.best())).remove(0)?, [0, 1]);
/// # Ok::<(), ust_local::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ScoreBatch {
    matrices: Vec<Vec<f64>>,
    has_one_root: bool,
}

impl ScoreBatch {
    /// Copies the matrices. With `has_one_root`, a tree has just one entry of the diagonal.
    ///
    /// # Errors
    /// A matrix is not square. Its scores are checked when it is asked about.
    pub fn new<'a>(
        matrices: impl IntoIterator<Item = ArrayView2<'a, f64>>,
        has_one_root: bool,
    ) -> Result<Self, Error> {
        let by_rows = |matrix: ArrayView2<'_, f64>| {
            if !matrix.is_square() {
                let value = matrix.ncols() as f64;
                return Err(Error::Parameter {
                    name: "a row's length",
                    value,
                    expected: "the number of rows",
                });
            }
            Ok(matrix.flatten().to_vec())
        };
        let matrices = matrices.into_iter().map(by_rows).collect::<Result<_, _>>()?;
        Ok(Self { matrices, has_one_root })
    }

    /// The matrices, each by rows.
    pub fn matrices(&self) -> &[Vec<f64>] {
        &self.matrices
    }

    /// Asks about each matrix, given its number and its trees. An empty matrix has the default answer.
    pub fn each<T: Default + Send>(
        &self,
        question: impl Fn(usize, &Arborescences<'_>) -> Result<T, Error> + Sync,
    ) -> Vec<Result<T, Error>> {
        let numbers = (0..self.matrices.len()).into_par_iter();
        numbers.map(|number| self.ask(number, |trees| question(number, trees))).collect()
    }

    /// [`Arborescences::probabilities`] for each matrix. It is several times quicker than [`ScoreBatch::each`]
    /// where matrices share a size.
    pub fn probabilities(&self) -> Vec<Result<Vec<f64>, Error>> {
        let size_of = |&number: &usize| self.matrices[number].len();
        let mut numbers = Vec::from_iter(0..self.matrices.len());
        numbers.sort_by_key(size_of);
        let of_one_size = numbers.chunk_by(|a, b| size_of(a) == size_of(b));
        let groups = Vec::from_iter(of_one_size.flat_map(|equals| equals.chunks(LANES)));
        let answers =
            groups.into_par_iter().flat_map_iter(|group| group.iter().zip(self.of_group(group)));
        let mut answers: Vec<_> = answers.collect();
        answers.sort_by_key(|(number, _)| **number);
        answers.into_iter().map(|(_, answer)| answer).collect()
    }

    fn of_group(&self, group: &[usize]) -> Vec<Result<Vec<f64>, Error>> {
        // Spare lanes repeat a matrix.
        let matrices = std::array::from_fn(|lane| &self.matrices[group[lane % group.len()]][..]);
        if (1..=MOST_TOGETHER).contains(&matrices[0].len().isqrt())
            && let Some(found) = probabilities_together(matrices, self.has_one_root)
        {
            return found.into_iter().take(group.len()).map(Ok).collect();
        }
        group.iter().map(|&number| self.ask(number, |trees| trees.probabilities())).collect()
    }

    fn ask<T: Default>(
        &self,
        number: usize,
        question: impl FnOnce(&Arborescences<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let scores = &self.matrices[number];
        let size = scores.len().isqrt();
        if size == 0 {
            return Ok(T::default());
        }
        let graph =
            Graph::from_edges(size, (0..scores.len()).map(|id| (id / size, id % size, 1.0)))?;
        let root = if self.has_one_root { Root::SingleLoop } else { Root::Loops };
        let free = Constraints::new();
        question(&Arborescences::conditioned(&graph, Some(scores), Direction::Away, root, &free)?)
    }
}
