mod approximate_cholesky;
mod determinant;
mod lists;
mod pencil;
mod routing;
mod schur_complement;

use std::array;
use std::ops::ControlFlow;

use ndarray::{Array1, ArrayView1};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use ust_graph::{Components, Edge, Graph, Seed};

use self::approximate_cholesky::Preconditioner;
pub(crate) use self::pencil::{Form, Margin, Pencil};
use self::routing::Routing;
use crate::error::check_fraction;
use crate::linalg::conjugate_gradients::{self, System, add_products};
use crate::linalg::pseudoinverse::pseudo_solve;
use crate::linalg::scale::Scale;
use crate::{Error, memory};

/// Solves were measured to take under a hundred iterations, so one that takes this many has stalled.
const ITERATION_LIMIT: usize = 1000;

/// How many edges ahead a row of potentials is asked for from memory.
const AHEAD: usize = 24;

/// Conjugate gradients for a Laplacian, for graphs whose exact [`Factor`](crate::Factor) is too large.
///
/// The preconditioner is an elimination that replaces each mesh by a random tree with the same
/// mean, so its size stays close to the graph's. That the iterations are few is measured, not
/// proved.
///
/// ```
/// use laplacian_sparsify::Solver;
///
/// let cycle = "cycle:4".parse::<ust_graph::Generator>()?.graph()?;
/// let x = Solver::new(&cycle, 1).solve(ndarray::aview1(&[1.0, 0.0, -1.0, 0.0]), 1e-10)?;
/// assert!((x[0] - x[2] - 1.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver {
    preconditioner: Preconditioner,
    /// The scaled edges.
    edges: Vec<ScaledEdge>,
    pub(crate) scale: Scale,
    components: Components,
    iteration_limit: usize,
    /// With this, an absolute tolerance is proved to be met.
    routing: Option<Routing>,
}

/// A flat list of these has no rows whose ends the processor would have to guess.
#[derive(Clone, Copy, Debug)]
struct ScaledEdge {
    from: u32,
    to: u32,
    weight: f64,
}

/// When a solve is done, in terms of the energy norm as the preconditioner measures it.
#[derive(Clone, Copy)]
pub(crate) enum Tolerance {
    Relative(f64),
    Absolute(f64),
}

impl Solver {
    /// Builds the preconditioner, in near-linear time.
    pub fn new(graph: &Graph, seed: u64) -> Self {
        let scale = Scale::of(graph);
        Self::with(graph, scale, Preconditioner::new(graph, scale, Seed::new(seed).purpose("mesh")))
    }

    /// A solver that proves its tolerances, by the quicker of the two preconditioners.
    pub(crate) fn quickest(graph: &Graph, stream_seed: Seed) -> Result<Self, Error> {
        match Self::of_expander(graph, stream_seed)? {
            Some(solver) => Ok(solver),
            None => Ok(Self::new(graph, stream_seed.bits()).routed(graph)),
        }
    }

    /// One that preconditions by the degrees alone, if a trial shows that to be quick. It is on an
    /// expander, which also fills in the most.
    pub(crate) fn of_expander(graph: &Graph, rng: Seed) -> Result<Option<Self>, Error> {
        /// An elimination's iterations cost three or four times as much, and are about twenty.
        const TRIAL_ITERATIONS: usize = 60;
        let needed = 128 * graph.edge_count() + 512 * graph.vertex_count();
        memory::check("an iterative solve", needed as u64, None, "no method takes less")?;
        let scale = Scale::of(graph);
        let solver = Self::with(graph, scale, Preconditioner::diagonal(graph, scale));
        let solver = solver.routed(graph).iteration_limit(TRIAL_ITERATIONS);
        let trial = solver.gaussian_potentials::<1>(graph, 0.02, &mut rng.purpose("trial").rng());
        Ok(trial.is_ok().then(|| solver.iteration_limit(ITERATION_LIMIT)))
    }

    fn routed(self, graph: &Graph) -> Self {
        Self { routing: Some(Routing::new(graph, self.scale)), ..self }
    }

    fn with(graph: &Graph, scale: Scale, preconditioner: Preconditioner) -> Self {
        let scaled = |edge: Edge| ScaledEdge {
            from: edge.source as u32,
            to: edge.target as u32,
            weight: scale.apply(edge.weight),
        };
        let mut edges = ust_graph::sys::table_with_capacity(graph.edge_count());
        edges.extend(graph.edges().map(scaled));
        let components = graph.components();
        let iteration_limit = ITERATION_LIMIT;
        Self { preconditioner, edges, scale, components, iteration_limit, routing: None }
    }

