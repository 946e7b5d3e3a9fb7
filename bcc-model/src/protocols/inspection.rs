//! Holds a user's [`Incidence`] to its contract, on which the law of every protocol rests.

use ust_graph::{Edge, Incidence, Seed};

use crate::{Error, Network, Vertex};

/// What is wrong with a vertex's edges, or else a hash that cancels against their other ends'.
fn inspect<G: Incidence>(vertex: &Vertex<'_, G>) -> Result<u64, String> {
    let (own, vertices) = (vertex.id(), vertex.graph.vertex_count());
    let (mut previous, mut balance) = (None, Ok(0u64));
    vertex.graph.for_each_edge_at(own, |Edge { id, source, target, weight }| {
        let Ok(sum) = balance else { return };
        balance = if source != own {
            Err(format!("its edge {id} has the source {source}"))
        } else if target >= vertices {
            Err(format!("its edge {id} ends at vertex {target}, and there are {vertices}"))
        } else if target == own {
            Err(format!("its edge {id} is a loop, which must be left out"))
        } else if previous >= Some((target, id)) {
            Err(format!("its edge {id} to {target} is out of order; (target, id) must ascend"))
        } else {
            let pair = (own.min(target) as u64) << 32 | own.max(target) as u64;
            let hash = Seed::new(pair).index(id as u64).index(weight.to_bits()).bits();
            Ok(if own < target { sum.wrapping_add(hash) } else { sum.wrapping_sub(hash) })
        };
        previous = Some((target, id));
    });
    balance
}

/// This guards the simulation, and is no part of the protocol, so it costs no rounds.
pub(super) fn check<G: Incidence>(
    network: &Network<'_, G>,
    stage: &'static str,
) -> Result<(), Error> {
    if network.graph.keeps_its_contract() {
        return Ok(());
    }
    let found = network.private(|vertex| {
        let mut message = crate::Writer::default();
        match inspect(vertex) {
            Ok(balance) => message.bits(balance, 64),
            Err(reason) => message.stop(reason),
        }
        message
    });
    let mut sum = 0u64;
    for (vertex, message) in
        network.engine.all_gather(stage, network.vertex_count(), found.0)?.iter().enumerate()
    {
        if let Some(reason) = &message.fault {
            return Err(Error::Stopped { stage, vertex, reason: reason.to_string() });
        }
        sum = sum.wrapping_add(message.words[0]);
    }
    if sum == 0 { Ok(()) } else { Err(Error::Asymmetric) }
}
