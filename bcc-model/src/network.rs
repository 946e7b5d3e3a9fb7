use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use ust_graph::Incidence;

use crate::bits::width_of;
use crate::{Engine, Error, Exchange, Ledger, Malformed, Model, Private, Reader, Vertex, Writer};

/// Below this many vertices, waking other threads costs more than it saves.
const PARALLEL_FROM: usize = 96;

/// Shared, so that a sampler that has not begun can be cloned.
type Observer<'a> = Arc<dyn Fn(&Exchange) + Send + Sync + 'a>;

/// A machine at every vertex of a graph, and the ledger of what they have said.
///
/// A protocol is a function that drives the network through exchanges. The driver's own variables
/// are the public state, which every process computes once for all its vertices. Vertices run on
/// the current rayon pool.
pub struct Network<'a, G> {
    pub(crate) graph: &'a G,
    pub(crate) model: Model,
    pub(crate) engine: Engine,
    ledger: Ledger,
    observer: Option<(Observer<'a>, Instant)>,
}

impl<'a, G: Incidence> Network<'a, G> {
    /// A Broadcast Congested Clique on threads, with a bandwidth of 4⌈log₂ n⌉ bits.
    pub fn new(graph: &'a G) -> Self {
        let bandwidth = 4 * width_of(graph.vertex_count().max(2) as u64 - 1);
        let ledger = Ledger::new(bandwidth.into());
        let engine = Engine::threads();
        Self { graph, model: Model::default(), engine, ledger, observer: None }
    }

    /// Sets the bits that a channel carries in a round, and starts a new ledger.
    #[must_use]
    pub fn bandwidth(self, bits: u64) -> Self {
        Self { ledger: Ledger::new(bits), ..self }
    }

    /// Sets the model.
    #[must_use]
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the engine. The graph is asked only for the vertices that this process holds.
    #[must_use]
    pub fn engine(self, engine: &Engine) -> Self {
        Self { engine: engine.clone(), ..self }
    }

    /// Calls `observer` after every exchange and [`Network::lap`], for a trace or a progress
    /// display.
    #[must_use]
    pub fn observer(self, observer: impl FnMut(&Exchange) + Send + Sync + 'a) -> Self {
        let observer = Mutex::new(observer);
        let shared = move |exchange: &Exchange| {
            observer.lock().unwrap_or_else(PoisonError::into_inner)(exchange)
        };
        Self { observer: Some((Arc::new(shared), Instant::now())), ..self }
    }

    /// The number of vertices, which everyone knows from the start.
    pub fn vertex_count(&self) -> usize {
        self.graph.vertex_count()
    }

