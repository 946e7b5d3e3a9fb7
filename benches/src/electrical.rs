//! The speed of the factor and the sketch, and the size of a sparsifier.

use faer::Side;
use faer::sparse::{SparseColMat, Triplet};
use laplacian_sparsify::{Factor, Sketcher, Solver, Sparsifier};
use ust_graph::{Graph, Seed};

use crate::{Outcome, generated, timed};

/// All exact probabilities of a grid, against one Cholesky factorisation with its ordering.
pub fn factor() -> Outcome {
    let grid = generated("grid:1000x1000")?;
    let size = grid.vertex_count() - 1;
    let entries = grid.edges().flat_map(|e| {
        [
            (e.source, e.source, e.weight),
            (e.target, e.target, e.weight),
            (e.target, e.source, -e.weight),
        ]
    });
    let grounded = Vec::from_iter(
        entries
            .filter(|entry| entry.0 < size)
            .map(|(row, column, value)| Triplet::new(row, column, value)),
    );
    let laplacian = SparseColMat::<usize, f64>::try_new_from_triplets(size, size, &grounded)?;
    drop(grounded);
    let mut theirs = f64::MAX;
    let mut ours = f64::MAX;
    for _ in 0..3 {
        let (done, seconds) = timed(|| laplacian.sp_cholesky(Side::Lower).map(drop));
        theirs = done.map(|()| theirs.min(seconds))?;
        let (done, seconds) =
            timed(|| Factor::new(&grid).map(|factor| factor.edge_probabilities()));
        ours = done.map(|_| ours.min(seconds))?;
    }
    println!(
        "all probabilities {ours:.2} s, faer's Cholesky {theirs:.2} s, ratio {:.2}",
        ours / theirs
    );
    Ok(())
}

/// The scores of all edges at ε = 0.3.
pub fn sketch() -> Outcome {
    for family in ["gnp:50000,p=0.0004", "grid:300x300"] {
        let graph = generated(family)?;
        let (scores, seconds) = timed(|| Sketcher::new(0.3).edge_scores(&graph));
        println!("{family}: {} edges in {seconds:.2} s", scores?.len());
    }
    Ok(())
}

/// A solve with its set-up. It fails unless the residual is below 10⁻⁸ of the currents.
pub fn solve(graph: &Graph) -> Outcome {
    let noise = (0..graph.vertex_count()).map(|vertex| Seed::new(1).index(vertex as u64).unit());
    let mut currents = ndarray::Array1::from_iter(noise);
    currents -= currents.mean().ok_or("no vertices")?;
    let (potentials, seconds) = timed(|| Solver::new(graph, 1).solve(currents.view(), 5e-9));
    let potentials = potentials?;
    let mut residual = currents.clone();
    for edge in graph.edges() {
        let flow = edge.weight * (potentials[edge.source] - potentials[edge.target]);
        residual[edge.source] -= flow;
        residual[edge.target] += flow;
    }
    let residual = (residual.dot(&residual) / currents.dot(&currents)).sqrt();
    println!("{seconds:.4} s to a residual of {residual:.1e}");
    if residual <= 1e-8 { Ok(()) } else { Err("the residual is too large".into()) }
}

/// The exact resistances of all edges, with the ordering and the factor.
pub fn scores(graph: &Graph) -> Outcome {
    let (scores, seconds) = timed(|| Factor::new(graph).map(|factor| factor.edge_scores()));
    println!("{seconds:.4} s for {} edges", scores?.len());
    Ok(())
}

pub fn sparsify() -> Outcome {
    let complete = generated("complete:2000")?;
    let (sparsifier, seconds) = timed(|| Sparsifier::new(&complete, 0.5, 1));
    let sparsifier = sparsifier?;
    let kept = sparsifier.graph().edge_count() as f64 / 2000.0;
    let bounds = sparsifier.certificate();
    println!(
        "{kept:.1} edges for each vertex, spectrum in [{:.3}, {:.3}], {seconds:.1} s",
        bounds.lower, bounds.upper
    );
    Ok(())
}
