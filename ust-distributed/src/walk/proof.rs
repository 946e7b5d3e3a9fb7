//! Draws and certifies steps until the stopping rule is met.

use std::ops::ControlFlow;

use bcc_model::Network;
use laplacian_sparsify::draws::{Drawer, Draws};
use strongly_rayleigh::StoppingRule;
use ust_graph::{Incidence, Seed};

use super::{BLOCK, Pace, STAGE, share_steps};
use crate::Error;

/// Above this g, a higher rate is cheaper than more steps.
const POOR: f64 = 0.3;

/// The most by which the rate grows from one block to the next.
const GROWTH: f64 = 8.0;

/// A run that needs a higher rate than this gathers the graph, before its counts overflow.
const HIGHEST_RATE: f64 = 1e12;

/// So does a run in which this many blocks had certificates for under half of their steps. One such
/// block may only need a higher rate.
const FAILED_BLOCKS: usize = 2;

/// Finds the g of one step of these draws, with this probability of failure, if it can.
pub(super) type Certify = fn(&Drawer, &Draws, usize, f64, Seed) -> Option<f64>;

pub(super) enum Step {
    /// Where the step's draws are.
    Drawn { block: usize, step: usize },
    /// A tree of the gathered graph. It forgets the state, so its g is 0.
    WholeGraph,
}

/// The steps of one walk, before it starts.
pub(super) struct Course {
    pub blocks: Vec<Draws>,
    pub rule: StoppingRule<Step>,
    pub pace: Pace,
}

/// The rate that costs the fewest rounds, and the steps that it usually takes, for trees of this
/// size. A step certifies nothing until each vertex has about ln n copies.
pub(super) fn expected_pace(size: usize, epsilon: f64) -> Result<Pace, Error> {
    let rate = (2.5 * (size as f64).ln()).round().max(24.0);
    let steps = StoppingRule::<()>::new(size, epsilon)?.steps_left(usual_g(size, rate));
    Ok(Pace { steps: steps.unwrap_or(BLOCK), rate })
}

/// A fit to the g of dense graphs. It only decides how many steps are announced at first. It errs
/// high, since a spare step costs fewer rounds than a second exchange.
fn usual_g(size: usize, rate: f64) -> f64 {
    let noise = (0.36 * (size as f64 + 1.0).ln() / rate).sqrt();
    1.0 / (rate * (1.0 - noise).powi(2))
}

pub(super) fn certify(
    drawer: &Drawer,
    draws: &Draws,
    step: usize,
    failure: f64,
    stream_seed: Seed,
) -> Option<f64> {
    let weights = drawer.weights_of(draws.of_step(step));
    let drawn = drawer.graph_of(draws.of_step(step), &weights).ok()?;
    drawer.certify(&drawn, failure, stream_seed).ok()
}

pub(super) fn draw_steps<G: Incidence>(
    network: &mut Network<'_, G>,
    drawer: &Drawer,
    certify: Certify,
    size: usize,
    epsilon: f64,
    seed: Seed,
) -> Result<Course, Error> {
    let mut next = expected_pace(size, epsilon)?;
    let rule = StoppingRule::new(size, epsilon)?;
    let mut course = Course { blocks: Vec::new(), rule, pace: Pace { steps: 0, ..next } };
    next.steps += drawer.spare_steps();
    let mut failed_blocks = 0;
    while !course.rule.is_met() {
        if failed_blocks == FAILED_BLOCKS || next.rate > HIGHEST_RATE {
            // Drawn last, this step is taken first. The others must still follow it: a fresh tree in
            // their place would leave only the runs with good certificates, and those are biased.
            course.rule.push(Step::WholeGraph, 0.0);
            break;
        }
        let steps = next.steps.min(BLOCK);
        let seed = seed.index(course.blocks.len() as u64);
        let draws = drawer.draw(network, STAGE, next.rate, steps, seed)?;
        let stream_seed = seed.purpose("certificate");
        let certify = |step: usize, failure| {
            certify(drawer, &draws, step, failure, stream_seed.index(step as u64))
        };
        let found = course.take_block(network, steps, certify)?;
        course.blocks.push(draws);
        course.pace.rate = next.rate;

        let certified = found.iter().flatten().count();
        failed_blocks += usize::from(2 * certified < found.len());
        next = course.next_block(found.into_iter().map(or_infinite).collect());
        let state =
            format!("{:?}", (course.rule.step_count(), course.rule.is_met(), failed_blocks, next));
        network.agree(
            "where to stop; do their processors round alike?",
            seed.purpose(&state).bits(),
        )?;
        network.lap("certificate");
    }
    course.pace.steps = course.rule.step_count();
    Ok(course)
}

/// With no certificate nothing is known of a step, and the rule counts it as κ = 2.
fn or_infinite(g: Option<f64>) -> f64 {
    g.unwrap_or(f64::INFINITY)
}

impl Course {
    /// Pushes the next block's steps until the rule is met, and returns their g's. A step with no
    /// certificate is still taken, since dropping it would bias the law.
    fn take_block<G: Incidence>(
        &mut self,
        network: &Network<'_, G>,
        steps: usize,
        certify: impl Fn(usize, f64) -> Option<f64> + Sync,
    ) -> Result<Vec<Option<f64>>, Error> {
        let before = self.rule.step_count();
        let failures = Vec::from_iter((0..steps).map(|step| self.rule.failure(before + step)));
        // A g depends on its own step alone, so those that are found past the stop change nothing.
        let work = |step: usize| Vec::from_iter(certify(step, failures[step]));
        let mut found = Vec::new();
        let take = |step: usize, g: Vec<f64>| {
            let g = g.first().copied();
            self.rule.push(Step::Drawn { block: self.blocks.len(), step }, or_infinite(g));
            found.push(g);
            if self.rule.is_met() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        share_steps(network, "the certificates", steps, work, take)?;
        Ok(found)
    }

    /// As many steps as the last block's g's suggest, or a few at a higher rate if those were poor.
    fn next_block(&self, mut found: Vec<f64>) -> Pace {
        found.sort_by(f64::total_cmp);
        // One step in four may be worse than this without undoing the others.
        let typical = found[found.len() * 3 / 4];
        match self.rule.steps_left(typical).filter(|_| typical <= POOR) {
            Some(steps) => Pace { steps, rate: self.pace.rate },
            None => {
                let growth = (typical / POOR * 3.0).min(GROWTH).round();
                Pace { steps: 4, rate: self.pace.rate * growth }
            }
        }
    }
}
