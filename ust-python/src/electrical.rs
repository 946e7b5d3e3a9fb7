//! Resistances, flows, fitting and sparsifiers. An `epsilon` asks for a sketch.

use std::sync::Arc;

use laplacian_sparsify::{Factor, Fit, ResistanceRows as Rows, Sparsifier};
use ndarray::{Array2, aview1};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;
use self_cell::self_cell;
use ust::{Betweenness, Circuit, Flow, Note, Shorted};
use ust_graph::sys::memory;

use crate::callback::Raised;
use crate::graph::{Array1, Graph, copied};
use crate::trees::{Notes, spelt};
use crate::work::{on_callers_thread, run};

fn circuit(graph: &ust::Graph, epsilon: Option<f64>, seed: u64) -> Circuit<'_> {
    match epsilon {
        Some(epsilon) => Circuit::new(graph).within(epsilon, seed),
        None => Circuit::new(graph),
    }
}

#[pyfunction]
pub fn resistances(
    py: Python<'_>,
    graph: Graph,
    pairs: Vec<(usize, usize)>,
    epsilon: Option<f64>,
    seed: u64,
) -> PyResult<Array1<'_, f64>> {
    let found =
        run(py, move |_| Ok(circuit(graph.near()?.graph(), epsilon, seed).resistances(&pairs)?))?;
    Ok(found.into_pyarray(py))
}

#[pyfunction]
pub fn resistance_sums(
    py: Python<'_>,
    graph: Graph,
    epsilon: Option<f64>,
    seed: u64,
) -> PyResult<Array1<'_, f64>> {
    Ok(run(py, move |_| Ok(circuit(graph.near()?.graph(), epsilon, seed).resistance_sums()?))?
        .into_pyarray(py))
}

#[pyfunction]
pub fn kirchhoff_index(
    py: Python<'_>,
    graph: Graph,
    epsilon: Option<f64>,
    seed: u64,
) -> PyResult<f64> {
    run(py, move |_| Ok(circuit(graph.near()?.graph(), epsilon, seed).kirchhoff_index()?))
}

#[pyfunction]
pub fn kemeny_constant(
    py: Python<'_>,
    graph: Graph,
    epsilon: Option<f64>,
    seed: u64,
) -> PyResult<f64> {
    run(py, move |_| Ok(circuit(graph.near()?.graph(), epsilon, seed).kemeny_constant()?))
}

/// The graph in which each group is one vertex, and what each vertex became.
#[pyfunction]
pub fn shorted(
    py: Python<'_>,
    graph: Graph,
    groups: Vec<Vec<usize>>,
) -> PyResult<(Graph, Vec<usize>)> {
    run(py, move |_| {
        let shorted = Shorted::new(graph.near()?.graph(), &groups)?;
        Ok((shorted.graph().clone().into(), shorted.vertices().to_vec()))
    })
}

/// The ids of the near pairs, if only they have currents.
type NearIds<'py> = Option<Array1<'py, i64>>;

/// The currents, the potentials and the notes of a unit `between` two vertices, or else of the injections.
#[pyfunction]
pub fn flow<'py>(
    py: Python<'py>,
    graph: Graph,
    groups: Vec<Vec<usize>>,
    between: Option<(usize, usize)>,
    injections: PyReadonlyArray1<'py, f64>,
) -> PyResult<(Array1<'py, f64>, Array1<'py, f64>, Notes, NearIds<'py>)> {
    let injections = copied(&injections)?;
    let (currents, potentials, notes, ids) = run(py, move |_| {
        let near = graph.near()?;
        let shorted = Shorted::new(near.graph(), &groups)?;
        let merged = shorted.vertices();
        let flow = match between {
            Some((from, to)) => {
                Flow::between(shorted.graph(), merged[from], merged[to]).map_err(ust::Error::from)
            }
            None => shorted.flow(&injections),
        };
        let flow = flow.map_err(|error| in_whole_graph(error, merged))?;
        let mut notes = spelt(Note::of_flow(&flow).as_slice());
        notes.extend(
            flow.checked_potentials()
                .err()
                .map(|error| (format!("{error}; only the currents are known"), true)),
        );
        let potentials = Vec::from_iter(merged.iter().map(|&group| flow.potentials()[group]));
        let ids = (0..near.graph().id_bound()).map(|id| near.original_id(id) as i64);
        Ok((
            flow.currents().to_vec(),
            potentials,
            notes,
            (!near.is_whole()).then(|| Vec::from_iter(ids)),
        ))
    })?;
    Ok((
        currents.into_pyarray(py),
        potentials.into_pyarray(py),
        notes,
        ids.map(|ids| ids.into_pyarray(py)),
    ))
}

