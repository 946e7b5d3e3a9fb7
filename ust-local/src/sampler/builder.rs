use std::sync::Arc;

use rand::Rng;
use ust_graph::Graph;

use super::fallbacks::{Fallbacks, Options};
use crate::wilson::stacks::{is_dense, sample_by_passes};
use crate::{Constraints, Error, Method, Tree, TreeSampler};

/// The options of a [`TreeSampler`]. They are checked by [`Builder::build`].
#[derive(Clone, Debug)]
pub struct Builder<'g> {
    graph: &'g Graph,
    options: Options,
}

impl<'g> TreeSampler<'g> {
    /// A sampler by [`Method::Auto`].
    ///
    /// # Errors
    /// The graph is empty, disconnected, or has 2²⁹ edges or more.
    pub fn new(graph: &'g Graph) -> Result<Self, Error> {
        Self::builder(graph).build()
    }

    /// The options, for another method or for constraints.
    pub fn builder(graph: &'g Graph) -> Builder<'g> {
        Builder { graph, options: Options::default() }
    }
}

impl<'g> Builder<'g> {
    /// Sets the method. The default is [`Method::Auto`].
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.options.method = method;
        self
    }

    /// Conditions the tree.
    #[must_use]
    pub fn constraints(mut self, constraints: Constraints) -> Self {
        self.options.constraints = constraints;
        self
    }

    /// Sets how far [`Method::LinkCut`] may be from the exact law, in total variation. The default
    /// is 10⁻⁶.
    #[must_use]
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.options.epsilon = epsilon;
        self
    }

    /// Sets the steps of [`Method::LinkCut`], in place of the count that is proved for ε.
    #[must_use]
    pub fn steps(mut self, steps: usize) -> Self {
        self.options.steps = Some(steps);
        self
    }

    /// Sets the most steps of a random walk for one tree.
    ///
    /// Past it, [`Method::Auto`] turns to the next method; its default is 32m + 256n, and only
    /// with that default does it look for traps or a cheap elimination before then. A walk that
    /// is asked for by name must make one trial tree within it, and has no limit after that; its
    /// default is eight times as much, plus 2²⁸.
    #[must_use]
    pub fn walk_budget(mut self, steps: u64) -> Self {
        self.options.walk_budget = Some(steps);
        self
    }

    /// Sets the most multiply-adds that [`Method::Auto`] spends on an elimination. The default,
    /// 10¹⁰ + 400,000m, is about the time of one link-cut walk.
    #[must_use]
    pub fn elimination_budget(mut self, operations: u64) -> Self {
        self.options.elimination_budget = Some(operations);
        self
    }

    /// Sets the most memory that [`Method::Auto`] spends on an elimination, in place of what is free.
    /// With it, the choice of method does not depend on the machine.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.options.memory_limit = Some(bytes);
        self
    }

    /// Checks the graph and the options, and prepares the method.
    ///
    /// # Errors
    /// No tree meets the constraints, ε is not strictly between 0 and 1, the graph has 2²⁹ edges
    /// or more, its tables would not fit in memory, or a method that was asked for by name cannot finish on it.
    pub fn build(self) -> Result<TreeSampler<'g>, Error> {
        self.check()?;
        Ok(TreeSampler {
            graph: self.graph,
            fallbacks: Arc::new(Fallbacks::new(self.graph, self.options)?),
        })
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
        let is_plain = self.options.method == Method::Auto
            && self.options.walk_budget.is_none()
            && self.options.constraints == Constraints::new();
        if !is_plain || !is_dense(self.graph) {
            return Ok(None);
        }
        self.options.constraints.apply(self.graph)?;
        Ok(sample_by_passes(self.graph, &mut rng).map(|mut ids| {
            ids.sort_unstable();
            Tree { graph: self.graph, ids, method: Method::Wilson }
        }))
    }

    fn check(&self) -> Result<(), Error> {
        if !(self.options.epsilon > 0.0 && self.options.epsilon < 1.0) {
            let expected = "a number strictly between 0 and 1";
            return Err(Error::Parameter {
                name: "epsilon",
                value: self.options.epsilon,
                expected,
            });
        }
        // The tables number half-edges in 32 bits, with room for the edges that stand for chains.
        let count = self.graph.id_bound();
        let limit = (1 << 29) - 1;
        if count > limit {
            return Err(ust_graph::Error::TooLarge { what: "edges", count, limit }.into());
        }
        Ok(())
    }
}
