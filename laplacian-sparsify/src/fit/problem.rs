use ust_graph::Graph;

use crate::{Error, Plan};

/// The targets, and one plan of elimination for all the weights that are tried. Every list goes by
/// edge id, and an absent edge has target 0 and log-weight −∞.
pub(super) struct Problem<'a> {
    pub graph: &'a Graph,
    pub targets: Vec<f64>,
    plan: Plan,
}

/// Some weights, and what they give.
pub(super) struct Point {
    /// The largest is 0.
    pub logs: Vec<f64>,
    pub marginals: Vec<f64>,
    pub objective: f64,
}

impl<'a> Problem<'a> {
    pub fn new(graph: &'a Graph) -> Result<Self, Error> {
        let mut targets = vec![0.0; graph.id_bound()];
        graph.edges().for_each(|edge| targets[edge.id] = edge.weight);
        Ok(Self { graph, targets, plan: Plan::within(graph, u64::MAX)? })
    }

    /// The log-weights from which a search starts.
    pub fn start(&self) -> Vec<f64> {
        self.targets.iter().map(|target| target.ln()).collect()
    }

    pub fn moved(&self, point: &Point, direction: &[f64], length: f64) -> Result<Point, Error> {
        self.at(point.logs.iter().zip(direction).map(|(log, step)| log + length * step).collect())
    }

    /// Multiplies each weight by its target over its marginal. Since ln det M ≤ tr(M − I), that gains
    /// at least their relative entropy. It settles the rare edges, which the objective hardly feels.
    pub fn rescaled(&self, point: &Point) -> Result<Point, Error> {
        let mut logs = point.logs.clone();
        for (id, target) in self.present() {
            logs[id] += (target / point.marginals[id].max(f64::MIN_POSITIVE)).ln();
        }
        self.at(logs)
    }

    pub fn error(&self, point: &Point) -> f64 {
        let errors = self.present().map(|(id, target)| (point.marginals[id] / target - 1.0).abs());
        errors.max_by(f64::total_cmp).unwrap_or(0.0)
    }

    pub fn gradient(&self, point: &Point) -> Vec<f64> {
        self.targets.iter().zip(&point.marginals).map(|(target, own)| target - own).collect()
    }

    pub fn at(&self, mut logs: Vec<f64>) -> Result<Point, Error> {
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        logs.iter_mut().for_each(|log| *log -= top);
        let factor = self.plan.factor_with(&Vec::from_iter(logs.iter().map(|log| log.exp())))?;
        let linear: f64 = self.present().map(|(id, target)| target * logs[id]).sum();
        let objective = linear - factor.ln_tree_count();
        Ok(Point { logs, marginals: factor.edge_probabilities(), objective })
    }

    fn present(&self) -> impl Iterator<Item = (usize, f64)> {
        self.targets.iter().copied().enumerate().filter(|&(_, target)| target > 0.0)
    }
}
