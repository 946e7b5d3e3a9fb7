use bcc_model::{Ledger, Network, plumbing};
use laplacian_sparsify::Estimator;
use ust_graph::Incidence;

use crate::options::Options;
use crate::{Error, Guarantee, Prepared, Schedule, Tree};

/// Anari and Haqi's sampler of weighted random spanning trees on the Broadcast Congested Clique.
///
/// By default the tree's law is proved to be within ε of P(T) ∝ ∏ w; see [`Guarantee`]. The ledger
/// charges everything that is shared, the seed and the final edge ids included. [`Schedule::Auto`]
/// first tries for an exact tree in far fewer rounds.
///
/// ```
/// use ust_distributed::{BccSampler, ComputedGraph};
///
/// let graph = ComputedGraph::new(100, |u, v| (u + v) as f64);
/// let run = BccSampler::new(&graph).epsilon(1e-6).run(7)?;
/// assert!(run.tree().is_proved() && run.tree().edges().len() == 99);
/// println!("{}", run.ledger());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct BccSampler<'a, G> {
    network: Network<'a, G>,
    options: Options,
}

/// A clone shares the observer, and has a ledger of its own.
impl<G> Clone for BccSampler<'_, G> {
    fn clone(&self) -> Self {
        Self { network: plumbing::fork(&self.network), options: self.options }
    }
}

impl<'a, G: Incidence> BccSampler<'a, G> {
    /// A sampler on threads, at the default bandwidth.
    pub fn new(graph: &'a G) -> Self {
        Self::on(Network::new(graph))
    }

    /// A sampler on a network with an engine, a bandwidth or an observer of your choice.
    pub fn on(network: Network<'a, G>) -> Self {
        Self { network, options: Options::default() }
    }

    /// Sets the schedule.
    #[must_use]
    pub fn schedule(mut self, schedule: Schedule) -> Self {
        self.options.schedule = schedule;
        self
    }

    /// Sets the protocol for the overestimates.
    #[must_use]
    pub fn estimator(mut self, estimator: Estimator) -> Self {
        self.options.estimator = estimator;
        self
    }

    /// Sets the guarantee. Setting the steps or the rate, or [`Schedule::Paper`], makes it
    /// [`Guarantee::Measured`] whatever is set here.
    #[must_use]
    pub fn guarantee(mut self, guarantee: Guarantee) -> Self {
        self.options.guarantee = guarantee;
        self
    }

    /// Sets the total variation distance allowed. The default is 10⁻⁶.
    #[must_use]
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.options.epsilon = epsilon;
        self
    }

    /// Sets the number of steps, in place of what ε asks for. Zero gives the heaviest tree.
    #[must_use]
    pub fn steps(mut self, steps: usize) -> Self {
        self.options.steps = Some(steps);
        self
    }

    /// Sets the rate λ of [`Schedule::Batched`], and with it a measured length. The default for that
    /// is 1. A higher one takes fewer steps, each on more edges.
    #[must_use]
    pub fn rate(mut self, rate: f64) -> Self {
        self.options.rate = Some(rate);
        self
    }

    /// Sets the mean number of copies of an edge in [`Schedule::Paper`]. The default is n, which
    /// keeps each vertex's traffic near its load. It is raised if there would be under 4n copies.
    #[must_use]
    pub fn gamma(mut self, gamma: f64) -> Self {
        self.options.gamma = Some(gamma);
        self
    }

    /// Accepts a disconnected graph, and draws a tree in each component.
    #[must_use]
    pub fn per_component(mut self) -> Self {
        self.options.per_component = true;
        self
    }

    /// Runs the stages that all trees share.
    ///
    /// # Errors
    /// The graph is empty or disconnected, a weight or an option is out of range, or the engine
    /// fails. Stacks leave the question of components to the first tree.
    pub fn prepare(self, seed: u64) -> Result<Prepared<'a, G>, Error> {
        Prepared::new(self.network, self.options, seed)
    }

    /// Prepares, and draws one tree.
    ///
    /// # Errors
    /// As [`BccSampler::prepare`] and [`Prepared::sample`].
    pub fn run(self, seed: u64) -> Result<Run, Error> {
        let mut prepared = self.prepare(seed)?;
        Ok(Run { tree: prepared.sample()?, ledger: prepared.ledger().clone() })
    }
}

/// A tree and what it cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    tree: Tree,
    ledger: Ledger,
}

impl Run {
    /// The tree.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The rounds and bits of each stage.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }
}
