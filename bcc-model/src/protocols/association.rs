use ust_graph::scan::EdgeRun;
use ust_graph::{Incidence, Seed};

use crate::{Error, Link, Network, Vertex};

/// The paper's α: a bound on the density of the loads.
const DENSITY: f64 = 2.0;

/// A light association: an owner for every edge, such that no vertex owns much load.
///
/// This is Algorithm 2 of Anari and Haqi. In each pass, a vertex with d edges left claims those
/// of load below 8α/d, and so less than 8α in all. If no set of vertices spans more than α = 2
/// load per vertex, a pass leaves at most a quarter of the edges (proved). A pass that leaves over
/// half doubles α, so the protocol ends for any loads. Where both ends claim an edge, a public
/// coin leans to the one with less load left.
///
/// Ownership is a function of what was announced, so it takes no memory per edge.
#[derive(Clone, Debug)]
pub struct Association {
    passes: Vec<Vec<Claim>>,
    stream_seed: Seed,
}

#[derive(Clone, Copy, Debug)]
struct Claim {
    /// The vertex claims edges whose load is below this.
    limit: f64,
    /// How much it would rather leave an edge to the other end.
    reluctance: f64,
}

/// A vertex's edges that have no owner yet.
#[derive(Clone, Copy, Default)]
struct Residual {
    degree: u64,
    total: f64,
    largest: f64,
    invalid: Option<f64>,
}

impl Association {
    /// Runs the protocol on the edges to which `load` gives a value, which both ends must agree on.
    ///
    /// # Errors
    /// A load is negative or not finite, or an exchange fails.
    pub fn new<G: Incidence>(
        network: &mut Network<'_, G>,
        stage: &'static str,
        stream_seed: Seed,
        load: impl Fn(&Link) -> Option<f64> + Sync,
    ) -> Result<Self, Error> {
        Self::screened(network, stage, stream_seed, |_, _| false, load)
    }

    /// The same, where `is_idle` may say at once that a vertex's run of edges has no loads.
    pub(crate) fn screened<G: Incidence>(
        network: &mut Network<'_, G>,
        stage: &'static str,
        stream_seed: Seed,
        is_idle: impl Fn(usize, EdgeRun<'_>) -> bool + Sync,
        load: impl Fn(&Link) -> Option<f64> + Sync,
    ) -> Result<Self, Error> {
        let mut association = Self { passes: Vec::new(), stream_seed };
        let mut residuals = network.private(|vertex| association.residual(vertex, &is_idle, &load));
        let mut density = DENSITY;
        let mut left_before = u64::MAX;
        loop {
            let heard = network.broadcast(
                stage,
                |vertex, writer| {
                    let residual = residuals.at(vertex);
                    if let Some(load) = residual.invalid {
                        writer.stop(format_args!("one of its edges has the load {load}"));
                    }
                    writer.number(residual.degree);
                    if residual.degree > 0 {
                        writer.bits(((residual.total.log2() + 8.0) * 8.0).min(255.0) as u64, 8);
                    }
                },
                |_, reader| {
                    let degree = reader.number()?;
                    Ok((degree, if degree > 0 { reader.bits(8)? } else { 0 }))
                },
            )?;
            let left: u64 = heard.iter().map(|&(degree, _)| degree).sum();
            if left == 0 {
                return Ok(association);
            }
            if left > left_before / 2 {
                density *= 2.0;
            }
            left_before = left;
            let claim = |&(degree, total): &(u64, u64)| Claim {
                limit: 8.0 * density / degree as f64,
                reluctance: lean(total),
            };
            association.passes.push(heard.iter().map(claim).collect());
            let claims = &association.passes[association.passes.len() - 1];
            network.update(&mut residuals, |vertex, residual| {
                let claimed_all = residual.largest < claims[vertex.id()].limit;
                *residual = if claimed_all {
                    Residual::default()
                } else {
                    association.residual(vertex, &is_idle, &load)
                };
            });
        }
    }

    /// Whether `link.source` owns the edge, given the load that it had in the protocol. No one
    /// owns an edge with an end outside the graph.
    #[inline]
    pub fn owns(&self, link: &Link, load: f64) -> bool {
        let (low, high, _) = link.name();
        let Some((first, second)) = self.deciding_claims(low, high, load) else { return false };
        let low_owns = match (load < first.limit, load < second.limit) {
            (true, true) => {
                let coin = link.coins(self.stream_seed).unit();
                coin * (first.reluctance + second.reluctance) < second.reluctance
            }
            (claimed, _) => claimed,
        };
        low_owns == (link.source == low)
    }

    #[inline]
    fn deciding_claims(&self, u: usize, v: usize, load: f64) -> Option<(Claim, Claim)> {
        let mut claims = self.passes.iter().filter_map(|pass| Some((*pass.get(u)?, *pass.get(v)?)));
        claims.find(|(first, second)| load < first.limit.max(second.limit))
    }

    fn residual<G: Incidence>(
        &self,
        vertex: &Vertex<'_, G>,
        is_idle: impl Fn(usize, EdgeRun<'_>) -> bool,
        load: impl Fn(&Link) -> Option<f64>,
    ) -> Residual {
        let mut residual = Residual::default();
        let is_idle = |(): &mut (), run: EdgeRun<'_>| is_idle(vertex.id(), run);
        vertex.scan_links(&mut (), is_idle, |(), link, _| match load(&link) {
            Some(load) if !(0.0..f64::INFINITY).contains(&load) => residual.invalid = Some(load),
            Some(load) if self.deciding_claims(link.source, link.target, load).is_none() => {
                residual.degree += 1;
                residual.total += load;
                residual.largest = residual.largest.max(load);
            }
            _ => {}
        });
        residual
    }
}

/// About the square of the load that a vertex announced in eighths of a doubling. It avoids
/// `powf`, whose last bit may differ between the processes at the two ends of an edge.
fn lean(eighths: u64) -> f64 {
    (1u64 << (eighths / 4)) as f64 * (1.0 + (eighths % 4) as f64 / 4.0)
}