/// Names a group by its first member.
fn in_whole_graph(mut error: ust::Error, merged: &[usize]) -> ust::Error {
    if let ust::Error::Laplacian(laplacian_sparsify::Error::Unbalanced { vertex, .. }) = &mut error
    {
        *vertex = merged.iter().position(|group| group == vertex).unwrap_or(*vertex);
    }
    error
}

#[pyfunction]
pub fn reduce(py: Python<'_>, graph: Graph, keep: Vec<usize>) -> PyResult<Graph> {
    run(py, move |_| Ok(ust::reduce(graph.near()?.graph(), &keep)?.into()))
}

/// Of the vertices, and of the edges. `forecast` is first told the seconds that it will take.
#[pyfunction]
pub fn betweenness(
    py: Python<'_>,
    graph: Graph,
    forecast: Py<PyAny>,
) -> PyResult<(Array1<'_, f64>, Array1<'_, f64>)> {
    let raised = Raised::default();
    let shared = raised.clone();
    let tell = move |seconds: f64| {
        on_callers_thread(move |py| shared.call(|| forecast.call1(py, (seconds,)).map(drop)));
    };
    let found = raised
        .before(run(py, move |_| Ok(Betweenness::with_forecast(&*graph.stored()?, tell)?)))?;
    Ok((found.of_vertices.into_pyarray(py), found.of_edges.into_pyarray(py)))
}

/// The fitted graph, its error, and the number of iterations.
#[pyfunction]
pub fn fit(py: Python<'_>, targets: Graph, tolerance: f64) -> PyResult<(Graph, f64, usize)> {
    run(py, move |_| {
        let fit = Fit::new(&*targets.stored()?, tolerance)?;
        Ok((fit.graph().clone().into(), fit.error(), fit.iterations()))
    })
}

/// The graph, the ids that its edges had, and the bounds on its spectrum.
type Sparse = (Graph, Vec<usize>, f64, f64);

#[pyfunction]
pub fn sparsify(py: Python<'_>, graph: Graph, epsilon: f64, seed: u64) -> PyResult<Sparse> {
    run(py, move |_| Ok(parts(&Sparsifier::new(&*graph.stored()?, epsilon, seed)?)))
}

#[pyfunction]
pub fn sparsify_to(py: Python<'_>, graph: Graph, edges: usize, seed: u64) -> PyResult<Sparse> {
    run(py, move |_| Ok(parts(&Sparsifier::with_edges(&*graph.stored()?, edges, seed)?)))
}

fn parts(sparsifier: &Sparsifier) -> Sparse {
    let bounds = sparsifier.certificate();
    (
        sparsifier.graph().clone().into(),
        sparsifier.original_ids().to_vec(),
        bounds.lower,
        bounds.upper,
    )
}

self_cell!(
    struct Prepared {
        owner: Factor,
        #[covariant]
        dependent: Rows,
    }

    impl {Debug}
);

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct ResistanceRows {
    prepared: Arc<Prepared>,
    vertices: usize,
}

#[pymethods]
impl ResistanceRows {
    #[new]
    fn new(py: Python<'_>, graph: Graph) -> PyResult<Self> {
        run(py, move |_| {
            let factor = Factor::new(graph.near()?.graph())?;
            let prepared = Prepared::try_new(factor, |factor| factor.resistance_rows())?;
            Ok(Self { prepared: Arc::new(prepared), vertices: graph.vertex_count() })
        })
    }

    fn rows<'py>(
        &self,
        py: Python<'py>,
        sources: Vec<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let prepared = self.prepared.clone();
        let vertices = self.vertices;
        let table = run(py, move |stop| {
            memory::check("the table of resistances", 8 * sources.len() as u64 * vertices as u64)?;
            let mut table = Array2::zeros((sources.len(), vertices));
            for (mut row, source) in table.rows_mut().into_iter().zip(sources) {
                stop.check()?;
                row.assign(&aview1(&prepared.borrow_dependent().row(source)?));
            }
            Ok(table)
        })?;
        Ok(table.into_pyarray(py))
    }
}
