use ust_graph::Incidence;
use ust_graph::scan::inspect;

use crate::{Error, Network};

/// Holds a user's graph to the rules of [`Incidence`].
///
/// This guards the simulation, and is no part of the protocol, so it costs no rounds.
pub(super) fn check<G: Incidence>(
    network: &Network<'_, G>,
    stage: &'static str,
) -> Result<(), Error> {
    if network.graph.insight().keeps_its_contract {
        return Ok(());
    }
    let found = network.private(|vertex| {
        let mut message = crate::Writer::default();
        match inspect(vertex.graph, vertex.id()) {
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
