use std::sync::Arc;

use self_cell::self_cell;
use ust_distributed::{Estimator, Guarantee, Schedule};
use ust_graph::sys::{Lazy, memory};
use ust_graph::{ComputedGraph, Graph};
use ust_local::{Constraints, Direction, Root, TreeSampler};

use super::options::Options;
use crate::law::Edges;
use crate::{AnyGraph, Error, Method, TreeLaw};

/// A computed graph with more vertices than this is not stored unless its walks are slow. Up to
/// here storing it takes some 30 ms, and its tables then make each tree quicker.
const STORED_UP_TO: usize = 2048;

/// A stored graph and the tables of its walks take half as much again as the graph alone.
const WITH_TABLES: f64 = 1.5;

/// Draws spanning trees with probability proportional to the product of their weights, by any
/// [`Method`] and from any form of graph.
///
/// What does not depend on the seed is prepared once, when it is first needed. Threads may share it.
///
/// ```
/// use ust::{AnyGraph, Method, Sampler, Schedule};
///
/// let graph = AnyGraph::generate(&"complete:600,weights=integer".parse()?)?;
/// let sampler = Sampler::builder(graph).method(Method::Bcc).schedule(Schedule::Auto).build()?;
/// let (trees, summary) = sampler.sample(1, 1)?;
/// assert!(trees[0].len() == 599 && summary.exact);
/// assert!(summary.clique.is_some_and(|cost| cost.ledger.rounds() <= 10));
/// # Ok::<(), ust::Error>(())
/// ```
#[derive(Debug)]
pub struct Sampler {
    pub(super) graph: AnyGraph,
    pub(super) options: Options,
    /// Whether [`Sampler::prepared`] was called.
    pub(super) is_prepared: bool,
    stored: Lazy<Result<Arc<Graph>, Error>>,
    tables: Lazy<Result<Tables, Error>>,
    contracted: Lazy<Result<Edges, Error>>,
    law: Lazy<Result<TreeLaw<'static>, Error>>,
}

self_cell!(
    struct Tables {
        owner: Arc<Graph>,
        #[covariant]
        dependent: TreeSampler,
    }

    impl {Debug}
);

/// The options of a [`Sampler`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    graph: AnyGraph,
    options: Options,
}

impl Sampler {
    /// A sampler by [`Method::Auto`].
    ///
    /// # Errors
    /// As [`Builder::build`].
    pub fn new(graph: impl Into<AnyGraph>) -> Result<Self, Error> {
        Self::builder(graph).build()
    }

    /// The options, for another method or for constraints.
    pub fn builder(graph: impl Into<AnyGraph>) -> Builder {
        Builder { graph: graph.into(), options: Options::default() }
    }

    /// Prepares now, for a sampler that will be run many times.
    ///
    /// Otherwise each run on a dense graph draws its first tree straight from the edges, which is
    /// several times quicker than building tables. So that tree differs between the two ways.
    ///
    /// # Errors
    /// No tree meets the constraints, the tables would not fit, or the method cannot finish.
    pub fn prepared(self) -> Result<Self, Error> {
        if self.is_on_arcs() {
            self.law()?;
        } else if self.options.method.local().is_some() && self.unstored().is_none() {
            self.tables()?;
        }
        Ok(Self { is_prepared: true, ..self })
    }

