//! Matroids of any kind. The bases of a graph are trees, which are drawn and counted exactly.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use strongly_rayleigh::{Dual, LnCount, Matroid, MatroidWalk, Sets, Truncated};
use ust_graph::Graph;
use ust_local::{Constraints, GraphicMatroid};

use crate::{Circuit, Error, Note, Sampler};

/// Weights whose logarithms lie this far apart are still floats once they are centred.
const WIDEST: f64 = 1380.0;

type Shared = Arc<dyn Matroid + Send + Sync>;

/// A matroid of any kind, with the quickest sampler that there is for it. Clones share it.
///
/// ```
/// use ust::{AnyMatroid, Generator, Sets};
///
/// let grid = AnyMatroid::graphic("grid:4x4".parse::<Generator>()?.graph()?, 0.0);
/// let forests = grid.sampler(Sets::Independent, None, 1e-6)?.sample_batch(7, 0..10)?;
/// assert!(forests.iter().all(|forest| forest.len() <= grid.rank()));
/// # Ok::<(), ust::Error>(())
/// ```
#[derive(Clone)]
pub struct AnyMatroid {
    matroid: Shared,
    /// Those that are used unless others are given.
    ln_weights: Arc<[f64]>,
    /// The graph, if the bases are its spanning forests, or with `is_dual` their complements.
    graph: Option<Arc<Graph>>,
    is_dual: bool,
}

/// The sets of an [`AnyMatroid`], under given weights.
pub struct MatroidSampler {
    walk: MatroidWalk<Shared>,
    trees: Option<Trees>,
    notes: Vec<Note>,
}

/// Bases as the spanning forests of a graph whose weights are centred.
struct Trees {
    graph: Arc<Graph>,
    matroid: Shared,
    sampler: Sampler,
    is_dual: bool,
    /// What turns the logarithm of the forests' weight into that of the bases'.
    ln_factor: f64,
}

impl AnyMatroid {
    /// Its elements weigh 1 unless a sampler is given weights.
    pub fn new(matroid: impl Matroid + Send + Sync + 'static) -> Self {
        let ln_weights = vec![0.0; matroid.ground_size()].into();
        Self { matroid: Arc::new(matroid), ln_weights, graph: None, is_dual: false }
    }

    /// A graph's edges. Unless a sampler is given weights, each has its own times e to `ln_unit`.
    pub fn graphic(graph: impl Into<Arc<Graph>>, ln_unit: f64) -> Self {
        let graph: Arc<Graph> = graph.into();
        let records = (0..graph.id_bound()).filter_map(|id| graph.edge(id));
        let ln_weights = records.map(|edge| edge.weight.ln() + ln_unit).collect();
        let matroid = Arc::new(GraphicMatroid::new(&graph));
        Self { matroid, ln_weights, graph: Some(graph), is_dual: false }
    }

    /// The matroid whose bases are the complements of these.
    #[must_use]
    pub fn dual(&self) -> Self {
        let matroid = Arc::new(Dual(self.matroid.clone()));
        Self { matroid, is_dual: !self.is_dual, ..self.clone() }
    }

    /// The matroid whose bases are the independent sets of this size.
    #[must_use]
    pub fn truncated(&self, rank: usize) -> Self {
        let matroid = Arc::new(Truncated::new(self.matroid.clone(), rank));
        Self { matroid, graph: None, ..self.clone() }
    }

    /// The number of ids that hold no element, such as a graph's merged records. They are in no set.
    pub fn gap_count(&self) -> usize {
        (0..self.ground_size()).filter(|&id| !self.matroid.has_element(id)).count()
    }

    /// The number of elements, with any [gaps](AnyMatroid::gap_count).
    pub fn ground_size(&self) -> usize {
        self.ln_weights.len()
    }

    /// The size of a basis.
    pub fn rank(&self) -> usize {
        let mut set = self.matroid.empty_set();
        (0..self.ground_size()).filter(|&element| set.try_insert(element)).count()
    }

    /// Looks for sets that break an axiom.
    ///
    /// # Errors
    /// As [`strongly_rayleigh::check`].
    pub fn check(&self, seed: u64) -> Result<(), Error> {
        Ok(strongly_rayleigh::check(&self.matroid, seed)?)
    }

