use std::cmp::Ordering;

use ust_graph::{Incidence, Seed};

use crate::{Board, Error, Link, Network, Vertex, Writer};

impl Board {
    /// Announces the whole graph, as stage `gather-all`: the baseline that a protocol must beat.
    ///
    /// Each edge is sent by its end of lower degree, with ties by public coin. A vertex writes a
    /// list, or one bit for each pair that would be its to send, whichever is shorter. The edges
    /// do not go on the board.
    ///
    /// # Errors
    /// The exchange fails.
    pub fn gather_all<G: Incidence>(
        &self,
        network: &mut Network<'_, G>,
    ) -> Result<Vec<Link>, Error> {
        let heard = network.broadcast(
            "gather-all",
            |vertex, writer| *writer = self.whole_share(vertex),
            |from, reader| {
                if !reader.flag()? {
                    return self.read_list(reader, from);
                }
                let mut links = Vec::new();
                for target in self.duties(from) {
                    if reader.flag()? {
                        links.push(self.read_weight(reader, (from, target, 0))?);
                    }
                }
                Ok(links)
            },
        )?;
        Ok(heard.concat())
    }

    /// The rounds that the census, [`Board::gather_all`] and one [`Board::identify`] would take,
    /// found by encoding the messages and dropping them. Call it before any edge is announced.
    ///
    /// It is a measurement from outside the model, and costs no rounds.
    ///
    /// # Errors
    /// The engine fails.
    pub fn gather_all_rounds<G: Incidence>(&self, network: &Network<'_, G>) -> Result<u64, Error> {
        let lengths = network.private(|vertex| self.whole_share(vertex).length).0;
        let lengths = network.engine.all_gather("baseline", network.vertex_count(), lengths)?;
        let rounds = |bits: u64| bits.div_ceil(network.ledger().bandwidth().max(1));
        let longest = lengths.into_iter().max().unwrap_or(0);
        Ok(self.census_rounds + rounds(longest) + rounds(self.id_width.into()))
    }

    fn whole_share<G: Incidence>(&self, vertex: &Vertex<'_, G>) -> Writer {
        let (coins, mut links) = (self.seed().purpose("sender"), Vec::new());
        vertex.for_each_link(|link| links.extend(self.sends(coins, &link).then_some(link)));
        let mut list = Writer::default();
        list.flag(false);
        self.write_list(&mut list, &links);
        if self.multigraph {
            return list;
        }
        let (mut bitmap, mut links) = (Writer::default(), links.iter().peekable());
        bitmap.flag(true);
        for target in self.duties(vertex.id()) {
            let link = links.next_if(|link| link.target == target);
            bitmap.flag(link.is_some());
            link.into_iter().for_each(|link| self.write_weight(&mut bitmap, link));
            if bitmap.length >= list.length {
                return list;
            }
        }
        bitmap
    }

    /// The vertices to which `source` would send its edge, if it had one.
    fn duties(&self, source: usize) -> impl Iterator<Item = usize> + '_ {
        let coins = self.seed().purpose("sender");
        (0..self.degrees.len()).filter(move |&target| {
            target != source
                && self.sends(coins, &Link { source, target, parallel: 0, weight: 0.0 })
        })
    }

    #[inline]
    fn sends(&self, coins: Seed, link: &Link) -> bool {
        match self.degrees[link.source].cmp(&self.degrees[link.target]) {
            Ordering::Equal => (link.coins(coins).bits() & 1 == 0) == (link.source < link.target),
            order => order.is_lt(),
        }
    }
}
