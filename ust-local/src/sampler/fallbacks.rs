//! The methods of a sampler, in the order in which a tree tries them.

use laplacian_sparsify::Factor;
use ust_graph::sys::{Lazy, memory};
use ust_graph::{Graph, Seed};

use super::remedy::{Limits, Remedy};
use crate::link_cut::exchange::Exchange;
use crate::schur::elimination::{Elimination, on_its_own_pool};
use crate::wilson::Walks;
use crate::{Constraints, Contraction, Error, Method, Stream};

/// A graph with fewer edges is eliminated whole in no time.
const LARGE_EDGES: usize = 5000;

/// What a [`Builder`](crate::Builder) has been told. Its methods say what each means.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub method: Method,
    pub constraints: Constraints,
    pub epsilon: f64,
    pub steps: Option<usize>,
    pub walk_budget: Option<u64>,
    pub elimination_budget: Option<u64>,
    pub memory_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            constraints: Constraints::new(),
            epsilon: 1e-6,
            steps: None,
            walk_budget: None,
            elimination_budget: None,
            memory_limit: None,
        }
    }
}

/// What is empty is prepared when a tree first needs it.
#[derive(Debug)]
pub(crate) struct Fallbacks<'g> {
    contraction: Contraction<'g>,
    walk: Option<Walk>,
    remedy: Lazy<Option<Remedy>>,
    /// `None` if it is not to be tried.
    elimination: Option<Lazy<Result<Elimination, laplacian_sparsify::Error>>>,
    elimination_budget: u64,
    memory_limit: Option<u64>,
    exchange: Lazy<Exchange>,
    epsilon: f64,
    steps: Option<usize>,
}

#[derive(Debug)]
struct Walk {
    tables: Walks,
    method: Method,
    budget: u64,
    /// The steps after which to look for a remedy, if that is to be done.
    suspicion: Option<u64>,
}

impl<'g> Fallbacks<'g> {
    pub fn new(graph: &'g Graph, options: Options) -> Result<Self, Error> {
        let contraction = options.constraints.apply(graph)?;
        let graph = contraction.graph();
        let (walk, elimination, exchange) = match options.method {
            Method::Auto => (Some(Walk::new(graph, &options)?), Some(Lazy::new()), Lazy::new()),
            Method::Wilson | Method::AldousBroder => {
                (Some(Walk::new(graph, &options)?), None, Lazy::new())
            }
            Method::Elimination => {
                let elimination = Elimination::new(graph, Factor::new(graph)?);
                (None, Some(Ok(elimination).into()), Lazy::new())
            }
            Method::LinkCut => {
                // Two nodes of 48 bytes a vertex, in the start and in a copy for each thread.
                let needed = 320 * graph.vertex_count() + 24 * graph.edge_count();
                memory::check("the link-cut walk", needed as u64)?;
                (None, None, Exchange::new(graph).into())
            }
        };
        // About the operations that fit in the time of one link-cut walk.
        let elimination_budget = 10_000_000_000 + 400_000 * graph.edge_count() as u64;
        Ok(Self {
            contraction,
            walk,
            remedy: Lazy::new(),
            elimination,
            elimination_budget: options.elimination_budget.unwrap_or(elimination_budget),
            memory_limit: options.memory_limit,
            exchange,
            epsilon: options.epsilon,
            steps: options.steps,
        })
    }

    /// Puts the ids of a tree in `ids`, ascending.
    pub fn draw(&self, ids: &mut Vec<usize>, rng: &mut Stream) -> Method {
        let method = if let Some(method) = self.by_walk(ids, rng) {
            method
        } else if let Some(elimination) = self.elimination() {
            elimination.sample(rng).write_ids(ids);
            Method::Elimination
        } else {
            self.exchange().sample(self.contraction.graph(), self.step_count(), rng).write_ids(ids);
            Method::LinkCut
        };
        self.add_forced(ids);
        method
    }

    /// How many trees are best made together.
    pub fn lanes(&self) -> usize {
        let is_slow = matches!(self.remedy.get(), Some(Some(_)));
        let walk = self.walk.as_ref().filter(|walk| walk.method == Method::Wilson && !is_slow);
        walk.map_or(1, |walk| walk.tables.lanes())
    }

