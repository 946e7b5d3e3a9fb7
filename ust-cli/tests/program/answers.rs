//! Directed trees, fitted weights, whole-graph resistances, budgets and kernels.

use super::{Folder, json};

const PARSES: &str = "source,target,weight\nroot,a,1\nroot,b,1\na,b,9\nb,a,1\n";
const PATH: &str = "a b 1\nb c 0.5\n";

/// The last number of each row below the header.
fn last_column(table: &str) -> Vec<f64> {
    table.lines().skip(1).map(|row| row.rsplit('\t').next().unwrap().parse().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: &[f64], due: &[f64]) {
    let is_close = |(found, due): (&f64, &f64)| (found - due).abs() <= 2e-6 * due;
    assert!(found.len() == due.len() && found.iter().zip(due).all(is_close), "{found:?}");
}

#[test]
fn directed_trees_are_sampled_counted_and_weighed() {
    let folder = Folder::with(&[("g.csv", PARSES)]);
    let options = "g.csv --directed away --root root --single-root-edge";
    assert_close(
        &last_column(&folder.output(&format!("marginals {options}"))),
        &[0.9, 0.1, 0.9, 0.1],
    );
    let count = json(&folder.output(&format!("count {options} --json")));
    assert_close(&[count["ln_count"].as_f64().unwrap()], &[10f64.ln()]);
    let trees = folder.output(&format!("sample {options} --count 2000 --seed 1 --to ids"));
    let likely = trees.lines().filter(|&ids| ids == "0 2").count();
    assert!((1740..1860).contains(&likely), "{likely}");
    folder.assert_fails("sample g.csv --directed away --root a", 1, "root");
    folder.assert_fails("sample g.csv --directed away --root a --root b", 2, "--root");
    folder.assert_fails("sample g.csv --directed away --method bcc", 2, "--directed");
}

#[test]
fn fitted_weights_read_back_with_the_marginals_asked_for() {
    let overfull = "a b 0.7\nb c 0.7\na c 0.7\na d 0.5\nb d 0.4\n";
    let folder =
        Folder::with(&[("z", "a b 0.9\nb c 0.6\na c 0.5\n"), ("full", overfull), ("path", PATH)]);
    folder.output("fit z --output w.tsv");
    assert_close(&last_column(&folder.output("marginals w.tsv")), &[0.9, 0.6, 0.5]);
    folder.output("marginals grid:3x3,weights=integer --output m.tsv");
    assert_eq!(last_column(&folder.output("fit m.tsv --weight probability")).len(), 12);
    folder.assert_fails("fit path", 1, "1.5");
    folder.assert_fails("fit full", 1, "2.1");
}

#[test]
fn resistances_of_the_whole_graph() {
    let folder = Folder::with(&[("g", PATH)]);
    let column = |option| last_column(&folder.output(&format!("resistance g {option}")));
    assert_close(&column("--from b"), &[1.0, 2.0]);
    assert_close(&column("--all"), &[1.0, 3.0, 2.0]);
    assert_close(&column("--sums"), &[4.0, 3.0, 5.0]);
    for (option, due) in [("--total", 6.0), ("--kemeny", 1.5)] {
        let found = folder.output(&format!("resistance g {option}"));
        assert_close(&[found.trim().parse().unwrap()], &[due]);
    }
}

#[test]
fn a_sparsifier_keeps_to_its_budget() {
    let folder = Folder::with(&[]);
    assert_eq!(last_column(&folder.output("sparsify complete:40 --edges 200 --seed 1")).len(), 200);
    folder.assert_fails("sparsify complete:40 --edges 20", 1, "39");
}

#[test]
fn a_dpp_takes_kernels_and_conditions() {
    // Items x and y are the same, and the table is as pandas saves it.
    let folder = Folder::with(&[
        ("k.csv", ",x,y,z\nx,1,1,0\ny,1,1,0\nz,0,0,1\n"),
        ("p.csv", "x,y\n0,0\n0,0\n5,1\n"),
    ]);
    for options in ["k.csv --kernel precomputed", "p.csv --kernel gaussian:1"] {
        assert_eq!(
            folder.output(&format!("dpp {options} -k 2 --include 1 --count 9")),
            "1 2\n".repeat(9)
        );
        assert_eq!(
            folder.output(&format!("dpp {options} -k 2 --exclude 1 --count 9")),
            "0 2\n".repeat(9)
        );
    }
    assert!(String::from_utf8(folder.run("dpp k.csv -k 1").stderr).unwrap().contains("--kernel"));
}
