//! A shift and fixed potentials, as edges to one added ground.
//!
//! A shift is such an edge. A fixed vertex is merged into the ground, and each of its edges then injects its weight
//! times that potential at its other end.

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, s};
use rayon::prelude::*;
use ust_graph::Graph;

use super::grounded::Grounded;
use super::injections::excesses;
use crate::error::check_pair;
use crate::linalg::block::LANES;
use crate::linalg::scale::{Scale, weight_range};
use crate::{Error, memory};

/// Solves (L + diag q)·x = b at the vertices that are free, with x given at the others. It is prepared once, for any
/// number of right-hand sides, and factors or iterates as is quicker.
///
/// Each potential is within 10⁻⁹ of the largest of its solution, or else there is an error. With only fixed potentials
/// nothing cancels, so that holds at any span of the weights up to 10³⁰⁰.
///
/// ```
/// use laplacian_sparsify::{BoundarySolver, ndarray::array};
///
/// let path = "path:5".parse::<ust_graph::Generator>()?.graph()?;
/// let solver = BoundarySolver::new(&path, &[], &[0, 4])?;
/// let potentials = solver.solve(None, Some(array![[0.0], [8.0]].view()))?;
/// assert!((potentials[(3, 0)] - 6.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct BoundarySolver {
    /// Its last vertex is the ground. A fixed vertex is left with no edges.
    grounded: Grounded,
    scale: Scale,
    heaviest: f64,
    fixed: Vec<usize>,
    is_fixed: Vec<bool>,
    /// The edges between a free and a fixed vertex.
    ties: Vec<Tie>,
    /// Whether some component has neither a shift nor a fixed vertex.
    has_floating: bool,
}

#[derive(Clone, Copy, Debug)]
struct Tie {
    free: usize,
    /// The number of the other end among the fixed ones.
    fixed: usize,
    /// Scaled.
    weight: f64,
}

/// Up to N right-hand sides, each in a unit in which its currents and potentials are at most about 1.
struct Lanes<'a, const N: usize> {
    currents: Option<ArrayView2<'a, f64>>,
    potentials: Option<ArrayView2<'a, f64>>,
    width: usize,
    units: [f64; N],
    /// The largest current of each, scaled.
    largest: [f64; N],
}

impl BoundarySolver {
    /// `shift` has q: one number for each vertex, or none. `fixed` lists the vertices whose potentials will be given.
    ///
    /// # Errors
    /// A shift is negative or not finite, a fixed vertex is not in the graph or is named twice, the work does not fit
    /// in memory, or the weights span over 10³⁰⁰.
    pub fn new(graph: &Graph, shift: &[f64], fixed: &[usize]) -> Result<Self, Error> {
        let ground = graph.vertex_count();
        if !shift.is_empty() {
            check_length("the number of shifts", shift.len(), ground, "one for each vertex")?;
        }
        if let Some(&value) = shift.iter().find(|shift| !(0.0..f64::INFINITY).contains(*shift)) {
            return Err(Error::Parameter {
                name: "a shift",
                value,
                expected: "a finite number that is not negative",
            });
        }
        let mut numbers = vec![None; ground];
        for (number, &vertex) in fixed.iter().enumerate() {
            check_pair(vertex, vertex, ground)?;
            if numbers[vertex].replace(number).is_some() {
                return Err(Error::Repeated { vertex });
            }
        }
        let merged = |vertex: usize| if numbers[vertex].is_some() { ground } else { vertex };
        let own = graph.edges().map(|edge| (merged(edge.source), merged(edge.target), edge.weight));
        let shifts =
            shift.iter().enumerate().map(|(vertex, &shift)| (merged(vertex), ground, shift));
        let tied = Graph::from_edges(ground + 1, own.chain(shifts))?;

        let scale = Scale::of(&tied);
        let mut ties = Vec::new();
        for edge in graph.edges().filter(|_| !fixed.is_empty()) {
            for (free, other) in [(edge.source, edge.target), (edge.target, edge.source)] {
                if let (None, Some(fixed)) = (numbers[free], numbers[other]) {
                    ties.push(Tie { free, fixed, weight: scale.apply(edge.weight) });
                }
            }
        }
        let heaviest = if tied.edge_count() == 0 { 1.0 } else { weight_range(&tied).1 };
        let grounded = Grounded::new(tied, ground)?;
        let has_floating = grounded.components.count() > 1 + fixed.len();
        let is_fixed = numbers.iter().map(Option::is_some).collect();
        Ok(Self { grounded, scale, heaviest, fixed: fixed.to_vec(), is_fixed, ties, has_floating })
    }

