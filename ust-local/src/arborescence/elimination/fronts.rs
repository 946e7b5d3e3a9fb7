//! The fronts of a component, and the pass that eliminates them from the leaves up.

use std::ops::Range;

use laplacian_sparsify::Plan;
use laplacian_sparsify::stars::fronts_of;
use ust_graph::Graph;
use ust_graph::sys::CompressedRows;

use super::ALWAYS_SAFE;
use super::matrix::{Matrix, Tiny};
use crate::arborescence::Forecast;
use crate::arborescence::choices::Choices;
use crate::arborescence::components::Components;
use crate::arborescence::number::{Arithmetic, Number, SAFE, Wide};

/// An elimination may cost as much as that of this many vertices that are all joined: a few minutes.
pub(in crate::arborescence) const MOST_DENSE_VERTICES: usize = 10_000;

/// A component with fewer vertices is one front, and so is one with this share of all possible arcs.
const PLANNED_FROM: usize = 48;
const DENSE_SHARE: f64 = 0.25;

/// Its vertices are numbered by their positions in the order of elimination, and its size stands for
/// everything outside.
#[derive(Debug)]
pub(in crate::arborescence) struct Component {
    pub(super) size: usize,
    pub(super) is_closed: bool,
    /// Under the position of the end that goes first.
    pub(super) arcs: CompressedRows<Arc>,
    /// Children come before their parents.
    pub(super) fronts: Vec<Front>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub source: u32,
    pub target: u32,
    /// Among all the choices.
    pub place: u32,
    pub weight: Wide,
}

/// Consecutive vertices that are eliminated together in one dense matrix.
#[derive(Debug)]
pub(super) struct Front {
    pub pivots: usize,
    /// The pivots and then the later vertices that they touch, ascending.
    pub vertices: Vec<u32>,
    pub children: Vec<u32>,
}

/// The weights among some ascending vertices that are left when others are eliminated.
#[derive(Clone)]
pub(super) struct Schur<T> {
    pub vertices: Vec<u32>,
    pub matrix: Matrix<T>,
}

impl Front {
    pub fn positions(&self) -> Range<usize> {
        self.vertices[0] as usize..self.vertices[0] as usize + self.pivots
    }

    pub fn boundary(&self) -> &[u32] {
        &self.vertices[self.pivots..]
    }
}

impl<T: Number> Schur<T> {
    /// The place of a vertex, or the column of the exits for the outside.
    #[inline]
    pub fn place_of(&self, vertex: u32) -> usize {
        place_among(&self.vertices, vertex)
    }

    /// Its vertices must be among these.
    pub fn add(&mut self, other: &Self) {
        let places = Vec::from_iter(other.vertices.iter().map(|&vertex| self.place_of(vertex)));
        self.matrix.add_matrix(&other.matrix, &places);
    }
}

/// The first vertices of a front are consecutive, and need no search.
#[inline]
pub(super) fn place_among(vertices: &[u32], vertex: u32) -> usize {
    let guess = (vertex - vertices[0]) as usize;
    if vertices.get(guess) == Some(&vertex) {
        guess
    } else {
        vertices.partition_point(|&other| other < vertex)
    }
}