    /// As [`Fallbacks::draw`] for several trees. One whose walk is cut short is drawn again by itself from
    /// the same random numbers, and so takes the course that it would have taken alone.
    pub fn draw_together(
        &self,
        ids: &mut [&mut Vec<usize>],
        streams: &mut [Stream],
    ) -> Vec<Method> {
        let outcomes = match self.walk.as_ref().filter(|_| ids.len() > 1 && self.lanes() > 1) {
            Some(walk) => walk.tables.sample_together(
                self.suspicion().unwrap_or(walk.budget),
                ids,
                &mut streams.to_vec(),
            ),
            None => vec![false; ids.len()],
        };
        let mut methods = vec![Method::Wilson; ids.len()];
        for (lane, ids) in ids.iter_mut().enumerate() {
            if outcomes[lane] {
                self.add_forced(ids)
            } else {
                methods[lane] = self.draw(ids, &mut streams[lane])
            }
        }
        methods
    }

    fn add_forced(&self, ids: &mut Vec<usize>) {
        if !self.contraction.forced().is_empty() {
            ids.extend(self.contraction.forced());
            // Two ascending runs, which a stable sort merges in linear time.
            ids.sort();
        }
    }

    /// The steps after which a walk looks for a remedy, unless there is known to be none.
    fn suspicion(&self) -> Option<u64> {
        self.walk.as_ref()?.suspicion.filter(|_| !matches!(self.remedy.get(), Some(None)))
    }

    pub fn step_count(&self) -> usize {
        self.steps.unwrap_or_else(|| self.exchange().step_count(self.epsilon))
    }

    pub fn elimination_refusal(&self) -> Option<&laplacian_sparsify::Error> {
        self.elimination.as_ref()?.get()?.as_ref().err()
    }

    /// A walk is cut short only on a graph that has a remedy. On any other it is run again from the same
    /// random numbers, so a tree is the same whether or not an earlier one has already found that out.
    fn by_walk(&self, ids: &mut Vec<usize>, rng: &mut Stream) -> Option<Method> {
        let walk = self.walk.as_ref()?;
        let Walk { ref tables, method, budget, .. } = *walk;
        if let Some(steps) = self.suspicion() {
            let saved_rng = rng.clone();
            if tables.sample(method, steps, ids, rng).is_some() {
                return Some(method);
            } else if let Some(remedy) = self.remedy(walk, steps) {
                return Some(remedy.sample(self.contraction.graph(), tables, ids, rng));
            }
            *rng = saved_rng;
        }
        tables.sample(method, budget, ids, rng).map(|()| method)
    }

    fn remedy(&self, walk: &Walk, suspicion: u64) -> Option<&Remedy> {
        let graph = self.contraction.graph();
        let limits = Limits {
            suspicion,
            walk_budget: walk.budget,
            operations: self.elimination_budget,
            bytes: self.memory_limit,
            epsilon: self.epsilon,
        };
        self.remedy.get_or_init(|| Remedy::find(graph, &walk.tables, limits)).as_ref()
    }

    fn exchange(&self) -> &Exchange {
        self.exchange.get_or_init(|| Exchange::new(self.contraction.graph()))
    }

    /// The factor uses rayon, whose threads take up other trees while they wait, and one of those
    /// would wait for the factor for good. So a large one is made on a pool of its own, and
    /// threads may race to make a small one, for which starting a pool would cost more.
    fn elimination(&self) -> Option<&Elimination> {
        let graph = self.contraction.graph();
        let cell = self.elimination.as_ref()?;
        let make = || Elimination::within(graph, self.elimination_budget, self.memory_limit);
        if graph.edge_count() < LARGE_EDGES {
            return cell.get_or_race(make).as_ref().ok();
        }
        cell.get_or_init(|| on_its_own_pool(make)).as_ref().ok()
    }
}

impl Walk {
    fn new(graph: &Graph, options: &Options) -> Result<Self, Error> {
        let vertices = graph.vertex_count() as u64;
        let edges = graph.edge_count() as u64;
        // Grids, the slowest of the ordinary graphs, were measured to take a small part of this.
        let budget = 32 * edges + 256 * vertices;
        let tables = Walks::new(graph, options.constraints.is_connected())?;
        if options.method == Method::Auto {
            let may_look = edges >= LARGE_EDGES as u64 && options.walk_budget.is_none();
            let suspicion = may_look.then(|| tables.suspicious_steps());
            let budget = options.walk_budget.unwrap_or(budget);
            return Ok(Self { tables, method: Method::Wilson, budget, suspicion });
        }
        let method = options.method;
        let steps = options.walk_budget.unwrap_or(8 * budget + (1 << 28));
        let trial =
            tables.sample(method, steps, &mut Vec::new(), &mut Seed::new(0).purpose("trial").rng());
        trial.ok_or(Error::TooSlow { method, steps })?;
        // Giving up would bias Aldous–Broder, whose length depends on its tree.
        Ok(Self { tables, method, budget: u64::MAX, suspicion: None })
    }
}
