//! One Baswana–Sen spanner, of stretch 2⌈log₂ n⌉ − 1, on edges that may not exist.

use bcc_model::Link;
use ust_graph::Incidence;

use super::Protocol;
use super::holding::Length;
use crate::Error;

/// The public state between phases.
struct Clusters {
    /// A vertex with no centre has had all its edges served.
    centres: Vec<Option<u32>>,
    /// The length of the edge by which a vertex last joined a cluster. Its shorter edges are served.
    floors: Vec<Length>,
}

impl Clusters {
    /// The centres of an edge's ends, if the edge still has to be served.
    #[inline]
    fn across(&self, from: usize, to: usize, length: Length) -> Option<(u32, u32)> {
        let (own, other) = (self.centres[from]?, self.centres[to]?);
        (own != other && length > self.floors[from] && length > self.floors[to])
            .then_some((own, other))
    }
}

impl<G: Incidence> Protocol<'_, '_, G> {
    /// The announced edges. One that both ends announce is there twice.
    pub(super) fn spanner(&mut self) -> Result<Vec<Link>, Error> {
        let n = self.network.vertex_count();
        let phases = n.max(2).next_power_of_two().ilog2();
        let coins = self.board.seed().purpose("marks").index(self.spanners);
        self.spanners += 1;
        let centres = (0..n as u32).map(Some).collect();
        let (mut clusters, mut spanner) =
            (Clusters { centres, floors: vec![Length::ZERO; n] }, Vec::new());
        for phase in 1..=phases {
            let marked =
                |centre: u32| phase < phases && coins.index(centre.into()).bits() >> phase & 1 == 1;
            let mut living = Vec::from_iter(clusters.centres.iter().flatten().copied());
            living.sort_unstable();
            living.dedup();
            let (kept, dissolved): (Vec<u32>, _) =
                living.iter().partition(|&&centre| marked(centre));

            let mut limits = vec![Length::INFINITE; n];
            let joins = self.connect(
                &clusters,
                &limits,
                |own| usize::from(!marked(own) && !kept.is_empty()),
                |own, other| (!marked(own) && marked(other)).then_some(0),
            )?;
            joins.iter().for_each(|link| limits[link.source] = self.ruler.length(link));

            // Clusters act towards smaller centres and then larger, so no edge is tossed twice.
            for downwards in [true, false] {
                let beyond = |own: u32| match dissolved.binary_search(&own) {
                    Ok(place) if downwards => place,
                    Ok(place) => dissolved.len() - place - 1,
                    Err(_) => 0,
                };
                let group = |own: u32, other: u32| {
                    (!marked(own) && !marked(other) && (other < own) == downwards).then_some(other)
                };
                spanner.extend(self.connect(&clusters, &limits, beyond, group)?);
            }

            clusters.centres.iter_mut().for_each(|centre| *centre = centre.filter(|&c| marked(c)));
            for link in &joins {
                clusters.centres[link.source] = clusters.centres[link.target];
                clusters.floors[link.source] = limits[link.source];
            }
            spanner.extend(joins);
        }
        Ok(spanner)
    }

    /// One exchange: each vertex announces its shortest existing edge, below its limit, in each
    /// group. `groups` bounds their number from its centre; `group` sorts an edge by its centres.
    fn connect(
        &mut self,
        clusters: &Clusters,
        limits: &[Length],
        groups: impl Fn(u32) -> usize,
        group: impl Fn(u32, u32) -> Option<u32> + Sync,
    ) -> Result<Vec<Link>, Error> {
        let wanted =
            Vec::from_iter(clusters.centres.iter().map(|centre| centre.map_or(0, &groups)));
        if wanted.iter().all(|&count| count == 0) {
            return Ok(Vec::new());
        }
        let group_of = |from: usize, to: usize, length: Length| {
            let (own, other) = clusters.across(from, to, length)?;
            group(own, other).filter(|_| length < limits[from])
        };
        self.network.update(&mut self.holdings, |vertex, holding| {
            let from = vertex.id();
            holding.offer(limits[from], wanted[from], |to, length| group_of(from, to, length));
        });
        let heard = self.announce()?;

        let mut answers = vec![Vec::new(); limits.len()];
        for link in &heard {
            let length = self.ruler.length(link);
            answers[link.source].push((group_of(link.source, link.target, length), length));
        }
        // No vertex tossed an edge beyond this, so the listeners need not look further.
        let reach = |from: usize| match answers[from].len() < wanted[from] {
            true => Some(limits[from]),
            false => answers[from].iter().map(|&(_, length)| length).max(),
        };
        let reach =
            Vec::from_iter((0..limits.len()).map(|from| reach(from).map_or(0, Length::rough)));
        let horizon = reach.iter().copied().max().unwrap_or(0);
        self.network.update(&mut self.holdings, |vertex, holding| {
            if clusters.centres[vertex.id()].is_some() {
                holding.deduce(&reach, horizon, |from, length| {
                    let group = group_of(from, vertex.id(), length)?;
                    let answer = answers[from].iter().find(|answer| answer.0 == Some(group));
                    Some(answer.map_or(Length::INFINITE, |answer| answer.1))
                });
            }
        });
        Ok(heard)
    }
}
