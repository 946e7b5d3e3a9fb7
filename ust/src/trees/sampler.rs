use std::sync::Arc;

use self_cell::self_cell;
use ust_distributed::{Estimator, Guarantee, Schedule};
use ust_graph::Graph;
use ust_graph::sys::{Lazy, memory};
use ust_local::{Constraints, Direction, Root, TreeSampler};

use super::clique_graph::CliqueGraph;
use super::options::Options;
use super::route::Route;
use crate::law::{BandSampler, Edges};
use crate::near::Reach;
use crate::{AnyGraph, Error, Method, NearGraph, TreeLaw};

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
    stored: Lazy<Result<NearGraph, Error>>,
    bands: Lazy<Result<BandSampler, Error>>,
    tables: Lazy<Result<Tables, Error>>,
    contracted: Lazy<Result<Edges, Error>>,
    clique_graph: Lazy<Result<CliqueGraph, Error>>,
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
        let sampler = Self { is_prepared: true, ..self };
        match Route::first(&sampler) {
            Route::Arcs => sampler.law().map(drop),
            Route::Bands => sampler.bands().map(drop),
            Route::Tables => match sampler.tables() {
                Err(error) if Route::after_refused_tables(&error).is_none() => Err(error),
                _ => Ok(()),
            },
            // These depend on the seed.
            Route::MeasuredWalk | Route::Clique | Route::Rows | Route::FirstTree => Ok(()),
        }?;
        Ok(sampler)
    }

    /// Whether this many edges and their tables are in memory, or would fit there.
    pub(super) fn can_store(&self, edges: f64) -> bool {
        let needed = memory::graph_bytes(self.graph.vertex_count(), WITH_TABLES * edges);
        self.stored.get().is_some_and(Result::is_ok)
            || needed <= self.options.memory_limit.unwrap_or_else(|| memory::available_for(needed))
    }

    /// Its edges, whatever their weights. Every route that stores them works under the ids of this.
    pub(super) fn in_memory(&self) -> Result<&NearGraph, Error> {
        // A ledger must be that of the whole graph, and the near pairs serve only undirected trees.
        let needs_all = self.options.method == Method::Bcc || self.options.arcs.is_some();
        let reach = if needs_all { Reach::Whole } else { Reach::Near };
        kept(&self.stored, || NearGraph::under(&self.graph, &self.options.constraints, reach))
    }

    /// The same for a method that needs the weights as floats.
    pub(super) fn stored(&self) -> Result<&NearGraph, Error> {
        if let AnyGraph::Logs(_) = self.graph {
            Err(self.graph.unstorable())
        } else {
            self.in_memory()
        }
    }

    pub(crate) fn tables(&self) -> Result<&TreeSampler<'_>, Error> {
        let near = self.stored()?;
        let build =
            || Tables::try_new(near.graph().clone(), |graph| self.local(graph, near).build());
        Ok(kept(&self.tables, || Ok(build()?))?.borrow_dependent())
    }

    pub(super) fn contraction(&self) -> Result<&Edges, Error> {
        kept(&self.contracted, || {
            Edges::new(&self.graph, self.in_memory()?, &self.options.constraints)
        })
    }

    /// The same for a method that needs the weights as floats.
    pub(super) fn contraction_of_floats(&self) -> Result<&Edges, Error> {
        self.stored().and_then(|_| self.contraction())
    }

    /// The graph with the constraints built in.
    pub(super) fn clique_graph(&self) -> Result<&CliqueGraph, Error> {
        let make = || {
            Ok(match &self.graph {
                _ if self.options.changes_the_graph() => {
                    CliqueGraph::Stored(self.contraction_of_floats()?.rest().clone().into())
                }
                AnyGraph::Stored(_) | AnyGraph::Logs(_) => {
                    CliqueGraph::Stored(self.stored()?.graph().clone())
                }
                AnyGraph::Computed(graph) => CliqueGraph::Computed(graph.clone()),
                AnyGraph::Share(share) => CliqueGraph::Share(share.clone()),
            })
        };
        kept(&self.clique_graph, make)
    }

    pub(super) fn bands(&self) -> Result<&BandSampler, Error> {
        kept(&self.bands, || Ok(BandSampler::new(self.contraction()?)))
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

    /// The options as `ust-local` takes them, for the graph of `near`.
    pub(super) fn local<'g>(&self, graph: &'g Graph, near: &NearGraph) -> ust_local::Builder<'g> {
        let Options { method, epsilon, steps, .. } = self.options;
        let mut builder = TreeSampler::builder(graph)
            .method(method.local().unwrap_or_default())
            .constraints(near.own(&self.options.constraints))
            .epsilon(epsilon);
        if let Some(steps) = steps {
            builder = builder.steps(steps);
        }
        if let Some(bytes) = self.options.memory_limit {
            builder = builder.memory_limit(bytes);
        }
        builder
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
        self.options.guarantee = Some(guarantee);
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

    /// Sets the most memory that [`Method::Auto`] spends on storing a large computed graph, or on an elimination,
    /// in place of what is free. With it, the choice of method does not depend on the machine.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.options.memory_limit = Some(bytes);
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
            bands: Lazy::new(),
            tables: Lazy::new(),
            contracted: Lazy::new(),
            clique_graph: Lazy::new(),
            law: Lazy::new(),
        })
    }
}
