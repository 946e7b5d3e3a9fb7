//! Holds a user's [`Incidence`] to its contract, on which the law of every sampler rests.

use crate::{Edge, Error, Incidence, Seed};

/// What is wrong with a vertex's edges, or else a hash that cancels against their other ends'.
pub fn inspect(graph: &impl Incidence, own: usize) -> Result<u64, String> {
    let vertices = graph.vertex_count();
    let mut previous = None;
    let mut balance = Ok(0u64);
    graph.for_each_edge_at(own, |Edge { id, source, target, weight }| {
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

/// Inspects every vertex, unless the graph is one of our own.
pub fn inspect_all(graph: &impl Incidence) -> Result<(), Error> {
    let mut sum = 0u64;
    crate::graph::check_size("vertices", graph.vertex_count())?;
    for vertex in (0..graph.vertex_count()).take_while(|_| !graph.insight().keeps_its_contract) {
        let fault = |reason| Error::Incidence { reason: format!("at vertex {vertex}, {reason}") };
        sum = sum.wrapping_add(inspect(graph, vertex).map_err(fault)?);
    }
    let reason = "the two ends of an edge do not see the same id and weight";
    if sum == 0 { Ok(()) } else { Err(Error::Incidence { reason: reason.into() }) }
}
