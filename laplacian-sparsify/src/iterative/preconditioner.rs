use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use ust_graph::{Graph, Seed};

use super::add;
use super::cache::prefetch;
use crate::groups::Groups;
use crate::scale::Scale;

/// Twelve bytes, since the solver waits on memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub index: u32,
    pub value: f64,
}

/// An approximate elimination, in order of least degree.
#[derive(Clone, Debug)]
pub(super) struct Preconditioner {
    pub positions: Vec<u32>,
    /// False if a vertex lost its edges to underflow.
    pub in_range: bool,
    /// Each position's neighbours, with their shares of its degree.
    shares: Groups<Entry>,
    /// The reciprocal of each position's degree, or zero where it is grounded.
    resistances: Vec<f64>,
}

const LIVE: u32 = u32::MAX;

/// What is left of the graph. Edges to eliminated vertices are dropped when they are next met.
struct Remainder {
    edges: Vec<Vec<Entry>>,
    degrees: Vec<u32>,
    positions: Vec<u32>,
    /// Where each vertex stands in the star being built.
    places: Vec<u32>,
}

impl Preconditioner {
    pub fn new(graph: &Graph, scale: Scale, coins: Seed) -> Self {
        let (n, mut rng) = (graph.vertex_count(), coins.rng());
        let mut left = Remainder {
            edges: vec![Vec::new(); n],
            degrees: vec![0; n],
            positions: vec![LIVE; n],
            places: vec![0; n],
        };
        graph
            .edges()
            .for_each(|e| left.join(e.source as u32, e.target as u32, scale.apply(e.weight)));
        let mut keys = left.degrees.clone();
        let mut queue = BinaryHeap::from_iter(keys.iter().copied().zip(0u32..).map(Reverse));
        let mut shares = Groups { starts: vec![0], items: Vec::new() };
        let (mut resistances, mut star, mut tails) =
            (Vec::with_capacity(n), Vec::new(), Vec::new());
        let mut in_range = true;
        while let Some(Reverse((key, vertex))) = queue.pop() {
            let own = vertex as usize;
            if left.positions[own] != LIVE || key != keys[own] {
                continue;
            } else if left.degrees[own] > key {
                keys[own] = left.degrees[own];
                queue.push(Reverse((keys[own], vertex)));
                continue;
            }
            left.positions[own] = resistances.len() as u32;
            left.take_star(own, &mut star);
            // `tails[i]` is the weight of the edges from number i on.
            tails.clear();
            tails.extend(star.iter().rev().scan(0.0, |sum, edge| {
                *sum += edge.value;
                Some(*sum)
            }));
            tails.reverse();
            let resistance = tails.first().map_or(0.0, |degree: &f64| degree.recip());
            in_range &= resistance < 1e152;
            for (number, edge) in star.iter().enumerate().take(star.len().saturating_sub(1)) {
                let point = rng.random::<f64>() * tails[number + 1];
                let other = number + 1 + tails[number + 2..].partition_point(|&tail| tail > point);
                left.join(
                    edge.index,
                    star[other].index,
                    edge.value * (tails[number + 1] * resistance),
                );
            }
            for &Entry { index, value } in &star {
                shares.items.push(Entry { index, value: value * resistance });
                if left.degrees[index as usize] < keys[index as usize] {
                    keys[index as usize] = left.degrees[index as usize];
                    queue.push(Reverse((keys[index as usize], index)));
                }
            }
            shares.starts.push(shares.items.len());
            resistances.push(resistance);
        }
        shares
            .items
            .iter_mut()
            .for_each(|entry| entry.index = left.positions[entry.index as usize]);
        Self { positions: left.positions, in_range, shares, resistances }
    }

    /// The degrees alone. Nothing is grounded.
    pub fn diagonal(graph: &Graph, scale: Scale) -> Self {
        let mut degrees = vec![0.0; graph.vertex_count()];
        for edge in graph.edges() {
            degrees[edge.source] += scale.apply(edge.weight);
            degrees[edge.target] += scale.apply(edge.weight);
        }
        let resistances =
            degrees.iter().map(|&degree| if degree > 0.0 { degree.recip() } else { 0.0 });
        let resistances = Vec::from_iter(resistances);
        Self {
            positions: (0..degrees.len() as u32).collect(),
            in_range: resistances.iter().all(|&resistance| resistance < 1e152),
            shares: Groups::new(degrees.len(), [].into_iter()),
            resistances,
        }
    }

    pub fn is_diagonal(&self) -> bool {
        self.shares.items.is_empty()
    }

    /// A position's degree when it is eliminated, or zero where it is grounded.
    pub fn degree(&self, position: usize) -> f64 {
        let resistance = self.resistances[position];
        if resistance > 0.0 { resistance.recip() } else { 0.0 }
    }

    /// Gaussian currents whose covariance is the matrix that [`Preconditioner::apply`] inverts.
    pub fn gaussian_currents(&self, rng: &mut impl Rng) -> Vec<f64> {
        let mut currents = vec![0.0; self.resistances.len()];
        for position in 0..currents.len() {
            let current = rng.sample::<f64, _>(StandardNormal) * self.degree(position).sqrt();
            currents[position] += current;
            for &Entry { index, value } in self.shares.of(position) {
                currents[index as usize] -= value * current;
            }
        }
        currents
    }

    /// Turns currents into approximate potentials, and returns their energy.
    pub fn apply<const N: usize>(&self, values: &mut [[f64; N]]) -> [f64; N] {
        let mut energy = [0.0; N];
        for (position, &resistance) in self.resistances.iter().enumerate() {
            let current = values[position];
            for (place, &Entry { index, value }) in
                (self.shares.starts[position]..).zip(self.shares.of(position))
            {
                prefetch(values, &self.shares.items, place, true);
                add(&mut values[index as usize], [value; N], current);
            }
            values[position] = current.map(|current| current * resistance);
            add(&mut energy, current, values[position]);
        }
        for position in (0..values.len()).rev() {
            let mut potential = values[position];
            for place in (self.shares.starts[position]..self.shares.starts[position + 1]).rev() {
                prefetch(values, &self.shares.items, place, false);
                let Entry { index, value } = self.shares.items[place];
                add(&mut potential, [value; N], values[index as usize]);
            }
            values[position] = potential;
        }
        energy
    }
}

impl Remainder {
    fn join(&mut self, u: u32, v: u32, value: f64) {
        for (from, index) in [(u as usize, v), (v as usize, u)] {
            self.edges[from].push(Entry { index, value });
            self.degrees[from] += 1;
        }
    }

    /// Moves the live edges of `vertex` into `star`, with parallel ones merged, lightest first.
    fn take_star(&mut self, vertex: usize, star: &mut Vec<Entry>) {
        star.clear();
        for edge in std::mem::take(&mut self.edges[vertex]) {
            let other = edge.index as usize;
            if self.positions[other] != LIVE {
                continue;
            }
            self.degrees[other] -= 1;
            match star.get_mut(self.places[other] as usize).filter(|seen| seen.index == edge.index)
            {
                Some(seen) => seen.value += edge.value,
                None => {
                    self.places[other] = star.len() as u32;
                    star.push(edge);
                }
            }
        }
        star.sort_unstable_by_key(|edge| edge.value.to_bits());
    }
}
