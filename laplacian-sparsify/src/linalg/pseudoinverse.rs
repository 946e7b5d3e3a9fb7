use ndarray::{Array1, ArrayView1};
use ust_graph::Components;

use super::scale::Scale;
use crate::Error;

/// Applies the pseudo-inverse of a Laplacian, given a solver for the scaled one that grounds a
/// vertex of each component.
pub(crate) fn pseudo_solve(
    components: &Components,
    scale: Scale,
    currents: ArrayView1<'_, f64>,
    solve: impl FnOnce(Vec<f64>) -> Result<Vec<f64>, Error>,
) -> Result<Array1<f64>, Error> {
    if currents.len() != components.sizes().sum::<usize>() {
        let name = "the number of currents";
        let value = currents.len() as f64;
        return Err(Error::Parameter { name, value, expected: "one for each vertex" });
    }
    if let Some(&value) = currents.iter().find(|current| !current.is_finite()) {
        return Err(Error::Parameter { name: "a current", value, expected: "a finite number" });
    }
    let unit = currents.fold(f64::MIN_POSITIVE, |unit, current| current.abs().max(unit));
    let potentials = solve(centred(components, currents.iter().map(|x| x / unit).collect()))?;
    Ok(centred(components, potentials).into_iter().map(|x| scale.apply(x) * unit).collect())
}

/// Takes from each value the mean of its component.
fn centred(components: &Components, mut values: Vec<f64>) -> Vec<f64> {
    let mut means = vec![0.0; components.count()];
    values.iter().enumerate().for_each(|(vertex, value)| means[components.of(vertex)] += value);
    means.iter_mut().zip(components.sizes()).for_each(|(sum, size)| *sum /= size as f64);
    values
        .iter_mut()
        .enumerate()
        .for_each(|(vertex, value)| *value -= means[components.of(vertex)]);
    values
}
