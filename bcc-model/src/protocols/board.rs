use foldhash::HashMap;
use ust_graph::{Incidence, Seed};

use super::census::Census;
use crate::{Error, Link, Network, Vertex, Writer};

/// What everyone has heard of the graph: a census, a seed, and the edges announced so far.
///
/// Its methods are the general protocols. An edge that is on the board is announced without its
/// weight. Integer weights up to U take ⌈log₂(U + 1)⌉ bits, and other weights 64. Weights that
/// are all equal are told once, in the census.
///
/// # Panics
/// Its methods may, on a network with other vertices than the one that it was opened on.
#[derive(Clone, Debug)]
pub struct Board {
    seed: Seed,
    pub(super) census: Census,
    links: Vec<Link>,
    weights: HashMap<(usize, usize, usize), f64>,
}

impl Board {
    /// Takes the census, as stage `census`: every vertex announces its degree and what its edges
    /// need to be written, and vertex 0 announces `seed`.
    ///
    /// # Errors
    /// A weight is negative or not finite, the graph breaks the rules of [`Incidence`], the processes have different seeds, or the exchange
    /// fails.
    pub fn open<G: Incidence>(network: &mut Network<'_, G>, seed: u64) -> Result<Self, Error> {
        network.agree("the seed", seed)?;
        network.agree("the bandwidth", network.ledger().bandwidth())?;
        let census = Census::take(network, seed)?;
        let seed = Seed::new(census.seed);
        Ok(Self { seed, census, links: Vec::new(), weights: HashMap::default() })
    }

    /// The public seed.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The number of edges in the graph.
    pub fn edge_count(&self) -> u64 {
        self.census.degrees.iter().sum::<u64>() / 2
    }

    /// The number of edges at each vertex.
    pub fn degrees(&self) -> &[u64] {
        &self.census.degrees
    }

    /// The least e ≥ −1022 such that every weight is below 2ᵉ.
    pub fn weight_exponent(&self) -> i32 {
        self.census.largest_exponent as i32 - 1022
    }

    /// The edges on the board, in the order in which they were first announced.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// Whether this edge is on the board.
    #[inline]
    pub fn contains(&self, link: &Link) -> bool {
        self.weight_of(link).is_some()
    }

    #[inline]
    pub(super) fn weight_of(&self, link: &Link) -> Option<f64> {
        self.weights.get(&link.name()).copied()
    }

    /// One exchange in which every vertex announces the edges of its own that `pick` gives.
    /// They go on the board, and are returned in order of announcer and target.
    ///
    /// # Errors
    /// A link is not the vertex's own with its true weight, or the exchange fails.
    pub fn gather<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
        stage: &'static str,
        pick: impl Fn(&Vertex<'_, G>) -> Vec<Link> + Sync,
    ) -> Result<Vec<Link>, Error> {
        let write = |vertex: &Vertex<'_, G>, writer: &mut Writer| {
            let mut links = pick(vertex);
            links.sort_unstable_by_key(|link| (link.target, link.parallel));
            self.write_own(writer, vertex, &links);
        };
        let heard = network.broadcast(stage, write, |from, r| self.read_list(r, from))?.concat();
        for link in &heard {
            if self.weights.insert(link.name(), link.weight).is_none() {
                self.links.push(*link);
            }
        }
        Ok(heard)
    }

    fn write_own<G: Incidence>(&self, writer: &mut Writer, vertex: &Vertex<'_, G>, links: &[Link]) {
        match vertex.first_stranger(links) {
            Some(link) => writer.stop(format_args!("{link:?} is not one of its edges")),
            None => self.write_list(writer, links),
        }
    }

    /// As [`Board::gather`], with a count beside each edge. The board does not keep them, and
    /// edges with a count of zero are not sent.
    pub fn gather_counts<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        stage: &'static str,
        pick: impl Fn(&Vertex<'_, G>) -> Vec<(Link, u64)> + Sync,
    ) -> Result<Vec<(Link, u64)>, Error> {
        let heard = network.broadcast(
            stage,
            |vertex, writer| {
                let mut picked = pick(vertex);
                picked.retain(|&(_, count)| count > 0);
                picked.sort_unstable_by_key(|(link, _)| (link.target, link.parallel));
                self.write_own(
                    writer,
                    vertex,
                    &Vec::from_iter(picked.iter().map(|&(link, _)| link)),
                );
                picked.iter().for_each(|(_, count)| writer.number(count - 1));
            },
            |from, reader| {
                let links = self.read_list(reader, from)?.into_iter();
                let counted = links.map(|link| Ok((link, reader.number()?.saturating_add(1))));
                counted.collect::<Result<Vec<_>, _>>()
            },
        )?;
        Ok(heard.concat())
    }
}
