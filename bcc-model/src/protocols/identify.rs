use ust_graph::{Edge, Incidence, Seed};

use crate::{Board, Error, Link, Network};

const STAGE: &str = "output";

impl Board {
    /// Turns public links into edges with ids, in order of id, as stage `output`.
    ///
    /// Only its ends know an edge's id. The edges of a forest are dealt to distinct vertices by
    /// peeling leaves, so the exchange is one id long. An edge on a cycle falls to its source.
    ///
    /// # Errors
    /// A link is not in the graph, or the exchange fails.
    pub fn identify<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        links: &[Link],
    ) -> Result<Vec<Edge>, Error> {
        let pairs = Vec::from_iter(links.iter().map(|link| (link.source, link.target)));
        let duties = deal(network.vertex_count(), &pairs)?;
        let heard = network.broadcast(
            STAGE,
            |vertex, writer| {
                for &Duty { index, other } in &duties[vertex.id()] {
                    match vertex.edges_to(other).get(links[index].parallel) {
                        Some(edge) => writer.bits(edge.id as u64, self.census.id_width),
                        None => {
                            writer.stop(format_args!("it has no edge {:?}", links[index].name()))
                        }
                    }
                }
            },
            |from, reader| {
                let edge = |duty: &Duty| {
                    let id = reader.bits(self.census.id_width)?;
                    Ok(duty.edge(from, id, links[duty.index].weight))
                };
                duties[from].iter().map(edge).collect()
            },
        )?;
        Ok(by_id(heard))
    }

    /// As [`Board::identify`] for pairs of vertices. The end that tells a pair's id picks among its
    /// parallel edges by weight, with its own part of `coins`, and tells the weight too.
    pub(crate) fn identify_pairs<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
        pairs: &[(usize, usize)],
        stream_seed: Seed,
    ) -> Result<Vec<Edge>, Error> {
        let duties = deal(network.vertex_count(), pairs)?;
        let heard = network.broadcast(
            STAGE,
            |vertex, writer| {
                for &Duty { index, other } in &duties[vertex.id()] {
                    let coin = stream_seed.index(index as u64).unit();
                    let Some(edge) = by_weight(&vertex.edges_to(other), coin) else {
                        return writer.stop(format_args!("it has no edge to {other}"));
                    };
                    writer.bits(edge.id as u64, self.census.id_width);
                    self.census.weights.write(writer, edge.weight);
                }
            },
            |from, reader| {
                let edge = |duty: &Duty| {
                    let id = reader.bits(self.census.id_width)?;
                    Ok(duty.edge(from, id, self.census.weights.read(reader, from)?))
                };
                duties[from].iter().map(edge).collect()
            },
        )?;
        Ok(by_id(heard))
    }

    /// The rounds that [`Board::identify`] takes for a forest.
    pub(crate) fn identify_rounds<G: Incidence>(&self, network: &Network<'_, G>) -> u64 {
        network.rounds_for(self.census.id_width.into())
    }
}

/// A pair that a vertex must tell of: its place among the pairs, and its other end.
#[derive(Clone, Copy)]
struct Duty {
    index: usize,
    other: usize,
}

impl Duty {
    fn edge(&self, teller: usize, id: u64, weight: f64) -> Edge {
        let source = teller.min(self.other);
        let target = teller.max(self.other);
        Edge { id: id as usize, source, target, weight }
    }
}

fn by_id(heard: Vec<Vec<Edge>>) -> Vec<Edge> {
    let mut edges = heard.concat();
    edges.sort_unstable_by_key(|edge| edge.id);
    edges
}

/// The edge on which a uniform `coin` falls. Shares of the heaviest cannot overflow in a sum.
fn by_weight(edges: &[Edge], coin: f64) -> Option<Edge> {
    let heaviest = edges.iter().map(|edge| edge.weight).fold(0.0, f64::max);
    let mut left = coin * edges.iter().map(|edge| edge.weight / heaviest).sum::<f64>();
    for edge in edges {
        left -= edge.weight / heaviest;
        if left < 0.0 {
            return Some(*edge);
        }
    }
    edges.last().copied()
}

fn deal(vertices: usize, pairs: &[(usize, usize)]) -> Result<Vec<Vec<Duty>>, Error> {
    if let Some(vertex) = pairs.iter().map(|&(u, v)| u.max(v)).find(|&end| end >= vertices) {
        let reason = "it is not in the graph".to_owned();
        return Err(Error::Stopped { stage: STAGE, vertex, reason });
    }
    // A vertex keeps the count and the exclusive-or of its links, so a leaf knows its last one.
    let mut left = vec![(0usize, 0); vertices];
    for (index, &(source, target)) in pairs.iter().enumerate() {
        for end in [source, target] {
            left[end] = (left[end].0 + 1, left[end].1 ^ index);
        }
    }
    let other_end = |index: usize, end: usize| pairs[index].0 ^ pairs[index].1 ^ end;
    let mut tellers = Vec::from_iter(pairs.iter().map(|pair| pair.0));
    for start in 0..vertices {
        let mut vertex = start;
        while let (1, index) = left[vertex] {
            tellers[index] = vertex;
            left[vertex].0 = 0;
            vertex = other_end(index, vertex);
            left[vertex] = (left[vertex].0 - 1, left[vertex].1 ^ index);
        }
    }
    let mut duties = vec![Vec::new(); vertices];
    for (index, teller) in tellers.into_iter().enumerate() {
        duties[teller].push(Duty { index, other: other_end(index, teller) });
    }
    Ok(duties)
}
