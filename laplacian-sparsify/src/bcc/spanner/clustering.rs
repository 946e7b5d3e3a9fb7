//! One Baswana–Sen spanner, of stretch 2⌈log₂ n⌉ − 1, on edges that may not exist.
//!
//! Every vertex starts as a cluster of its own. In each phase a public coin marks half of the
//! clusters. A vertex of an unmarked cluster joins the nearest marked one, and announces its
//! shortest edge to each unmarked cluster that is nearer still. The last phase marks none.

use bcc_model::Link;
use ust_graph::{Incidence, Seed};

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

/// The random numbers of one phase.
struct Marks {
    /// By centre.
    is_marked: Vec<bool>,
    any_marked: bool,
    /// The centres of the unmarked clusters, ascending.
    dissolved: Vec<u32>,
}

/// What the vertices of unmarked clusters look for in one exchange. They look towards smaller
/// centres and then towards larger ones, so that no edge is tossed by both its ends at once.
#[derive(Clone, Copy)]
enum Search {
    NearestMarked,
    EachSmallerUnmarked,
    EachLargerUnmarked,
}

/// One exchange: each vertex announces its shortest existing edge, below its limit, in each group.
struct Query<'a> {
    clusters: &'a Clusters,
    marks: &'a Marks,
    search: Search,
    limits: &'a [Length],
}

/// An edge that a vertex announced for a group.
#[derive(Clone, Copy)]
struct Answer {
    group: Option<u32>,
    length: Length,
}

impl<G: Incidence> Protocol<'_, '_, G> {
    /// The announced edges. One that both ends announce is there twice.
    pub(super) fn spanner(&mut self) -> Result<Vec<Link>, Error> {
        let vertices = self.network.vertex_count();
        let phases = vertices.max(2).next_power_of_two().ilog2();
        let seed = self.board.seed().purpose("marks").index(self.spanners);
        self.spanners += 1;
        let mut clusters = Clusters::singletons(vertices);
        let mut spanner = Vec::new();
        for phase in 1..=phases {
            let marks = Marks::new(&clusters, seed, (phase < phases).then_some(phase));
            spanner.extend(self.phase(&mut clusters, &marks)?);
        }
        Ok(spanner)
    }

    fn phase(&mut self, clusters: &mut Clusters, marks: &Marks) -> Result<Vec<Link>, Error> {
        let mut limits = vec![Length::INFINITE; clusters.centres.len()];
        let joins =
            self.ask(&Query { clusters, marks, search: Search::NearestMarked, limits: &limits })?;
        for link in &joins {
            limits[link.source] = self.ruler.length(link);
        }
        let mut announced = Vec::new();
        for search in [Search::EachSmallerUnmarked, Search::EachLargerUnmarked] {
            announced.extend(self.ask(&Query { clusters, marks, search, limits: &limits })?);
        }
        clusters.regroup(marks, &joins, &limits);
        announced.extend(joins);
        Ok(announced)
    }

    fn ask(&mut self, query: &Query<'_>) -> Result<Vec<Link>, Error> {
        let wanted = Vec::from_iter((0..query.limits.len()).map(|vertex| query.groups_at(vertex)));
        if wanted.iter().all(|&count| count == 0) {
            return Ok(Vec::new());
        }
        self.network.update(&mut self.holdings, |vertex, holding| {
            let from = vertex.id();
            holding.offer(query.limits[from], wanted[from], |to, length| {
                query.group(from, to, length)
            });
        });
        let heard = self.announce()?;
        self.deduce_fates(query, &wanted, &heard);
        Ok(heard)
    }

    /// An edge that is shorter than its group's answer was tossed, and does not exist. The other
    /// end learns that from the answers alone.
    fn deduce_fates(&mut self, query: &Query<'_>, wanted: &[usize], heard: &[Link]) {
        let mut answers = vec![Vec::new(); wanted.len()];
        for link in heard {
            let length = self.ruler.length(link);
            let group = query.group(link.source, link.target, length);
            answers[link.source].push(Answer { group, length });
        }
        let reaches =
            (0..wanted.len()).map(|from| reach(&answers[from], wanted[from], query.limits[from]));
        let reaches = Vec::from_iter(reaches.map(|reach| reach.map_or(0, Length::rough)));
        let horizon = reaches.iter().copied().max().unwrap_or(0);
        self.network.update(&mut self.holdings, |vertex, holding| {
            if query.clusters.centres[vertex.id()].is_some() {
                holding.deduce(&reaches, horizon, |from, length| {
                    Some(answer_for(&answers[from], query.group(from, vertex.id(), length)?))
                });
            }
        });
    }
}

