//! Large graphs whose answers are still known exactly: a small core, each of whose edges is replaced
//! by many equal ones in series or in parallel.

use proptest::prelude::*;

use crate::{Law, Triple, exact_resistances, forest_of, subsets, tree_law};

/// A graph that combines several scales, long series, thick bundles and near-duplicate weights.
#[derive(Clone)]
pub struct Awkward {
    /// The vertices of the core, which come first.
    pub core_vertices: usize,
    /// The number of all vertices.
    pub vertices: usize,
    /// All edges, gadget by gadget.
    pub edges: Vec<Triple>,
    gadgets: Vec<Gadget>,
}

/// What stands for one edge of the core: `length` bundles in series, of `width` edges each.
#[derive(Clone, Copy, Debug)]
struct Gadget {
    ends: (usize, usize),
    /// The conductance of the whole.
    conductance: f64,
    length: usize,
    width: usize,
}

/// Graphs with gadgets of up to `largest` edges, on scales up to `decades` powers of ten apart.
///
/// Gadgets of 128 and 256 edges put the graph on both sides of the libraries' 256 vertices, and
/// larger ones on both sides of their 5,000 and 20,000 edges.
pub fn awkward_graphs(largest: usize, decades: i32) -> impl Strategy<Value = Awkward> {
    const ENDS: [(usize, usize); 8] =
        [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (1, 3), (0, 1)];
    let sizes = [1, 1, 2, 128, 250, 256, 2500, 5000, 20_000]
        .into_iter()
        .filter(move |&size| size <= largest);
    let size = prop::sample::select(Vec::from_iter(sizes));
    // Edges share a few scales, so that they compete, and some differ only in their tenth digit.
    let scales = prop::array::uniform3(-decades / 2..=decades / 2);
    let digits = prop::sample::select(vec![1.0, 1.0 + 1e-10, 2.0, 3.7]);
    let gadget = (0..3usize, digits, size, any::<bool>(), any::<bool>());
    (scales, prop::collection::vec(gadget, ENDS.len())).prop_map(|(scales, choices)| {
        let mut gadgets = Vec::new();
        for (ends, (scale, digits, size, is_series, scales_parts)) in ENDS.into_iter().zip(choices)
        {
            let (length, width) = if is_series { (size, 1) } else { (1, size) };
            // Either the whole is on the scale, or its parts are.
            let whole = if scales_parts { width as f64 / length as f64 } else { 1.0 };
            let conductance = whole * digits * 10f64.powi(scales[scale]);
            gadgets.push(Gadget { ends, conductance, length, width });
        }
        Awkward::new(5, gadgets)
    })
}

impl Gadget {
    fn weight(&self) -> f64 {
        self.conductance * self.length as f64 / self.width as f64
    }
}

impl Awkward {
    fn new(core_vertices: usize, gadgets: Vec<Gadget>) -> Self {
        let mut vertices = core_vertices;
        let mut edges = Vec::new();
        for gadget in &gadgets {
            let inner = vertices..vertices + gadget.length - 1;
            vertices = inner.end;
            let path =
                Vec::from_iter([gadget.ends.0].into_iter().chain(inner).chain([gadget.ends.1]));
            for step in path.windows(2) {
                edges
                    .extend(std::iter::repeat_n((step[0], step[1], gadget.weight()), gadget.width));
            }
        }
        Self { core_vertices, vertices, edges, gadgets }
    }

    fn core(&self) -> Vec<Triple> {
        self.gadgets
            .iter()
            .map(|gadget| (gadget.ends.0, gadget.ends.1, gadget.conductance))
            .collect()
    }

    /// Each pair of the core's vertices, with its resistance from rational arithmetic.
    pub fn resistances(&self) -> Vec<((usize, usize), f64)> {
        let table = exact_resistances(self.core_vertices, &self.core());
        let pairs = subsets(self.core_vertices, 2).into_iter();
        pairs.map(|pair| ((pair[0], pair[1]), table[pair[0]][pair[1]])).collect()
    }

    /// By id, the probability that a tree has the edge.
    pub fn probabilities(&self) -> Vec<f64> {
        let table = exact_resistances(self.core_vertices, &self.core());
        let mut probabilities = Vec::new();
        for &Gadget { ends: (u, v), conductance, length, width } in &self.gadgets {
            // A tree has one edge of each bundle, or else of all bundles but one.
            let edges_taken = (length - 1) as f64 + conductance * table[u][v];
            probabilities
                .extend(std::iter::repeat_n(edges_taken / (length * width) as f64, length * width));
        }
        probabilities
    }

    /// The logarithm of the trees' total weight, from a sum over the core's trees.
    pub fn ln_count(&self) -> f64 {
        let core = self.core();
        let sets = subsets(core.len(), self.core_vertices - 1).into_iter();
        let trees = sets.filter(|ids| forest_of(self.core_vertices, &core, ids) == *ids);
        let logs =
            Vec::from_iter(trees.map(|ids| ids.iter().map(|&id| core[id].2.ln()).sum::<f64>()));
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        let of_core = top + logs.iter().map(|log| (log - top).exp()).sum::<f64>().ln();
        // A broken gadget can be broken at any of its bundles.
        let ln_broken = |gadget: &Gadget| {
            let bundle = gadget.weight() * gadget.width as f64;
            (gadget.length as f64).ln() + (gadget.length - 1) as f64 * bundle.ln()
        };
        of_core + self.gadgets.iter().map(ln_broken).sum::<f64>()
    }

    /// The law of [`Awkward::on_core`].
    pub fn law(&self) -> Law {
        tree_law(self.core_vertices, &self.core())
    }

    /// The gadgets whose two ends a tree joins through them.
    pub fn on_core(&self, ids: &[usize]) -> Vec<usize> {
        let mut start = 0;
        let mut joined = Vec::new();
        for (number, gadget) in self.gadgets.iter().enumerate() {
            let end = start + gadget.length * gadget.width;
            let taken = ids.partition_point(|&id| id < end) - ids.partition_point(|&id| id < start);
            joined.extend((taken == gadget.length).then_some(number));
            start = end;
        }
        joined
    }
}

impl std::fmt::Debug for Awkward {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.gadgets.fmt(f)
    }
}
