//! The stopping rule against whole transition matrices, with r wrong both ways.

use laplacian_sparsify::ResistanceBounds;
use law_check::{Triple, forest_of, subsets, tree_law};
use rand::{Rng, RngExt};
use rand_distr::Poisson;
use strongly_rayleigh::StoppingRule;
use ust_graph::{Graph, Seed};

/// A graph with all its trees, and bounds from a sparsifier that is nothing like it.
struct Setting {
    vertices: usize,
    edges: Vec<Triple>,
    trees: Vec<Vec<usize>>,
    bounds: ResistanceBounds,
}

/// Row i is the law of the next tree, from tree i.
type Matrix = Vec<Vec<f64>>;

impl Setting {
    fn new(vertices: usize, edges: &[Triple], errors: &[f64]) -> Self {
        let wrong = edges.iter().zip(errors).map(|(&(u, v, weight), error)| (u, v, weight * error));
        let bounds =
            ResistanceBounds::new(&Graph::from_edges(vertices, wrong).unwrap(), 0.5, 0).unwrap();
        let mut trees = subsets(edges.len(), vertices - 1);
        trees.retain(|ids| forest_of(vertices, edges, ids).len() == ids.len());
        Self { vertices, edges: edges.to_vec(), trees, bounds }
    }

    /// Draws a step, and returns its matrix and its g.
    fn step(&self, rate: f64, rng: &mut impl Rng) -> (Matrix, f64) {
        let mut counts = Vec::new();
        let mut resistances = Vec::new();
        let mut drawn = Vec::new();
        for &(u, v, weight) in &self.edges {
            let resistance = self.bounds.bound(u, v).unwrap();
            let count: f64 = rng.sample(Poisson::new(rate * weight * resistance).unwrap());
            counts.push(count);
            resistances.push(resistance);
            drawn.push((u, v, count / resistance));
        }
        let row = |from: &Vec<usize>| {
            let weight =
                |&id: &usize| (counts[id] + f64::from(from.contains(&id))) / resistances[id];
            let weights =
                Vec::from_iter(self.trees.iter().map(|to| to.iter().map(weight).product::<f64>()));
            let total: f64 = weights.iter().sum();
            weights.into_iter().map(|weight| weight / total).collect()
        };
        let drawn = Graph::from_edges(self.vertices, drawn).unwrap();
        (self.trees.iter().map(row).collect(), self.bounds.certify(&drawn, 0.5, 0).unwrap())
    }

    /// The law after these steps, from one tree.
    fn law_after<'m>(&self, start: usize, steps: impl Iterator<Item = &'m Matrix>) -> Vec<f64> {
        let places = 0..self.trees.len();
        let mut law = Vec::from_iter(places.clone().map(|tree| f64::from(tree == start)));
        for matrix in steps {
            let inflow = |to: usize| law.iter().zip(matrix).map(|(p, row)| p * row[to]).sum();
            law = places.clone().map(inflow).collect();
        }
        law
    }
}

#[test]
fn the_bound_holds_for_fixed_draws() {
    let mut rng = Seed::new(1).rng();
    let mut tightest = 0.0f64;
    for trial in 0..400 {
        let vertices = 3 + trial % 2;
        let mut edges = Vec::new();
        for pair in subsets(vertices, 2).into_iter().chain([vec![0, 1]]) {
            edges.push((pair[0], pair[1], rng.random_range(-2.0..2.0f64).exp()));
        }
        let errors = Vec::from_iter(edges.iter().map(|_| rng.random_range(-3.0..3.0f64).exp()));
        let setting = Setting::new(vertices, &edges, &errors);
        let epsilon = [0.9, 0.3, 0.01][trial % 3];
        let mut rule = StoppingRule::new(vertices - 1, epsilon).unwrap();
        let mut rate = 1.0;
        while !rule.is_met() {
            let (matrix, g) = setting.step(rate, &mut rng);
            rule.push(matrix, g);
            rate *= 1.5;
        }
        let steps = Vec::from_iter(rule.into_steps());
        let laws =
            Vec::from_iter((0..setting.trees.len()).map(|x| setting.law_after(x, steps.iter())));
        for (a, b) in laws.iter().flat_map(|a| laws.iter().map(move |b| (a, b))) {
            let distance = a.iter().zip(b).map(|(p, q)| (p - q).abs()).sum::<f64>() / 2.0;
            tightest = tightest.max(distance / (epsilon / 2.0));
        }
    }
    assert!((0.05..=1.0).contains(&tightest), "{tightest} of the bound");
}

#[derive(Clone, Copy, PartialEq)]
enum Mistake {
    None,
    DrawingOrder,
    DroppingBadSteps,
}

#[test]
fn only_the_rule_as_stated_fits_the_law() {
    let edges = [(0, 1, 1.0), (1, 2, 2.0), (0, 2, 4.0)];
    let setting = Setting::new(3, &edges, &[8.0, 0.3, 2.0]);
    let samples = |mistake: Mistake| {
        let mut rng = Seed::new(2).rng();
        let mut sample = || {
            let mut rule = StoppingRule::new(2, 0.02).unwrap();
            while !rule.is_met() {
                let (matrix, g) = setting.step(5.0, &mut rng);
                if g < 0.5 || mistake != Mistake::DroppingBadSteps {
                    rule.push(matrix, g);
                }
            }
            let mut steps = Vec::from_iter(rule.into_steps());
            if mistake == Mistake::DrawingOrder {
                steps.reverse();
            }
            let law = rand::distr::weighted::WeightedIndex::new(setting.law_after(0, steps.iter()));
            setting.trees[rng.sample(law.unwrap())].clone()
        };
        Vec::from_iter((0..12_000).map(|_| sample()))
    };
    let law = tree_law(3, &edges);
    law.assert_fits("the rule", samples(Mistake::None));
    law.assert_rejects("drawing order", samples(Mistake::DrawingOrder));
    law.assert_rejects("dropping bad steps", samples(Mistake::DroppingBadSteps));
}
