use std::sync::Arc;

use ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;
use ust::{AnyGraph, Edge, Kernel, LogGraph, NearGraph};
use ust_graph::sys::{memory, table_with_capacity, untouched_zeros};

use crate::fault::{Fault, named};
use crate::work::run;

pub type Array1<'py, T> = Bound<'py, PyArray1<T>>;

/// A graph on numbered vertices. Clones share its edges.
#[pyclass(frozen, from_py_object, module = "ust._native")]
#[derive(Clone, Debug)]
pub struct Graph(pub AnyGraph);

impl From<ust_graph::Graph> for Graph {
    fn from(graph: ust_graph::Graph) -> Self {
        Self(graph.into())
    }
}

impl Graph {
    /// With `ln_weights`, the graph is only the shape.
    pub fn weighing(graph: ust_graph::Graph, ln_weights: Option<Vec<f64>>) -> Result<Self, Fault> {
        Ok(match ln_weights {
            Some(ln_weights) => Self(LogGraph::new(graph, ln_weights)?.into()),
            None => graph.into(),
        })
    }

    pub fn stored(&self) -> Result<Arc<ust_graph::Graph>, Fault> {
        Ok(self.0.stored()?)
    }

    fn known_edge(&self, id: i64) -> Result<Edge, Fault> {
        self.0
            .edge(id as usize)
            .ok_or_else(|| Fault::input(format_args!("the graph has no edge {id}")))
    }

    /// For resistances and currents.
    pub fn near(&self) -> Result<NearGraph, Fault> {
        Ok(NearGraph::new(&self.0)?)
    }
}

/// A copy in rows, which the work may keep while Python changes or frees the original.
pub fn owned<T: Element + Copy>(array: &PyReadonlyArray2<'_, T>) -> Result<Array2<T>, Fault> {
    let view = array.as_array();
    memory::check("a copy of the array", (view.len() as u64).saturating_mul(8))?;
    let mut entries = table_with_capacity(view.len());
    match view.as_slice() {
        Some(rows) => entries.extend_from_slice(rows),
        None => entries.extend(view.iter().copied()),
    }
    Array2::from_shape_vec(view.dim(), entries).map_err(Fault::input)
}

/// The same for a vector.
pub fn copied(values: &PyReadonlyArray1<'_, f64>) -> Result<Vec<f64>, Fault> {
    memory::check("a copy of the array", 8 * values.as_array().len() as u64)?;
    Ok(values.as_array().to_vec())
}

