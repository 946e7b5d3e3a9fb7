//! Draws and certifies steps until the stopping rule is met.

use bcc_model::Network;
use laplacian_sparsify::{Drawer, Draws};
use rayon::prelude::*;
use strongly_rayleigh::StoppingRule;
use ust_graph::{Incidence, Seed};

use super::{BLOCK, Pace, STAGE};
use crate::Error;

/// Above this g, a higher rate is cheaper than more steps.
const POOR: f64 = 0.3;

/// The most by which the rate grows from one block to the next.
const GROWTH: f64 = 8.0;

/// A run that needs a higher rate than this is given up as unproved, before its counts overflow.
const HIGHEST_RATE: f64 = 1e12;

/// Below this many vertices, waking other threads costs more than it saves.
const PARALLEL_FROM: usize = 48;

/// Where a step's draws are.
pub(super) struct Step {
    pub block: usize,
    pub step: usize,
}

/// The steps of one walk, before it starts.
pub(super) struct Plan {
    pub blocks: Vec<Draws>,
    pub rule: StoppingRule<Step>,
    pub pace: Pace,
    /// Whether every step has a certificate.
    pub proved: bool,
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

pub(super) fn draw_steps<G: Incidence>(
    network: &mut Network<'_, G>,
    drawer: &Drawer,
    size: usize,
    epsilon: f64,
    seed: Seed,
) -> Result<Plan, Error> {
    let certify = |draws: &Draws, step: usize, failure: f64, coins: Seed| {
        drawer.certify(&drawer.graph_of(draws.of_step(step)).ok()?, failure, coins).ok()
    };
    draw_steps_with(network, drawer, size, epsilon, seed, certify)
}

/// `certify` gives a step's g, if one can be computed.
pub(super) fn draw_steps_with<G: Incidence>(
    network: &mut Network<'_, G>,
    drawer: &Drawer,
    size: usize,
    epsilon: f64,
    seed: Seed,
    certify: impl Fn(&Draws, usize, f64, Seed) -> Option<f64> + Sync,
) -> Result<Plan, Error> {
    let mut next = expected_pace(size, epsilon)?;
    let rule = StoppingRule::new(size, epsilon)?;
    let mut plan = Plan { blocks: Vec::new(), rule, pace: Pace { steps: 0, ..next }, proved: true };
    while !plan.rule.is_met() {
        let (steps, seed) = (next.steps.min(BLOCK), seed.index(plan.blocks.len() as u64));
        let draws = drawer.draw(network, STAGE, next.rate, steps, seed)?;
        let certify = |step: usize, failure| {
            let coins = seed.purpose("certificate").index(step as u64);
            (next.rate <= HIGHEST_RATE).then(|| certify(&draws, step, failure, coins)).flatten()
        };
        let found = plan.take_block(steps, size, usual_g(size, next.rate), certify);
        plan.blocks.push(draws);
        plan.pace = Pace { steps: plan.rule.step_count(), rate: next.rate };
        next = plan.next_block(found);
        let course = format!("{:?}", (plan.pace, plan.proved, plan.rule.is_met(), next));
        network.agree(
            "where to stop; do their processors round alike?",
            seed.purpose(&course).bits(),
        )?;
        network.lap("certificate");
    }
    Ok(plan)
}

impl Plan {
    /// Pushes the next block's steps until the rule is met, and returns their g's. A step with no
    /// certificate is still taken, since dropping it would bias the law, and counts as `assumed`.
    fn take_block(
        &mut self,
        steps: usize,
        size: usize,
        assumed: f64,
        certify: impl Fn(usize, f64) -> Option<f64> + Sync,
    ) -> Vec<f64> {
        let (before, mut found) = (self.rule.step_count(), Vec::new());
        let threads = if size < PARALLEL_FROM { 1 } else { rayon::current_num_threads() };
        while found.len() < steps && !self.rule.is_met() {
            // A g depends on its own step alone, so those past the stop change nothing.
            let wave = found.len()..steps.min(found.len() + threads);
            let certify = |step: usize| certify(step, self.rule.failure(before + step));
            let wave: Vec<_> = match threads {
                1 => wave.map(certify).collect(),
                _ => wave.into_par_iter().map(certify).collect(),
            };
            for g in wave {
                if !self.rule.is_met() {
                    self.proved &= g.is_some();
                    let g = g.unwrap_or(assumed);
                    self.rule.push(Step { block: self.blocks.len(), step: found.len() }, g);
                    found.push(g);
                }
            }
        }
        found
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
