//! A `ust::Circuit`, with what the user should hear of it.

use ust::{Circuit, Error, Graph};

use crate::args::Accuracy;
use crate::console::Console;
use crate::failure::Failure;

const SKETCH: &str = "; --epsilon 0.3 asks for a sketch";

/// Puts a question to the graph's circuit. `accuracy` is given if the command offers a sketch.
pub fn solve<T>(
    graph: &Graph,
    accuracy: Option<&Accuracy>,
    console: &Console,
    question: impl FnOnce(&Circuit<'_>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let advice = if accuracy.is_some() { SKETCH } else { "" };
    let mut circuit = Circuit::new(graph)
        .on_forecast(move |seconds| console.forecast("exact elimination", seconds, advice));
    if let Some(&Accuracy { epsilon: Some(epsilon), seed }) = accuracy {
        circuit = circuit.within(epsilon, console.seed(seed));
    }
    console.stage("solving", None);
    question(&circuit).map_err(|error| match error {
        Error::Laplacian(error @ laplacian_sparsify::Error::Memory { .. }) => {
            super::without_advice(&error, advice)
        }
        other => other.into(),
    })
}
