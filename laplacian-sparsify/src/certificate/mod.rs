mod dense;

use ust_graph::{Graph, Seed};

use crate::linalg::scale::weight_range;
use crate::solver::{Form, Margin, Pencil};
use crate::{Error, Solver};

/// The most vertices for which the dense method is used. It then takes a few milliseconds.
pub(crate) const DENSE_UP_TO: usize = 256;

/// Up to this ratio of weights, potentials keep six digits of the drop along the heaviest edge.
pub(crate) const WIDEST_SPAN: f64 = 1e20;

/// The probability that one end of an iterative certificate is wrong.
const FAILURE: f64 = 5e-7;

/// Bounds on xᵀL′x / xᵀLx over all x, for a graph L and an approximation L′ of it.
///
/// Up to 256 vertices these are the extreme generalised eigenvalues, to rounding, at any weight
/// range. Above that each end is estimated, widened by about 1% of the spectrum's width, and then
/// proved by conjugate gradients from a random start, except with probability 10⁻⁶.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
}

impl Certificate {
    pub(crate) const EQUAL: Self = Self { lower: 1.0, upper: 1.0 };
    const VOID: Self = Self { lower: 0.0, upper: f64::INFINITY };

    /// Measures `approximation` against `graph`. If their components differ, the bounds are 0
    /// and infinity.
    ///
    /// # Errors
    /// A solve fails, or there are over 256 vertices and the weights span more than 10²⁰.
    pub fn new(graph: &Graph, approximation: &Graph, seed: u64) -> Result<Self, Error> {
        Certifier::new(graph, Seed::new(seed))?.certify(
            approximation,
            f64::INFINITY,
            Seed::new(seed),
        )
    }

    /// The least ε for which the bounds lie in [1 − ε, 1 + ε].
    pub fn epsilon(&self) -> f64 {
        (1.0 - self.lower).max(self.upper - 1.0)
    }
}

/// What the certificates of one graph's approximations share.
pub(crate) struct Certifier<'g> {
    graph: &'g Graph,
    /// A small graph needs none.
    solver: Option<Solver>,
}

impl<'g> Certifier<'g> {
    pub fn new(graph: &'g Graph, stream_seed: Seed) -> Result<Self, Error> {
        let is_large = graph.vertex_count() > DENSE_UP_TO && graph.edge_count() > 0;
        let solver = is_large.then(|| Solver::quickest(graph, stream_seed)).transpose()?;
        Ok(Self { graph, solver })
    }

    /// An approximation that is plainly worse than `wanted_epsilon` is not worth a proof. It gets
    /// estimates, which then show that it fails, and which must not be passed on as bounds.
    pub fn certify(
        &self,
        approximation: &Graph,
        wanted_epsilon: f64,
        stream_seed: Seed,
    ) -> Result<Certificate, Error> {
        if self.graph.components() != approximation.components() {
            return Ok(Certificate::VOID);
        } else if self.graph.edge_count() == 0 {
            return Ok(Certificate::EQUAL);
        }
        let Some(own_solver) = &self.solver else {
            return dense::measure(self.graph, approximation);
        };
        let [(own_least, own_most), (least, most)] = [self.graph, approximation].map(weight_range);
        if own_most.max(most) / own_least.min(least) > WIDEST_SPAN {
            return Err(Error::Range { task: "a certificate on over 256 vertices", decades: 20 });
        }

        // Each end is a least ratio, of L′ to L or of L to L′, preconditioned by its numerator.
        let solver = &Solver::quickest(approximation, stream_seed)?;
        let [upper, lower] = &[approximation, self.graph].map(|graph| Form::new(graph, solver));
        let below = Pencil { solver, upper, lower };
        let [upper, lower] = &[self.graph, approximation].map(|graph| Form::new(graph, own_solver));
        let above = Pencil { solver: own_solver, upper, lower };
        let [low_seed, high_seed] = [0, 1].map(|end| stream_seed.purpose("end").index(end));

        let (low, high) = rayon::join(
            || below.estimate(Margin::Narrow, low_seed),
            || above.estimate(Margin::Narrow, high_seed),
        );
        let low = low?;
        let high = high?;
        let estimated = Certificate { lower: low.least, upper: high.least.recip() };
        if estimated.epsilon() > wanted_epsilon {
            return Ok(estimated);
        }
        let (low, high) = rayon::join(
            || below.prove(low, FAILURE, low_seed),
            || above.prove(high, FAILURE, high_seed),
        );
        Ok(Certificate { lower: low?, upper: high?.recip() })
    }
}

#[test]
fn proved_bounds_hold_the_dense_spectrum_closely() {
    let generated = |name: &str| name.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    let complete = generated("complete:257");
    let wide = generated("gnp:257,p=0.2,weights=log-uniform:14");
    // With one edge dropped, all ratios but one are equal. With a tree's worth, they span 10⁵.
    let budgets = [
        (&complete, complete.edge_count() - 1),
        (&complete, 256),
        (&complete, 6000),
        (&wide, 2000),
    ];
    for (graph, budget) in budgets {
        for seed in 0..3 {
            let sparsifier = crate::Sparsifier::with_edges(graph, budget, seed).unwrap();
            let found = Certificate::new(graph, sparsifier.graph(), seed).unwrap();
            let due = dense::measure(graph, sparsifier.graph()).unwrap();
            let ratios = [found.lower / due.lower, due.upper / found.upper];
            assert!(
                ratios.iter().all(|ratio| (0.98..=1.0).contains(ratio)),
                "{found:?} for {due:?}"
            );
        }
    }
}
