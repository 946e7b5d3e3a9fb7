use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::Error;
use crate::error::{check_values, checked_set, require};

/// The most elements, over all sets, that an enumeration may hold.
const MOST_ENTRIES: f64 = 5e7;

/// The subsets of so many elements hold about that many.
const MOST_ELEMENTS: usize = 21;

/// The exact law of a small measure, against which to test a sampler.
///
/// ```
/// use rand::{SeedableRng, distr::Distribution, rngs::Xoshiro256PlusPlus};
/// use strongly_rayleigh::{Enumeration, WeightedSubsets};
///
/// let weights = [1.0, 2.0, 3.0, 4.0_f64];
/// let law = Enumeration::new(4, 2, |set| set.iter().map(|&i| weights[i].ln()).sum())?;
/// let sampler = WeightedSubsets::new(&weights, 2)?;
/// let samples = sampler.sample_iter(Xoshiro256PlusPlus::seed_from_u64(1)).take(10_000);
/// assert!(law.total_variation(samples) < 3.0 * law.sampling_noise(10_000));
/// # Ok::<(), strongly_rayleigh::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Enumeration {
    ground_size: usize,
    probabilities: BTreeMap<Vec<usize>, f64>,
}

impl Enumeration {
    /// Asks `ln_weight` about every ascending k-subset. It returns −∞ for weight zero.
    ///
    /// # Errors
    /// The subsets hold over 5·10⁷ elements in all, none has weight, or a logarithm is NaN or +∞.
    pub fn new(
        ground_size: usize,
        k: usize,
        ln_weight: impl FnMut(&[usize]) -> f64,
    ) -> Result<Self, Error> {
        let spare = ground_size.checked_sub(k).ok_or(Error::Rank { k, rank: ground_size })?;
        let mut subsets = 1.0_f64;
        for taken in 0..k.min(spare) {
            subsets = (subsets * (ground_size - taken) as f64 / (taken + 1) as f64).round();
            if subsets.is_infinite() {
                break;
            }
        }
        let few = subsets * (k as f64 + 8.0) <= MOST_ENTRIES;
        require(
            few,
            "the number of subsets",
            subsets,
            "few enough that they hold 5e7 elements in all",
        )?;
        Self::of_sizes(ground_size, k..=k, ln_weight)
    }

    /// The same for the subsets of every size, such as a matroid's independent sets or those of a [`Dpp`](crate::Dpp).
    ///
    /// # Errors
    /// There are over 21 elements, or as [`Enumeration::new`].
    pub fn any_size(
        ground_size: usize,
        ln_weight: impl FnMut(&[usize]) -> f64,
    ) -> Result<Self, Error> {
        require(
            ground_size <= MOST_ELEMENTS,
            "the number of elements",
            ground_size as f64,
            "at most 21",
        )?;
        Self::of_sizes(ground_size, 0..=ground_size, ln_weight)
    }

    fn of_sizes(
        ground_size: usize,
        sizes: RangeInclusive<usize>,
        mut ln_weight: impl FnMut(&[usize]) -> f64,
    ) -> Result<Self, Error> {
        let mut probabilities = BTreeMap::new();
        for set in sizes.flat_map(|k| subsets(ground_size, k)) {
            match ln_weight(&set) {
                f64::NEG_INFINITY => {}
                log if log.is_finite() => drop(probabilities.insert(set, log)),
                log => {
                    return Err(Error::Sampler {
                        reason: format!("the log-weight of {set:?} is {log}"),
                    });
                }
            }
        }
        let top = probabilities.values().copied().reduce(f64::max).ok_or(Error::NoSet)?;
        let total: f64 = probabilities.values().map(|log| (log - top).exp()).sum();
        probabilities.values_mut().for_each(|value| *value = (*value - top).exp() / total);
        Ok(Self { ground_size, probabilities })
    }

    /// The sets of positive weight in lexicographic order, with their probabilities.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[usize], f64)> + '_ {
        self.probabilities.iter().map(|(set, &probability)| (&set[..], probability))
    }

    /// The probability that each element is chosen.
    pub fn marginals(&self) -> Vec<f64> {
        let mut marginals = vec![0.0; self.ground_size];
        for (set, probability) in self.iter() {
            set.iter().for_each(|&element| marginals[element] += probability);
        }
        marginals
    }

    /// The total variation distance from the frequencies of these samples; 1 if there are none.
    pub fn total_variation(&self, samples: impl IntoIterator<Item = Vec<usize>>) -> f64 {
        let mut counts = BTreeMap::<_, f64>::new();
        let mut total = 0.0;
        for mut sample in samples {
            sample.sort_unstable();
            *counts.entry(sample).or_default() += 1.0;
            total += 1.0;
        }
        let shared = |(set, count): (&Vec<usize>, &f64)| {
            self.probabilities.get(set).map_or(0.0, |probability| probability.min(count / total))
        };
        (1.0 - counts.iter().map(shared).sum::<f64>()).max(0.0)
    }

    /// A bound on the mean distance that this many samples of a perfect sampler show (proved).
    ///
    /// No distance is above 1, so a test means nothing unless this is small: with many sets and few
    /// samples, any sampler passes. For 0.02, take about 600 samples for each set.
    pub fn sampling_noise(&self, samples: usize) -> f64 {
        self.iter().map(|(_, p)| (p * (1.0 - p) / samples as f64).sqrt() / 2.0).sum()
    }
}

/// The k-subsets of `0..size` in lexicographic order. There must be some.
pub(crate) fn subsets(size: usize, k: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(Vec::from_iter(0..k)), move |last| {
        let place = (0..k).rfind(|&place| last[place] < size - k + place)?;
        Some(last[..place].iter().copied().chain(last[place] + 1..).take(k).collect())
    })
}

/// How fast a walk forgets `start`, on a measure of any size.
///
/// Entry t is the mean, over `runs` walks, of the number of elements that the state after t steps
/// shares with the start, less the number that a true sample would share. It should fall to zero,
/// give or take √(k/4·runs). For the complement walk, compare it with k·ρᵗ; see
/// [`contraction`](crate::contraction).
///
/// # Errors
/// `runs` is zero, the start has an element without a marginal, or `step` fails.
pub fn overlap_decay(
    start: &[usize],
    marginals: &[f64],
    steps: usize,
    runs: usize,
    mut step: impl FnMut(&[usize]) -> Result<Vec<usize>, Error>,
) -> Result<Vec<f64>, Error> {
    require(runs > 0, "the number of runs", runs as f64, "at least 1")?;
    check_values("marginal", marginals, marginals.len())?;
    let start = checked_set(start, marginals.len())?;
    let mut excess = vec![-start.iter().map(|&element| marginals[element]).sum::<f64>(); steps + 1];
    excess[0] += start.len() as f64;
    for _ in 0..runs {
        let mut state = start.clone();
        for mean in &mut excess[1..] {
            state = step(&state)?;
            let shared = state.iter().filter(|element| start.binary_search(element).is_ok());
            *mean += shared.count() as f64 / runs as f64;
        }
    }
    Ok(excess)
}