impl Component {
    /// None if its elimination would take too long, or too much memory. `positions` is room for a number
    /// for each vertex.
    pub fn new(
        choices: &Choices,
        components: &Components,
        number: usize,
        positions: &mut [u32],
    ) -> Option<Self> {
        let members = &components.members[number];
        let size = members.len();
        members.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex] = position);
        let mut arcs =
            Vec::with_capacity(members.iter().map(|&vertex| choices.rows.of(vertex).len()).sum());
        for &vertex in members {
            for (place, choice) in
                choices.of(vertex).filter(|(_, choice)| components.can_use(vertex, choice.target))
            {
                let is_inside =
                    components.homes.get(choice.target as usize) == Some(&(number as u32));
                let target =
                    if is_inside { positions[choice.target as usize] } else { size as u32 };
                arcs.push(Arc {
                    source: positions[vertex],
                    target,
                    place: place as u32,
                    weight: choice.weight,
                });
            }
        }
        let is_dense =
            size < PLANNED_FROM || arcs.len() as f64 > DENSE_SHARE * (size as f64).powi(2);
        let fronts = if is_dense {
            (size <= MOST_DENSE_VERTICES).then(|| {
                vec![Front {
                    pivots: size,
                    vertices: (0..size as u32).collect(),
                    children: Vec::new(),
                }]
            })
        } else {
            plan(size, &mut arcs)
        }?;
        let arcs = CompressedRows::new(
            size,
            arcs.iter().map(|&arc| (arc.source.min(arc.target) as usize, arc)),
        );
        let mut component = Self { size, is_closed: number == 0, arcs, fronts };
        if !is_dense {
            component.add_boundaries();
        }
        Some(component)
    }

    fn add_boundaries(&mut self) {
        for number in 0..self.fronts.len() {
            let front = &self.fronts[number];
            let of_children =
                front.children.iter().flat_map(|&child| self.fronts[child as usize].boundary());
            let of_arcs = self.arcs_of(front).iter().map(|arc| arc.source.max(arc.target));
            let later = front.positions().end as u32..self.size as u32;
            let mut boundary = Vec::from_iter(
                of_children.copied().chain(of_arcs).filter(|vertex| later.contains(vertex)),
            );
            boundary.sort();
            boundary.dedup();
            self.fronts[number].vertices.extend(boundary);
        }
    }

    /// About the number of multiply-adds in its elimination.
    pub fn operations(&self) -> f64 {
        let dense = |size: usize| (size as f64).powi(3) / 3.0;
        self.fronts
            .iter()
            .map(|front| dense(front.vertices.len()) - dense(front.boundary().len()))
            .sum()
    }

    /// Roughly how long one elimination takes on these numbers.
    pub fn seconds<T: Number>(&self) -> f64 {
        self.operations() / T::OPERATIONS_PER_SECOND
    }

    /// The entries of all its fronts, and of the largest.
    pub fn entries(&self) -> [u64; 2] {
        let squares = self.fronts.iter().map(|front| (front.vertices.len() as u64).pow(2));
        [squares.clone().sum(), squares.max().unwrap_or(0)]
    }

    /// The arcs that a front is the first to meet.
    pub(super) fn arcs_of(&self, front: &Front) -> &[Arc] {
        let Range { start, end } = front.positions();
        &self.arcs.items[self.arcs.starts[start]..self.arcs.starts[end]]
    }

    /// A front with those arcs only. None, here and below, if a number is not safe.
    pub(super) fn own_part<T: Number>(&self, front: &Front, tiny: Tiny) -> Option<Schur<T>> {
        let matrix = Matrix::new(front.vertices.len(), self.is_closed);
        let mut part = Schur { vertices: front.vertices.clone(), matrix };
        for arc in self.arcs_of(front) {
            let [row, column] = [arc.source, arc.target].map(|end| part.place_of(end));
            let is_dropped = tiny == Tiny::Dropped && arc.weight.float().is_tiny();
            part.matrix.add(
                row,
                column,
                T::narrowed(arc.weight).or(is_dropped.then_some(T::ZERO))?,
            );
        }
        Some(part)
    }

    /// Eliminates the first `count` fronts, and visits each one's matrix. Returns the *mesh* that each leaves on
    /// its boundary, unless its parent has used that up and `keeps_meshes` is false.
    pub(super) fn eliminate<T: Number>(
        &self,
        count: usize,
        keeps_meshes: bool,
        tiny: Tiny,
        mut visit: impl FnMut(&Front, Matrix<T>),
    ) -> Option<Vec<Option<Schur<T>>>> {
        let mut meshes = Vec::<Option<Schur<T>>>::with_capacity(count);
        for front in &self.fronts[..count] {
            let mut whole = self.own_part(front, tiny)?;
            for &child in &front.children {
                whole.add(meshes[child as usize].as_ref()?);
                meshes[child as usize].take_if(|_| !keeps_meshes);
            }
            whole.matrix.eliminate(front.pivots, tiny)?;
            meshes.push(Some(Schur {
                vertices: front.boundary().to_vec(),
                matrix: whole.matrix.tail(front.pivots),
            }));
            visit(front, whole.matrix);
        }
        Some(meshes)
    }

    /// Eliminates all fronts, and visits each one's matrix. Weights that are too small for floats are dropped,
    /// and it is None if that may have mattered.
    ///
    /// Taking δ from an arc of a moves the count, and so the law, by at most δ times the time that a walk from a
    /// spends there before it leaves the component. Each pivot's share of that time is found on the way.
    pub(super) fn eliminate_whole<T: Number>(
        &self,
        forecast: Forecast<'_>,
        mut visit: impl FnMut(&Front, Matrix<T>),
    ) -> Option<()> {
        /// This leaves 10⁴⁰ for the number of weights that were dropped, and for the digits of the answer.
        const LONGEST_STAY: f64 = SAFE / 1e40;
        forecast(self.seconds::<T>());
        // By vertex: its own time for a step, and that of the earlier vertices which the step passes through.
        let mut times = vec![1.0; self.size];
        let mut total = 0.0;
        self.eliminate(self.fronts.len(), false, Tiny::Dropped, |front, matrix: Matrix<T>| {
            let mut stays = Vec::with_capacity(front.pivots);
            for (place, &vertex) in front.vertices.iter().enumerate().filter(|_| T::CAN_UNDERFLOW) {
                let row = matrix.row(place);
                let through = row.iter().zip(&stays).map(|(weight, stay)| weight.float() * stay);
                times[vertex as usize] += through.sum::<f64>();
                if place < front.pivots {
                    stays.push(times[vertex as usize] / row[place].float());
                }
            }
            total += stays.iter().sum::<f64>();
            visit(front, matrix);
        })?;
        (total <= LONGEST_STAY).then_some(())
    }

    /// The logarithm of the total weight of the ways in which its vertices can choose: the sum over the pivots.
    pub fn ln_count(&self, forecast: Forecast<'_>) -> f64 {
        self.ln_count_by::<f64>(forecast)
            .or_else(|| self.ln_count_by::<Wide>(forecast))
            .expect(ALWAYS_SAFE)
    }

    fn ln_count_by<T: Number>(&self, forecast: Forecast<'_>) -> Option<f64> {
        let mut product = Wide::ONE;
        self.eliminate_whole(forecast, |front, matrix: Matrix<T>| {
            (0..front.pivots)
                .for_each(|pivot| product = product * matrix.row(pivot)[pivot].widened());
        })?;
        Some(product.ln())
    }
}

/// Orders the vertices as for the undirected graph of the same shape, and renumbers the arcs. The fronts have
/// no boundaries yet.
fn plan(size: usize, arcs: &mut [Arc]) -> Option<Vec<Front>> {
    let inner = arcs.iter().filter(|arc| (arc.target as usize) < size);
    let shape =
        Graph::from_edges(size, inner.map(|arc| (arc.source as usize, arc.target as usize, 1.0)))
            .ok()?;
    let plan = Plan::within(&shape, (MOST_DENSE_VERTICES as u64).pow(3) / 6).ok()?;
    let mut positions = vec![size as u32; size + 1];
    let mut fronts = Vec::new();
    let mut next = 0;
    for (pivots, children) in fronts_of(&plan) {
        let vertices = Vec::from_iter(next..next + pivots.len() as u32);
        pivots
            .iter()
            .zip(&vertices)
            .for_each(|(&vertex, &position)| positions[vertex as usize] = position);
        next += pivots.len() as u32;
        fronts.push(Front { pivots: pivots.len(), vertices, children: children.to_vec() });
    }
    for arc in arcs {
        [arc.source, arc.target] = [arc.source, arc.target].map(|end| positions[end as usize]);
    }
    Some(fronts)
}
