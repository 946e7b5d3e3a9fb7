//! The total weight of a matroid's sets, by annealing (Štefankovič, Vempala and Vigoda).
//!
//! Let H be the number of elements in which a set differs from the heaviest one, and Z(β) the sum of
//! weight·e^(−βH). We want Z(0), and Z(∞) is the weight of the heaviest set. Each ratio Z(β + Δ)/Z(β)
//! is the mean of e^(−ΔH) under a field, which the walk can sample. A pilot chain chooses the Δs.

use rayon::prelude::*;

use super::chain::Chain;
use super::{Course, MatroidWalk, check_affordable};
use crate::error::check_fraction;
use crate::matroids::matroid::Matroid;
use crate::{Error, Stream, numbered_stream};

/// Δ times the standard deviation of H. Near this, the work for a given error is least.
const PACE: f64 = 0.5;

/// Beyond this Δ, H's deviation at one level says little about the next.
const LONGEST_STRIDE: f64 = 1.0;

/// The sweeps after a change of β, each of which shrinks the relative entropy by e. With the
/// sweeps that are measured, they leave a bias of under 10⁻⁴ a level.
const SETTLING: usize = 10;

/// The least sweeps that a chain measures at a level.
const SWEEPS: usize = 32;

/// The error comes from the spread of this many independent chains, or a multiple of that. With half as many, the
/// spread was itself so uncertain that three errors missed twice as often as they should.
const CHAINS: usize = 64;

/// Where one set holds nearly all the weight, the chains see few departures from it. A run that has seen too few
/// also finds too small a spread, so the weight of this many more, of a sweep each, is added to the error.
const UNSEEN_DEPARTURES: f64 = 3.0;

/// What a sum of up to 10⁵ weights may lose.
const ROUNDING: f64 = 1e-11;

/// An estimate of the natural logarithm of the sets' total weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LnCount {
    /// The estimate.
    pub value: f64,
    /// Its standard error, **measured** from the spread of independent chains. Of a count by listing it is only rounding.
    pub error: f64,
}

impl LnCount {
    /// A count that is known exactly.
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }
}

#[derive(Clone, Copy)]
struct Level {
    beta: f64,
    /// Δ, which is infinite at the last level.
    stride: f64,
    /// The pilot's mean of H. It is taken out of e^(−ΔH), which would underflow.
    centre: f64,
}

impl Level {
    fn factor(self, distance: usize) -> f64 {
        if self.stride.is_finite() {
            (-self.stride * (distance as f64 - self.centre)).exp()
        } else {
            f64::from(u8::from(distance == 0))
        }
    }
}

impl<M: Matroid + Sync> MatroidWalk<M> {
    /// The logarithm of the number of sets, each counted with the product of its weights, to a
    /// standard error of at most `error`. It runs in parallel, and depends only on the seed.
    ///
    /// Up to about 10⁵ sets are listed, and their count is exact. Otherwise, with n elements it takes O(n²/error²) steps: a second or so for 100 elements at 0.05.
    ///
    /// # Errors
    /// `error` is not strictly between 0 and 1, it would take over 10¹² steps, or the matroid contradicts itself.
    pub fn ln_count(&self, error: f64, seed: u64) -> Result<LnCount, Error> {
        check_fraction("the error", error)?;
        if let Some(total) = self.course.listed_total(&self.matroid)? {
            let value = self.ln_heaviest() + total.ln();
            return Ok(LnCount { value, error: ROUNDING * value.abs().max(1.0) });
        }
        let annealer =
            |index| Annealer::new(&self.course, &self.matroid, numbered_stream(seed, index));
        let levels = annealer(0)?.choose_levels()?;
        // A level's ratio has a relative variance of about PACE², and a chain forgets in two sweeps.
        let needed = 2.0 * PACE * PACE * levels.len() as f64 / (CHAINS as f64 * error * error);
        let steps = needed * (CHAINS * levels.len() * self.course.slots().max(1)) as f64;
        check_affordable(steps, "the error", error)?;
        let sweeps = SWEEPS.max(needed as usize);
        let mut means: Vec<Vec<f64>> = Vec::new();
        loop {
            let indices = (1 + means.len() as u64)..=(means.len() + CHAINS) as u64;
            let chains =
                indices.into_par_iter().map(|index| annealer(index)?.means(&levels, sweeps));
            means.extend(chains.collect::<Result<Vec<_>, Error>>()?);
            let (ln_ratio, spread) = ln_product(&levels, &means);
            let reached = spread + UNSEEN_DEPARTURES / (means.len() * sweeps) as f64;
            if reached <= error {
                return Ok(LnCount { value: self.ln_heaviest() - ln_ratio, error: reached });
            }
        }
    }