    /// The potentials, with a row for each vertex and a column for each right-hand side.
    ///
    /// `currents` has a row for each vertex, and those at fixed ones are not used. `potentials` has a row for each fixed
    /// vertex. Either is all zeros if it is left out. On a component with no shift and no fixed vertex, the currents must
    /// sum to 0 as for a [`Flow`](crate::Flow), and the mean potential is 0.
    ///
    /// # Errors
    /// A shape is wrong, a number is not finite, currents are unbalanced or [cancel](Error::Cancellation), or a
    /// potential overflows.
    pub fn solve(
        &self,
        currents: Option<ArrayView2<'_, f64>>,
        potentials: Option<ArrayView2<'_, f64>>,
    ) -> Result<Array2<f64>, Error> {
        let vertices = self.is_fixed.len();
        let columns = currents
            .map(|given| given.ncols())
            .or(potentials.map(|given| given.ncols()))
            .unwrap_or(1);
        if let Some(currents) = currents {
            check_length(
                "the number of currents",
                currents.nrows(),
                vertices,
                "one for each vertex",
            )?;
        }
        if let Some(potentials) = potentials {
            check_length(
                "the number of potentials",
                potentials.nrows(),
                self.fixed.len(),
                "one for each fixed vertex",
            )?;
            check_length(
                "the number of columns of potentials",
                potentials.ncols(),
                columns,
                "that of the currents",
            )?;
        }
        let needed = 8
            * (vertices as u64).saturating_mul(
                (columns + LANES * rayon::current_num_threads().min(columns)) as u64,
            );
        memory::check("these solves", needed, None, "solve fewer at a time")?;
        let solutions = ust_graph::sys::table_of(0.0, vertices * columns);
        let mut solutions = Array2::from_shape_vec((vertices, columns), solutions)
            .expect("the shape is the entries'");
        // Iterations are spread over the threads a column at a time.
        let width = if self.grounded.ready_factor().is_some() { LANES } else { 1 };
        let blocks = Vec::from_iter(solutions.axis_chunks_iter_mut(Axis(1), width));
        let outcomes = blocks.into_par_iter().enumerate().map(|(number, block)| {
            let own = s![.., number * width..number * width + block.ncols()];
            let currents = currents.map(|all| all.slice_move(own));
            let potentials = potentials.map(|all| all.slice_move(own));
            match block.ncols() {
                1 => self.solve_lanes::<1>(currents, potentials, block),
                _ => self.solve_lanes::<LANES>(currents, potentials, block),
            }
        });
        outcomes.collect::<Vec<_>>().into_iter().collect::<Result<(), _>>()?;
        Ok(solutions)
    }

    fn solve_lanes<const N: usize>(
        &self,
        currents: Option<ArrayView2<'_, f64>>,
        potentials: Option<ArrayView2<'_, f64>>,
        mut solutions: ArrayViewMut2<'_, f64>,
    ) -> Result<(), Error> {
        let lanes = self.lanes::<N>(
            currents.map(ArrayView2::reborrow),
            potentials.map(ArrayView2::reborrow),
            solutions.ncols(),
        )?;
        let mut doubtful = Vec::from_iter(0..lanes.width);
        if let Some(factor) = self.grounded.ready_factor() {
            let place = |vertex: usize| factor.positions()[vertex] as usize;
            let (mut rows, _) = self.loads(&lanes, place)?;
            self.grounded.solve_lanes(factor, &mut rows);
            let mut largest = [0.0f64; N];
            for vertex in 0..solutions.nrows() {
                for (lane, potential) in
                    rows[place(vertex)].into_iter().enumerate().take(lanes.width)
                {
                    solutions[(vertex, lane)] = potential;
                    largest[lane] = largest[lane].max(potential.abs());
                }
            }
            doubtful.retain(|&lane| {
                !self.grounded.is_sound(factor, lanes.largest[lane], largest[lane])
            });
        }
        if !doubtful.is_empty() {
            let (loads, imbalance) = self.loads(&lanes, |vertex| vertex)?;
            for lane in doubtful {
                let found = self
                    .grounded
                    .checked_potentials(loads.iter().map(|row| row[lane]).collect(), imbalance)?;
                solutions
                    .column_mut(lane)
                    .iter_mut()
                    .zip(found)
                    .for_each(|(slot, potential)| *slot = potential);
            }
        }
        self.finish(&lanes, solutions)
    }

