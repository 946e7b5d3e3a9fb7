//! The trees of one seed. This is where `auto` chooses across crates:
//!
//! 1. A large computed graph is walked row by row, and not stored.
//! 2. If those walks are slow it is stored. If it does not fit, the complement walk takes over.
//! 3. The first tree of a dense stored graph comes straight from its edges.
//! 4. Directed trees, and those whose weights no floats hold, come from a law on arcs.
//! 5. All other trees come from the tables of `ust-local`, which has fallbacks of its own.

use std::fmt;
use std::time::Instant;

use bcc_model::Exchange;
use rayon::prelude::*;
use strongly_rayleigh::ComplementWalk;
use ust_distributed::{Engine, SpanningTrees};
use ust_graph::{ComputedGraph, Seed};
use ust_local::{RowSampler, TreeSampler};

use super::clique::{self, Protocol, Transport};
use super::tree::ListedTree;
use crate::{Batches, Error, Method, Note, Sampler, Summary, Tree, TreeLaw};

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
    /// None until it is chosen, and again when it can give no more.
    source: Option<Source<'s>>,
    has_begun: bool,
    /// The latest batch is in one of these. The first keeps its memory for the next.
    tabled: Vec<ust_local::Tree<'s>>,
    listed: Vec<ListedTree>,
    summary: Summary,
}

/// Where the next trees come from.
enum Source<'s> {
    Rows(RowSampler<&'s ComputedGraph<'static>>),
    OneTree(Vec<usize>),
    Arcs(&'s TreeLaw<'static>),
    Tables(&'s TreeSampler<'s>),
    MeasuredWalk(ComplementWalk<SpanningTrees<'s>>),
    Clique(Box<dyn Protocol + 's>),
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
            source: None,
            has_begun: false,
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

    /// The next few trees, or `None` after the last. The first call prepares.
    ///
    /// # Errors
    /// No tree meets the constraints, a weight is wrong, memory is short, or a method that was asked
    /// for by name cannot finish on this graph.
    pub fn next_batch(&mut self) -> Result<Option<Vec<Tree<'_>>>, Error> {
        self.listed.clear();
        let before = self.drawn;
        // A run of no trees still prepares, and so reports a bad graph.
        while !self.has_begun || (self.drawn == before && self.drawn < self.count) {
            let source = match self.source.take() {
                Some(source) => source,
                None => self.timed_choice()?,
            };
            let began = Instant::now();
            self.source = if self.drawn < self.count { self.draw(source)? } else { Some(source) };
            self.summary.sampling += began.elapsed();
        }
        if self.drawn == before {
            return Ok(None);
        } else if !self.listed.is_empty() {
            return Ok(Some(self.listed.iter().map(ListedTree::view).collect()));
        }
        let graph = self.sampler.stored()?;
        Ok(Some(self.tabled.iter().map(|tree| Tree::in_graph(graph, tree.ids())).collect()))
    }

    fn timed_choice(&mut self) -> Result<Source<'s>, Error> {
        let began = Instant::now();
        let source = self.choose()?;
        self.has_begun = true;
        self.summary.preparing += began.elapsed();
        Ok(source)
    }

    fn choose(&mut self) -> Result<Source<'s>, Error> {
        let sampler = self.sampler;
        let options = &sampler.options;
        if sampler.is_on_arcs() {
            return Ok(Source::Arcs(sampler.law()?));
        } else if options.method == Method::DownUp && options.is_measured() {
            let measure = SpanningTrees::new(sampler.contraction()?.rest());
            let walk = measure.complement_walk(self.seed)?.epsilon(options.epsilon);
            return Ok(Source::MeasuredWalk(match options.steps {
                Some(steps) => walk.steps(steps),
                None => walk,
            }));
        }
        let unstored = sampler.unstored();
        if let Some(graph) = unstored.filter(|_| !self.has_begun) {
            return Ok(Source::Rows(RowSampler::new(graph, self.seed)?));
        }
        if options.method.local().is_none() || (unstored.is_some() && !sampler.can_store()) {
            let transport = std::mem::take(&mut self.transport);
            return Ok(Source::Clique(clique::prepare(sampler, transport, self.seed)?));
        }
        // The first tree comes this way however many follow, so that it depends only on the seed.
        if !self.has_begun && !sampler.is_prepared {
            let mut rng = Seed::new(self.seed).purpose("first tree").rng();
            if let Some(tree) = sampler.local(sampler.stored()?).sample_without_tables(&mut rng)? {
                return Ok(Source::OneTree(tree.into_ids()));
            }
        }
        self.batches.start_at(self.drawn);
        Ok(Source::Tables(sampler.tables()?))
    }

    /// Draws a batch, and gives the source back unless it can give no more.
    fn draw(&mut self, mut source: Source<'s>) -> Result<Option<Source<'s>>, Error> {
        match &mut source {
            Source::Rows(rows) => {
                let Ok(edges) = rows.sample() else { return Ok(None) };
                self.list(Method::Wilson, ListedTree::new(edges));
            }
            Source::OneTree(ids) => {
                self.list(
                    Method::Wilson,
                    ListedTree::of(self.sampler.stored()?, std::mem::take(ids)),
                );
                return Ok(None);
            }
            Source::Tables(tables) => {
                let indices = self.batches.next().unwrap_or_default();
                tables.sample_batch_into(self.seed, indices, &mut self.tabled);
                for place in 0..self.tabled.len() {
                    self.tally(Method::of_local(self.tabled[place].method()));
                }
            }
            Source::Arcs(law) => {
                let may_walk = self.sampler.options.method == Method::Auto;
                let indices = self.batches.next().unwrap_or_default();
                for (method, ids) in law.sample_arcs(may_walk, self.seed, indices)? {
                    self.list(
                        Method::of_local(method),
                        ListedTree::of(self.sampler.stored()?, ids),
                    );
                }
            }
            Source::MeasuredWalk(walk) => self.draw_by_walk(walk)?,
            Source::Clique(protocol) => {
                let has_ledger = self.sampler.options.method == Method::Bcc;
                let method = if has_ledger { Method::Bcc } else { Method::DownUp };
                self.list(method, protocol.sample()?);
            }
        }
        Ok(Some(source))
    }

    fn draw_by_walk(&mut self, walk: &ComplementWalk<SpanningTrees<'_>>) -> Result<(), Error> {
        let edges = self.sampler.contraction()?;
        let seed = Seed::new(self.seed).purpose("tree");
        let indices = self.batches.next().unwrap_or_default().into_par_iter();
        let trees = indices.map(|index| walk.sample(&mut seed.index(index).rng()));
        for ids in trees.collect::<Result<Vec<_>, _>>()? {
            self.list(Method::DownUp, ListedTree::of(edges.whole(), edges.with_forced(ids)));
        }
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
            Some(Source::Tables(tables)) if !summary.exact => {
                summary.steps = Some(tables.step_count());
                refusal = tables.elimination_refusal();
            }
            Some(Source::MeasuredWalk(walk)) => {
                summary.exact = false;
                summary.steps = Some(walk.step_count()?);
                summary.rate = Some(1.0);
            }
            Some(Source::Clique(protocol)) => {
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
    let mut notes = Vec::new();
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
