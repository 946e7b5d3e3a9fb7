use std::ops::RangeInclusive;

use ust_graph::Incidence;

use crate::{Board, Error, Link, Malformed, Network, Reader, Vertex, Writer};

/// So many looks at all points take no longer than a protocol that goes by cells.
const SAMPLED_VERTICES: usize = 1024;

/// Who sends an edge: its end of lower degree. Vertices of one degree stand in a ring, in a public
/// random order, and each sends to the half of the ring that follows it.
struct Duties<'b> {
    degrees: &'b [u64],
    seats: Vec<Seat>,
}

#[derive(Clone, Copy, Default)]
struct Seat {
    place: u32,
    ring: u32,
    /// The number of vertices of higher degree.
    above: u32,
}

/// The shorter of the two ways to write a vertex's edges, with its length.
enum Form {
    List(u64),
    /// A bit for each pair that would be the vertex's to send.
    Bitmap(u64),
}

impl Board {
    /// Announces the whole graph, as stage `gather-all`: the baseline that a protocol must beat.
    ///
    /// Each edge is sent by its end of lower degree, and ties are shared evenly. A vertex writes a
    /// list, or one bit for each pair that would be its to send, whichever is shorter. One that the
    /// census shows to be joined to all others writes only weights. The edges do not go on the
    /// board.
    ///
    /// # Errors
    /// The exchange fails.
    pub fn gather_all<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
    ) -> Result<Vec<Link>, Error> {
        let duties = Duties::new(self);
        let heard = network.broadcast(
            "gather-all",
            |vertex, writer| self.write_share(writer, vertex, &duties),
            |from, reader| self.read_share(reader, from, &duties),
        )?;
        Ok(heard.concat())
    }

    /// The rounds that the census, [`Board::gather_all`] and one [`Board::identify`] would take,
    /// found from the lengths of the messages. Call it before any edge is announced.
    ///
    /// It is a measurement from outside the model, and costs no rounds. A complete graph needs no
    /// look at its edges, and any other graph one. Of a kernel's graph on over 4,096 points that is not complete,
    /// only about a thousand vertices look, so the result may be a little low.
    ///
    /// # Errors
    /// The engine fails.
    pub fn gather_all_rounds<G: Incidence>(&self, network: &Network<'_, G>) -> Result<u64, Error> {
        let duties = Duties::new(self);
        let vertices = network.vertex_count();
        let is_sampled =
            network.graph.insight().points.is_some() && vertices > 4 * SAMPLED_VERTICES;
        let stride = if is_sampled { vertices / SAMPLED_VERTICES } else { 1 };
        let looks = |vertex: usize| vertex.is_multiple_of(stride) || self.joins_all(vertex);
        let lengths = network
            .private(
                |vertex| if looks(vertex.id()) { self.share_length(vertex, &duties) } else { 0 },
            )
            .0;
        let lengths = network.engine.all_gather("baseline", network.vertex_count(), lengths)?;
        let longest = lengths.into_iter().max().unwrap_or(0);
        Ok(self.census.rounds + network.rounds_for(longest) + self.identify_rounds(network))
    }

    /// About the fewest and the most rounds that [`Board::gather_all`] can take, given the census.
    /// That is public, so a protocol may steer by it. On a complete graph it is one number.
    pub fn forecast_gather_all<G: Incidence>(
        &self,
        network: &Network<'_, G>,
    ) -> RangeInclusive<u64> {
        let duties = Duties::new(self);
        let width = u64::from(self.census.weights.width());
        // Some vertex sends at least the mean number of weights.
        let mut fewest_bits =
            self.edge_count().div_ceil(network.vertex_count().max(1) as u64) * width;
        let mut most_bits = 0;
        for (vertex, &degree) in self.census.degrees.iter().enumerate() {
            let pairs = duties.count(vertex);
            let bits = if self.joins_all(vertex) {
                fewest_bits = fewest_bits.max(pairs * width);
                pairs * width
            } else if self.census.multigraph {
                1 + self.longest_names(degree) + degree * width
            } else {
                let edges = degree.min(pairs);
                1 + self.longest_names(edges).min(pairs) + edges * width
            };
            most_bits = most_bits.max(bits);
        }
        network.rounds_for(fewest_bits)..=network.rounds_for(most_bits)
    }

    /// The rounds that [`Board::gather_all`] would take, made public as stage `forecast`: each
    /// vertex announces what its own edges would need.
    ///
    /// # Errors
    /// The exchange fails.
    pub fn announce_gather_all_rounds<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
    ) -> Result<u64, Error> {
        let duties = Duties::new(self);
        let bandwidth = network.ledger().bandwidth().max(1);
        let heard = network.broadcast(
            "forecast",
            |vertex, writer| writer.number(self.share_length(vertex, &duties).div_ceil(bandwidth)),
            |_, reader| reader.number(),
        )?;
        Ok(heard.into_iter().fold(1, u64::max))
    }

    fn joins_all(&self, vertex: usize) -> bool {
        let degrees = &self.census.degrees;
        !self.census.multigraph && degrees[vertex] + 1 == degrees.len() as u64
    }

    fn share_length<G: Incidence>(&self, vertex: &Vertex<'_, G>, duties: &Duties<'_>) -> u64 {
        let joins_all = self.joins_all(vertex.id());
        let width = self.census.weights.width();
        if joins_all && self.links().is_empty() {
            return duties.count(vertex.id()) * u64::from(width);
        }
        let links = duties.links(vertex);
        let weights = links.iter().filter(|link| !self.contains(link)).count() as u64;
        let (Form::List(names) | Form::Bitmap(names)) = self.form(vertex.id(), &links, duties);
        weights * u64::from(width) + if joins_all { 0 } else { 1 + names }
    }

    fn form(&self, vertex: usize, links: &[Link], duties: &Duties<'_>) -> Form {
        let list = self.names_length(links);
        let bitmap = duties.count(vertex);
        if self.census.multigraph || list <= bitmap {
            Form::List(list)
        } else {
            Form::Bitmap(bitmap)
        }
    }

    fn write_share<G: Incidence>(
        &self,
        writer: &mut Writer,
        vertex: &Vertex<'_, G>,
        duties: &Duties<'_>,
    ) {
        let links = duties.links(vertex);
        if self.joins_all(vertex.id()) {
            return links.iter().for_each(|link| self.write_weight(writer, link));
        }
        let is_bitmap = matches!(self.form(vertex.id(), &links, duties), Form::Bitmap(_));
        writer.flag(is_bitmap);
        if !is_bitmap {
            return self.write_list(writer, &links);
        }
        let mut links = links.iter().peekable();
        for target in duties.targets(vertex.id()) {
            let link = links.next_if(|link| link.target == target);
            writer.flag(link.is_some());
            if let Some(link) = link {
                self.write_weight(writer, link);
            }
        }
    }

    fn read_share(
        &self,
        reader: &mut Reader<'_>,
        from: usize,
        duties: &Duties<'_>,
    ) -> Result<Vec<Link>, Malformed> {
        let joins_all = self.joins_all(from);
        if !joins_all && !reader.flag()? {
            return self.read_list(reader, from);
        }
        let mut links = Vec::new();
        for target in duties.targets(from) {
            if joins_all || reader.flag()? {
                links.push(self.read_weight(reader, (from, target, 0))?);
            }
        }
        Ok(links)
    }
}

