use rand::distr::Distribution;
use rand::{Rng, RngExt};

use super::as_no_set;
use crate::error::check_values;
use crate::odds::{ln_one_plus_exp, logistic};
use crate::{Error, Measure, Support};

/// The k-subsets, each with probability proportional to the product of its weights: conditional
/// Poisson sampling.
///
/// It is exact at any range of weights. Preparation takes at most O(nk) time and O(n log k) memory, and a
/// sample O(k log n).
#[derive(Clone, Debug)]
pub struct WeightedSubsets {
    ln_weights: Vec<f64>,
    k: usize,
    /// From single elements up to all of them, blocks of twice the size at each level.
    levels: Vec<Level>,
    /// What is added to each log-weight for the log-odds of its coin.
    tilt: f64,
}

/// For each block, the law of the number of its elements that independent coins would choose.
#[derive(Clone, Debug)]
struct Level {
    width: usize,
    laws: Vec<f64>,
}

impl WeightedSubsets {
    /// The measure for these weights.
    ///
    /// # Errors
    /// A weight is negative or not finite, or fewer than `k` are positive.
    pub fn new(weights: &[f64], k: usize) -> Result<Self, Error> {
        check_values("weight", weights, weights.len())?;
        Self::from_logs(weights.iter().map(|weight| weight.ln()).collect(), k)
    }

    pub(super) fn from_logs(ln_weights: Vec<f64>, k: usize) -> Result<Self, Error> {
        let rank = ln_weights.iter().filter(|log| log.is_finite()).count();
        if rank < k {
            return Err(Error::Rank { k, rank });
        }
        let tilt = tilt(&ln_weights, k);
        let coins = ln_weights.iter().flat_map(|log| [logistic(-log - tilt), logistic(log + tilt)]);
        let mut levels = vec![Level { width: 2, laws: coins.collect() }];
        while let Some(level) = levels.last().filter(|level| level.blocks() > 1) {
            levels.push(level.joined(k));
        }
        Ok(Self { ln_weights, k, levels, tilt })
    }

    /// The probability that each element is chosen, in O(nk) time.
    pub fn marginals(&self) -> Vec<f64> {
        self.chances().into_iter().map(|[_, within]| within.min(1.0)).collect()
    }

    /// For each element, the probabilities that it is left out and that it is chosen.
    pub(super) fn chances(&self) -> Vec<[f64; 2]> {
        let top = &self.levels[self.levels.len() - 1];
        // For each block, the law of its count given that the total is k.
        let mut given =
            Vec::from_iter((0..top.laws.len()).map(|count| f64::from(u8::from(count == self.k))));
        for pair in self.levels.windows(2).rev() {
            let below = &pair[0];
            let above = &pair[1];
            let mut next = vec![0.0; below.laws.len() + below.width];
            for (index, &chance) in given.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
                let block = index / above.width;
                let count = index % above.width;
                for (left, weight) in below.splits(block, count) {
                    let share = chance * (weight / above.laws[index]);
                    next[2 * block * below.width + left] += share;
                    next[(2 * block + 1) * below.width + count - left] += share;
                }
            }
            next.truncate(below.laws.len());
            given = next;
        }
        given.as_chunks().0.to_vec()
    }

    /// The logarithm of the sets' total weight.
    pub(super) fn ln_total(&self) -> f64 {
        if self.k == 0 {
            return 0.0;
        }
        // A set's weight is the chance of its coins, over what the tilt and the odds have made of it. The k heaviest
        // take the tilt's share one by one, so that nothing large cancels.
        let mut heaviest_first = self.ln_weights.clone();
        heaviest_first.sort_unstable_by(|a, b| b.total_cmp(a));
        let (heavy, light) = heaviest_first.split_at(self.k);
        let of_heavy: f64 = heavy.iter().map(|log| log + ln_one_plus_exp(-log - self.tilt)).sum();
        let of_light: f64 = light.iter().map(|log| ln_one_plus_exp(log + self.tilt)).sum();
        of_heavy + of_light + self.levels[self.levels.len() - 1].laws[self.k].ln()
    }

    pub(super) fn ln_weight(&self, element: usize) -> f64 {
        self.ln_weights[element]
    }
}

