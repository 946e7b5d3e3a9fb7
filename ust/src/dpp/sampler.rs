use std::ops::Range;

use rand::distr::Distribution;
use rayon::prelude::*;
use strongly_rayleigh::{ComplementWalk, KDpp, KernelWalk};
use ust_graph::{Named, Seed};

use crate::{Dpp, Error, Note};

/// How a set is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DppMethod {
    /// Exact, unless a computed kernel is too large for that. A [`Note`] then says so.
    #[default]
    Auto,
    /// The spectral sampler.
    Exact,
    /// A down-up walk, within ε. Its length is proved on a large computed kernel, and measured otherwise.
    DownUp,
}

impl Named for DppMethod {
    const OPTION: &'static str = "method";
    const NAMES: &'static [(&'static str, Self)] =
        &[("auto", Self::Auto), ("exact", Self::Exact), ("down-up", Self::DownUp)];
}

/// A [`Dpp`] that is ready for one method.
#[derive(Debug)]
pub struct DppSampler<'a> {
    source: Source<'a>,
    steps: Option<usize>,
    notes: Vec<Note>,
}

#[derive(Debug)]
enum Source<'a> {
    Spectral(&'a strongly_rayleigh::Dpp),
    Complement(Box<ComplementWalk<KDpp>>),
    Kernel(KernelWalk<'static>),
}

impl Dpp {
    /// Prepares a method. A walk takes `steps`, or else as many as `epsilon` asks for.
    ///
    /// # Errors
    /// The method takes no steps, or no sets of any size; `epsilon` is not between 0 and 1; or as [`Dpp::marginals`].
    pub fn sampler(
        &self,
        method: DppMethod,
        epsilon: f64,
        steps: Option<usize>,
    ) -> Result<DppSampler<'_>, Error> {
        if steps.is_some() && method != DppMethod::DownUp {
            return Err(Error::options("steps needs the method down-up"));
        }
        let walk = self.walk.as_ref().filter(|_| method != DppMethod::Exact);
        if method != DppMethod::DownUp && (walk.is_none() || self.is_decomposed) {
            return Ok(DppSampler {
                source: Source::Spectral(self.law()?),
                steps: None,
                notes: Vec::new(),
            });
        }
        let k = self.size().ok_or_else(|| Error::options("the method down-up needs a size k"))?;
        let mut notes = Vec::from_iter(Note::of_rounding(epsilon, k).filter(|_| steps.is_none()));
        if let Some(walk) = walk {
            notes.extend((method == DppMethod::Auto).then_some(Note::KernelWalk { epsilon }));
            let walk = walk.clone().epsilon(epsilon);
            let steps = steps.unwrap_or(walk.step_count()?);
            return Ok(DppSampler {
                source: Source::Kernel(walk.steps(steps)),
                steps: Some(steps),
                notes,
            });
        }
        let law = self.law()?;
        let walk = ComplementWalk::new(KDpp::new(law.ensemble().clone(), k)?, &law.marginals())?
            .epsilon(epsilon);
        let steps = steps.unwrap_or(walk.step_count()?);
        Ok(DppSampler {
            source: Source::Complement(Box::new(walk.steps(steps))),
            steps: Some(steps),
            notes,
        })
    }
}

impl DppSampler<'_> {
    /// The sets with these numbers in the sequence that `seed` names, each ascending. They are drawn
    /// in parallel, and do not depend on the number of threads.
    ///
    /// # Errors
    /// A step of a walk fails.
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Result<Vec<Vec<usize>>, Error> {
        indices.into_par_iter().map(|index| self.sample(seed, index)).collect()
    }

    fn sample(&self, seed: u64, index: u64) -> Result<Vec<usize>, Error> {
        let rng = &mut Seed::new(seed).purpose("subset").index(index).rng();
        Ok(match &self.source {
            Source::Spectral(dpp) => dpp.sample(rng),
            Source::Complement(walk) => walk.sample(rng)?,
            Source::Kernel(walk) => walk.sample(rng)?,
        })
    }

    /// The steps in a sample, if it comes from a walk.
    pub fn step_count(&self) -> Option<usize> {
        self.steps
    }

    /// What the user of its samples should hear.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
