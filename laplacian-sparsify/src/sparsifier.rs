use std::collections::BTreeMap;

use ust_graph::{Edge, Graph, Seed};

use crate::certificate::{DENSE_UP_TO, WIDEST_SPAN};
use crate::error::check_fraction;
use crate::scale::weight_range;
use crate::sketch::{Goal, edge_scores};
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
        let (n, heaviest) = (graph.vertex_count(), weight_range(graph).1.ln());
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        for edge in graph.edges() {
            let class = ((heaviest - edge.weight.ln()) / CLASS_SPAN.ln()) as usize;
            classes.entry(if n > DENSE_UP_TO { class } else { 0 }).or_default().push(edge);
        }
        let (mut kept, mut certificate) = (Vec::new(), None::<Certificate>);
        for (class, edges) in classes {
            let (more, own) = sample(n, &edges, epsilon, Seed::new(seed).index(class as u64))?;
            let Certificate { lower, upper } = certificate.unwrap_or(own);
            certificate =
                Some(Certificate { lower: lower.min(own.lower), upper: upper.max(own.upper) });
            kept.extend(more);
        }
        kept.sort_unstable_by_key(|edge| edge.id);
        let (graph, ids) = (graph_of(n, &kept)?, kept.iter().map(|edge| edge.id).collect());
        Ok(Self { graph, ids, certificate: certificate.unwrap_or(Certificate::EQUAL) })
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

fn sample(
    n: usize,
    edges: &[Edge],
    epsilon: f64,
    seed: Seed,
) -> Result<(Vec<Edge>, Certificate), Error> {
    let graph = graph_of(n, edges)?;
    let scores = edge_scores(&graph, Goal::Blocks(6), seed)?;
    let mut rate = ((n as f64).ln() / (epsilon * epsilon)).max(4.0);
    // After this many tries the rate is so high that only a lost probability could be at fault.
    for attempt in 0..40 {
        let coins = seed.purpose("keep").index(attempt);
        let keep = |(edge, score): (&Edge, &crate::EdgeScore)| {
            let chance = (rate * score.probability).min(1.0);
            let weight = edge.weight / chance;
            if chance > 0.0 && weight.is_infinite() {
                return Some(*edge);
            }
            (coins.index(edge.id as u64).unit() < chance).then_some(Edge { weight, ..*edge })
        };
        let kept = Vec::from_iter(edges.iter().zip(&scores).filter_map(keep));
        if kept.len() == edges.len() {
            break;
        }
        let certificate = Certificate::new(&graph, &graph_of(n, &kept)?, coins.bits())?;
        if certificate.epsilon() <= epsilon {
            return Ok((kept, certificate));
        }
        rate *= (certificate.epsilon() / epsilon).powi(2).clamp(1.15, 1.5);
    }
    Ok((edges.to_vec(), Certificate::EQUAL))
}

fn graph_of(vertices: usize, edges: &[Edge]) -> Result<Graph, Error> {
    Ok(Graph::from_edges(vertices, edges.iter().map(|e| (e.source, e.target, e.weight)))?)
}
