//! Many small matrices of scores at once, as a dependency parser has them.

use std::borrow::Cow;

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
        numbers
            .map(|number| self.ask(&self.matrices[number], |trees| question(number, trees)))
            .collect()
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
        let unmasked =
            Vec::from_iter(group.iter().map(|&number| without_masks(&self.matrices[number])));
        // Spare lanes repeat a matrix.
        let matrices = std::array::from_fn(|lane| &unmasked[lane % group.len()][..]);
        if (1..=MOST_TOGETHER).contains(&matrices[0].len().isqrt())
            && let Some(found) = probabilities_together(matrices, self.has_one_root)
        {
            return found.into_iter().take(group.len()).map(Ok).collect();
        }
        let of_scores = |scores: &[f64]| self.ask(scores, |trees| trees.probabilities());
        // A matrix has no tree without its masks if every tree needs one.
        let alone = |(&number, scores): (&usize, &Cow<'_, [f64]>)| {
            of_scores(scores).or_else(|_| of_scores(&self.matrices[number]))
        };
        group.iter().zip(&unmasked).map(alone).collect()
    }

    fn ask<T: Default>(
        &self,
        scores: &[f64],
        question: impl FnOnce(&Arborescences<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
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

/// The scores with −∞ for each mask: an arc whose probability is below every float, if some tree has no mask.
///
/// Such a tree lacks at most the sum of each word's widest gap to its best score. Under (n + 1)ⁿ trees have a given
/// mask, and each lacks at least the mask's own gap.
fn without_masks(scores: &[f64]) -> Cow<'_, [f64]> {
    /// e to minus this is zero in floats.
    const UNDERFLOW: f64 = 750.0;
    let size = scores.len().isqrt();
    let mut best = vec![f64::MIN; size];
    for row in scores.chunks(size.max(1)) {
        best.iter_mut().zip(row).for_each(|(best, score)| *best = best.max(*score));
    }
    let mut widest = vec![0.0f64; size];
    let mut nearest_mask = f64::INFINITY;
    for row in scores.chunks(size.max(1)) {
        for ((widest, best), score) in widest.iter_mut().zip(&best).zip(row) {
            let gap = best - score;
            *widest = widest.max(if gap > UNDERFLOW { 0.0 } else { gap });
            nearest_mask = nearest_mask.min(if gap > UNDERFLOW { gap } else { f64::INFINITY });
        }
    }
    let harmless_from =
        UNDERFLOW + widest.iter().sum::<f64>() + size as f64 * (size as f64 + 1.0).ln();
    if !(harmless_from..f64::INFINITY).contains(&nearest_mask) {
        return scores.into();
    }
    let unmasked = |(&score, best): (&f64, &f64)| {
        if best - score > UNDERFLOW { f64::NEG_INFINITY } else { score }
    };
    scores.iter().zip(best.iter().cycle()).map(unmasked).collect()
}