    /// What has been spent so far. No vertex of CONGEST could know it, so a protocol for that model
    /// must not steer by it.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// Gives every vertex a private value. Computing is free.
    pub fn private<S: Send>(&self, make: impl Fn(&Vertex<'_, G>) -> S + Sync) -> Private<S> {
        let place = self.placement();
        Private(map_range(self.engine.share(self.vertex_count()), |slot| make(&place(slot))))
    }

    /// Lets every vertex change its private value. Computing is free.
    pub fn update<S: Send>(
        &self,
        private: &mut Private<S>,
        change: impl Fn(&Vertex<'_, G>, &mut S) + Sync,
    ) {
        let place = self.placement();
        let change = |(slot, state)| change(&place(slot), state);
        if private.0.len() < PARALLEL_FROM {
            private.0.iter_mut().enumerate().for_each(change);
        } else {
            private.0.par_iter_mut().enumerate().for_each(change);
        }
    }

    /// One exchange in which every vertex writes a message and everyone reads them all.
    ///
    /// `read` gets the sender and its message, and must use up the bits exactly. The cost is
    /// ⌈longest message / bandwidth⌉ rounds, and at least one, since silence is heard too.
    ///
    /// # Errors
    /// The model is CONGEST, the bandwidth is zero, a vertex stopped, a message is malformed, or
    /// the engine failed.
    pub fn broadcast<M: Send>(
        &mut self,
        stage: &'static str,
        write: impl Fn(&Vertex<'_, G>, &mut Writer) + Sync,
        read: impl Fn(usize, &mut Reader<'_>) -> Result<M, Malformed> + Sync,
    ) -> Result<Vec<M>, Error> {
        self.admit(stage, Model::Congest)?;
        let written = self.private(|vertex| {
            let mut writer = Writer::default();
            write(vertex, &mut writer);
            writer
        });
        let messages = self.engine.all_gather(stage, self.vertex_count(), written.0)?;
        self.charge(stage, messages.iter().enumerate())?;
        let decode = |vertex: usize| messages[vertex].decode(|reader| read(vertex, reader));
        let decoded = map_range(messages.len(), decode).into_iter().enumerate();
        decoded.map(|(vertex, m)| m.map_err(|_| Error::Malformed { stage, vertex })).collect()
    }

    /// Bills the time since the last exchange to a stage that only computes. The observer sees an
    /// exchange of no rounds and no bits, and the ledger sees nothing.
    pub fn lap(&mut self, stage: &'static str) {
        self.observe(&Exchange::silent(stage, self.elapsed()));
    }

    /// Enters a stage in the ledger that everyone knows to have nothing to say.
    pub(crate) fn pass(&mut self, stage: &'static str) {
        let silence = Exchange::silent(stage, self.elapsed());
        self.ledger.record(&silence, vec![0; self.vertex_count()]);
        self.observe(&silence);
    }

    /// The bytes that each of several processes may use, the same on all, so that they choose their
    /// methods alike. They may share a machine. A single process needs no such number.
    pub(crate) fn common_memory(&self) -> Result<Option<u64>, Error> {
        match self.engine.ranks() as u64 {
            1 => Ok(None),
            ranks => Ok(Some(
                self.engine.least("the free memory", ust_graph::sys::memory::available())? / ranks,
            )),
        }
    }

    /// Stops with an error unless every process gives the same `checksum` of some public value.
    ///
    /// Floating-point kernels differ between processors. This guards the simulation, and is no
    /// part of the protocol, so it costs no rounds.
    pub fn agree(&self, what: &str, checksum: u64) -> Result<(), Error> {
        self.engine.agree(what, checksum)
    }

    /// Shares public work among the processes and their threads. `take` gets the number and the
    /// result of each task in order, on every process, until it breaks.
    ///
    /// A task must depend only on its number and on public data. In the model each vertex could
    /// then do them all alone, so this costs no rounds. A few tasks past the break may be done too.
    ///
    /// # Errors
    /// The engine fails, or the processes differ in `topic`.
    pub fn share_work(
        &self,
        topic: &str,
        tasks: usize,
        work: impl Fn(usize) -> Vec<f64> + Sync,
        mut take: impl FnMut(usize, Vec<f64>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let threads = self.engine.least(topic, rayon::current_num_threads() as u64)? as usize;
        let workers = threads * self.engine.ranks();
        for first in (0..tasks).step_by(workers) {
            let wave = first..tasks.min(first + workers);
            let own = wave.clone().into_par_iter().filter(|task| self.engine.holds(task - first));
            let results = self.engine.all_gather(topic, wave.len(), own.map(&work).collect())?;
            if wave.zip(results).try_for_each(|(task, result)| take(task, result)).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Ends the protocol, and gives up the outputs of this process's vertices with their numbers.
    ///
    /// They must be this network's own. Opening another's here would read them for free, in the
    /// middle of its protocol.
    pub fn finish<S>(self, outputs: Private<S>) -> (Vec<(usize, S)>, Ledger) {
        let vertices = (self.engine.rank()..).step_by(self.engine.ranks());
        (vertices.zip(outputs.0).collect(), self.ledger)
    }

    fn placement(&self) -> impl Fn(usize) -> Vertex<'a, G> + Sync + use<'a, G> {
        let graph = self.graph;
        let rank = self.engine.rank();
        let ranks = self.engine.ranks();
        move |slot| Vertex { graph, id: rank + slot * ranks, slot }
    }

    pub(crate) fn admit(&self, stage: &'static str, forbidden: Model) -> Result<(), Error> {
        if self.model == forbidden {
            Err(Error::Model { stage, model: self.model })
        } else if self.ledger.bandwidth == 0 {
            Err(Error::Bandwidth)
        } else if u32::try_from(self.vertex_count()).is_err() {
            Err(Error::TooLarge { vertices: self.vertex_count() })
        } else {
            Ok(())
        }
    }

    /// Enters the messages, each beside its sender, in the ledger.
    pub(crate) fn charge<'m>(
        &mut self,
        stage: &'static str,
        messages: impl Iterator<Item = (usize, &'m Writer)>,
    ) -> Result<(), Error> {
        let mut loads = vec![0; self.vertex_count()];
        let mut busiest_vertex = 0;
        let mut busiest_bits = 0;
        let mut stopped = None;
        for (vertex, message) in messages {
            // Everyone hears why a vertex stopped, so that is paid for like any other text.
            let reason = message.fault.as_deref().filter(|_| stopped.is_none());
            let length = message.length + reason.map_or(0, |reason| 8 * reason.len() as u64 + 1);
            if let Some(reason) = reason {
                stopped = Some(Error::Stopped { stage, vertex, reason: reason.to_owned() });
            }
            loads[vertex] += length;
            if length > busiest_bits {
                (busiest_vertex, busiest_bits) = (vertex, length);
            }
        }
        let bits = loads.iter().sum();
        let rounds = self.rounds_for(busiest_bits);
        let elapsed = self.elapsed();
        let exchange = Exchange { stage, rounds, bits, busiest_vertex, busiest_bits, elapsed };
        self.ledger.record(&exchange, loads);
        self.observe(&exchange);
        stopped.map_or(Ok(()), Err)
    }

    /// The cost of an exchange whose longest message has this many bits.
    pub(crate) fn rounds_for(&self, bits: u64) -> u64 {
        bits.div_ceil(self.ledger.bandwidth.max(1)).max(1)
    }

    fn elapsed(&self) -> Duration {
        self.observer.as_ref().map(|(_, last)| last.elapsed()).unwrap_or_default()
    }

    fn observe(&mut self, exchange: &Exchange) {
        if let Some((observer, last)) = &mut self.observer {
            observer(exchange);
            *last = Instant::now();
        }
    }
}

impl<G> Network<'_, G> {
    /// A second network with a copy of the ledger. A protocol could talk for free on it, which is
    /// why a network is not `Clone`.
    #[must_use]
    pub(crate) fn fork(&self) -> Self {
        let engine = self.engine.clone();
        let ledger = self.ledger.clone();
        let observer = self.observer.clone();
        Self { engine, ledger, observer, ..*self }
    }
}

fn map_range<T: Send>(count: usize, map: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count < PARALLEL_FROM {
        (0..count).map(map).collect()
    } else {
        (0..count).into_par_iter().map(&map).collect()
    }
}

impl<G> fmt::Debug for Network<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Network");
        fields.field("model", &self.model).field("engine", &self.engine);
        fields.field("ledger", &self.ledger).finish_non_exhaustive()
    }
}
