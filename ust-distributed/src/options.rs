//! What a run is asked to do.

use std::fmt;

use laplacian_sparsify::Estimator;
use strongly_rayleigh::step_count;

use crate::Error;
use ust_graph::Named;

/// The protocol that makes a tree: the paper's walk in one of two forms, gathering, or stacks. It
/// displays as the program spells it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schedule {
    /// The limit of many copies, with the draws of all steps in one exchange. They do not depend
    /// on the state, so a vertex announces its copies once, without their weights, and public coins
    /// deal them to the steps.
    #[default]
    Batched,
    /// The paper's pseudocode: finite γ, and an exchange for each step that gathers a uniform set
    /// of 2n copies.
    Paper,
    /// No walk. The whole graph is announced, and sampled locally. It wins on sparse or small
    /// graphs.
    GatherAll,
    /// No walk. Each vertex announces a stack of random arrows, and everyone pops their cycles
    /// (Propp and Wilson). The tree is exact, and takes about ten rounds where random walks are
    /// quick. Where they are slow, as at a thin cut, it is [`Error::StacksRanOut`].
    Wilson,
    /// Gathering if the census shows that to be cheapest, or else stacks, and if those run out the
    /// cheaper of gathering and the batched walk. It always ends, and lost rounds are in the ledger.
    /// Once many trees have cost as much as gathering would, it gathers.
    Auto,
}

impl Named for Schedule {
    const OPTION: &'static str = "schedule";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("batched", Self::Batched),
        ("paper", Self::Paper),
        ("gather-all", Self::GatherAll),
        ("wilson", Self::Wilson),
        ("auto", Self::Auto),
    ];
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What the length of the walk rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guarantee {
    /// A certificate for each step, and the [`StoppingRule`](strongly_rayleigh::StoppingRule). The
    /// tree is within ε whatever the estimator finds.
    #[default]
    Proved,
    /// The measured [`contraction`](strongly_rayleigh::contraction), in fewer rounds.
    Measured,
}

impl Named for Guarantee {
    const OPTION: &'static str = "guarantee";
    const NAMES: &'static [(&'static str, Self)] =
        &[("proved", Self::Proved), ("measured", Self::Measured)];
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub schedule: Schedule,
    pub estimator: Estimator,
    pub guarantee: Guarantee,
    pub epsilon: f64,
    pub steps: Option<usize>,
    pub rate: Option<f64>,
    pub gamma: Option<f64>,
    pub per_component: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            schedule: Schedule::default(),
            estimator: Estimator::default(),
            guarantee: Guarantee::default(),
            epsilon: 1e-6,
            steps: None,
            rate: None,
            gamma: None,
            per_component: false,
        }
    }
}

impl Options {
    pub fn is_proved(&self) -> bool {
        let is_free = self.steps.is_none() && self.rate.is_none();
        self.guarantee == Guarantee::Proved && self.schedule != Schedule::Paper && is_free
    }

    /// Whether the starting tree need only be nearly the heaviest, with weights that are nearly right.
    pub fn starts_roughly(&self) -> bool {
        self.is_proved() && self.estimator == Estimator::Refining
    }

    /// The steps that were set, or those that ε asks for at this rate, for trees of this size.
    pub fn measured_pace(&self, size: usize, rate: f64) -> Result<Pace, Error> {
        Ok(Pace { steps: self.steps.unwrap_or(step_count(size, rate, self.epsilon)?), rate })
    }
}

/// What a walk took, or is expected to take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pace {
    pub steps: usize,
    /// The largest rate of a step.
    pub rate: f64,
}
