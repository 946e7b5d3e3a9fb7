//! The speed of the factor and the sketch, and the size of a sparsifier.

use faer::Side;
use faer::sparse::{SparseColMat, Triplet};
use laplacian_sparsify::{Factor, Sketcher, Sparsifier};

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
    let (mut theirs, mut ours) = (f64::MAX, f64::MAX);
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

/// The scores of all edges at ε = 0.5, on random graphs with five edges for each vertex.
pub fn sketch() -> Outcome {
    let mut times = Vec::new();
    for vertices in [20_000, 200_000] {
        let graph = generated(&format!("gnp:{vertices},p={}", 10.0 / f64::from(vertices)))?;
        let (scores, seconds) = timed(|| Sketcher::new(0.5).edge_scores(&graph));
        println!("{} edges in {seconds:.2} s", scores?.len());
        times.push(seconds);
    }
    println!("ratio {:.1}", times[1] / times[0]);
    Ok(())
}

pub fn sparsify() -> Outcome {
    let complete = generated("complete:2000")?;
    let (sparsifier, seconds) = timed(|| Sparsifier::new(&complete, 0.5, 1));
    let sparsifier = sparsifier?;
    let (kept, bounds) =
        (sparsifier.graph().edge_count() as f64 / 2000.0, sparsifier.certificate());
    println!(
        "{kept:.1} edges for each vertex, spectrum in [{:.3}, {:.3}], {seconds:.1} s",
        bounds.lower, bounds.upper
    );
    Ok(())
}
