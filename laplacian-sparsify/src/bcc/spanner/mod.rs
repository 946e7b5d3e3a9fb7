mod clustering;
mod holding;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use bcc_model::{Board, Link, Network, Private};
use foldhash::HashMap;
use ust_graph::{Incidence, Seed};

use self::holding::{Holding, Length};
use crate::Error;
use crate::error::check_fraction;

const STAGE: &str = "spanner";

/// How many spanners make a bundle in the sparsifier of Forster and de Vos.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bundle {
    /// This many. The default is 4, which is measured to be enough for [`Estimator`](crate::Estimator).
    Size(usize),
    /// 400·log²n/ε² for this ε, which keeps every edge of any graph with fewer than half a million
    /// vertices. That is their size as we recall it: it has not been checked against their text.
    Published(f64),
}

impl Default for Bundle {
    fn default() -> Self {
        Self::Size(4)
    }
}

impl Bundle {
    /// Runs the protocol, as stage `spanner`. It returns the sparsifier's edges, each with the
    /// factor on its weight, and directed away from the vertex that announced it.
    ///
    /// Each iteration takes a bundle of Baswana–Sen spanners on the lengths 1/w. Every other edge
    /// gets four times the weight and a quarter of the chance to exist. That chance is tossed, in
    /// private, only when a vertex wants the edge, and the other end deduces the outcome from what
    /// is announced. It ends when no edge is left outside the bundle, or after ⌈log₂ m⌉ iterations.
    ///
    /// The fates are private, so each end of an edge keeps 24 bytes for it.
    ///
    /// # Errors
    /// The size is zero, ε is outside (0, 1), or an exchange fails.
    pub fn sparsify<G: Incidence>(
        self,
        network: &mut Network<'_, G>,
        board: &mut Board,
    ) -> Result<Vec<(Link, f64)>, Error> {
        let size = self.size(network.vertex_count())?;
        let iterations = board.edge_count().max(2).next_power_of_two().ilog2();
        let mut protocol = Protocol::new(network, board);
        loop {
            let bundle = protocol.bundle(size)?;
            let mut sparsifier = protocol.boosted(&bundle);
            protocol.thin_the_rest(&bundle);
            if !protocol.anything_outside()? {
                return Ok(sparsifier);
            } else if protocol.ruler.iteration == iterations {
                let rest = protocol.toss_the_rest()?;
                sparsifier.extend(protocol.boosted(&rest));
                return Ok(sparsifier);
            }
        }
    }

    fn size(self, vertices: usize) -> Result<usize, Error> {
        match self {
            Self::Size(0) => Err(Error::Parameter {
                name: "the bundle size",
                value: 0.0,
                expected: "at least 1",
            }),
            Self::Size(size) => Ok(size),
            Self::Published(epsilon) => {
                let ratio = (vertices.max(2) as f64).log2() / check_fraction("epsilon", epsilon)?;
                Ok((400.0 * ratio * ratio).ceil() as usize)
            }
        }
    }
}

/// What everyone needs to know how long an edge is.
struct Ruler {
    ties: Seed,
    iteration: u32,
    /// The number of bundles that an edge has been in, which is when its weight did not grow.
    bundles: HashMap<(usize, usize, usize), u32>,
}

impl Ruler {
    fn quarterings(&self, link: &Link) -> u32 {
        self.iteration - self.bundles.get(&link.name()).copied().unwrap_or(0)
    }

    fn length(&self, link: &Link) -> Length {
        Length::new(link, self.quarterings(link), self.ties)
    }
}

struct Protocol<'n, 'g, G> {
    network: &'n mut Network<'g, G>,
    board: &'n mut Board,
    holdings: Private<Holding>,
    ruler: Ruler,
    spanners: u64,
}

impl<'n, 'g, G: Incidence> Protocol<'n, 'g, G> {
    fn new(network: &'n mut Network<'g, G>, board: &'n mut Board) -> Self {
        let [ties, tosses] = ["spanner ties", "tosses"].map(|name| board.seed().purpose(name));
        let holdings = network.private(|vertex| Holding::new(vertex, ties, tosses));
        let ruler = Ruler { ties, iteration: 0, bundles: HashMap::default() };
        Self { network, board, holdings, ruler, spanners: 0 }
    }

    /// Up to `size` spanners, each on the edges that the others left.
    fn bundle(&mut self, size: usize) -> Result<Vec<Link>, Error> {
        let mut bundle = BTreeMap::new();
        for _ in 0..size {
            let spanner = self.spanner()?;
            if spanner.is_empty() {
                break;
            }
            for link in spanner {
                bundle.entry(link.name()).or_insert(link);
            }
            self.network.update(&mut self.holdings, |_, holding| holding.close_spanner());
        }
        Ok(bundle.into_values().collect())
    }

    fn boosted(&self, links: &[Link]) -> Vec<(Link, f64)> {
        links.iter().map(|&link| (link, 4f64.powi(self.ruler.quarterings(&link) as i32))).collect()
    }

    fn thin_the_rest(&mut self, bundle: &[Link]) {
        self.ruler.iteration += 1;
        bundle.iter().for_each(|link| *self.ruler.bundles.entry(link.name()).or_default() += 1);
        self.network.update(&mut self.holdings, |_, holding| holding.close_bundle());
    }

    fn anything_outside(&mut self) -> Result<bool, Error> {
        let flags = self.network.broadcast(
            STAGE,
            |vertex, writer| writer.flag(self.holdings.at(vertex).has_doubts()),
            |_, reader| reader.flag(),
        )?;
        Ok(flags.contains(&true))
    }

    fn toss_the_rest(&mut self) -> Result<Vec<Link>, Error> {
        self.network.update(&mut self.holdings, |_, holding| holding.toss_the_rest());
        self.announce()
    }

    fn announce(&mut self) -> Result<Vec<Link>, Error> {
        Ok(self.board.gather(self.network, STAGE, |v| self.holdings.at(v).outgoing.clone())?)
    }
}
