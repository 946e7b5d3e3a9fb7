//! Cholesky's factorisation with pivoting: each step takes the item of the largest residual.
//!
//! It is lazy (Hemmi, Oki, Sakaue, Fujii and Iwata, arXiv 2206.05947). An item's row is brought up to date
//! only when the item could be the best.

use ndarray::{Array2, aview1, s};
use rayon::prelude::*;

use super::cholesky::{Candidate, Cholesky, ROUNDING};
use super::kernel::ComputedKernel;
use crate::Error;
use crate::error::{check_memory, check_size, checked_set};

/// The items that a thread takes at a time. All start from the best residual found so far.
const BLOCK: usize = 1 << 12;

/// A row starts with room for this many numbers. Growing it costs as much as filling it.
const LEAST_ROOM: usize = 32;

/// Two entries that should be equal may differ by this share of the roots of their diagonal entries.
const ASYMMETRY: f64 = 1e-5;

pub(super) struct Greedy<'k, 'a> {
    kernel: &'k ComputedKernel<'a>,
    pub chosen: Cholesky,
    /// The residual is −∞ for an item that is chosen or excluded.
    candidates: Vec<Candidate>,
    /// The most items that will be chosen.
    most: usize,
}

impl ComputedKernel<'_> {
    /// A set of `k` items of large determinant, in the order in which they were chosen: first those of
    /// `include`, and then each time the item that multiplies the determinant most, or the first of
    /// several. Its determinant is within a factor of k!² of the largest (Çivril and Magdon-Ismail).
    ///
    /// It takes at most O(nk²) time and O(nk) memory, and usually a small part of that.
    ///
    /// ```
    /// use strongly_rayleigh::{ComputedKernel, ndarray::array};
    ///
    /// let points = array![[0.0], [0.1], [5.0], [2.0]];
    /// assert_eq!(ComputedKernel::gaussian(points.view(), 1.0)?.greedy(3, &[], &[])?, [0, 2, 3]);
    /// # Ok::<(), strongly_rayleigh::Error>(())
    /// ```
    ///
    /// # Errors
    /// An item is out of range, no set of positive determinant meets the conditions, or the kernel is
    /// seen not to be finite, symmetric or semidefinite.
    pub fn greedy(
        &self,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Vec<usize>, Error> {
        Ok(Greedy::of_size(self, k, include, exclude)?.chosen.items)
    }

    /// A row for each item, whose inner products are the kernel up to rounding, unless that takes more
    /// than `most` columns. [`KDpp::from_features`](crate::KDpp::from_features) samples those exactly.
    ///
    /// # Errors
    /// They do not fit in memory, or as [`ComputedKernel::greedy`].
    pub fn features(&self, most: usize) -> Result<Option<Array2<f64>>, Error> {
        self.features_unless(most, |_, _| false)
    }

    /// The same, but it gives up early if the residuals fall too slowly. That wastes a small part of the work.
    pub(crate) fn features_if_likely(&self, most: usize) -> Result<Option<Array2<f64>>, Error> {
        /// Gaussian kernels that end within `most` columns were measured to be below this after an eighth of them,
        /// and below its fourth power after a quarter.
        const PROMISING: f64 = 0.3;
        self.features_unless(most, |columns, share| match 8 * columns / most.max(1) {
            _ if columns < LEAST_ROOM => false,
            0 => false,
            eighths => share > PROMISING.powi(eighths as i32 * eighths.min(2) as i32),
        })
    }

    /// `gives_up` hears the number of columns so far, and the largest residual over its diagonal entry.
    fn features_unless(
        &self,
        most: usize,
        gives_up: impl Fn(usize, f64) -> bool,
    ) -> Result<Option<Array2<f64>>, Error> {
        let items = self.ground_size();
        let mut greedy = Greedy::new(self, most.min(items), &[])?;
        while let Some(item) = greedy.best()? {
            let columns = greedy.chosen.items.len();
            if columns == most
                || gives_up(columns, greedy.candidates[item].residual / self.diagonal[item])
            {
                return Ok(None);
            }
            greedy.choose(item)?;
        }
        let rank = greedy.chosen.items.len();
        check_memory("the kernel's features", 8.0 * items as f64 * rank as f64)?;
        // A row that stopped at a residual of 10⁻¹⁴ still lacks entries of up to its root.
        let Greedy { chosen, candidates, .. } = &mut greedy;
        candidates.par_iter_mut().enumerate().try_for_each(|(item, candidate)| {
            chosen.exceeds(self, item, candidate, f64::NEG_INFINITY).map(drop)
        })?;
        let mut features = Array2::zeros((items, rank));
        for (item, candidate) in greedy.candidates.into_iter().enumerate() {
            features.slice_mut(s![item, ..candidate.row.len()]).assign(&aview1(&candidate.row));
        }
        for (place, &item) in greedy.chosen.items.iter().enumerate() {
            features[(item, place)] = greedy.chosen.pivot(place).sqrt();
        }
        Ok(Some(features))
    }
}

