//! Edges whose weights are told to within 3%.

use ust_graph::Incidence;

use crate::bits::width_of;
use crate::{Board, Error, Link, Malformed, Network, Reader, Vertex, Writer};

/// A float keeps its exponent and five more bits.
const DROPPED: u32 = 47;

/// Those, and a bit that marks a subnormal weight. That is told as its product with `LIFT`.
const WIDTH: u32 = 64 - DROPPED;
const LIFT: f64 = (1u64 << 52) as f64;

fn code_of(weight: f64) -> u64 {
    let lifted = if weight.is_subnormal() { -weight * LIFT } else { weight };
    lifted.to_bits() >> DROPPED
}

fn weight_of(code: u64) -> f64 {
    let lifted = f64::from_bits(code << DROPPED);
    if lifted < 0.0 { -lifted / LIFT } else { lifted }
}

/// The least weight that ties with this one, and the least that beats it. Those within a quarter of a doubling tie.
/// Ties go to the smallest vertex, so where there are many, large stars form and Borůvka's algorithm ends sooner.
pub(super) fn ties(weight: f64) -> [f64; 2] {
    const TIED: u64 = 8;
    let least = code_of(weight) / TIED * TIED;
    [weight_of(least), weight_of(least + TIED).max(weight.next_up())]
}

impl Board {
    /// One exchange in which each vertex announces at most one edge.
    pub(super) fn gather_rough<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        stage: &'static str,
        pick: impl Fn(&Vertex<'_, G>) -> Option<Link> + Sync,
    ) -> Result<Vec<Link>, Error> {
        let vertices = network.vertex_count();
        let target_width = width_of(vertices as u64 - 1);
        let write = |vertex: &Vertex<'_, G>, writer: &mut Writer| {
            let link = pick(vertex);
            writer.flag(link.is_some());
            if let Some(link) = link {
                writer.bits(link.target as u64, target_width);
                writer.bits(code_of(link.weight), WIDTH);
                if self.census.multigraph {
                    writer.number(link.parallel as u64);
                }
            }
        };
        let read = |source: usize, reader: &mut Reader<'_>| {
            if !reader.flag()? {
                return Ok(None);
            }
            let target = reader.bits(target_width)? as usize;
            let weight = weight_of(reader.bits(WIDTH)?);
            let parallel = if self.census.multigraph { reader.number()? as usize } else { 0 };
            (target < vertices)
                .then_some(Some(Link { source, target, parallel, weight }))
                .ok_or(Malformed)
        };
        Ok(network.broadcast(stage, write, read)?.into_iter().flatten().collect())
    }
}

#[test]
fn a_rough_weight_is_just_below_the_true_one_at_every_scale() {
    for weight in [5e-324, 1.5e-323, 3e-310, f64::MIN_POSITIVE, 0.1, 1.0, 1e300, f64::MAX] {
        let [least, next] = ties(weight);
        let rough = weight_of(code_of(weight));
        assert!(least <= rough && rough <= weight && weight < next, "{weight:e}");
        assert!(rough / weight > 0.969 && ties(rough)[0] == least);
    }
}
