//! The resistances of given pairs, from as few columns as their confidence intervals allow.
//!
//! R(u, v) is a part that the degrees give exactly, plus *far*; see [`crate::resistance::bounds`]. Only far is
//! sketched. Where degrees are large it is a small share of R, and a few columns bound it well enough.

use rayon::prelude::*;
use ust_graph::{Graph, Incidence, Seed};

use crate::linalg::block::{Block, LANES, squared_distance};
use crate::linalg::scale::Scale;
use crate::resistance::degrees::{inverse_degrees, neighbour_means};
use crate::{Error, Solver};

/// When to stop adding columns.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// Once every answer is within this relative error, except with this probability for each.
    Within { epsilon: f64, failure: f64 },
    /// After this many blocks, with no promise.
    Blocks(usize),
}

/// What is known of one pair, in the solver's unit.
struct Pair {
    ends: (usize, usize),
    near: f64,
    /// The resistance lies between these: a vertex's edges in parallel, and the pair's own edge.
    range: [f64; 2],
    /// The sum of the sketched squares.
    squares: f64,
}

/// The factors by which far may lie below and above the mean of its squares.
#[derive(Clone, Copy)]
struct Spread([f64; 2]);

/// The resistance of each pair, in the unit that comes with them. A pair's ends are different
/// vertices of one component.
pub(crate) fn resistances(
    graph: &Graph,
    pairs: &[(usize, usize)],
    goal: Goal,
    seed: Seed,
) -> Result<(Vec<f64>, Scale), Error> {
    let solver = Solver::quickest(graph, seed)?;
    let scaled = graph.reweighted(|edge| solver.scale.apply(edge.weight))?;
    let inverse_degrees = inverse_degrees(&scaled);
    let mut pairs: Vec<_> =
        pairs.par_iter().map(|&ends| Pair::new(ends, &scaled, &inverse_degrees)).collect();
    let looks = goal.looks();
    let error = goal.solver_error();
    let mut done = 0;
    for &blocks in &looks {
        while done < blocks {
            let wave = (done..blocks.min(done + rayon::current_num_threads())).into_par_iter().map(
                |block| {
                    let mut rng = seed.purpose("columns").index(block as u64).rng();
                    Ok(neighbour_means(
                        &scaled,
                        &inverse_degrees,
                        &solver.gaussian_potentials(graph, error, &mut rng)?,
                    ))
                },
            );
            let wave = wave.collect::<Result<Vec<Vec<Block>>, Error>>()?;
            pairs.par_iter_mut().with_min_len(1 << 12).for_each(|pair| pair.add(&wave));
            done += wave.len();
        }
        let Goal::Within { epsilon, failure } = goal else { break };
        let spread = Spread::new(done * LANES, failure / looks.len() as f64, error);
        if pairs.par_iter().all(|pair| pair.answer(done * LANES, spread, epsilon).is_some()) {
            let answers =
                pairs.iter().filter_map(|pair| pair.answer(done * LANES, spread, epsilon));
            return Ok((answers.collect(), solver.scale));
        }
    }
    Ok((
        pairs.iter().map(|pair| pair.with_far(pair.squares / (done * LANES) as f64)).collect(),
        solver.scale,
    ))
}

impl Goal {
    /// The numbers of blocks after which to look. The last is enough even if far is all of R.
    fn looks(self) -> Vec<usize> {
        /// No schedule that grows by a fifth has more, up to the 10⁸ columns that are allowed.
        const MOST_LOOKS: f64 = 100.0;
        let (epsilon, failure) = match self {
            Self::Blocks(blocks) => return vec![blocks],
            Self::Within { epsilon, failure } => (epsilon, failure),
        };
        let mut looks = vec![4usize];
        loop {
            let blocks = looks[looks.len() - 1];
            let Spread([low, high]) =
                Spread::new(blocks * LANES, failure / MOST_LOOKS, self.solver_error());
            if (1.0 - epsilon) * high <= (1.0 + epsilon) * low {
                return looks;
            }
            looks.push(blocks + 2 * blocks.div_ceil(10));
        }
    }

    /// The error allowed to a solve, in the energy norm.
    fn solver_error(self) -> f64 {
        match self {
            Self::Within { epsilon, .. } => epsilon / 25.0,
            Self::Blocks(_) => 0.2,
        }
    }
}

impl Spread {
    /// The mean of m squares is far·χ²/m, which passes x, on either side of 1, with probability at
    /// most e^(−(x − 1 − ln x)·m/2). An error of η in each solve moves its root by at most η·√far.
    fn new(columns: usize, failure: f64, error: f64) -> Self {
        let exponent = 2.0 * (2f64.ln() - failure.ln()) / columns as f64;
        let quantile = |mut inside: f64, mut outside: f64| {
            for _ in 0..60 {
                let x = (inside + outside) / 2.0;
                if x - 1.0 - x.ln() < exponent { inside = x } else { outside = x }
            }
            outside
        };
        let least = quantile(1.0, 0.0);
        let most = quantile(1.0, 4.0 + 2.0 * exponent);
        Self([(most.sqrt() + error).powi(-2), (least.sqrt() - error).max(0.0).powi(-2)])
    }
}

impl Pair {
    fn new((u, v): (usize, usize), graph: &Graph, inverse_degrees: &[f64]) -> Self {
        let mut weight = 0.0;
        graph.for_each_edge_between(u, v, |edge| weight += edge.weight);
        let near = inverse_degrees[u] + inverse_degrees[v]
            - 2.0 * (weight * inverse_degrees[u]) * inverse_degrees[v];
        let least = inverse_degrees[u].max(inverse_degrees[v]);
        Self {
            ends: (u, v),
            near: near.max(0.0),
            range: [least, weight.recip().max(least)],
            squares: 0.0,
        }
    }

    #[inline]
    fn add(&mut self, wave: &[Vec<Block>]) {
        let (u, v) = self.ends;
        for means in wave {
            self.squares += squared_distance(&means[u..=u], &means[v..=v]);
        }
    }

    fn with_far(&self, far: f64) -> f64 {
        (self.near + far).max(self.range[0]).min(self.range[1])
    }

    /// The value nearest the estimate that is within ε of the whole interval, if one is.
    fn answer(&self, columns: usize, Spread(factors): Spread, epsilon: f64) -> Option<f64> {
        let far = self.squares / columns as f64;
        let [low, high] = factors
            .map(|factor| self.with_far(if factor.is_finite() { factor * far } else { factor }));
        let least = (1.0 - epsilon) * high;
        let most = (1.0 + epsilon) * low;
        (least <= most).then(|| self.with_far(far).clamp(least, most))
    }
}
