//! The electrical centre of a weighted grid, and the vertex farthest from it.

use laplacian_sparsify::{Factor, kemeny_constant};
use ust_graph::Generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let grid = "grid:60x60,weights=integer".parse::<Generator>()?.graph()?;
    let factor = Factor::new(&grid)?;
    let sums = factor.resistance_sums();
    let centre = (0..sums.len()).min_by(|&u, &v| sums[u].total_cmp(&sums[v])).ok_or("no vertex")?;
    let row = factor.resistance_rows()?.row(centre)?;
    let farthest = (0..row.len()).max_by(|&u, &v| row[u].total_cmp(&row[v])).ok_or("no vertex")?;
    println!("the centre is {centre}, and {farthest} lies {:.3e} from it", row[farthest]);
    println!("Kirchhoff index {:.3}", factor.kirchhoff_index());
    println!("Kemeny's constant {:.1}", kemeny_constant(&grid)?);
    Ok(())
}
