use std::collections::BTreeMap;

use ust_graph::Incidence;

use crate::{Error, Malformed, Model, Network, Private, Reader, Vertex, Writer};

/// The messages that one vertex sends in one exchange.
#[derive(Debug, Default)]
pub struct Outbox(BTreeMap<usize, Writer>);

impl Outbox {
    /// The message to `receiver`. A second call continues the same message.
    pub fn to(&mut self, receiver: usize) -> &mut Writer {
        self.0.entry(receiver).or_default()
    }
}

impl<G: Incidence> Network<'_, G> {
    /// One exchange in which a vertex may write a different message to each receiver.
    ///
    /// Each vertex privately gets its `(sender, message)` pairs in order of sender. The cost is
    /// ⌈longest message / bandwidth⌉ rounds, and at least one, since silence is heard too. An
    /// empty message counts as one bit.
    ///
    /// # Errors
    /// The model is the Broadcast Congested Clique, a receiver is out of reach, or as
    /// [`Network::broadcast`].
    pub fn send<M: Send>(
        &mut self,
        stage: &'static str,
        write: impl Fn(&Vertex<'_, G>, &mut Outbox) + Sync,
        read: impl Fn(&mut Reader<'_>) -> Result<M, Malformed> + Sync,
    ) -> Result<Private<Vec<(usize, M)>>, Error> {
        self.admit(stage, Model::BroadcastClique)?;
        let vertices = self.vertex_count();
        let model = self.model;
        let written = self.private(|vertex| {
            let mut outbox = Outbox::default();
            write(vertex, &mut outbox);
            let mut neighbours = Vec::new();
            if model == Model::Congest && !outbox.0.is_empty() {
                vertex.for_each_link(|link| neighbours.push(link.target));
                neighbours.sort_unstable();
            }
            for (receiver, message) in &mut outbox.0 {
                if *receiver >= vertices {
                    message.stop(format_args!("there is no vertex {receiver}"));
                } else if model == Model::Congest && neighbours.binary_search(receiver).is_err() {
                    message.stop(format_args!("vertex {receiver} is not its neighbour"));
                }
            }
            Vec::from_iter(outbox.0)
        });
        let outboxes = self.engine.all_gather(stage, vertices, written.0)?;
        let letters = || {
            let outboxes = outboxes.iter().enumerate();
            outboxes.flat_map(|(from, outbox)| outbox.iter().map(move |(to, m)| (from, *to, m)))
        };
        // That a message came is itself a bit.
        let mut knock = Writer::default();
        knock.flag(true);
        let is_empty = |message: &Writer| message.length == 0 && message.fault.is_none();
        let paid = letters().map(|(from, _, m)| (from, if is_empty(m) { &knock } else { m }));
        self.charge(stage, paid)?;
        let mut inboxes = self.private(|_| Vec::new());
        // Every process decodes every message, so that all of them meet the same error.
        for (from, to, message) in letters() {
            let message =
                message.decode(&read).map_err(|_| Error::Malformed { stage, vertex: from })?;
            if self.engine.holds(to) {
                inboxes.0[to / self.engine.ranks()].push((from, message));
            }
        }
        Ok(inboxes)
    }
}