    /// Sets the number of iterations after which a solve fails. The default is 1,000.
    #[must_use]
    pub fn iteration_limit(self, iteration_limit: usize) -> Self {
        Self { iteration_limit, ..self }
    }

    /// As [`Factor::solve`](crate::Factor::solve), to a relative error of about `tolerance` in the
    /// energy norm.
    ///
    /// # Errors
    /// There is not one finite current for each vertex, the tolerance is outside (0, 1), or the
    /// iterations run out.
    pub fn solve(
        &self,
        currents: ArrayView1<'_, f64>,
        tolerance: f64,
    ) -> Result<Array1<f64>, Error> {
        let tolerance = Tolerance::Relative(check_fraction("the tolerance", tolerance)?);
        pseudo_solve(&self.components, self.scale, currents, |currents| {
            Ok(self.solve_block(currents.as_chunks::<1>().0.to_vec(), tolerance)?.into_flattened())
        })
    }

    /// A resistance to ten digits. For any potentials x with residual r, it lies from 2·bᵀx − xᵀLx
    /// to that plus the energy of r, so rounding in the iterations cannot pass unseen.
    pub(crate) fn resistance(&self, u: usize, v: usize) -> Result<f64, Error> {
        const ACCURACY: f64 = 1e-11;
        if u == v || self.components.of(u) != self.components.of(v) {
            return Ok(if u == v { 0.0 } else { f64::INFINITY });
        }
        let mut currents = vec![[0.0]; self.components.sizes().sum()];
        (currents[u], currents[v]) = ([1.0], [-1.0]);
        let potentials = self.solve_block(currents.clone(), Tolerance::Relative(1e-7))?;
        let [energy] = self.multiply(&potentials, &mut currents);
        currents[u][0] -= 1.0;
        currents[v][0] += 1.0;
        let least = 2.0 * (potentials[u][0] - potentials[v][0]) - energy;
        let [doubt] =
            self.routing.as_ref().map_or([f64::INFINITY], |routing| routing.energy(&currents));
        if doubt <= ACCURACY * least {
            return self.scale.resistance(least);
        }
        Err(Error::NotConverged {
            iterations: self.iteration_limit,
            excess: doubt / least / ACCURACY,
        })
    }

    /// Potentials whose difference between two vertices has their scaled resistance as its
    /// variance: the solution for a current of ±√w along every edge of this solver's `graph`.
    pub(crate) fn random_potentials<const N: usize>(
        &self,
        graph: &Graph,
        stream_seed: Seed,
        tolerance: Tolerance,
    ) -> Result<Vec<[f64; N]>, Error> {
        let mut currents = vec![[0.0; N]; graph.vertex_count()];
        for edge in graph.edges() {
            let root = self.scale.apply(edge.weight).sqrt().to_bits();
            let signs = stream_seed.index(edge.id as u64).bits();
            let flow = array::from_fn(|lane| f64::from_bits(root | (signs >> lane) << 63));
            add_products(&mut currents[edge.source], [1.0; N], flow);
            add_products(&mut currents[edge.target], [-1.0; N], flow);
        }
        self.solve_block(currents, tolerance)
    }

    /// As [`Solver::random_potentials`] for Gaussian currents, to this error in the energy norm.
    pub(crate) fn gaussian_potentials<const N: usize>(
        &self,
        graph: &Graph,
        error: f64,
        rng: &mut impl Rng,
    ) -> Result<Vec<[f64; N]>, Error> {
        let mut currents = vec![[0.0; N]; graph.vertex_count()];
        for edge in graph.edges() {
            let root = self.scale.apply(edge.weight).sqrt();
            let normals = array::from_fn(|_| rng.sample(StandardNormal));
            add_products(&mut currents[edge.source], [root; N], normals);
            add_products(&mut currents[edge.target], [-root; N], normals);
        }
        self.solve_block(currents, Tolerance::Absolute(error))
    }

    /// Currents that are standard normal as the preconditioner measures them, within
    /// the space of those that sum to zero in each component.
    fn gaussian_currents(&self, rng: &mut impl Rng) -> Vec<f64> {
        let mut currents = self.preconditioner.gaussian_currents(rng);
        if self.preconditioner.is_diagonal() {
            let mut sums = vec![(0.0, 0.0); self.components.count()];
            for (vertex, own) in currents.iter().enumerate() {
                let (current, volume) = &mut sums[self.components.of(vertex)];
                *current += own;
                *volume += self.preconditioner.degree(vertex);
            }
            for (vertex, own) in currents.iter_mut().enumerate() {
                let (current, volume) = sums[self.components.of(vertex)];
                if volume > 0.0 {
                    *own -= current * (self.preconditioner.degree(vertex) / volume);
                }
            }
        }
        currents
    }

