use rand::Rng;
use ust_graph::Graph;

use crate::stacks::{is_dense, sample_by_passes};
use crate::{Constraints, Error, Method, Tree, TreeSampler};

/// The options of a [`TreeSampler`]. They are checked by [`Builder::build`].
#[derive(Clone, Debug)]
pub struct Builder<'g> {
    pub(crate) graph: &'g Graph,
    pub(crate) method: Method,
    pub(crate) constraints: Constraints,
    pub(crate) epsilon: f64,
    pub(crate) steps: Option<usize>,
    pub(crate) walk_budget: Option<u64>,
    pub(crate) elimination_budget: Option<u64>,
    pub(crate) memory_limit: Option<u64>,
}

impl<'g> Builder<'g> {
    pub(crate) fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            method: Method::Auto,
            constraints: Constraints::new(),
            epsilon: 1e-6,
            steps: None,
            walk_budget: None,
            elimination_budget: None,
            memory_limit: None,
        }
    }

    /// Sets the method. The default is [`Method::Auto`].
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Conditions the tree.
    #[must_use]
    pub fn constraints(self, constraints: Constraints) -> Self {
        Self { constraints, ..self }
    }

    /// Sets how far [`Method::LinkCut`] may be from the exact law, in total variation. The default
    /// is 10⁻⁶.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the steps of [`Method::LinkCut`], in place of the count that is proved for ε.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Sets the most steps of a random walk for one tree.
    ///
    /// Past it, [`Method::Auto`] turns to the next method; its default is 32m + 256n, and only
    /// with that default does it look for traps. A walk that
    /// is asked for by name must make one trial tree within it, and has no limit after that; its
    /// default is eight times as much, plus 2²⁸.
    #[must_use]
    pub fn walk_budget(self, steps: u64) -> Self {
        Self { walk_budget: Some(steps), ..self }
    }

    /// Sets the most multiply-adds that [`Method::Auto`] spends on an elimination. The default,
    /// 10¹⁰ + 400,000m, is about the time of one link-cut walk.
    #[must_use]
    pub fn elimination_budget(self, operations: u64) -> Self {
        Self { elimination_budget: Some(operations), ..self }
    }

    /// Sets the most memory that [`Method::Auto`] spends on an elimination, in place of what is free.
    /// With it, the choice of method does not depend on the machine.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Checks the graph and the options, and prepares the method.
    ///
    /// # Errors
    /// No tree meets the constraints, ε is not strictly between 0 and 1, the graph has 2²⁹ edges
    /// or more, its tables would not fit in memory, or a method that was asked for by name cannot finish on it.
    pub fn build(self) -> Result<TreeSampler<'g>, Error> {
        self.check()?;
        TreeSampler::prepare(self)
    }

    /// Draws a single tree. On a dense graph that builds no tables, and is several times quicker
    /// than [`Builder::build`].
    ///
    /// # Errors
    /// As [`Builder::build`].
    pub fn sample_once<R: Rng + ?Sized>(self, rng: &mut R) -> Result<Tree<'g>, Error> {
        match self.sample_without_tables(rng)? {
            Some(tree) => Ok(tree),
            None => Ok(self.build()?.sample(rng)),
        }
    }

    /// The part of [`Builder::sample_once`] that needs no sampler, if it serves.
    ///
    /// This is for `ust-cli` only, which pins this crate's version. It may change in any release.
    #[doc(hidden)]
    pub fn sample_without_tables<R: Rng + ?Sized>(
        &self,
        mut rng: &mut R,
    ) -> Result<Option<Tree<'g>>, Error> {
        self.check()?;
        let is_plain = self.method == Method::Auto
            && self.walk_budget.is_none()
            && self.constraints == Constraints::new();
        if !is_plain || !is_dense(self.graph) {
            return Ok(None);
        }
        self.constraints.apply(self.graph)?;
        Ok(sample_by_passes(self.graph, &mut rng).map(|mut ids| {
            ids.sort_unstable();
            Tree { graph: self.graph, ids, method: Method::Wilson }
        }))
    }

    fn check(&self) -> Result<(), Error> {
        if !(self.epsilon > 0.0 && self.epsilon < 1.0) {
            let expected = "a number strictly between 0 and 1";
            return Err(Error::Parameter { name: "epsilon", value: self.epsilon, expected });
        }
        // The tables number half-edges in 32 bits, with room for the edges that stand for chains.
        let (count, limit) = (self.graph.id_bound(), (1 << 29) - 1);
        if count > limit {
            return Err(ust_graph::Error::TooLarge { what: "edges", count, limit }.into());
        }
        Ok(())
    }
}
