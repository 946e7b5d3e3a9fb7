//! What every vertex says before any edge is announced.

use ust_graph::Incidence;
use ust_graph::cells::KdTree;
use ust_graph::scan::EdgeRun;

use crate::bits::width_of;
use crate::{Error, Link, Malformed, Network, Reader, Vertex, Writer};

const STAGE: &str = "census";

/// Floats hold every integer up to here.
const LARGEST_INTEGER: f64 = (1u64 << 53) as f64;

/// The bits of a float below its exponent.
const MANTISSA: u64 = (1 << 52) - 1;

/// How a weight is written.
#[derive(Clone, Debug)]
pub(super) enum WeightCode {
    /// Not at all: the edges at each vertex all have this weight.
    Known(Vec<f64>),
    /// In this many bits.
    Integer(u32),
    Float,
}

/// The public outcome.
#[derive(Clone, Debug)]
pub(super) struct Census {
    pub seed: u64,
    pub degrees: Vec<u64>,
    pub multigraph: bool,
    pub weights: WeightCode,
    pub id_width: u32,
    /// The exponent field of the largest weight.
    pub largest_exponent: u64,
    pub rounds: u64,
}

/// What one vertex says.
#[derive(Default)]
struct Return {
    seed: u64,
    degree: u64,
    parallel: bool,
    integers: bool,
    /// Whether its edges all weigh the same.
    level: bool,
    id_width: u32,
    exponent: u64,
}

/// What one vertex finds among its edges.
struct Survey {
    said: Return,
    heaviest: f64,
    fault: Option<String>,
}

impl Census {
    pub fn take<G: Incidence>(network: &mut Network<'_, G>, seed: u64) -> Result<Self, Error> {
        super::inspection::check(network, STAGE)?;
        let before = network.ledger().rounds();
        let surveys = network.private(survey);
        let returns = network.broadcast(
            STAGE,
            |vertex, writer| surveys.at(vertex).write(writer, (vertex.id() == 0).then_some(seed)),
            Return::read,
        )?;
        let largest_exponent = returns.iter().map(|r| r.exponent).max().unwrap_or(0);
        let mut weights = match returns.iter().all(|r| r.integers) {
            true => WeightCode::Integer(largest_exponent.saturating_sub(1022) as u32),
            false => WeightCode::Float,
        };
        if matches!(weights, WeightCode::Integer(0 | 1)) {
            weights = WeightCode::Known(vec![1.0; returns.len()]);
        } else if returns.iter().all(|r| r.level) {
            // One weight from each vertex stands for all that it would ever send.
            weights = WeightCode::Known(network.broadcast(
                STAGE,
                |vertex, writer| weights.write(writer, surveys.at(vertex).heaviest),
                |from, reader| weights.read(reader, from),
            )?);
        }
        Ok(Self {
            seed: returns.first().map_or(seed, |r| r.seed),
            degrees: returns.iter().map(|r| r.degree).collect(),
            multigraph: returns.iter().any(|r| r.parallel),
            weights,
            id_width: returns.iter().map(|r| r.id_width).max().unwrap_or(0),
            largest_exponent,
            rounds: network.ledger().rounds() - before,
        })
    }
}

impl WeightCode {
    pub fn width(&self) -> u32 {
        match self {
            Self::Known(_) => 0,
            Self::Integer(width) => *width,
            Self::Float => 64,
        }
    }

    #[inline]
    pub fn write(&self, writer: &mut Writer, weight: f64) {
        match self {
            Self::Known(_) => {}
            Self::Integer(width) => writer.bits(weight as u64, *width),
            Self::Float => writer.float(weight),
        }
    }

    /// Reads the weight of an edge at `vertex`.
    #[inline]
    pub fn read(&self, reader: &mut Reader<'_>, vertex: usize) -> Result<f64, Malformed> {
        match self {
            Self::Known(weights) => Ok(weights[vertex]),
            Self::Integer(width) => Ok(reader.bits(*width)? as f64),
            Self::Float => reader.float(),
        }
    }
}

/// What a vertex has seen of its edges so far.
struct Tally {
    degree: u64,
    parallel: bool,
    integers: bool,
    ids: usize,
    /// A range that holds every weight. It is one point if they are all equal.
    least: f64,
    most: f64,
    faulty: bool,
}