impl Level {
    fn blocks(&self) -> usize {
        self.laws.len() / self.width
    }

    /// The ways to share `count` between the two blocks under `parent`: how many go left, and the
    /// probability. A missing right block holds nothing.
    fn splits(&self, parent: usize, count: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let mut laws = self.laws[2 * parent * self.width..].chunks(self.width);
        let [left, right] = [(); 2].map(|()| laws.next().unwrap_or(&[1.0]));
        let range = (count + 1).saturating_sub(right.len())..left.len().min(count + 1);
        range.map(move |taken| (taken, left[taken] * right[count - taken]))
    }

    fn joined(&self, k: usize) -> Self {
        let width = (2 * self.width - 1).min(k + 1);
        let chance = |index| self.splits(index / width, index % width).map(|way| way.1).sum();
        Self { width, laws: (0..self.blocks().div_ceil(2) * width).map(chance).collect() }.trimmed()
    }

    /// Drops the counts that no block comes near. If k is far below n, that is nearly all of them.
    fn trimmed(self) -> Self {
        /// The total count is k with a probability of about 1/√k or more, so this is far below rounding.
        const NEGLIGIBLE: f64 = 1e-40;
        let last_likely = |law: &[f64]| law.iter().rposition(|&chance| chance > NEGLIGIBLE);
        let most = self.laws.chunks(self.width).filter_map(last_likely).max().unwrap_or(0);
        // One count more is kept, for the sake of the marginal of an element that is itself that rare.
        let width = self.width.min(most + 2);
        let laws = self.laws.chunks(self.width).flat_map(|law| &law[..width]).copied().collect();
        Self { width, laws }
    }
}

/// The shift of the log-odds at which the coins choose about k elements. Any shift gives the same
/// law, but this one keeps every probability that matters far from underflow.
fn tilt(ln_weights: &[f64], k: usize) -> f64 {
    let finite = || ln_weights.iter().copied().filter(|log| log.is_finite());
    let mut low = -finite().fold(0.0, f64::max) - 50.0;
    let mut high = -finite().fold(0.0, f64::min) + 50.0;
    loop {
        let middle = (low + high) / 2.0;
        let excess = finite().map(|log| logistic(log + middle)).sum::<f64>() - k as f64;
        if excess.abs() < 0.5 || middle == low || middle == high {
            return middle;
        }
        *if excess > 0.0 { &mut high } else { &mut low } = middle;
    }
}

impl Distribution<Vec<usize>> for WeightedSubsets {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let mut quotas = Vec::from_iter((self.k > 0).then_some((0, self.k)));
        for level in self.levels.iter().rev().skip(1) {
            let share = |(block, count): (usize, usize)| {
                let ways = level.splits(block, count).filter(|way| way.1 > 0.0);
                let mut mark = rng.random::<f64>() * ways.clone().map(|way| way.1).sum::<f64>();
                let mut left = 0;
                for (taken, weight) in ways {
                    (left, mark) = (taken, mark - weight);
                    if mark < 0.0 {
                        break;
                    }
                }
                [(2 * block, left), (2 * block + 1, count - left)]
            };
            quotas = quotas.into_iter().flat_map(share).filter(|quota| quota.1 > 0).collect();
        }
        quotas.into_iter().map(|(element, _)| element).collect()
    }
}

impl Measure for WeightedSubsets {
    fn ground_size(&self) -> usize {
        self.ln_weights.len()
    }

    fn subset_size(&self) -> usize {
        self.k
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size())?;
        let logs = support.logs().map(|(element, log)| log + self.ln_weights[element]);
        Ok(support.at(Self::from_logs(logs.collect(), self.k).map_err(as_no_set)?.sample(rng)))
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        Ok(self.sample(rng))
    }
}