    /// Solves N scaled systems side by side, so that one pass over the edges serves them all.
    /// A vertex of each component is grounded.
    pub(crate) fn solve_block<const N: usize>(
        &self,
        mut currents: Vec<[f64; N]>,
        tolerance: Tolerance,
    ) -> Result<Vec<[f64; N]>, Error> {
        if !self.preconditioner.is_in_range() {
            return Err(Error::Range { task: "an iterative solve", decades: 300 });
        }
        let mut system = Solve { solver: self, tolerance, goal: [0.0; N] };
        ust_graph::sys::vectorised(
            #[inline(always)]
            || conjugate_gradients::solve(&mut system, &mut currents),
        )?;
        Ok(currents)
    }

    /// Sets `currents` to L·`potentials` and returns the energy. Differences are taken along the
    /// edges, so a heavy edge does not drown a light one.
    #[inline(always)]
    fn multiply<const N: usize>(
        &self,
        potentials: &[[f64; N]],
        currents: &mut [[f64; N]],
    ) -> [f64; N] {
        let mut energy = [0.0; N];
        currents.fill([0.0; N]);
        for (place, &ScaledEdge { from, to, weight }) in self.edges.iter().enumerate() {
            // With one column the processor looks far enough ahead by itself.
            if let Some(later) = self.edges.get(place + AHEAD).filter(|_| N > 1) {
                ust_graph::sys::prefetch(potentials, later.to as usize);
                ust_graph::sys::prefetch(currents, later.to as usize);
            }
            let high = potentials[from as usize];
            let low = potentials[to as usize];
            let drop = array::from_fn(|lane| high[lane] - low[lane]);
            let flow = drop.map(|drop| drop * weight);
            add_products(&mut currents[from as usize], [1.0; N], flow);
            add_products(&mut currents[to as usize], [-1.0; N], flow);
            add_products(&mut energy, flow, drop);
        }
        energy
    }
}

/// N systems in one Laplacian, and when they count as solved.
struct Solve<'a, const N: usize> {
    solver: &'a Solver,
    tolerance: Tolerance,
    /// The energy allowed to each error.
    goal: [f64; N],
}

impl<const N: usize> System<N> for Solve<'_, N> {
    type Outcome = Result<(), Error>;

    #[inline(always)]
    fn multiply(
        &mut self,
        potentials: &[[f64; N]],
        currents: &mut [[f64; N]],
    ) -> ControlFlow<Self::Outcome, [f64; N]> {
        ControlFlow::Continue(self.solver.multiply(potentials, currents))
    }

    #[inline(always)]
    fn precondition(&self, residual: &mut [[f64; N]]) -> [f64; N] {
        self.solver.preconditioner.apply(residual)
    }

    #[inline(always)]
    fn judge(
        &mut self,
        iterations: usize,
        residual: &[[f64; N]],
        energy: [f64; N],
    ) -> ControlFlow<Self::Outcome> {
        if iterations == 0 {
            self.goal = energy.map(|start| match self.tolerance {
                Tolerance::Relative(share) => (start * share * share).max(f64::MIN_POSITIVE),
                Tolerance::Absolute(norm) => norm * norm,
            });
        }
        // The preconditioner's energy is only an estimate. Once it passes, the routing must too.
        let mut excess = largest_excess(energy, self.goal);
        if let Some(routing) = self.solver.routing.as_ref().filter(|_| excess <= 1.0) {
            excess = largest_excess(routing.energy(residual), self.goal);
        }
        if excess <= 1.0 {
            ControlFlow::Break(Ok(()))
        } else if iterations == self.solver.iteration_limit {
            ControlFlow::Break(Err(Error::NotConverged { iterations, excess }))
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// The largest ratio of an error to its goal, from their energies; infinite for NaN.
fn largest_excess<const N: usize>(energies: [f64; N], goals: [f64; N]) -> f64 {
    let ratios = (0..N).map(|lane| energies[lane] / goals[lane]);
    ratios
        .map(|ratio| if ratio.is_nan() { f64::INFINITY } else { ratio })
        .fold(0.0, f64::max)
        .sqrt()
}
