use ust_distributed::{Estimator, Guarantee, Schedule};
use ust_local::{Constraints, Direction, Root};

use crate::{DEFAULT_EPSILON, Error, Method, Note};

/// What a [`Builder`](crate::Builder) has been told. Its methods say what each means.
#[derive(Clone, Debug)]
pub(super) struct Options {
    pub method: Method,
    pub constraints: Constraints,
    pub arcs: Option<(Direction, Root)>,
    pub epsilon: f64,
    pub steps: Option<usize>,
    pub guarantee: Option<Guarantee>,
    pub schedule: Schedule,
    pub estimator: Estimator,
    pub bandwidth: Option<u64>,
    pub memory_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            constraints: Constraints::new(),
            arcs: None,
            epsilon: DEFAULT_EPSILON,
            steps: None,
            guarantee: None,
            schedule: Schedule::default(),
            estimator: Estimator::default(),
            bandwidth: None,
            memory_limit: None,
        }
    }
}

impl Options {
    pub fn check(&self) -> Result<(), Error> {
        let Self { method, epsilon, schedule, .. } = *self;
        let reason = if !(epsilon > 0.0 && epsilon < 1.0) {
            format!("epsilon is {epsilon}; expected a number strictly between 0 and 1")
        } else if self.steps.is_some() && method.is_exact() {
            format!(
                "the method {method} is exact, and takes no steps; link-cut, down-up and bcc do"
            )
        } else if self.steps.is_some() && schedule == Schedule::Wilson {
            format!("the schedule {schedule} is exact, and takes no steps")
        } else if self.arcs.is_some()
            && (self.steps.is_some() || !matches!(method, Method::Auto | Method::Elimination))
        {
            "directed trees take the method auto or elimination, and no steps".into()
        } else if method != Method::Bcc && self.sets_the_clique() {
            "a schedule, an estimator or a bandwidth needs the method bcc".into()
        } else {
            return Ok(());
        };
        Err(Error::options(reason))
    }

    /// The note on an option that is accepted, and has no effect.
    pub fn unused(&self) -> Option<Note> {
        let has_fixed_length = self.steps.is_some() || self.schedule == Schedule::Paper;
        let (option, reason) = match self.guarantee {
            _ if self.steps.is_some() && self.schedule == Schedule::GatherAll => {
                ("steps", "the schedule gather-all does not walk")
            }
            Some(_) if !matches!(self.method, Method::Bcc | Method::DownUp) => {
                ("guarantee", "only the methods bcc and down-up have a choice")
            }
            Some(Guarantee::Proved) if has_fixed_length => (
                "guarantee",
                "steps or the schedule paper fix the walk's length, which is then not proved",
            ),
            _ => return None,
        };
        Some(Note::Unused { option, reason })
    }

    fn sets_the_clique(&self) -> bool {
        self.schedule != Schedule::default()
            || self.estimator != Estimator::default()
            || self.bandwidth.is_some()
    }

    /// Whether the constraints name an edge or a root.
    pub fn changes_the_graph(&self) -> bool {
        self.constraints.clone().per_component() != Constraints::new().per_component()
    }

    /// Whether a disconnected graph is accepted.
    pub fn is_per_component(&self) -> bool {
        self.constraints.clone().per_component() == self.constraints
    }

    /// Whether a complement walk's length rests on a measured constant, and not on certificates.
    pub fn is_measured(&self) -> bool {
        self.guarantee == Some(Guarantee::Measured)
            || self.steps.is_some()
            || self.schedule == Schedule::Paper
    }
}
