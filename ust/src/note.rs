use std::fmt;

use crate::{Flow, Method};

/// Something that the user of a result should hear. It displays as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// Random walks were slow, so [`Method::Auto`] turned to another method.
    #[non_exhaustive]
    Fallback {
        /// The last method that it turned to.
        method: Method,
        /// How many trees came from that.
        trees: u64,
        /// How many there are in all.
        count: u64,
        /// How near a walk comes to the exact law, unless its steps were given.
        epsilon: Option<f64>,
    },
    /// Why [`Method::Auto`] passed over the exact elimination.
    NotEliminated(laplacian_sparsify::Error),
    /// A walk was asked for more accuracy than floats have.
    #[non_exhaustive]
    Rounding {
        /// What was asked for.
        epsilon: f64,
        /// What rounding supports.
        least: f64,
    },
    /// A k-DPP's kernel is too large for its spectrum, so the sets come from a walk.
    #[non_exhaustive]
    KernelWalk {
        /// How near the walk comes to the exact law.
        epsilon: f64,
    },
    /// An option was accepted, and has no effect beside the others.
    #[non_exhaustive]
    Unused {
        /// Its name.
        option: &'static str,
        /// Why.
        reason: &'static str,
    },
    /// A walk on bases cannot reach some sets, so they are no matroid's.
    #[non_exhaustive]
    Stranded {
        /// An element of such a set.
        element: usize,
    },
    /// The clique ran on the graph that is left when the constraints are built in.
    ConstrainedLedger,
    /// The injections of a flow did not quite sum to 0, and were made to.
    #[non_exhaustive]
    Rebalanced {
        /// The most by which one was moved, relative to itself.
        share: f64,
    },
}

impl Note {
    /// Whether the result may not be what the caller expects. Other notes only inform.
    pub fn is_warning(&self) -> bool {
        match self {
            Self::Fallback { method, .. } => !method.is_exact(),
            Self::Rounding { .. }
            | Self::KernelWalk { .. }
            | Self::Rebalanced { .. }
            | Self::Stranded { .. }
            | Self::Unused { .. } => true,
            Self::NotEliminated(_) | Self::ConstrainedLedger => false,
        }
    }

    /// The note for a flow, if its injections balanced only as well as single precision does.
    pub fn of_flow(flow: &Flow) -> Option<Self> {
        flow.imbalance().map(|share| Self::Rebalanced { share })
    }

    /// The note for an [`Oracle`](strongly_rayleigh::Oracle) whose walk has not moved, if it has other sets.
    pub fn of_unmoved<F: Fn(&[usize]) -> f64>(
        oracle: &strongly_rayleigh::Oracle<F>,
        start: &[usize],
    ) -> Option<Self> {
        let element =
            oracle.stranded_set()?.into_iter().find(|element| !start.contains(element))?;
        Some(Self::Stranded { element })
    }

    /// The note for a walk on sets of this size, if `epsilon` is below what rounding supports.
    pub fn of_rounding(epsilon: f64, size: usize) -> Option<Self> {
        let least = strongly_rayleigh::least_epsilon(size);
        (epsilon < least).then_some(Self::Rounding { epsilon, least })
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fallback { method, trees, count, epsilon } => {
                write!(f, "random walks are slow here")?;
                if *method == Method::DownUp {
                    write!(f, " and the graph has too many edges to store")?;
                }
                write!(f, ", so {trees} of {count} trees came from {method}, ")?;
                if method.is_exact() {
                    write!(f, "which is exact")
                } else {
                    describe_walk(f, *epsilon)
                }
            }
            Self::NotEliminated(refusal) => f.write_str(&refusal.without_advice()),
            Self::Unused { option, reason } => {
                write!(f, "the option {option} has no effect, since {reason}")
            }
            Self::Rounding { epsilon, least } => write!(
                f,
                "epsilon {epsilon:e} is below what rounding supports; the walk is that long, but its accuracy is about {least:.0e}"
            ),
            Self::KernelWalk { epsilon } => {
                write!(
                    f,
                    "the kernel is too large for its spectrum, so the sets come from down-up, "
                )?;
                describe_walk(f, Some(*epsilon))
            }
            Self::Rebalanced { share } => write!(
                f,
                "the injections do not quite sum to 0; that was taken for rounding, and each was moved by {share:.0e} of itself"
            ),
            Self::Stranded { element } => write!(
                f,
                "this is no matroid, so samples and counts may be wrong: element {element} is in some set, but no exchange brings it into the walk; check names the sets at fault"
            ),
            Self::ConstrainedLedger => {
                write!(f, "the ledger is for the graph with the constraints built in")
            }
        }
    }
}

fn describe_walk(f: &mut fmt::Formatter<'_>, epsilon: Option<f64>) -> fmt::Result {
    match epsilon {
        Some(epsilon) => write!(f, "which is within {epsilon:e} of exact"),
        None => write!(f, "with the steps given"),
    }
}
