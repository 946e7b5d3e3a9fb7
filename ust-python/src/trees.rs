//! Trees on one machine.

use std::sync::Arc;

use pyo3::prelude::*;
use self_cell::self_cell;
use ust_local::{Constraints, Method, RowSampler, TreeSampler};

use crate::graph::{Graph, Held};
use crate::names::METHODS;
use crate::sets::Sets;
use crate::work::run;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Conditions {
    include: Vec<usize>,
    exclude: Vec<usize>,
    roots: Vec<usize>,
    pub per_component: bool,
}

impl Conditions {
    pub fn changes_the_graph(&self) -> bool {
        !(self.include.is_empty() && self.exclude.is_empty() && self.roots.is_empty())
    }

    pub fn into_constraints(self) -> Constraints {
        let mut constraints = Constraints::new().include(self.include).exclude(self.exclude);
        if !self.roots.is_empty() {
            constraints = constraints.roots(self.roots);
        }
        if self.per_component { constraints.per_component() } else { constraints }
    }
}

self_cell!(
    struct Prepared {
        owner: Arc<ust_graph::Graph>,
        #[covariant]
        dependent: TreeSampler,
    }

    impl {Debug}
);

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Sampler(Arc<Prepared>);

#[pymethods]
impl Sampler {
    #[new]
    fn new(
        py: Python<'_>,
        graph: Graph,
        method: &str,
        conditions: Conditions,
        epsilon: f64,
        steps: Option<usize>,
    ) -> PyResult<Self> {
        let (method, constraints) = (METHODS.parse(method)?, conditions.into_constraints());
        run(py, move |_| {
            let prepared = Prepared::try_new(graph.stored()?, |graph| {
                let options = TreeSampler::builder(graph).method(method).epsilon(epsilon);
                let options = options.constraints(constraints);
                match steps {
                    Some(steps) => options.steps(steps).build(),
                    None => options.build(),
                }
            });
            Ok(Self(Arc::new(prepared?)))
        })
    }

    /// The trees, and how many of them came from the link-cut walk.
    fn sample(&self, py: Python<'_>, count: usize, seed: u64) -> PyResult<(Sets, usize)> {
        let prepared = self.0.clone();
        run(py, move |stop| {
            let mut sets = Sets::new(count, prepared.borrow_owner().vertex_count())?;
            let (mut trees, mut inexact) = (Vec::new(), 0);
            while let Some(indices) = sets.next_batch(stop)? {
                prepared.borrow_dependent().sample_batch_into(seed, indices, &mut trees);
                inexact += trees.iter().filter(|tree| tree.method() == Method::LinkCut).count();
                sets.extend(&trees, |tree| tree.ids());
            }
            Ok((sets, inexact))
        })
    }
}

/// Trees of a computed graph, which is not stored. They stop short of `count` if a walk is too slow.
#[pyfunction]
pub fn sample_by_rows(py: Python<'_>, graph: Graph, count: usize, seed: u64) -> PyResult<Sets> {
    run(py, move |stop| {
        let mut sets = Sets::new(count, graph.vertex_count())?;
        let Held::Computed(computed) = &graph.0 else { return Ok(sets) };
        let mut sampler = RowSampler::new(computed, seed)?;
        while sets.missing() > 0 {
            stop.check()?;
            let Ok(edges) = sampler.sample() else { break };
            sets.push(&Vec::from_iter(edges.iter().map(|edge| edge.id)));
        }
        Ok(sets)
    })
}