    /// The graph, if [`Method::Auto`] is to try it without storing its edges.
    pub(super) fn unstored(&self) -> Option<&ComputedGraph<'static>> {
        let AnyGraph::Computed(graph) = &self.graph else { return None };
        let is_plain =
            self.options.method == Method::Auto && self.options.constraints == Constraints::new();
        (is_plain && self.graph.vertex_count() > STORED_UP_TO).then_some(graph)
    }

    /// Whether a computed graph and its tables are in memory, or would fit there.
    pub(super) fn can_store(&self) -> bool {
        let edges = WITH_TABLES * self.graph.pair_count();
        let needed = memory::graph_bytes(self.graph.vertex_count(), edges);
        self.stored.get().is_some_and(Result::is_ok) || needed <= memory::available_for(needed)
    }

    pub(super) fn stored(&self) -> Result<&Arc<Graph>, Error> {
        kept(
            &self.stored,
            || if self.is_on_arcs() { self.graph.shape() } else { self.graph.stored() },
        )
    }

    pub(crate) fn tables(&self) -> Result<&TreeSampler<'_>, Error> {
        let graph = self.stored()?;
        let build = || Tables::try_new(graph.clone(), |graph| self.local(graph).build());
        Ok(kept(&self.tables, || Ok(build()?))?.borrow_dependent())
    }

    pub(super) fn contraction(&self) -> Result<&Edges, Error> {
        kept(&self.contracted, || Edges::new(self.stored()?.clone(), &self.options.constraints))
    }

    /// The law of its trees, for their count, marginals and entropy.
    ///
    /// # Errors
    /// As [`TreeLaw::undirected`] or [`TreeLaw::directed`].
    pub fn law(&self) -> Result<&TreeLaw<'static>, Error> {
        let constraints = &self.options.constraints;
        kept(&self.law, || match self.options.arcs {
            Some((direction, root)) => {
                TreeLaw::directed(self.graph.clone(), direction, root, constraints)
            }
            None => TreeLaw::undirected(self.graph.clone(), constraints),
        })
    }

    /// Whether the trees come from a law on arcs.
    pub(super) fn is_on_arcs(&self) -> bool {
        let walks_or_eliminates = matches!(self.options.method, Method::Auto | Method::Elimination);
        self.options.arcs.is_some() || walks_or_eliminates && self.graph.ln_weights().is_some()
    }

    /// The options as `ust-local` takes them.
    pub(super) fn local<'g>(&self, graph: &'g Graph) -> ust_local::Builder<'g> {
        let Options { method, epsilon, steps, .. } = self.options;
        let builder = TreeSampler::builder(graph)
            .method(method.local().unwrap_or_default())
            .constraints(self.options.constraints.clone())
            .epsilon(epsilon);
        match steps {
            Some(steps) => builder.steps(steps),
            None => builder,
        }
    }
}

/// Threads race to make the value, and none waits. The work runs on rayon, whose waiting threads take
/// up other jobs, and one of those could wait here for its own thread.
fn kept<T>(
    cell: &Lazy<Result<T, Error>>,
    make: impl FnOnce() -> Result<T, Error>,
) -> Result<&T, Error> {
    cell.get_or_race(make).as_ref().map_err(Clone::clone)
}

impl Builder {
    /// Sets the method. The default is [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.options.method = method;
        self
    }

    /// Asks for directed trees, with each edge as an arc from its source to its target. The method must be
    /// [`Method::Auto`] or [`Method::Elimination`].
    pub fn directed(mut self, direction: Direction, root: Root) -> Self {
        self.options.arcs = Some((direction, root));
        self
    }

    /// Conditions the tree.
    pub fn constraints(mut self, constraints: Constraints) -> Self {
        self.options.constraints = constraints;
        self
    }

    /// Sets how far a walk may be from the exact law, in total variation. The default is 10⁻⁶.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.options.epsilon = epsilon;
        self
    }

    /// Sets the steps of a walk, in place of what ε asks for.
    pub fn steps(mut self, steps: impl Into<Option<usize>>) -> Self {
        self.options.steps = steps.into();
        self
    }

    /// Sets what the length of [`Method::DownUp`] or [`Method::Bcc`] rests on.
    pub fn guarantee(mut self, guarantee: Guarantee) -> Self {
        self.options.guarantee = guarantee;
        self
    }

    /// Sets the protocol of [`Method::Bcc`].
    pub fn schedule(mut self, schedule: Schedule) -> Self {
        self.options.schedule = schedule;
        self
    }

    /// Sets the protocol by which [`Method::Bcc`] finds its overestimates.
    pub fn estimator(mut self, estimator: Estimator) -> Self {
        self.options.estimator = estimator;
        self
    }

    /// Sets the bits that a vertex broadcasts in a round of [`Method::Bcc`].
    pub fn bandwidth(mut self, bits: impl Into<Option<u64>>) -> Self {
        self.options.bandwidth = bits.into();
        self
    }

    /// Checks the options. The graph is checked by the first run, or by [`Sampler::prepared`].
    ///
    /// # Errors
    /// ε is not strictly between 0 and 1, or an option does not go with the method.
    pub fn build(self) -> Result<Sampler, Error> {
        self.options.check()?;
        Ok(Sampler {
            graph: self.graph,
            options: self.options,
            is_prepared: false,
            stored: Lazy::new(),
            tables: Lazy::new(),
            contracted: Lazy::new(),
            law: Lazy::new(),
        })
    }
}
