//! The trees of one seed, along the routes that a sampler chooses.

use std::fmt;
use std::time::Instant;

use bcc_model::Exchange;
use rayon::prelude::*;
use strongly_rayleigh::ComplementWalk;
use ust_distributed::{Engine, SpanningTrees};
use ust_graph::{ComputedGraph, Seed};
use ust_local::{Arborescences, RowSampler, TreeSampler};

use super::clique::{self, Protocol, Transport};
use super::route::Route;
use super::tree::ListedTree;
use crate::law::BandSampler;
use crate::{AnyGraph, Batches, Error, Method, Note, Sampler, Summary, Tree};

/// The trees of one seed, a batch at a time, so that any number of them take bounded memory.
///
/// ```
/// use ust::{Generator, Sampler};
///
/// let sampler = Sampler::new("grid:10x10".parse::<Generator>()?.graph()?)?;
/// let mut run = sampler.run(7, 1000);
/// while let Some(trees) = run.next_batch()? {
///     assert!(trees.iter().all(|tree| tree.edges().len() == 99));
/// }
/// assert!(run.finish()?.exact);
/// # Ok::<(), ust::Error>(())
/// ```
pub struct Run<'s> {
    sampler: &'s Sampler,
    seed: u64,
    count: u64,
    drawn: u64,
    batches: Batches,
    transport: Transport<'s>,
    forecast: Box<dyn Fn(f64) + Send + Sync + 's>,
    source: Source<'s>,
    /// The latest batch is in one of these. The first keeps its memory for the next.
    tabled: Vec<ust_local::Tree<'s>>,
    listed: Vec<ListedTree>,
    summary: Summary,
}