    /// Prepares these sets, under the logarithms of the elements' weights or under its own. Samples come
    /// within `epsilon` in total variation.
    ///
    /// # Errors
    /// As [`MatroidWalk::with_ln_weights`], or `epsilon` is not strictly between 0 and 1.
    pub fn sampler(
        &self,
        sets: Sets,
        ln_weights: Option<&[f64]>,
        epsilon: f64,
    ) -> Result<MatroidSampler, Error> {
        let ln_weights = ln_weights.unwrap_or(&self.ln_weights);
        let walk = MatroidWalk::with_ln_weights(self.matroid.clone(), sets, ln_weights)?;
        let walk = walk.epsilon(epsilon);
        walk.step_count()?;
        let trees = if sets == Sets::Bases { self.as_trees(ln_weights, epsilon)? } else { None };
        let mut notes = Vec::new();
        if trees.is_none() {
            notes.extend(Note::of_rounding(epsilon, self.ground_size()));
            notes.extend(walk.stranded_element().map(|element| Note::Stranded { element }));
        }
        Ok(MatroidSampler { walk, trees, notes })
    }

    /// The logarithms of weights under which these sets hold each element with its probability, as
    /// [`MatroidWalk::fitted`] finds them.
    ///
    /// # Errors
    /// As that.
    pub fn fit(
        &self,
        sets: Sets,
        probabilities: &[f64],
        tolerance: f64,
        seed: u64,
    ) -> Result<Vec<f64>, Error> {
        Ok(MatroidWalk::fitted(&self.matroid, sets, probabilities, tolerance, seed)?.ln_weights())
    }

    fn as_trees(&self, ln_weights: &[f64], epsilon: f64) -> Result<Option<Trees>, Error> {
        let Some(graph) = &self.graph else { return Ok(None) };
        // A complement's weight is that of all elements, over the tree's.
        let ln_weight = |id: usize| if self.is_dual { -ln_weights[id] } else { ln_weights[id] };
        let present = graph.edges().map(|edge| ln_weight(edge.id)).filter(|&log| log > f64::MIN);
        let lowest = present.clone().reduce(f64::min).unwrap_or(0.0);
        let highest = present.reduce(f64::max).unwrap_or(0.0);
        if !(0.0..=WIDEST).contains(&(highest - lowest)) {
            return Ok(None);
        }
        let centre = lowest.midpoint(highest);
        let graph = Arc::new(graph.reweighted(|edge| (ln_weight(edge.id) - centre).exp())?);
        let size = graph.vertex_count() - graph.components().count();
        let elements = (0..ln_weights.len()).filter(|&id| self.matroid.has_element(id));
        let of_all = if self.is_dual { elements.map(|id| ln_weights[id]).sum() } else { 0.0 };
        let builder = Sampler::builder(graph.clone()).epsilon(epsilon);
        let sampler = builder.constraints(Constraints::new().per_component()).build()?;
        let ln_factor = centre * size as f64 + of_all;
        Ok((size > 0).then_some(Trees {
            graph,
            matroid: self.matroid.clone(),
            sampler,
            is_dual: self.is_dual,
            ln_factor,
        }))
    }
}

impl MatroidSampler {
    /// The sets with these numbers in the sequence that `seed` names, each ascending. They are drawn in
    /// parallel, and do not depend on the number of threads.
    ///
    /// # Errors
    /// The matroid contradicts itself, or a graph's tables do not fit in memory.
    pub fn sample_batch(&self, seed: u64, indices: Range<u64>) -> Result<Vec<Vec<usize>>, Error> {
        let Some(Trees { graph, matroid, sampler, is_dual, .. }) = &self.trees else {
            return Ok(self.walk.sample_batch(seed, indices)?);
        };
        let basis = |tree: ust_local::Tree<'_>| {
            if *is_dual {
                (0..graph.id_bound())
                    .filter(|&id| matroid.has_element(id) && !tree.contains(id))
                    .collect()
            } else {
                tree.into_ids()
            }
        };
        Ok(sampler.tables()?.sample_batch(seed, indices).into_iter().map(basis).collect())
    }

    /// The logarithm of the sets' total weight, to a standard error of at most `error`. That of a graph's
    /// bases is exact.
    ///
    /// # Errors
    /// As [`MatroidWalk::ln_count`] or [`Circuit::ln_tree_count`].
    pub fn ln_count(&self, error: f64, seed: u64) -> Result<LnCount, Error> {
        match &self.trees {
            Some(Trees { graph, ln_factor, .. }) => {
                Ok(LnCount::exact(Circuit::new(graph).ln_tree_count()? + ln_factor))
            }
            None => Ok(self.walk.ln_count(error, seed)?),
        }
    }

    /// What the user of its samples should hear.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

impl fmt::Debug for AnyMatroid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyMatroid")
            .field("ground_size", &self.ground_size())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for MatroidSampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatroidSampler").finish_non_exhaustive()
    }
}