impl<'b> Duties<'b> {
    fn new(board: &'b Board) -> Self {
        let degrees = &board.census.degrees;
        let seed = board.seed().purpose("sender");
        let mut order = Vec::from_iter(0..degrees.len());
        order.sort_by_cached_key(|&vertex| (degrees[vertex], seed.index(vertex as u64).bits()));
        let (mut seats, mut above) = (vec![Seat::default(); order.len()], order.len() as u32);
        for ring in order.chunk_by(|&a, &b| degrees[a] == degrees[b]) {
            above -= ring.len() as u32;
            for (place, &vertex) in (0..).zip(ring) {
                seats[vertex] = Seat { place, ring: ring.len() as u32, above };
            }
        }
        Self { degrees, seats }
    }

    #[inline]
    fn sends(&self, source: usize, target: usize) -> bool {
        if self.degrees[source] != self.degrees[target] {
            return self.degrees[source] < self.degrees[target];
        }
        let own = self.seats[source];
        let other = self.seats[target].place;
        let ahead =
            if other > own.place { other - own.place } else { own.ring - own.place + other };
        ahead <= own.followers()
    }

    fn count(&self, source: usize) -> u64 {
        u64::from(self.seats[source].above + self.seats[source].followers())
    }

    /// The vertices to which `source` would send its edge, if it had one.
    fn targets(&self, source: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.seats.len()).filter(move |&target| self.sends(source, target))
    }

    fn links<G: Incidence>(&self, vertex: &Vertex<'_, G>) -> Vec<Link> {
        let mut links = Vec::new();
        vertex.for_each_link(|link| {
            if self.sends(link.source, link.target) {
                links.push(link);
            }
        });
        links
    }
}

impl Seat {
    /// How many of its ring it sends to. Of two that stand opposite, the first sends.
    #[inline]
    fn followers(self) -> u32 {
        if self.place < self.ring / 2 { self.ring / 2 } else { (self.ring - 1) / 2 }
    }
}
