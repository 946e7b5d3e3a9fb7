use rand::Rng;

use crate::error::checked_set;
use crate::{ComplementWalk, Error, Measure, Support};

/// Overestimates of the marginals of a strongly Rayleigh measure, from its sampler alone. They sum
/// to about 4k.
///
/// This is the recursive halving of Anari, Liu and Vuong (arXiv 2204.02570). Restricting to a half
/// only raises marginals, so the estimates of two halves drive a [`ComplementWalk`] on their union,
/// whose samples give tighter ones. It asks for O((n/k)·log n) samples on supports of O(k) elements.
///
/// The last level takes an upper confidence bound that would fail with probability 10⁻⁶ for
/// independent samples. Those of a walk are not quite independent, so the guarantee is measured,
/// not proved. An estimate that is too low slows a walk but leaves its stationary law alone.
///
/// # Errors
/// The measure has no start, or its sampler fails.
pub fn overestimates<R: Rng + ?Sized>(
    measure: &impl Measure,
    rng: &mut R,
) -> Result<Vec<f64>, Error> {
    let n = measure.ground_size();
    let k = measure.subset_size();
    if k == 0 {
        return Ok(vec![0.0; n]);
    }
    // Every block also holds the start, so that none is without a set.
    let start = checked_set(&measure.start()?, n)?;
    let mut estimates = vec![1.0; n];
    let mut size = 8 * k;
    while size < n {
        let mut next = estimates.clone();
        for block in (0..n).step_by(size).map(|first| first..n.min(first + size)) {
            let elements = checked_set(&Vec::from_iter(block.clone().chain(start.clone())), n)?;
            let samples = 2 * elements.len().div_ceil(k);
            let counts = count(
                Block { measure, elements: &elements, start: &start },
                &estimates,
                samples,
                1,
                rng,
            )?;
            for (element, count) in elements.iter().zip(counts) {
                if start.binary_search(element).is_err() {
                    next[*element] = (2.0 * (count + 1.0) / samples as f64).min(1.0);
                }
            }
        }
        (estimates, size) = (next, 2 * size);
    }
    let surprise = (n as f64 * 1e6).ln();
    let samples = (n as f64 * surprise / k as f64).ceil();
    let whole = Block { measure, elements: &Vec::from_iter(0..n), start: &start };
    let counts = count(whole, &estimates, samples as usize, 3, rng)?;
    let bound = |count: f64| count + surprise + (surprise * (surprise + 2.0 * count)).sqrt();
    Ok(counts.into_iter().map(|count| (bound(count) / samples).min(1.0)).collect())
}

/// How often each element of the block is in `samples` states of one walk, `spacing` steps apart.
fn count<M: Measure, R: Rng + ?Sized>(
    block: Block<'_, M>,
    estimates: &[f64],
    samples: usize,
    spacing: usize,
    rng: &mut R,
) -> Result<Vec<f64>, Error> {
    let own = Vec::from_iter(block.elements.iter().map(|&element| estimates[element]));
    let (walk, mut counts) =
        (ComplementWalk::new(&block, &own)?.epsilon(0.1), vec![0.0; own.len()]);
    let mut state = walk.sample(rng)?;
    for _ in 0..samples {
        state = (0..spacing).try_fold(state, |state, _| walk.step(&state, rng))?;
        state.iter().for_each(|&place| counts[place] += 1.0);
    }
    Ok(counts)
}

/// A restriction whose elements are numbered from zero, so that its cost is its own size.
struct Block<'a, M> {
    measure: &'a M,
    elements: &'a [usize],
    start: &'a [usize],
}

impl<M> Block<'_, M> {
    fn places(&self, set: &[usize]) -> Vec<usize> {
        set.iter().filter_map(|element| self.elements.binary_search(element).ok()).collect()
    }
}

impl<M: Measure> Measure for Block<'_, M> {
    fn ground_size(&self) -> usize {
        self.elements.len()
    }

    fn subset_size(&self) -> usize {
        self.start.len()
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        let mut outer = support.clone();
        let places = outer.elements.iter_mut().chain(outer.current.iter_mut().flatten());
        places.for_each(|place| *place = self.elements[*place]);
        Ok(self.places(&self.measure.sample_within(&outer, rng)?))
    }

    fn start(&self) -> Result<Vec<usize>, Error> {
        Ok(self.places(self.start))
    }
}