/// The longest edge that a vertex may have tossed, beyond which the listeners need not look. It
/// stopped at its last answer if it found all that it wanted, and otherwise at its limit.
fn reach(answers: &[Answer], wanted: usize, limit: Length) -> Option<Length> {
    if answers.len() < wanted {
        Some(limit)
    } else {
        answers.iter().map(|answer| answer.length).max()
    }
}

/// The length announced for a group; infinite if none of its edges exists.
fn answer_for(answers: &[Answer], group: u32) -> Length {
    let answer = answers.iter().find(|answer| answer.group == Some(group));
    answer.map_or(Length::INFINITE, |answer| answer.length)
}

impl Clusters {
    fn singletons(vertices: usize) -> Self {
        Self {
            centres: (0..vertices as u32).map(Some).collect(),
            floors: vec![Length::ZERO; vertices],
        }
    }

    /// The centres of an edge's ends, if the edge still has to be served.
    #[inline]
    fn across(&self, from: usize, to: usize, length: Length) -> Option<(u32, u32)> {
        let own = self.centres[from]?;
        let other = self.centres[to]?;
        (own != other && length > self.floors[from] && length > self.floors[to])
            .then_some((own, other))
    }

    /// Dissolves the unmarked clusters. Their vertices that found a marked one move there.
    fn regroup(&mut self, marks: &Marks, joins: &[Link], lengths: &[Length]) {
        for centre in &mut self.centres {
            *centre = centre.filter(|&centre| marks.is_marked[centre as usize]);
        }
        for link in joins {
            self.centres[link.source] = self.centres[link.target];
            self.floors[link.source] = lengths[link.source];
        }
    }
}

impl Marks {
    /// Each centre's random numbers hold a bit for each phase. With no bit, nothing is marked.
    fn new(clusters: &Clusters, seed: Seed, bit: Option<u32>) -> Self {
        let toss = |centre: u64| bit.is_some_and(|bit| seed.index(centre).bits() >> bit & 1 == 1);
        let is_marked = Vec::from_iter((0..clusters.centres.len() as u64).map(toss));
        let mut living = Vec::from_iter(clusters.centres.iter().flatten().copied());
        living.sort_unstable();
        living.dedup();
        let (marked, dissolved): (Vec<u32>, _) =
            living.iter().partition(|&&centre| is_marked[centre as usize]);
        Self { is_marked, any_marked: !marked.is_empty(), dissolved }
    }
}

impl Query<'_> {
    /// The most groups that a vertex's edges can fall into.
    fn groups_at(&self, vertex: usize) -> usize {
        let dissolved = &self.marks.dissolved;
        let centre = self.clusters.centres[vertex];
        let Some(place) = centre.and_then(|own| dissolved.binary_search(&own).ok()) else {
            return 0;
        };
        match self.search {
            Search::NearestMarked => usize::from(self.marks.any_marked),
            Search::EachSmallerUnmarked => place,
            Search::EachLargerUnmarked => dissolved.len() - place - 1,
        }
    }

    /// The group of an edge that `from` is to look at. All marked clusters are one group.
    #[inline]
    fn group(&self, from: usize, to: usize, length: Length) -> Option<u32> {
        let (own, other) = self.clusters.across(from, to, length)?;
        if self.marks.is_marked[own as usize] || length >= self.limits[from] {
            return None;
        }
        let other_is_marked = self.marks.is_marked[other as usize];
        match self.search {
            Search::NearestMarked => other_is_marked.then_some(0),
            Search::EachSmallerUnmarked => (!other_is_marked && other < own).then_some(other),
            Search::EachLargerUnmarked => (!other_is_marked && other > own).then_some(other),
        }
    }
}
