//! What the workspace's own protocols need beyond the public interface. Some of it would let a
//! protocol cheat on its rounds, and the rest is tied to how computed graphs are scanned.
//!
//! This is for the crates of this workspace only. It may change in any release.

#![allow(missing_docs, reason = "each is documented at the method that it calls")]

use ust_graph::cells::KdTree;
use ust_graph::scan::EdgeRun;

use crate::{Association, Board, Edge, Error, Incidence, Link, Network, Seed, Vertex};

pub fn fork<'a, G>(network: &Network<'a, G>) -> Network<'a, G> {
    network.fork()
}

/// The k-d tree of a kernel's points. It may only speed up what a vertex could do with its own edges.
pub fn points<'a, G: Incidence>(network: &Network<'a, G>) -> Option<&'a KdTree> {
    network.graph.insight().points
}

pub fn pass<G: Incidence>(network: &mut Network<'_, G>, stage: &'static str) {
    network.pass(stage);
}

pub fn common_memory<G: Incidence>(network: &Network<'_, G>) -> Result<Option<u64>, Error> {
    network.common_memory()
}

#[inline]
pub fn scan_links<G: Incidence, S>(
    vertex: &Vertex<'_, G>,
    state: &mut S,
    absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
    visit: impl FnMut(&mut S, Link, usize),
) {
    vertex.scan_links(state, absorb, visit);
}

pub fn screened_association<G: Incidence>(
    network: &mut Network<'_, G>,
    stage: &'static str,
    seed: Seed,
    is_idle: impl Fn(usize, EdgeRun<'_>) -> bool + Sync,
    load: impl Fn(&Link) -> Option<f64> + Sync,
) -> Result<Association, Error> {
    Association::screened(network, stage, seed, is_idle, load)
}

pub fn gather_targets<G: Incidence, M: Send>(
    network: &mut Network<'_, G>,
    stage: &'static str,
    pick: impl Fn(&Vertex<'_, G>) -> Vec<(usize, u64)> + Sync,
    keep: impl Fn(usize, &[(usize, u64)]) -> M + Sync,
) -> Result<Vec<M>, Error> {
    network.gather_targets(stage, pick, keep)
}

/// A spanning forest that no exchange of one edge improves by over 25%. Its links' weights are up to 3% too low.
pub fn rough_forest<G: Incidence>(
    board: &mut Board,
    network: &mut Network<'_, G>,
) -> Result<Vec<Link>, Error> {
    board.heavy_forest(network, crate::protocols::boruvka::Precision::Rough)
}

pub fn identify_pairs<G: Incidence>(
    board: &Board,
    network: &mut Network<'_, G>,
    pairs: &[(usize, usize)],
    seed: Seed,
) -> Result<Vec<Edge>, Error> {
    board.identify_pairs(network, pairs, seed)
}

pub fn identify_rounds<G: Incidence>(board: &Board, network: &Network<'_, G>) -> u64 {
    board.identify_rounds(network)
}
