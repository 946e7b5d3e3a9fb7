//! Prints a uniformly random maze: a spanning tree of a grid. `cargo run --example maze -- SEED`

use ust_local::{Graph, TreeSampler};

const ROWS: usize = 10;
const COLUMNS: usize = 19;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let seed = std::env::args().nth(1).map_or(Ok(1), |text| text.parse())?;
    let cells = 0..ROWS * COLUMNS;
    let east =
        cells.clone().filter(|cell| (cell + 1) % COLUMNS != 0).map(|cell| (cell, cell + 1, 1.0));
    let south = cells.clone().skip(COLUMNS).map(|cell| (cell - COLUMNS, cell, 1.0));
    let grid = Graph::from_edges(cells.len(), east.chain(south))?;

    let mut picture = [["██"; 2 * COLUMNS + 1]; 2 * ROWS + 1];
    for passage in TreeSampler::new(&grid)?.sample_seeded(seed, 0).edges() {
        let from = passage.source;
        let to = passage.target;
        for (a, b) in [(from, from), (from, to), (to, to)] {
            picture[a / COLUMNS + b / COLUMNS + 1][a % COLUMNS + b % COLUMNS + 1] = "  ";
        }
    }
    (picture[1][0], picture[2 * ROWS - 1][2 * COLUMNS]) = ("  ", "  ");
    picture.iter().for_each(|row| println!("{}", row.concat()));
    Ok(())
}
