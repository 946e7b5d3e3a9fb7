//! Who draws the part of an edge's rate that its ends' degrees do not account for.

use bcc_model::{Association, Link, Network, Vertex, Writer, plumbing};
use ust_graph::cells::KdTree;
use ust_graph::scan::EdgeRun;
use ust_graph::{Incidence, Seed};

use super::cells::{CellRates, link_to};
use super::cuts::Cuts;
use super::rates::Rates;
use crate::Error;

pub(super) const ASSOCIATION: &str = "association";

/// Rests that add up to no more than this at any vertex need neither owners nor another level.
const SLIGHT: f64 = 1.0;

/// Which end draws an edge's rest.
#[derive(Clone, Debug)]
pub(super) enum Split {
    Halves,
    /// Mostly the end that lies behind the thinner cut.
    Cuts(Cuts),
    Owners(Association),
}

impl Split {
    /// The part that the link's source draws.
    pub fn part(&self, link: &Link, load: f64) -> f64 {
        match self {
            Self::Halves => 0.5,
            Self::Cuts(cuts) => cuts.part(link.source, link.target),
            Self::Owners(owners) => f64::from(u8::from(load > 0.0 && owners.owns(link, load))),
        }
    }
}

/// Rates, and what the vertices have said of their rests.
pub(super) struct Rests {
    pub rates: Rates,
    pub split: Split,
    /// Of all vertices' parts, and of the busiest one's.
    pub total: f64,
    pub largest: f64,
}

impl Rests {
    /// Each vertex tells the sum of its parts, to a quarter of a doubling. It takes no exchange if all can see
    /// that those are slight.
    pub fn announce<G: Incidence>(
        network: &mut Network<'_, G>,
        stage: &'static str,
        rates: Rates,
        cuts: Option<&Cuts>,
    ) -> Result<Self, Error> {
        /// The float 2⁻¹³, cut to its exponent and two more bits. Less than that counts as that.
        const LEAST: u64 = (1023 - 13) << 2;
        let split = cuts.cloned().map_or(Split::Halves, Split::Cuts);
        let is_slight = |cuts: &Cuts| rates.largest_load(&cuts.degrees) <= SLIGHT;
        if !rates.has_rests() || cuts.is_some_and(is_slight) {
            plumbing::pass(network, stage);
            return Ok(Self { rates, split, total: 0.0, largest: 0.0 });
        }
        let points = plumbing::points(network).zip(rates.cells.as_ref());
        let write = |vertex: &Vertex<'_, G>, writer: &mut Writer| {
            let sum = match points {
                Some((tree, cells)) => sum_by_cells(tree, cells, vertex.id(), &rates, &split),
                None => sum_of_parts(vertex, &rates, &split),
            };
            writer.bits((sum.to_bits() >> 50).saturating_sub(LEAST).min(255), 8);
        };
        let sums = network.broadcast(stage, write, |_, reader| {
            Ok(f64::from_bits((reader.bits(8)? + LEAST) << 50))
        })?;
        let largest = sums.iter().copied().fold(0.0, f64::max);
        Ok(Self { rates, split, total: sums.iter().sum(), largest })
    }
}

fn sum_of_parts<G: Incidence>(vertex: &Vertex<'_, G>, rates: &Rates, split: &Split) -> f64 {
    let mut sum = 0.0;
    let add_run = |sum: &mut f64, run: EdgeRun<'_>| {
        let load = rates.loose_load(vertex.id(), run);
        *sum += load.unwrap_or(0.0) / 2.0;
        load.is_some()
    };
    plumbing::scan_links(vertex, &mut sum, add_run, |sum, link, _| {
        let load = rates.load(link.source, link.target, rates.scale.apply(link.weight));
        if load > 0.0 {
            *sum += load * split.part(&link, load);
        }
    });
    sum
}

/// An unbiased estimate of the same, before any edge has an owner.
fn sum_by_cells(
    tree: &KdTree,
    cells: &CellRates,
    source: usize,
    rates: &Rates,
    split: &Split,
) -> f64 {
    /// Proposals for each unit of the sum. A sum that is large enough to matter is then within some percent.
    const PROPOSALS: f64 = 8.0;
    let within =
        |cell, weight| cells.rest(rates, source, cell, PROPOSALS * rates.scale.apply(weight));
    let mut sum = 0.0;
    tree.probe(source, within, &mut Seed::new(source as u64).rng(), |sighting, _| {
        let load = rates.scale.apply(sighting.weight) * rates.rest(source, sighting.target);
        sum +=
            load * split.part(&link_to(source, sighting), load) / sighting.intensity.unwrap_or(1.0);
    });
    sum
}