    fn lanes<'a, const N: usize>(
        &self,
        currents: Option<ArrayView2<'a, f64>>,
        potentials: Option<ArrayView2<'a, f64>>,
        width: usize,
    ) -> Result<Lanes<'a, N>, Error> {
        let largest_current =
            largest_by_column::<N>("a current", currents, |vertex| !self.is_fixed[vertex])?;
        let largest_potential = largest_by_column::<N>("a potential", potentials, |_| true)?;
        let unit = |lane: usize| {
            let least = (largest_current[lane] / self.heaviest).max(largest_potential[lane]);
            least.clamp(f64::MIN_POSITIVE, f64::MAX / 2.0).log2().floor().exp2()
        };
        let units: [f64; N] = std::array::from_fn(unit);
        let largest =
            std::array::from_fn(|lane| self.scale.apply(largest_current[lane] / units[lane]));
        Ok(Lanes { currents, potentials, width, units, largest })
    }

    /// What enters each vertex of the grounded graph, at the `place` of that vertex, and the largest share by which
    /// currents were moved to balance.
    fn loads<const N: usize>(
        &self,
        lanes: &Lanes<'_, N>,
        place: impl Fn(usize) -> usize,
    ) -> Result<(Vec<[f64; N]>, f64), Error> {
        let mut imbalance = 0.0f64;
        let mut loads = ust_graph::sys::table_of([0.0; N], self.is_fixed.len() + 1);
        let inverse_units = lanes.units.map(f64::recip);
        if let Some(currents) = lanes.currents {
            for vertex in 0..currents.nrows() {
                for (lane, load) in loads[place(vertex)].iter_mut().enumerate().take(lanes.width) {
                    *load = self.scale.apply(currents[(vertex, lane)] * inverse_units[lane]);
                }
            }
            for lane in (0..lanes.width).filter(|_| self.has_floating) {
                let components = &self.grounded.components;
                let floating = || (0..self.is_fixed.len()).filter(|&vertex| self.floats(vertex));
                let excesses = excesses(
                    components,
                    floating().map(|vertex| (vertex, currents[(vertex, lane)])),
                )?;
                imbalance = excesses.iter().fold(imbalance, |most, excess| most.max(excess.abs()));
                for vertex in floating() {
                    let load = &mut loads[place(vertex)][lane];
                    *load -= excesses[components.of(vertex)] * load.abs();
                }
            }
            self.fixed.iter().for_each(|&vertex| loads[place(vertex)] = [0.0; N]);
        }
        if let Some(potentials) = lanes.potentials {
            for &Tie { free, fixed, weight } in &self.ties {
                for ((load, potential), inverse) in
                    loads[place(free)].iter_mut().zip(potentials.row(fixed)).zip(inverse_units)
                {
                    *load += weight * (potential * inverse);
                }
            }
        }
        Ok((loads, imbalance))
    }

    fn floats(&self, vertex: usize) -> bool {
        let components = &self.grounded.components;
        !self.is_fixed[vertex] && components.of(vertex) != components.of(self.is_fixed.len())
    }

    /// Centres the floating components, goes back to the user's unit, and puts the fixed potentials in.
    fn finish<const N: usize>(
        &self,
        lanes: &Lanes<'_, N>,
        mut solutions: ArrayViewMut2<'_, f64>,
    ) -> Result<(), Error> {
        let components = &self.grounded.components;
        let mut means = vec![[0.0; N]; components.count()];
        if self.has_floating {
            let sizes = Vec::from_iter(components.sizes());
            for (vertex, row) in
                solutions.rows().into_iter().enumerate().filter(|&(vertex, _)| self.floats(vertex))
            {
                let component = components.of(vertex);
                means[component]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(mean, potential)| *mean += potential / sizes[component] as f64);
            }
        }
        let mut are_finite = true;
        for vertex in 0..solutions.nrows() {
            for (lane, mean) in
                means[components.of(vertex)].into_iter().enumerate().take(lanes.width)
            {
                let potential = (solutions[(vertex, lane)] - mean) * lanes.units[lane];
                solutions[(vertex, lane)] = potential;
                are_finite &= potential.is_finite();
            }
        }
        for (&vertex, given) in
            self.fixed.iter().zip(lanes.potentials.iter().flat_map(|given| given.rows()))
        {
            solutions.row_mut(vertex).assign(&given);
        }
        if are_finite { Ok(()) } else { Err(Error::Overflow { what: "a potential" }) }
    }
}

fn check_length(
    name: &'static str,
    found: usize,
    due: usize,
    expected: &'static str,
) -> Result<(), Error> {
    if found == due {
        Ok(())
    } else {
        Err(Error::Parameter { name, value: found as f64, expected })
    }
}

/// The largest size in each column, among the rows that count. All must be finite.
fn largest_by_column<const N: usize>(
    name: &'static str,
    values: Option<ArrayView2<'_, f64>>,
    counts: impl Fn(usize) -> bool,
) -> Result<[f64; N], Error> {
    let mut largest = [0.0f64; N];
    let Some(values) = values else { return Ok(largest) };
    for row in (0..values.nrows()).filter(|&row| counts(row)) {
        for (column, most) in largest.iter_mut().enumerate().take(values.ncols()) {
            let value = values[(row, column)];
            if !value.is_finite() {
                return Err(Error::Parameter { name, value, expected: "a finite number" });
            }
            *most = most.max(value.abs());
        }
    }
    Ok(largest)
}
