//! A `ust::Circuit` or a `ust::TreeLaw`, with what the user should hear of it.

use ust::{Circuit, Error, Graph, TreeLaw};

use crate::args::Accuracy;
use crate::console::Console;
use crate::failure::Failure;

/// `accuracy` is given, here and below, if the question can be put to a sketch.
fn advice(accuracy: Option<&Accuracy>) -> &'static str {
    if accuracy.is_some() { "; --epsilon 0.3 asks for a sketch" } else { "" }
}

fn forecast<'a>(accuracy: Option<&Accuracy>, console: &'a Console) -> impl Fn(f64) + use<'a> {
    let advice = advice(accuracy);
    move |seconds| console.forecast("exact elimination", seconds, advice)
}

fn explain(error: Error, accuracy: Option<&Accuracy>) -> Failure {
    match error {
        Error::Laplacian(error @ laplacian_sparsify::Error::Memory { .. }) => {
            super::without_advice(&error, advice(accuracy))
        }
        other => other.into(),
    }
}

/// Puts a question to the graph's circuit.
pub fn solve<T>(
    graph: &Graph,
    accuracy: Option<&Accuracy>,
    console: &Console,
    question: impl FnOnce(&Circuit<'_>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let mut circuit = Circuit::new(graph).on_forecast(forecast(accuracy, console));
    if let Some(&Accuracy { epsilon: Some(epsilon), seed }) = accuracy {
        circuit = circuit.within(epsilon, console.seed(seed));
    }
    console.stage("solving", None);
    question(&circuit).map_err(|error| explain(error, accuracy))
}

/// Puts a question to a law on trees.
pub fn ask<'a, T>(
    law: TreeLaw<'a>,
    accuracy: Option<&Accuracy>,
    console: &'a Console,
    question: impl FnOnce(TreeLaw<'a>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let mut law = law.on_forecast(forecast(accuracy, console));
    if let Some(&Accuracy { epsilon: Some(epsilon), seed }) = accuracy {
        law = law.within(epsilon, console.seed(seed));
    }
    question(law).map_err(|error| explain(error, accuracy))
}
