mod budget;

use std::collections::BTreeMap;

use ust_graph::{Edge, Graph, Seed};

use crate::certificate::{Certifier, DENSE_UP_TO, WIDEST_SPAN};
use crate::error::check_fraction;
use crate::linalg::scale::weight_range;
use crate::resistance::sketch::{Goal, edge_scores};
use crate::{Certificate, Error};

/// The ratio of weights in a class. The rest of the certificate's range is left for reweighting.
const CLASS_SPAN: f64 = WIDEST_SPAN / 1e4;

/// A reweighted subgraph whose Laplacian is certified to lie within 1 ± ε of a graph's.
///
/// An edge is kept with probability p = min(1, s·w·R) and weight w/p. The rate s starts at
/// ln n / ε² and grows until the [`Certificate`] meets ε, so bridges stay as they are. On over
/// 256 vertices, weights more than 10¹⁶ apart fall in classes that are sparsified separately.
///
/// ```
/// use laplacian_sparsify::Sparsifier;
///
/// let complete = "complete:200".parse::<ust_graph::Generator>()?.graph()?;
/// let sparsifier = Sparsifier::new(&complete, 0.5, 1)?;
/// assert!(sparsifier.graph().edge_count() < complete.edge_count() / 2);
/// assert!(sparsifier.certificate().epsilon() <= 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sparsifier {
    graph: Graph,
    ids: Vec<usize>,
    certificate: Certificate,
}

impl Sparsifier {
    /// Samples and certifies.
    ///
    /// # Errors
    /// ε is outside (0, 1), or a solve fails.
    pub fn new(graph: &Graph, epsilon: f64, seed: u64) -> Result<Self, Error> {
        check_fraction("epsilon", epsilon)?;
        let mut kept = Vec::new();
        let mut certificates = Vec::new();
        for class in Class::all(graph, Seed::new(seed))? {
            let (more, certificate) = sample(&class, epsilon)?;
            kept.extend(more);
            certificates.push(certificate);
        }
        Self::of(graph, kept, &certificates)
    }

    /// Keeps this many edges, or all if there are fewer, and certifies the accuracy that they reach.
    /// It keeps every component whole, but with only a few edges a vertex its ε may be above 1.
    ///
    /// # Errors
    /// The budget is below the size of a spanning forest, or a solve fails.
    pub fn with_edges(graph: &Graph, edges: usize, seed: u64) -> Result<Self, Error> {
        if edges >= graph.edge_count() {
            return Self::of(graph, graph.edges().collect(), &[]);
        }
        let classes = Class::all(graph, Seed::new(seed))?;
        let kept = budget::choose(&classes, edges)?;
        let mut certificates = Vec::new();
        for (class, kept) in classes.iter().zip(&kept) {
            let sparse = graph_of(graph.vertex_count(), kept)?;
            certificates.push(Certificate::new(&class.graph, &sparse, class.seed.bits())?);
        }
        Self::of(graph, kept.concat(), &certificates)
    }

    fn of(graph: &Graph, mut kept: Vec<Edge>, of_classes: &[Certificate]) -> Result<Self, Error> {
        let widen = |a: Certificate, b: Certificate| Certificate {
            lower: a.lower.min(b.lower),
            upper: a.upper.max(b.upper),
        };
        kept.sort_unstable_by_key(|edge| edge.id);
        Ok(Self {
            graph: graph_of(graph.vertex_count(), &kept)?,
            ids: kept.iter().map(|edge| edge.id).collect(),
            certificate: of_classes.iter().copied().reduce(widen).unwrap_or(Certificate::EQUAL),
        })
    }

    /// The kept edges with their new weights, on the same vertices.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The id that each kept edge has in the input, ascending.
    pub fn original_ids(&self) -> &[usize] {
        &self.ids
    }

    /// The accuracy achieved.
    pub fn certificate(&self) -> Certificate {
        self.certificate
    }
}

/// Edges whose weights one certificate can take.
struct Class {
    graph: Graph,
    /// For each of its edges, the id in the whole graph.
    ids: Vec<usize>,
    /// Roughly, each edge's weight times its resistance.
    scores: Vec<f64>,
    seed: Seed,
}

impl Class {
    fn all(graph: &Graph, seed: Seed) -> Result<Vec<Self>, Error> {
        let n = graph.vertex_count();
        let heaviest = weight_range(graph).1.ln();
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        for edge in graph.edges() {
            let class = ((heaviest - edge.weight.ln()) / CLASS_SPAN.ln()) as u64;
            classes.entry(if n > DENSE_UP_TO { class } else { 0 }).or_default().push(edge);
        }
        classes.into_iter().map(|(class, edges)| Self::new(n, &edges, seed.index(class))).collect()
    }

    fn new(vertices: usize, edges: &[Edge], seed: Seed) -> Result<Self, Error> {
        let graph = graph_of(vertices, edges)?;
        let scores = edge_scores(&graph, Goal::Blocks(6), seed)?;
        let scores = scores.iter().map(|score| score.probability).collect();
        Ok(Self { graph, ids: edges.iter().map(|edge| edge.id).collect(), scores, seed })
    }

    /// The edges under their ids in the whole graph.
    fn edges(&self) -> impl Iterator<Item = Edge> {
        self.graph.edges().map(|edge| Edge { id: self.ids[edge.id], ..edge })
    }
}

fn sample(class: &Class, epsilon: f64) -> Result<(Vec<Edge>, Certificate), Error> {
    let mut rate = ((class.graph.vertex_count() as f64).ln() / (epsilon * epsilon)).max(4.0);
    let certifier = Certifier::new(&class.graph, class.seed)?;
    // After this many tries the rate is so high that only a lost probability could be at fault.
    for attempt in 0..40 {
        let seed = class.seed.purpose("keep").index(attempt);
        let keep = |(edge, score): (Edge, &f64)| {
            let chance = (rate * score).min(1.0);
            let weight = edge.weight / chance;
            if chance > 0.0 && weight.is_infinite() {
                return Some(edge);
            }
            (seed.index(edge.id as u64).unit() < chance).then_some(Edge { weight, ..edge })
        };
        let kept = Vec::from_iter(class.edges().zip(&class.scores).filter_map(keep));
        if kept.len() == class.ids.len() {
            break;
        }
        let certificate =
            certifier.certify(&graph_of(class.graph.vertex_count(), &kept)?, epsilon, seed)?;
        if certificate.epsilon() <= epsilon {
            return Ok((kept, certificate));
        }
        rate *= (certificate.epsilon() / epsilon).powi(2).clamp(1.15, 1.5);
    }
    Ok((class.edges().collect(), Certificate::EQUAL))
}

fn graph_of(vertices: usize, edges: &[Edge]) -> Result<Graph, Error> {
    Ok(Graph::from_edges(vertices, edges.iter().map(|e| (e.source, e.target, e.weight)))?)
}
