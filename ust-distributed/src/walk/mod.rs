//! Algorithm 3 of Anari and Haqi, in its two schedules.

mod batched;
mod copies;
mod forecast;
mod paper;
mod proof;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use bcc_model::{Board, Link, Network};

use ust_graph::{Incidence, Seed};

use self::batched::Batched;
pub(crate) use self::forecast::forecast_walk;
use self::paper::Paper;
use crate::gathered::Gathered;
use crate::options::{Options, Pace};
use crate::tree::{Accuracy, Origin};
use crate::{Error, Schedule, Tree};

const STAGE: &str = "walk";
const UP_STEPS: &str = "up-steps";

/// The draws of at most this many steps are announced at once.
const BLOCK: usize = 256;

#[derive(Debug)]
pub(crate) struct Walk {
    kind: Kind,
    schedule: Schedule,
    expected: Pace,
    /// The most steps and the highest rate of the trees so far.
    largest: Option<Pace>,
}

#[derive(Debug)]
enum Kind {
    Batched(Box<Batched>),
    Paper(Box<Paper>),
}

impl Walk {
    /// The paper's stages between the heaviest forest, `start`, and the walk.
    pub fn prepare<G: Incidence>(
        network: &mut Network<'_, G>,
        board: &mut Board,
        start: Vec<Link>,
        options: &Options,
    ) -> Result<Self, Error> {
        let is_paper = options.schedule == Schedule::Paper;
        let (expected, kind) = if is_paper && !start.is_empty() {
            let overestimates = options.estimator.run(network, board, &start)?;
            let walk = Paper::prepare(network, board, start, overestimates, options)?;
            (walk.pace, Kind::Paper(Box::new(walk)))
        } else {
            let expected = options.expected_pace(start.len())?;
            let walk = Batched::prepare(network, board, start, options)?;
            (expected, Kind::Batched(Box::new(walk)))
        };
        let schedule = if is_paper { Schedule::Paper } else { Schedule::Batched };
        Ok(Self { kind, schedule, expected, largest: None })
    }

    /// Walks, and tells the tree. A walk whose certificates keep failing fills in `gathered`.
    pub fn sample<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
        board: &Board,
        seed: Seed,
        gathered: &mut Option<Gathered>,
    ) -> Result<Tree, Error> {
        match &self.kind {
            Kind::Batched(walk) => {
                let (tree, pace) = walk.sample(network, board, seed, gathered)?;
                let earlier = self.largest.unwrap_or(pace);
                let steps = pace.steps.max(earlier.steps);
                self.largest = Some(Pace { steps, rate: pace.rate.max(earlier.rate) });
                Ok(tree)
            }
            Kind::Paper(walk) => {
                let links = walk.run(network, board, seed)?;
                let origin = Origin { schedule: Schedule::Paper, accuracy: Accuracy::Measured };
                Tree::of_links(network, board, &links, origin)
            }
        }
    }

    pub fn schedule(&self) -> Schedule {
        self.schedule
    }

    pub fn pace(&self) -> Pace {
        self.largest.unwrap_or(self.expected)
    }
}

impl Options {
    /// What a batched walk on trees of this size takes, or usually takes if it finds its own length.
    fn expected_pace(&self, size: usize) -> Result<Pace, Error> {
        if self.is_proved() {
            proof::expected_pace(size, self.epsilon)
        } else {
            self.measured_pace(size, self.rate.unwrap_or(1.0))
        }
    }
}

/// As [`Network::share_work`], with a task for each step.
fn share_steps<G: Incidence>(
    network: &Network<'_, G>,
    topic: &str,
    steps: usize,
    work: impl Fn(usize) -> Vec<f64> + Sync,
    mut take: impl FnMut(usize, Vec<f64>) -> ControlFlow<()>,
) -> Result<(), Error> {
    /// Below this many vertices, waking other threads costs more than it saves.
    const PARALLEL_FROM: usize = 48;
    if network.vertex_count() >= PARALLEL_FROM {
        return Ok(network.share_work(topic, steps, work, take)?);
    }
    let _ = (0..steps).try_for_each(|step| take(step, work(step)));
    Ok(())
}

/// How far from its law each up-step may be, in a walk whose length is measured. Together they
/// take a thousandth of ε.
fn inner_tolerance(epsilon: f64, steps: usize) -> f64 {
    (epsilon * 1e-3 / steps.max(1) as f64).max(f64::MIN_POSITIVE)
}