impl Tally {
    /// A run of edges that are all there, and no news to the code of weights, is taken whole.
    #[inline]
    fn absorb(&mut self, run: EdgeRun<'_>) -> bool {
        let weights = run.weights;
        let all_within = |low: f64, high: f64| {
            run.all(|place| (weights[place] >= low) & (weights[place] <= high))
        };
        if self.integers && !run.all(|place| is_small_integer(weights[place])) {
            return false;
        } else if !all_within(self.least, self.most) {
            return run.all(|place| weights[place] == 0.0);
        }
        self.degree += EdgeRun::LENGTH as u64;
        self.ids |= run.last_id;
        true
    }

    #[inline]
    fn add(&mut self, Link { parallel, weight, .. }: Link, id: usize) {
        self.degree += 1;
        self.parallel |= parallel > 0;
        self.integers =
            self.integers && weight <= LARGEST_INTEGER && weight == weight as i64 as f64;
        self.ids |= id;
        self.faulty |= !(weight > 0.0 && weight.is_finite());
        if weight < self.least || weight > self.most {
            let is_first = self.degree == 1;
            self.least = weight;
            self.most = self.most.max(weight);
            if !is_first {
                // Of weights that differ, only the largest exponent is told. Widening the range to
                // all that share it lets nearly every later run be absorbed.
                self.least = f64::from_bits(1);
                self.most = f64::from_bits(self.most.to_bits() | MANTISSA);
            }
        }
    }
}

/// Adding 2⁵² rounds a smaller number to an integer.
#[inline]
fn is_small_integer(weight: f64) -> bool {
    const ROUNDER: f64 = LARGEST_INTEGER / 2.0;
    (weight < ROUNDER) & ((weight + ROUNDER) - ROUNDER == weight)
}

/// A kernel's weights are taken to be unequal floats, which is always safe. It is None if one is infinite.
fn survey_by_cells(tree: &KdTree, point: usize, vertices: usize) -> Option<Survey> {
    let heaviest = tree.heaviest_weight(point);
    let pairs = vertices * (vertices - 1) / 2;
    let said = Return {
        degree: tree.degree(point) as u64,
        id_width: width_of(pairs as u64 - 1),
        exponent: heaviest.to_bits() >> 52,
        ..Return::default()
    };
    heaviest.is_finite().then_some(Survey { said, heaviest, fault: None })
}

fn survey<G: Incidence>(vertex: &Vertex<'_, G>) -> Survey {
    let points = vertex.graph.insight().points;
    if let Some(survey) =
        points.and_then(|tree| survey_by_cells(tree, vertex.id(), vertex.vertex_count()))
    {
        return survey;
    }
    let mut tally = Tally {
        degree: 0,
        parallel: false,
        integers: true,
        ids: 0,
        least: f64::INFINITY,
        most: 0.0,
        faulty: false,
    };
    vertex.scan_links(&mut tally, Tally::absorb, Tally::add);
    let said = Return {
        seed: 0,
        degree: tally.degree,
        parallel: tally.parallel,
        integers: tally.integers,
        level: tally.least >= tally.most,
        id_width: width_of(tally.ids as u64),
        exponent: tally.most.to_bits() >> 52,
    };
    Survey { said, heaviest: tally.most, fault: tally.faulty.then(|| first_fault(vertex)) }
}

#[cold]
fn first_fault<G: Incidence>(vertex: &Vertex<'_, G>) -> String {
    let mut fault = None;
    vertex.for_each_link(|Link { target, weight, .. }| {
        if !(weight > 0.0 && weight.is_finite()) && fault.is_none() {
            fault = Some(format!(
                "its edge to {target} has weight {weight}; weights must be finite and not negative"
            ));
        }
    });
    fault.unwrap_or_else(|| "its edges change from one look to the next".to_owned())
}

impl Survey {
    fn write(&self, writer: &mut Writer, seed: Option<u64>) {
        if let Some(fault) = &self.fault {
            writer.stop(fault);
        }
        if let Some(seed) = seed {
            writer.bits(seed, 64);
        }
        writer.number(self.said.degree);
        writer.flag(self.said.parallel);
        writer.flag(self.said.integers);
        writer.flag(self.said.level);
        writer.bits(self.said.id_width.into(), 7);
        writer.bits(self.said.exponent, 11);
    }
}

impl Return {
    fn read(vertex: usize, reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            seed: if vertex == 0 { reader.bits(64)? } else { 0 },
            degree: reader.number()?,
            parallel: reader.flag()?,
            integers: reader.flag()?,
            level: reader.flag()?,
            id_width: reader.bits(7)? as u32,
            exponent: reader.bits(11)?,
        })
    }
}
