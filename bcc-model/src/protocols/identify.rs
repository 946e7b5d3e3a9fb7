use ust_graph::{Edge, Incidence};

use crate::{Board, Error, Link, Network};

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
        let vertices = network.vertex_count();
        if let Some(link) = links.iter().find(|link| link.name().1 >= vertices) {
            let (vertex, reason) = (link.name().1, "it is not in the graph".to_owned());
            return Err(Error::Stopped { stage: "output", vertex, reason });
        }
        let duties = deal(vertices, links);
        let heard = network.broadcast(
            "output",
            |vertex, writer| {
                for duty in &duties[vertex.id()] {
                    let (name, mut found) = (duty.name(), None);
                    vertex.for_each_with_id(|link, id| {
                        if link.name() == name {
                            found = Some(id);
                        }
                    });
                    match found {
                        Some(id) => writer.bits(id as u64, self.id_width),
                        None => writer.stop(format_args!("it has no edge {name:?}")),
                    }
                }
            },
            |from, reader| {
                let edge = |link: &Link| {
                    let (id, (source, target, _)) = (reader.bits(self.id_width)?, link.name());
                    Ok(Edge { id: id as usize, source, target, weight: link.weight })
                };
                duties[from].iter().map(edge).collect::<Result<Vec<_>, _>>()
            },
        )?;
        let mut edges = heard.concat();
        edges.sort_unstable_by_key(|edge| edge.id);
        Ok(edges)
    }
}

fn deal(vertices: usize, links: &[Link]) -> Vec<Vec<Link>> {
    // A vertex keeps the count and the exclusive-or of its links, so a leaf knows its last one.
    let mut left = vec![(0usize, 0); vertices];
    for (index, link) in links.iter().enumerate() {
        for end in [link.source, link.target] {
            left[end] = (left[end].0 + 1, left[end].1 ^ index);
        }
    }
    let mut tellers = Vec::from_iter(links.iter().map(|link| link.source));
    for start in 0..vertices {
        let mut vertex = start;
        while let (1, index) = left[vertex] {
            tellers[index] = vertex;
            left[vertex].0 = 0;
            vertex ^= links[index].source ^ links[index].target;
            left[vertex] = (left[vertex].0 - 1, left[vertex].1 ^ index);
        }
    }
    let mut duties = vec![Vec::new(); vertices];
    tellers.into_iter().zip(links).for_each(|(teller, link)| duties[teller].push(*link));
    duties
}
