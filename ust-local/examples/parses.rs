//! Dependency parses of a sentence, from the scores that a parser might give its arcs.

use ust_local::{Arborescences, Direction, Graph, Root};

const WORDS: [&str; 6] = ["ROOT", "she", "saw", "stars", "with", "lenses"];

/// A head, its dependent, and the logarithm of the arc's weight.
const SCORES: [(usize, usize, f64); 9] = [
    (0, 2, 4.0),
    (0, 3, 0.5),
    (2, 1, 3.0),
    (3, 1, -1.0),
    (2, 3, 3.0),
    (3, 2, -0.5),
    (2, 4, 1.5),
    (3, 4, 1.0),
    (4, 5, 3.0),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arcs =
        Graph::from_edges(WORDS.len(), SCORES.map(|(head, word, log)| (head, word, log.exp())))?;
    let parses = Arborescences::new(&arcs, Direction::Away, Root::SingleArc(0))?;
    for ((head, word, _), probability) in SCORES.into_iter().zip(parses.probabilities()?) {
        println!("{:>5} -> {:<6} {probability:.3}", WORDS[head], WORDS[word]);
    }
    for parse in parses.sample_batch(1, 0..3)? {
        println!(
            "{:?}",
            Vec::from_iter(parse.edges().map(|arc| (WORDS[arc.source], WORDS[arc.target])))
        );
    }
    Ok(())
}