    fn ln_heaviest(&self) -> f64 {
        let Course { ln_weights, start, is_dual, .. } = &self.course;
        let walked: f64 = start.iter().map(|&element| ln_weights[element]).sum();
        // The dual's weights are the reciprocals, and its start is what the heaviest set lacks.
        let of_all = || self.course.free().map(|element| ln_weights[element]).sum::<f64>();
        if *is_dual { walked - of_all() } else { walked }
    }
}

/// ln Z(∞)/Z(0) from each chain's mean at each level, and its standard error by the delta method.
fn ln_product(levels: &[Level], means: &[Vec<f64>]) -> (f64, f64) {
    let chains = means.len() as f64;
    let mut ln_ratio = 0.0;
    let mut influences = vec![0.0; means.len()];
    for (number, level) in levels.iter().enumerate() {
        let pooled = means.iter().map(|chain| chain[number]).sum::<f64>() / chains;
        ln_ratio += pooled.ln();
        if level.stride.is_finite() {
            ln_ratio -= level.stride * level.centre;
        }
        for (influence, chain) in influences.iter_mut().zip(means) {
            *influence += chain[number] / pooled - 1.0;
        }
    }
    let squares: f64 = influences.iter().map(|influence| influence * influence).sum();
    (ln_ratio, (squares / (chains - 1.0) / chains).sqrt())
}

/// A chain that knows its H.
struct Annealer<'a> {
    course: &'a Course,
    chain: Chain<'a>,
    in_start: Vec<bool>,
    distance: usize,
    rng: Stream,
}

impl<'a> Annealer<'a> {
    /// It has mixed at β = 0.
    fn new(course: &'a Course, matroid: &'a dyn Matroid, rng: Stream) -> Result<Self, Error> {
        /// Far below any error that can be asked for in practice.
        const FIRST_EPSILON: f64 = 1e-4;
        let mut in_start = vec![false; course.ln_weights.len()];
        course.start.iter().for_each(|&element| in_start[element] = true);
        let mut annealer =
            Self { course, chain: course.chain(matroid)?, in_start, distance: 0, rng };
        annealer.histogram(course.step_count(FIRST_EPSILON))?;
        Ok(annealer)
    }

    fn choose_levels(mut self) -> Result<Vec<Level>, Error> {
        let mut levels = Vec::new();
        let mut beta = 0.0;
        loop {
            let shares = self.measure(beta, SWEEPS)?;
            let centre = mean(&shares, |distance| distance as f64);
            if shares[0] >= 0.5 {
                levels.push(Level { beta, stride: f64::INFINITY, centre });
                return Ok(levels);
            }
            let deviation = mean(&shares, |distance| (distance as f64 - centre).powi(2)).sqrt();
            let stride = LONGEST_STRIDE.min(PACE / deviation);
            levels.push(Level { beta, stride, centre });
            beta += stride;
        }
    }

    fn means(mut self, levels: &[Level], sweeps: usize) -> Result<Vec<f64>, Error> {
        let mean_at = |level: &Level| {
            let shares = self.measure(level.beta, sweeps)?;
            Ok(mean(&shares, |distance| level.factor(distance)))
        };
        levels.iter().map(mean_at).collect()
    }

    /// Moves to this β, and returns the share of the steps that are spent at each H.
    fn measure(&mut self, beta: f64, sweeps: usize) -> Result<Vec<f64>, Error> {
        let pulled =
            |(ln_weight, &in_start): (&f64, &bool)| ln_weight + if in_start { beta } else { -beta };
        let field = Vec::from_iter(self.course.ln_weights.iter().zip(&self.in_start).map(pulled));
        self.chain.reweigh(&field);
        let sweep = self.course.slots().max(1);
        self.histogram(SETTLING * sweep)?;
        let steps = sweeps.saturating_mul(sweep);
        Ok(self.histogram(steps)?.iter().map(|&count| count as f64 / steps as f64).collect())
    }

    fn histogram(&mut self, steps: usize) -> Result<Vec<usize>, Error> {
        let mut counts = vec![0; self.in_start.len() + 1];
        for _ in 0..steps {
            let swap = self.chain.step(&mut self.rng)?;
            for (element, is_added) in [(swap.dropped, false), (swap.added, true)] {
                match element {
                    Some(element) if self.in_start[element] == is_added => self.distance -= 1,
                    Some(_) => self.distance += 1,
                    None => {}
                }
            }
            counts[self.distance] += 1;
        }
        Ok(counts)
    }
}

fn mean(shares: &[f64], of_distance: impl Fn(usize) -> f64) -> f64 {
    let seen = shares.iter().enumerate().filter(|(_, share)| **share > 0.0);
    seen.map(|(distance, share)| share * of_distance(distance)).sum()
}
