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
    folder.assert_fails("sample g.csv --directed away --method bcc", 2, "directed trees");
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
fn potentials_are_fixed_and_a_graph_is_reduced() {
    let folder = Folder::with(&[
        ("g", PATH),
        ("held.csv", "bus,current,volts\nc,0,1\na,0,7\n"),
        ("twice", "a 1\na 2\n"),
    ]);
    assert_close(
        &last_column(&folder.output("currents g --fix held.csv --potentials")),
        &[7.0, 5.0, 1.0],
    );
    assert_close(&last_column(&folder.output("currents g --fix held.csv")), &[2.0, 2.0]);
    assert_close(&last_column(&folder.output("reduce g --keep c,a")), &[1.0 / 3.0]);
    folder.assert_fails("currents g --fix twice", 1, "\"a\"");
    folder.assert_fails("reduce g --keep a,z", 1, "\"z\"");
}

#[test]
fn rooted_forests_list_the_graphs_own_edges() {
    // With no edge it weighs 2·2, and with the edge 3·2 for each root.
    let folder = Folder::with(&[("g", "a b 3\n")]);
    let count = json(&folder.output("count g --root-weight 2 --json"));
    assert_close(&[count["ln_count"].as_f64().unwrap()], &[16f64.ln()]);
    assert_close(&last_column(&folder.output("marginals g --root-weight 2")), &[0.75]);
    assert_close(
        &last_column(&folder.output("marginals g --root-weight 2 --of-roots")),
        &[0.625; 2],
    );
    let forests = folder.output("sample g --root-weight 2 --count 2000 --seed 1 --to ids");
    let joined = forests.lines().filter(|&ids| ids == "0").count();
    assert!((1420..1580).contains(&joined) && forests.lines().count() == 2000, "{joined}");
}

#[test]
fn the_best_trees_come_in_order_until_none_is_left() {
    let folder = Folder::with(&[("g", "a b 1\nb c 2\na c 3\n"), ("arcs.csv", PARSES)]);
    assert_eq!(folder.output("best g --count 5 --to ids"), "1 2\n0 2\n0 1\n");
    folder.assert_fails("best arcs.csv --directed away --root root --count 2", 2, "directed");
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
    let sets = folder.output("dpp k.csv --kernel precomputed --any-size --count 200 --seed 1");
    let seen = std::collections::BTreeSet::from_iter(sets.lines());
    assert_eq!(Vec::from_iter(seen), ["", "0", "0 2", "1", "1 2", "2"]);
    folder.assert_fails("dpp p.csv -k 4000000000", 1, "3 items");
    assert!(String::from_utf8(folder.run("dpp k.csv -k 1").stderr).unwrap().contains("--kernel"));
}

#[test]
fn the_best_tree_the_entropy_and_scores_of_any_span() {
    let folder = Folder::with(&[
        ("scores.csv", "source,target,score\nroot,a,2000\nroot,b,0\na,b,2\nb,a,1\n"),
        ("square.csv", ",x,y\nx,9,1\ny,1,1\n"),
    ]);
    let arcs = "scores.csv --log-weights --directed away --root root";
    assert_eq!(
        folder.output(&format!("best {arcs} --to csv")),
        "tree,source,target,weight\n0,root,a,2000\n0,a,b,2\n"
    );
    assert_eq!(folder.output(&format!("best {arcs} --exclude 2 --to ids")), "0 1\n");
    let found = json(&folder.output(&format!("count {arcs} --entropy --json")));
    assert!((found["ln_count"].as_f64().unwrap() - 2_002.126_928).abs() < 1e-6);
    assert!((found["entropy"].as_f64().unwrap() - 0.365_334).abs() < 1e-6);
    let rooted = "square.csv --directed away --loops-are-roots --single-root-edge";
    assert_eq!(folder.output(&format!("best {rooted} --to ids")), "0 1\n");
    assert_eq!(json(&folder.output(&format!("count {rooted} --json")))["count"], "10");
    folder.assert_fails("resistance scores.csv --log-weights --repeats parallel --total", 1, "600");
}

#[test]
fn currents_follow_their_injections() {
    let folder =
        Folder::with(&[("in.csv", "bus,amps\n0,1\n1,0.5\n2,-1.5\n"), ("short.txt", "0 1\n")]);
    let last_column = |command: &str| {
        let value = |line: &str| {
            (1e9 * line.rsplit('\t').next().unwrap().parse::<f64>().unwrap()).round() / 1e9
        };
        Vec::from_iter(folder.output(command).lines().skip(1).map(value))
    };
    assert_eq!(last_column("currents path:3 --inject in.csv"), [1.0, 1.5]);
    assert_eq!(
        last_column("currents path:4 --between 3 0 --short 1,2 --potentials"),
        [0.0, 1.0, 1.0, 2.0]
    );
    assert_eq!(last_column("currents path:3 --betweenness vertices"), [0.0, 1.0, 0.0]);
    assert_eq!(last_column("resistance path:4 --short 0,1 --from 3"), [2.0, 2.0, 1.0]);
    folder.assert_fails(
        "currents path:3 --inject short.txt",
        1,
        "sum to 1 on the component of \"0\"",
    );
}
