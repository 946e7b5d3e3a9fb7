use foldhash::HashMap;
use ust_graph::{Incidence, Seed};

use crate::bits::width_of;
use crate::{Error, Link, Network, Vertex, Writer};

/// Floats hold every integer up to here.
const LARGEST_INTEGER: f64 = (1u64 << 53) as f64;

/// What everyone has heard of the graph: a census, a seed, and the edges announced so far.
///
/// Its methods are the general protocols. An edge that is on the board is announced without its
/// weight. Integer weights up to U take ⌈log₂(U + 1)⌉ bits, and other weights 64.
#[derive(Clone, Debug)]
pub struct Board {
    seed: Seed,
    pub(super) degrees: Vec<u64>,
    pub(super) multigraph: bool,
    pub(super) integer_width: Option<u32>,
    pub(super) id_width: u32,
    pub(super) census_rounds: u64,
    largest_exponent: u64,
    links: Vec<Link>,
    weights: HashMap<(usize, usize, usize), f64>,
}

/// What one vertex says in the census.
struct Return {
    seed: u64,
    degree: u64,
    parallel: bool,
    integers: bool,
    id_width: u32,
    /// The exponent field of its largest weight.
    exponent: u64,
}

impl Board {
    /// Takes the census, as stage `census`: every vertex announces its degree and what its edges
    /// need to be written, and vertex 0 announces `seed`.
    ///
    /// # Errors
    /// A weight is negative or not finite, the processes have different seeds, or the exchange
    /// fails.
    pub fn open<G: Incidence>(network: &mut Network<'_, G>, seed: u64) -> Result<Self, Error> {
        network.agree("the seed", seed)?;
        network.agree("the bandwidth", network.ledger().bandwidth())?;
        let before = network.ledger().rounds();
        let returns = network.broadcast(
            "census",
            |vertex, writer| write_return(vertex, writer, seed),
            |vertex, reader| {
                Ok(Return {
                    seed: if vertex == 0 { reader.bits(64)? } else { 0 },
                    degree: reader.number()?,
                    parallel: reader.flag()?,
                    integers: reader.flag()?,
                    id_width: reader.bits(7)? as u32,
                    exponent: reader.bits(11)?,
                })
            },
        )?;
        let largest_exponent = returns.iter().map(|r| r.exponent).max().unwrap_or(0);
        let integer_width = largest_exponent.saturating_sub(1022) as u32;
        Ok(Self {
            seed: Seed::new(returns.first().map_or(seed, |r| r.seed)),
            degrees: returns.iter().map(|r| r.degree).collect(),
            multigraph: returns.iter().any(|r| r.parallel),
            integer_width: returns.iter().all(|r| r.integers).then_some(integer_width),
            id_width: returns.iter().map(|r| r.id_width).max().unwrap_or(0),
            census_rounds: network.ledger().rounds() - before,
            largest_exponent,
            links: Vec::new(),
            weights: HashMap::default(),
        })
    }

    /// The public seed.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The number of edges in the graph.
    pub fn edge_count(&self) -> u64 {
        self.degrees.iter().sum::<u64>() / 2
    }

    /// The least e ≥ −1022 such that every weight is below 2ᵉ.
    pub fn weight_exponent(&self) -> i32 {
        self.largest_exponent as i32 - 1022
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
    /// The exchange fails.
    pub fn gather<G: Incidence>(
        &mut self,
        network: &mut Network<'_, G>,
        stage: &'static str,
        pick: impl Fn(&Vertex<'_, G>) -> Vec<Link> + Sync,
    ) -> Result<Vec<Link>, Error> {
        let write = |vertex: &Vertex<'_, G>, writer: &mut Writer| {
            let mut links = pick(vertex);
            links.sort_unstable_by_key(|link| (link.target, link.parallel));
            self.write_list(writer, &links);
        };
        let heard = network.broadcast(stage, write, |from, r| self.read_list(r, from))?.concat();
        for link in &heard {
            if self.weights.insert(link.name(), link.weight).is_none() {
                self.links.push(*link);
            }
        }
        Ok(heard)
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
                self.write_list(writer, &Vec::from_iter(picked.iter().map(|&(link, _)| link)));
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

fn write_return<G: Incidence>(vertex: &Vertex<'_, G>, writer: &mut Writer, seed: u64) {
    let (mut degree, mut parallel, mut integers, mut ids, mut largest) = (0, false, true, 0, 0);
    vertex.for_each_with_id(|link, id| {
        let Link { target, weight, .. } = link;
        if !(weight > 0.0 && weight.is_finite()) {
            writer.stop(format_args!(
                "its edge to {target} has weight {weight}; weights must be finite and not negative"
            ));
        }
        degree += 1;
        parallel |= link.parallel > 0;
        integers = integers && weight <= LARGEST_INTEGER && weight == weight as i64 as f64;
        ids |= id as u64;
        largest = weight.abs().to_bits().max(largest);
    });
    if vertex.id() == 0 {
        writer.bits(seed, 64);
    }
    writer.number(degree);
    writer.flag(parallel);
    writer.flag(integers);
    writer.bits(width_of(ids).into(), 7);
    writer.bits(largest >> 52, 11);
}