/// Where the next trees come from.
enum Source<'s> {
    /// A route that is yet to be prepared.
    Due(Route),
    Rows(RowSampler<&'s ComputedGraph<'static>>),
    FirstTree(Vec<usize>),
    Arcs(&'s Arborescences<'s>),
    Bands(&'s BandSampler),
    Tables(&'s TreeSampler<'s>),
    MeasuredWalk(ComplementWalk<SpanningTrees<'s>>),
    Clique(Box<Protocol<'s>>),
}

impl Sampler {
    /// The first `count` trees of the sequence that `seed` names, each as ascending edge ids, and
    /// what was done. They do not depend on the number of threads.
    ///
    /// # Errors
    /// As [`Run::next_batch`].
    pub fn sample(&self, seed: u64, count: u64) -> Result<(Vec<Vec<usize>>, Summary), Error> {
        let mut run = self.run(seed, count);
        let mut trees = Vec::new();
        while let Some(batch) = run.next_batch()? {
            trees.extend(batch.iter().map(|tree| tree.ids().to_vec()));
        }
        Ok((trees, run.finish()?))
    }

    /// The same trees as [`Sampler::sample`], a batch at a time.
    pub fn run(&self, seed: u64, count: u64) -> Run<'_> {
        Run {
            sampler: self,
            seed,
            count,
            drawn: 0,
            batches: Batches::new(count, self.graph.vertex_count()),
            transport: Transport::default(),
            forecast: Box::new(|_| ()),
            source: Source::Due(Route::first(self)),
            tabled: Vec::new(),
            listed: Vec::new(),
            summary: Summary::default(),
        }
    }
}

impl<'s> Run<'s> {
    /// Sets what moves the messages of [`Method::Bcc`]. The default is threads.
    #[must_use]
    pub fn engine(mut self, engine: &Engine) -> Self {
        self.transport.engine = Some(engine.clone());
        self
    }

    /// Sets a function that hears of each exchange of [`Method::Bcc`].
    #[must_use]
    pub fn observer(mut self, observer: impl FnMut(&Exchange) + Send + Sync + 's) -> Self {
        self.transport.observer = Some(Box::new(observer));
        self
    }

    /// Sets a function that is told roughly how many seconds the elimination of a directed graph will take,
    /// before it begins.
    #[must_use]
    pub fn on_forecast(mut self, forecast: impl Fn(f64) + Send + Sync + 's) -> Self {
        self.forecast = Box::new(forecast);
        self
    }

    /// The next few trees, or `None` after the last. The first call prepares.
    ///
    /// # Errors
    /// No tree meets the constraints, a weight is wrong, memory is short, or a method that was asked
    /// for by name cannot finish on this graph.
    pub fn next_batch(&mut self) -> Result<Option<Vec<Tree<'_>>>, Error> {
        self.listed.clear();
        let before = self.drawn;
        // A run of no trees still prepares, and so reports a bad graph.
        if before < self.count || self.count == 0 {
            self.prepare()?;
        }
        while self.drawn == before && self.drawn < self.count {
            self.prepare()?;
            let began = Instant::now();
            self.draw()?;
            self.summary.sampling += began.elapsed();
        }
        if self.drawn == before {
            return Ok(None);
        } else if !self.listed.is_empty() {
            return Ok(Some(self.listed.iter().map(ListedTree::view).collect()));
        }
        let graph = self.sampler.stored()?.graph();
        Ok(Some(self.tabled.iter().map(|tree| Tree::in_graph(graph, tree.ids())).collect()))
    }

    fn prepare(&mut self) -> Result<(), Error> {
        while let Source::Due(route) = self.source {
            let began = Instant::now();
            self.source = self.open(route)?;
            self.batches.start_at(self.drawn);
            self.summary.preparing += began.elapsed();
        }
        Ok(())
    }

    /// The source of a route, or the next route if this one does not serve.
    fn open(&mut self, route: Route) -> Result<Source<'s>, Error> {
        let sampler = self.sampler;
        let options = &sampler.options;
        Ok(match route {
            Route::Arcs => {
                Source::Arcs(sampler.law()?.arborescences().expect("the law is directed"))
            }
            Route::Bands => Source::Bands(sampler.bands()?),
            Route::MeasuredWalk => {
                let measure = SpanningTrees::new(sampler.contraction_of_floats()?.rest());
                let walk = measure.complement_walk(self.seed)?.epsilon(options.epsilon);
                Source::MeasuredWalk(match options.steps {
                    Some(steps) => walk.steps(steps),
                    None => walk,
                })
            }
            Route::Clique => Source::Clique(clique::prepare(
                sampler,
                std::mem::take(&mut self.transport),
                self.seed,
            )?),
            Route::Rows => match &sampler.graph {
                AnyGraph::Computed(graph) => Source::Rows(RowSampler::new(graph, self.seed)?),
                _ => Source::Due(Route::Tables),
            },
            Route::FirstTree => {
                let mut rng = Seed::new(self.seed).purpose("first tree").rng();
                let near = sampler.stored()?;
                let tree = sampler.local(near.graph(), near).sample_without_tables(&mut rng)?;
                tree.map_or(Source::Due(Route::Tables), |tree| Source::FirstTree(tree.into_ids()))
            }
            Route::Tables => match sampler.tables() {
                Ok(tables) => Source::Tables(tables),
                Err(error) => Source::Due(Route::after_refused_tables(&error).ok_or(error)?),
            },
        })
    }

    /// Draws a batch, or turns to the next route.
    fn draw(&mut self) -> Result<(), Error> {
        let sampler = self.sampler;
        let options = &sampler.options;
        let seed = Seed::new(self.seed).purpose("tree");
        match &mut self.source {
            Source::Due(_) => {}
            Source::Rows(rows) => match rows.sample() {
                Ok(edges) => self.list(Method::Wilson, ListedTree::new(edges)),
                Err(_) => {
                    match Route::after_slow_rows(sampler, |forest| rows.gets_past_traps(forest))? {
                        Route::Rows => {}
                        next => self.source = Source::Due(next),
                    }
                }
            },
            Source::FirstTree(ids) => {
                let tree = ListedTree::of(sampler.stored()?, ids);
                self.list(Method::Wilson, tree);
                self.source = Source::Due(Route::Tables);
            }
            Source::Tables(tables) => {
                let indices = self.batches.next().unwrap_or_default();
                tables.sample_batch_into(self.seed, indices, &mut self.tabled);
                let near = sampler.stored()?;
                if !near.is_whole() {
                    self.listed
                        .extend(self.tabled.iter().map(|tree| ListedTree::of(near, tree.ids())));
                }
                for place in 0..self.tabled.len() {
                    self.tally(Method::of_local(self.tabled[place].method()));
                }
            }
            Source::Arcs(trees) => {
                let trees = trees.clone().on_forecast(&self.forecast);
                let trees =
                    if options.method == Method::Auto { trees } else { trees.walk_budget(0) };
                let batch =
                    trees.sample_batch(self.seed, self.batches.next().unwrap_or_default())?;
                for (method, ids) in
                    Vec::from_iter(batch.into_iter().map(|tree| (tree.method(), tree.into_ids())))
                {
                    self.list(Method::of_local(method), ListedTree::of(sampler.in_memory()?, &ids));
                }
            }
            Source::Bands(bands) => {
                let method = options.method.local().unwrap_or_default();
                let indices = self.batches.next().unwrap_or_default().into_par_iter();
                let trees = indices.map(|index| {
                    bands.sample(method, options.epsilon, &mut seed.index(index).rng())
                });
                for (method, ids) in trees.collect::<Result<Vec<_>, _>>()? {
                    self.list_with_forced(Method::of_local(method), ids)?;
                }
            }
            Source::MeasuredWalk(walk) => {
                let indices = self.batches.next().unwrap_or_default().into_par_iter();
                let trees = indices.map(|index| walk.sample(&mut seed.index(index).rng()));
                for ids in trees.collect::<Result<Vec<_>, _>>()? {
                    self.list_with_forced(Method::DownUp, ids)?;
                }
            }
            Source::Clique(protocol) => {
                let tree = protocol.sample()?;
                self.list(
                    if options.method == Method::Bcc { Method::Bcc } else { Method::DownUp },
                    tree,
                );
            }
        }
        Ok(())
    }

    /// Lists a tree of what the constraints leave.
    fn list_with_forced(&mut self, method: Method, ids: Vec<usize>) -> Result<(), Error> {
        let ids = self.sampler.contraction()?.with_forced(ids);
        self.list(method, ListedTree::of(self.sampler.in_memory()?, &ids));
        Ok(())
    }

    fn list(&mut self, method: Method, tree: ListedTree) {
        self.listed.push(tree);
        self.tally(method);
    }

    fn tally(&mut self, method: Method) {
        *self.summary.trees_by_method.entry(method).or_default() += 1;
        self.drawn += 1;
    }

    /// What was done for the trees so far.
    ///
    /// # Errors
    /// The engine fails while the baseline of [`Method::Bcc`] is measured.
    pub fn finish(self) -> Result<Summary, Error> {
        let options = &self.sampler.options;
        let mut summary = self.summary;
        // Methods are declared in the order in which `auto` resorts to them.
        summary.method = summary.trees_by_method.keys().copied().max().unwrap_or(options.method);
        summary.exact = summary.method != Method::LinkCut;
        let mut refusal = None;
        match &self.source {
            Source::Tables(tables) if !summary.exact => {
                summary.steps = Some(tables.step_count());
                refusal = tables.elimination_refusal();
            }
            Source::MeasuredWalk(walk) => {
                summary.exact = false;
                summary.steps = Some(walk.step_count()?);
                summary.rate = Some(1.0);
            }
            Source::Clique(protocol) => {
                protocol.summarise(&mut summary);
                if options.method == Method::Bcc {
                    summary.clique = Some(protocol.cost()?);
                }
            }
            _ => {}
        }
        summary.proved = summary.exact || !options.is_measured();
        summary.notes = notes(self.sampler, &summary, self.drawn);
        summary.notes.extend(refusal.cloned().map(Note::NotEliminated));
        Ok(summary)
    }
}

fn notes(sampler: &Sampler, summary: &Summary, count: u64) -> Vec<Note> {
    let options = &sampler.options;
    let epsilon = options.steps.is_none().then_some(options.epsilon);
    let mut notes = Vec::from_iter(options.unused());
    if options.method == Method::Bcc && options.changes_the_graph() {
        notes.push(Note::ConstrainedLedger);
    }
    if let Some(epsilon) = epsilon.filter(|_| !summary.exact) {
        notes.extend(Note::of_rounding(epsilon, sampler.graph.vertex_count().saturating_sub(1)));
    }
    let method = summary.method;
    if options.method == Method::Auto && method > Method::Wilson {
        let trees = summary.trees_by_method[&method];
        notes.push(Note::Fallback { method, trees, count, epsilon });
    }
    notes
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Run");
        fields.field("seed", &self.seed).field("count", &self.count).field("drawn", &self.drawn);
        fields.finish_non_exhaustive()
    }
}
