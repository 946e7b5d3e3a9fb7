//! The two ways to resistances, with what the user should hear of each.

use laplacian_sparsify::{Error, Factor, Plan, Sketcher};
use ust_graph::Graph;

use crate::args::Accuracy;
use crate::console::Console;
use crate::failure::Failure;

pub const SKETCH: &str = "; --epsilon 0.3 asks for a sketch";

/// About what a core does in a dense elimination.
const OPERATIONS_PER_SECOND: f64 = 1e10;

pub fn sketcher(accuracy: &Accuracy, console: &Console) -> Option<Sketcher> {
    console.stage("sketching", None);
    Some(Sketcher::new(accuracy.epsilon?).seed(console.seed(accuracy.seed)))
}

/// `advice` names the cheaper route, if the command has one.
pub fn factor(graph: &Graph, advice: &str, console: &Console) -> Result<Factor, Failure> {
    console.stage("ordering", None);
    let explain = |error| match error {
        Error::Memory { .. } if advice.is_empty() => super::without_advice(&error, ""),
        Error::Memory { .. } => Failure::Input(format!("{error}{advice}")),
        other => other.into(),
    };
    let plan = Plan::within(graph, u64::MAX).map_err(explain)?;
    console.forecast("exact elimination", plan.operations() / OPERATIONS_PER_SECOND, advice);
    console.stage("eliminating", None);
    plan.factor().map_err(explain)
}