/// Refuses what the Python half is about to allocate, if it would not fit.
#[pyfunction]
pub fn check_memory(needed: f64) -> Result<(), Fault> {
    Ok(memory::check("this graph", needed as u64)?)
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        vertices: usize,
        ends: PyReadonlyArray2<'_, i64>,
        weights: PyReadonlyArray1<'_, f64>,
        ln_weights: Option<PyReadonlyArray1<'_, f64>>,
    ) -> Result<Self, Fault> {
        let ends = ends.as_array();
        let weights = weights.as_array();
        let edges = ends.rows().into_iter().zip(weights);
        let edges = edges.map(|(ends, &weight)| (ends[0] as usize, ends[1] as usize, weight));
        let of_logs = if ln_weights.is_some() { 16 * weights.len() as u64 } else { 0 };
        memory::check(
            "this graph",
            memory::graph_bytes(vertices, 0.0) + 16 * weights.len() as u64 + of_logs,
        )?;
        let graph = ust_graph::Graph::from_edges(vertices, edges)?;
        Self::weighing(graph, ln_weights.as_ref().map(copied).transpose()?)
    }

    /// The graph, the logarithm of its unit, and whether underflow may have cut it.
    #[staticmethod]
    fn of_points(
        py: Python<'_>,
        points: PyReadonlyArray2<'_, f64>,
        kernel: &str,
        metric: &str,
        power: f64,
    ) -> PyResult<(Self, f64, bool)> {
        let points = owned(&points)?;
        let metric = named(metric)?;
        let kernel: Kernel = kernel.parse().map_err(Fault::from)?;
        let centred = run(py, move |_| Ok(kernel.centred_graph(points.view(), metric, power)?))?;
        Ok((Self(centred.graph.into()), centred.ln_unit, centred.is_cut))
    }

    #[staticmethod]
    fn generate(py: Python<'_>, family: String) -> PyResult<Self> {
        run(py, move |_| Ok(Self(AnyGraph::generate(&family.parse()?)?)))
    }

    pub fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn id_bound(&self) -> usize {
        self.0.id_bound()
    }

    /// By id, if no floats hold the weights.
    fn ln_weights<'py>(&self, py: Python<'py>) -> Result<Option<Array1<'py, f64>>, Fault> {
        let Some(logs) = self.0.ln_weights() else { return Ok(None) };
        memory::check("the log-weights", 8 * logs.len() as u64)?;
        Ok(Some(logs.to_vec().into_pyarray(py)))
    }

    /// A row for each row of ids, with −1 for a root.
    fn parents<'py>(
        &self,
        py: Python<'py>,
        trees: PyReadonlyArray2<'py, i64>,
        roots: Vec<usize>,
    ) -> PyResult<Bound<'py, PyArray2<i64>>> {
        let graph = self.clone();
        let trees = owned(&trees)?;
        let table = run(py, move |_| {
            let vertices = graph.vertex_count();
            memory::check("the parents", 8 * trees.nrows() as u64 * vertices as u64)?;
            if let Some(&id) = trees.iter().find(|&&id| id as usize >= graph.0.id_bound()) {
                graph.known_edge(id)?;
            }
            let mut table = untouched_zeros(trees.nrows() * vertices);
            let fill = |(tree, row): (usize, &mut [i64])| {
                let edges = trees.row(tree).into_iter().filter_map(|&id| graph.0.edge(id as usize));
                let hanging = match ust_local::Hanging::checked(vertices, edges, &roots) {
                    Ok(hanging) => hanging,
                    Err(error) => return Some(error),
                };
                (0..).zip(row).for_each(|(vertex, slot)| {
                    *slot = hanging.parent(vertex).map_or(-1, |parent| parent as i64)
                });
                None
            };
            match table.par_chunks_mut(vertices.max(1)).enumerate().find_map_first(fill) {
                Some(error) => Err(error.into()),
                None => {
                    Array2::from_shape_vec((trees.nrows(), vertices), table).map_err(Fault::input)
                }
            }
        })?;
        Ok(table.into_pyarray(py))
    }

    fn is_computed(&self) -> bool {
        matches!(self.0, AnyGraph::Computed(_))
    }

    /// The ends and the weights of the edges with these ids.
    fn edges<'py>(
        &self,
        py: Python<'py>,
        ids: PyReadonlyArray1<'py, i64>,
    ) -> Result<(Bound<'py, PyArray2<i64>>, Array1<'py, f64>), Fault> {
        let ids = ids.as_array();
        memory::check("the edges", 24 * ids.len() as u64)?;
        let (mut ends, mut weights) = (Array2::zeros((ids.len(), 2)), vec![0.0; ids.len()]);
        for (row, &id) in ids.iter().enumerate() {
            let edge = self.known_edge(id)?;
            (ends[(row, 0)], ends[(row, 1)]) = (edge.source as i64, edge.target as i64);
            weights[row] = edge.weight;
        }
        Ok((ends.into_pyarray(py), weights.into_pyarray(py)))
    }

    fn components<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, i64>> {
        let graph = self.clone();
        let numbers = run(py, move |_| {
            let components = graph.0.components()?;
            Ok(Vec::from_iter((0..graph.vertex_count()).map(|vertex| components.of(vertex) as i64)))
        })?;
        Ok(numbers.into_pyarray(py))
    }
}
