use std::fmt;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use ust_graph::Incidence;

use crate::bits::width_of;
use crate::{Engine, Error, Exchange, Ledger, Malformed, Private, Reader, Vertex, Writer};

/// Below this many vertices, waking other threads costs more than it saves.
const PARALLEL_FROM: usize = 96;

/// Who can talk to whom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A vertex sends one message, which everyone hears: only [`Network::broadcast`].
    #[default]
    BroadcastClique,
    /// A vertex may send a different message to each vertex: both kinds of exchange.
    CongestedClique,
    /// A vertex may send a message to each neighbour: only [`Network::send`].
    Congest,
}

type Observer<'a> = Box<dyn FnMut(&Exchange) + Send + Sync + 'a>;

/// A machine at every vertex of a graph, and the ledger of what they have said.
///
/// A protocol is a function that drives the network through exchanges. The driver's own variables
/// are the public state, which every process computes once for all its vertices. Vertices run on
/// the current rayon pool.
pub struct Network<'a, G> {
    graph: &'a G,
    pub(crate) model: Model,
    pub(crate) engine: Engine,
    ledger: Ledger,
    observer: Option<(Observer<'a>, Instant)>,
}

impl<'a, G: Incidence> Network<'a, G> {
    /// A Broadcast Congested Clique on threads, with a bandwidth of 4⌈log₂ n⌉ bits.
    pub fn new(graph: &'a G) -> Self {
        let bandwidth = 4 * width_of(graph.vertex_count().max(2) as u64 - 1);
        let (ledger, engine) = (Ledger::new(bandwidth.into()), Engine::threads());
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
        Self { observer: Some((Box::new(observer), Instant::now())), ..self }
    }

    /// The number of vertices, which everyone knows from the start.
    pub fn vertex_count(&self) -> usize {
        self.graph.vertex_count()
    }

    /// What has been spent so far.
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
    /// ⌈longest message / bandwidth⌉ rounds.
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
        self.charge(stage, messages.iter().enumerate(), 0)?;
        let decode = |vertex: usize| messages[vertex].decode(|reader| read(vertex, reader));
        let decoded = map_range(messages.len(), decode).into_iter().enumerate();
        decoded.map(|(vertex, m)| m.map_err(|_| Error::Malformed { stage, vertex })).collect()
    }

    /// Bills the time since the last exchange to a stage that only computes. The observer sees an
    /// exchange of no rounds and no bits, and the ledger sees nothing.
    pub fn lap(&mut self, stage: &'static str) {
        let elapsed = self.elapsed();
        self.observe(&Exchange {
            stage,
            rounds: 0,
            bits: 0,
            busiest_vertex: 0,
            busiest_bits: 0,
            elapsed,
        });
    }

    /// Stops with an error unless every process gives the same `checksum` of some public value.
    ///
    /// Floating-point kernels differ between processors. This guards the simulation, and is no
    /// part of the protocol, so it costs no rounds.
    pub fn agree(&self, what: &str, checksum: u64) -> Result<(), Error> {
        self.engine.agree(what, checksum)
    }

    /// Ends the protocol, and gives up the outputs of this process's vertices with their numbers.
    pub fn finish<S>(self, outputs: Private<S>) -> (Vec<(usize, S)>, Ledger) {
        let vertices = (self.engine.rank()..).step_by(self.engine.ranks());
        (vertices.zip(outputs.0).collect(), self.ledger)
    }

    fn placement(&self) -> impl Fn(usize) -> Vertex<'a, G> + Sync + use<'a, G> {
        let (graph, rank, ranks) = (self.graph, self.engine.rank(), self.engine.ranks());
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
        least_rounds: u64,
    ) -> Result<(), Error> {
        let (mut bits, mut busiest_vertex, mut busiest_bits) = (0, 0, 0);
        for (vertex, message) in messages {
            if let Some(reason) = &message.fault {
                return Err(Error::Stopped { stage, vertex, reason: reason.to_string() });
            }
            bits += message.length;
            if message.length > busiest_bits {
                (busiest_vertex, busiest_bits) = (vertex, message.length);
            }
        }
        let rounds = busiest_bits.div_ceil(self.ledger.bandwidth).max(least_rounds);
        let elapsed = self.elapsed();
        let exchange = Exchange { stage, rounds, bits, busiest_vertex, busiest_bits, elapsed };
        self.ledger.record(&exchange);
        self.observe(&exchange);
        Ok(())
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
