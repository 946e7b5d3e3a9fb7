use bcc_model::{Board, Link, Network};
use ndarray::Array2;
use ust_graph::{Graph, Incidence, Seed};

use crate::linalg::scale::Scale;
use crate::resistance::sketch::Projection;
use crate::{Error, Factor, Sketch};

/// Up to this many vertices all pairs are cheap, and a sketch's noise would be felt most.
const TABLE_UP_TO: usize = 400;

/// An overestimate of any edge's tree probability, as a function of public data and the edge.
#[derive(Clone, Debug)]
pub struct Overestimates {
    resistances: Resistances,
    scale: Scale,
    safety: f64,
}

#[derive(Clone, Debug)]
enum Resistances {
    Table(Array2<f64>),
    Sketch(Sketch),
}

impl Overestimates {
    /// From public edges, each with the factor by which the sparsifier multiplies its weight.
    pub(super) fn new<G: Incidence>(
        network: &Network<'_, G>,
        board: &Board,
        sparsifier: &[(Link, f64)],
        safety: f64,
        columns: usize,
    ) -> Result<Self, Error> {
        let n = network.vertex_count();
        let scale = Scale::between(board.weight_exponent(), 800);
        let edges =
            sparsifier.iter().map(|(l, boost)| (l.source, l.target, scale.apply(l.weight) * boost));
        Self::of_graph(network, board, &Graph::from_edges(n, edges)?, scale, safety, columns)
    }

    /// From a sparsifier whose weights are in the unit of `scale`.
    pub(super) fn of_graph<G: Incidence>(
        network: &Network<'_, G>,
        board: &Board,
        graph: &Graph,
        scale: Scale,
        safety: f64,
        columns: usize,
    ) -> Result<Self, Error> {
        // A graph too wide for the factor is still in the sketch's range.
        let factor =
            (graph.vertex_count() <= TABLE_UP_TO).then(|| Factor::new(graph).ok()).flatten();
        let digest = |sum: Seed, value: &f64| sum.index(value.to_bits());
        let resistances = match factor {
            Some(factor) => factor.all_resistances().map(Resistances::Table),
            None => {
                let seed = board.seed().purpose("sketch").index(graph.id_bound() as u64);
                Projection::rough(columns, seed).store(graph, network).map(Resistances::Sketch)
            }
        };
        let checksum = match &resistances {
            Ok(Resistances::Table(table)) => table.iter().fold(board.seed(), digest),
            Ok(Resistances::Sketch(sketch)) => sketch.coordinates().fold(board.seed(), digest),
            Err(Error::Network(error)) => return Err(error.clone().into()),
            // One process may lack the memory, and the others must not be left waiting.
            Err(_) => board.seed(),
        };
        let agreed = network
            .agree("the public resistances; do their processors round alike?", checksum.bits());
        let resistances = resistances?;
        agreed?;
        Ok(Self { resistances, scale, safety })
    }

    /// The overestimate, in (0, 1] and the same from both ends.
    ///
    /// # Panics
    /// The link is not an edge of the graph.
    #[inline]
    pub fn of(&self, link: &Link) -> f64 {
        let resistance = match &self.resistances {
            Resistances::Table(table) => table[(link.source, link.target)],
            Resistances::Sketch(sketch) => sketch.between_distinct(link.source, link.target),
        };
        let product = self.safety * self.scale.apply(link.weight) * resistance;
        // A weight that underflows to zero can meet an infinite resistance.
        if product < 1.0 { product.max(f64::MIN_POSITIVE) } else { 1.0 }
    }
}