impl<'k, 'a> Greedy<'k, 'a> {
    fn new(kernel: &'k ComputedKernel<'a>, most: usize, exclude: &[usize]) -> Result<Self, Error> {
        check_memory(
            "the rows of a greedy search",
            8.0 * kernel.ground_size() as f64 * most as f64,
        )?;
        let fresh = |&residual: &f64| Candidate { row: Vec::new(), residual };
        let mut candidates = Vec::from_iter(kernel.diagonal.iter().map(fresh));
        for item in checked_set(exclude, candidates.len())? {
            candidates[item].residual = f64::NEG_INFINITY;
        }
        Ok(Self { kernel, chosen: Cholesky::default(), candidates, most })
    }

    pub fn of_size(
        kernel: &'k ComputedKernel<'a>,
        k: usize,
        include: &[usize],
        exclude: &[usize],
    ) -> Result<Self, Error> {
        check_size(k, kernel.ground_size())?;
        let mut greedy = Self::new(kernel, k, exclude)?;
        for item in checked_set(include, kernel.ground_size())? {
            let floor = ROUNDING * kernel.diagonal[item];
            let fits = greedy.chosen.exceeds(kernel, item, &mut greedy.candidates[item], floor)?;
            if !fits || greedy.chosen.items.len() == k {
                return Err(Error::NoSet);
            }
            greedy.choose(item)?;
        }
        for rank in greedy.chosen.items.len()..k {
            let item = greedy.best()?.ok_or(Error::Rank { k, rank })?;
            greedy.choose(item)?;
        }
        Ok(greedy)
    }

    fn choose(&mut self, item: usize) -> Result<(), Error> {
        if let Some(&last) = self.chosen.items.last() {
            let gap = self.kernel.entry(item, last)? - self.kernel.entry(last, item)?;
            let scale = self.kernel.diagonal[item].sqrt() * self.kernel.diagonal[last].sqrt();
            if gap.abs() > ASYMMETRY * scale {
                return Err(Error::NotSymmetric { row: item, column: last });
            }
        }
        self.chosen.push(item, &self.candidates[item]);
        self.candidates[item].residual = f64::NEG_INFINITY;
        Ok(())
    }

    /// The first item of the largest residual, unless all are rounding.
    fn best(&mut self) -> Result<Option<usize>, Error> {
        let Self { kernel, chosen, candidates, most } = self;
        let room = chosen.items.len().next_power_of_two().max(LEAST_ROOM).min(*most);
        let best_of_blocks = |best: Best, (block, candidates): (usize, &mut [Candidate])| {
            best_from(best?, kernel, chosen, room, block * BLOCK, candidates)
        };
        let earlier_unless_beaten = |earlier: Best, later: Best| {
            let [earlier, later] = [earlier?, later?];
            Ok(if later.0 > earlier.0 { later } else { earlier })
        };
        let none = || Ok((0.0, None));
        let blocks = candidates.par_chunks_mut(BLOCK).enumerate();
        Ok(blocks.fold(none, best_of_blocks).reduce(none, earlier_unless_beaten)?.1)
    }
}

/// The largest residual so far, and its item.
type Best = Result<(f64, Option<usize>), Error>;

fn best_from(
    mut best: (f64, Option<usize>),
    kernel: &ComputedKernel<'_>,
    chosen: &Cholesky,
    room: usize,
    first: usize,
    candidates: &mut [Candidate],
) -> Best {
    for (item, candidate) in (first..).zip(candidates) {
        if candidate.residual > best.0 {
            // The whole row is made, although a part may show that the item loses. It then falls far
            // behind, and is fetched from memory a few times in all and not at every other step.
            candidate.row.reserve_exact(room - candidate.row.len());
            let floor = ROUNDING * kernel.diagonal[item];
            if chosen.exceeds(kernel, item, candidate, floor)? && candidate.residual > best.0 {
                best = (candidate.residual, Some(item));
            }
        }
    }
    Ok(best)
}
