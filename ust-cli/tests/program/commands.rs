use law_check::{Law, ln_gram_determinant, tree_law};

use crate::{Folder, TWO_PARTS, json};

const METHODS: [&str; 7] =
    ["auto", "wilson", "aldous-broder", "elimination", "link-cut", "down-up", "bcc"];

fn sets(text: &str) -> impl Iterator<Item = Vec<usize>> {
    text.lines().map(|line| line.split(' ').map(|id| id.parse().unwrap()).collect())
}

#[test]
fn every_method_keeps_the_files_ids_under_components_and_constraints() {
    let folder = Folder::with(&[("g.csv", &TWO_PARTS.replace("weight\n", "weight\nx,z,1\n"))]);
    let edges = [(0, 0, 0.0), (0, 1, 1.0), (1, 2, 2.0), (2, 3, 3.0), (3, 0, 4.0), (0, 2, 5.0)];
    for method in METHODS {
        let command = format!(
            "sample g.csv --method {method} --components largest --seed 1 --epsilon 0.001 --to ids --count 2000"
        );
        tree_law(4, &edges).assert_fits(method, sets(&folder.output(&command)));
        let law = tree_law(4, &edges).given(|tree| tree.contains(&1) && !tree.contains(&5));
        law.assert_fits(
            method,
            sets(&folder.output(&format!("{command} --include 1 --exclude 5"))),
        );
        let forest = folder
            .output(&format!("sample g.csv --method {method} --root a --root c --root y --to ids"));
        assert_eq!(forest.split(' ').count(), 4);
    }
}

#[test]
fn a_seed_is_reported_and_gives_one_result_on_any_threads() {
    let folder = Folder::with(&[]);
    for method in ["auto", "down-up", "bcc"] {
        let command = format!("sample gnp:30,weights=integer --method {method} --count 9");
        let first = folder.output(&format!("{command} --threads 1 --report r.json"));
        assert_eq!(
            folder.output(&format!(
                "{command} --threads 3 --seed {}",
                json(&folder.read("r.json"))["seed"]
            )),
            first
        );
    }
}

#[test]
fn the_report_the_trace_and_the_ledger_agree() {
    let folder = Folder::with(&[]);
    let done = folder.run(
        "sample complete:50 --method bcc --bandwidth 10 --count 2 --report r.json --trace t.jsonl",
    );
    let report = json(&folder.read("r.json"));
    let trace = Vec::from_iter(folder.read("t.jsonl").lines().map(json));
    for field in ["rounds", "bits"] {
        for parts in [&trace, report["stages"].as_array().unwrap()] {
            assert_eq!(
                parts.iter().map(|part| part[field].as_u64().unwrap()).sum::<u64>(),
                report[field]
            );
        }
        assert!(String::from_utf8_lossy(&done.stderr).contains(&report[field].to_string()));
    }
    assert!(report["bandwidth_bits"] == 10 && report["exact"] == false && report["rate"] == 24.0);
    assert!(folder.run("sample complete:50 --method bcc --quiet").stderr.is_empty());

    folder.output("sample barbell:9,bridge=1e-30 --report r.json");
    let report = json(&folder.read("r.json"));
    assert!(report["method"] == "elimination" && report["exact"] == true);
}

#[test]
fn the_report_names_the_schedule_that_made_the_tree() {
    let folder = Folder::with(&[("g.csv", TWO_PARTS)]);
    for (arguments, schedule) in [
        ("complete:200,weights=integer --method bcc", "batched"),
        ("complete:200,weights=integer --engine threads", "wilson"),
        ("nested:200,depth=2,ratio=1e6 --engine threads", "batched"),
        ("grid:9 --method bcc --schedule auto", "gather-all"),
        ("g.csv --method bcc --schedule wilson --root a --root c --root x --include 0", "wilson"),
    ] {
        folder.output(&format!("sample {arguments} --seed 1 --report r.json"));
        let report = json(&folder.read("r.json"));
        assert!(
            report["method"] == "bcc" && report["schedule"] == schedule,
            "{arguments}: {report}"
        );
        assert!(report["exact"] == (schedule != "batched") && report["proved"] == true);
        assert_eq!(report["trees_by_schedule"][schedule], 1);
    }
    let stacks = "--method bcc --schedule wilson";
    folder.assert_fails(&format!("sample barbell:9,bridge=1e-30 {stacks}"), 1, "schedule auto");
    folder.assert_fails(&format!("sample g.csv {stacks}"), 1, "--components");
    folder.assert_fails(&format!("sample grid:3 {stacks} --steps 4"), 2, "takes no steps");
}

#[test]
fn an_epsilon_below_rounding_gets_a_note() {
    let folder = Folder::with(&[("f.csv", "1,0\n0,1\n1,1\n")]);
    for (command, is_noted) in [
        ("sample wheel:5 --method bcc", true),
        ("sample wheel:5 --method down-up", true),
        ("sample wheel:5 --method link-cut", true),
        ("dpp f.csv -k 2 --method down-up", true),
        ("sample wheel:5 --method bcc --schedule wilson", false),
    ] {
        let notes = |epsilon| folder.run(&format!("{command} --epsilon {epsilon}")).stderr;
        let has_note = |epsilon| String::from_utf8_lossy(&notes(epsilon)).contains("rounding");
        assert_eq!([has_note("1e-300"), has_note("1e-9")], [is_noted, false], "{command}");
    }
}

#[test]
fn a_walk_is_proved_unless_its_length_is_fixed() {
    let folder = Folder::with(&[]);
    for (options, proved) in [
        ("bcc", true),
        ("bcc --estimator halving", true),
        ("bcc --schedule gather-all", true),
        ("down-up --include 3", true),
        ("bcc --guarantee measured", false),
        ("bcc --schedule paper", false),
        ("down-up --guarantee measured", false),
        ("down-up --steps 90", false),
    ] {
        folder.output(&format!("sample wheel:9 --report r.json --method {options}"));
        assert_eq!(json(&folder.read("r.json"))["proved"], proved, "{options}");
    }
    for options in ["--guarantee proved", "--method bcc --guarantee proved --steps 5"] {
        let said = folder.run(&format!("sample wheel:9 {options}")).stderr;
        assert!(String::from_utf8_lossy(&said).contains("guarantee has no effect"), "{options}");
    }
}

#[test]
fn electrical_answers() {
    let folder = Folder::with(&[
        ("g.csv", TWO_PARTS),
        ("weak.txt", "0 1 1\n1 2 1e-16\n2 3 1\n"),
        ("pairs.txt", "from;to\nx;y\na;x\n"),
    ]);
    assert!(
        (folder.output("resistance weak.txt --between 0 3").trim().parse::<f64>().unwrap() / 1e16
            - 1.0)
            .abs()
            < 1e-12
    );
    assert_eq!(
        folder.output("resistance g.csv --pairs pairs.txt --to csv"),
        "source,target,resistance\nx,y,1\na,x,inf\n"
    );
    assert_eq!(
        json(&folder.output("count complete:20 --exact --json"))["count"],
        "262144000000000000000000"
    );
    assert_eq!(json(&folder.output("count g.csv --components all --json"))["count"], "155");
    let probabilities = folder.output("marginals g.csv --to jsonl");
    assert!(
        (probabilities
            .lines()
            .map(|line| json(line)["probability"].as_f64().unwrap())
            .sum::<f64>()
            - 4.0)
            .abs()
            < 1e-12
    );
    let info = json(&folder.output("info g.csv --json"));
    assert!(info["vertices"] == 6 && info["edges"] == 6 && info["components"] == 2);
    assert!(
        folder.output("sparsify complete:150 --epsilon 0.6 --seed 1").lines().count()
            < 150 * 149 / 4
    );
}

#[test]
fn dpp_samples_fit() {
    let rows: [&[i64]; 4] = [&[1, 0], &[2, 1], &[0, 3], &[1, 1]];
    let folder = Folder::with(&[("x.csv", "name;u;v\np;1;0\nq;2;1\nr;0;3\ns;1;1\n")]);
    let law = Law::enumerate(4, 2, |set| ln_gram_determinant(&[rows[set[0]], rows[set[1]]]));
    for method in ["exact", "down-up"] {
        law.assert_fits(
            method,
            sets(
                &folder.output(&format!("dpp x.csv -k 2 --count 2000 --seed 1 --method {method}")),
            ),
        );
    }
    folder.assert_fails("dpp x.csv -k 3", 1, "rank");
}

#[test]
fn bad_input_and_bad_usage_are_told_apart() {
    let folder = Folder::with(&[
        ("g.csv", TWO_PARTS),
        ("bad.txt", "a b 1\nb c -7\n"),
        ("empty.txt", ""),
        ("both.txt", "a b\nb a\nb c\na c\n"),
        ("twins.csv", "1,2\n3,4\n1,2\n"),
    ]);
    for method in METHODS {
        folder.assert_fails(
            &format!("sample g.csv --method {method}"),
            1,
            "4 vertices with \"a\", 2 vertices with \"x\". Give --components",
        );
        folder.assert_fails(&format!("sample empty.txt --method {method}"), 1, "no vertices");
        folder.assert_fails(
            &format!("sample g.csv --components all --include 0,1,4 --method {method}"),
            1,
            "0, 1, 4",
        );
    }
    for (arguments, code, naming) in [
        ("count g.csv", 1, "--components"),
        ("sample both.txt --exclude 1", 1, "merged into edge 0"),
        ("sample g.csv --root a", 1, "component of \"x\""),
        ("sample complete:9000000 --method bcc --schedule gather-all", 1, "GiB"),
        ("sample cycle:3 --output new --report ./new", 2, "named twice"),
        ("info bad.txt", 1, "bad.txt: line 2: the weight -7"),
        ("info missing.txt", 1, "missing.txt"),
        ("info lattice:5", 1, "neither a file nor a family"),
        ("info complete:100000000", 1, "GiB"),
        ("resistance g.csv --between a z", 1, "\"z\""),
        ("sample twins.csv --kernel inverse-distance", 1, "points 0 and 2 coincide"),
        ("sample cycle:3 --output nowhere/tree.tsv", 1, "cannot write nowhere/tree.tsv"),
        ("sample cycle:3 --epsilon 1", 2, "between 0 and 1"),
        ("sample cycle:3 --schedule paper", 2, "the method bcc"),
        ("sample g.csv --output g.csv", 2, "named twice"),
        #[cfg(not(feature = "mpi"))]
        ("sample cycle:3 --method bcc --engine mpi", 2, "--features mpi"),
    ] {
        folder.assert_fails(arguments, code, naming);
    }
}

#[test]
fn the_example_in_each_commands_help_runs() {
    let roads = "from,to,length,lanes\na,b,2,1\nb,c,3,2\na,c,4,2\n";
    let folder =
        Folder::with(&[("roads.csv", roads), ("features.csv", "1,0,0\n0,1,0\n0,0,2\n1,1,1\n")]);
    for command in [
        "",
        "sample",
        "marginals",
        "resistance",
        "count",
        "sparsify",
        "info",
        "dpp",
        "generate",
        "completions",
    ] {
        let help = folder.output(&format!("{command} --help"));
        let examples = Vec::from_iter(help.lines().filter_map(|line| line.strip_prefix("  ust ")));
        assert!(!examples.is_empty(), "{command}");
        examples.into_iter().for_each(|example| drop(folder.output(example)));
    }
}

#[test]
fn results_are_in_the_users_units_however_large() {
    let folder = Folder::with(&[
        ("logs.txt", "a b -5000\nb c -5100.25\n"),
        ("g.txt", "a b 10\nb c 10\n"),
        ("long.txt", "a b 9007199254740993\n"),
    ]);
    assert!(
        folder
            .output("sample logs.txt --log-weights")
            .ends_with("a\tb\t-5000\n0\tb\tc\t-5100.25\n")
    );
    let count = json(&folder.output("count logs.txt --log-weights --json"));
    assert!((count["ln_count"].as_f64().unwrap() + 10100.25).abs() < 1e-9);
    assert_eq!(folder.output("resistance g.txt --power 1000 --between a c"), "2.0000000e-1000\n");
    assert!(
        folder
            .output("marginals g.txt --power -1000")
            .ends_with("1.0000000e-1000\t1.0000000e1000\t1\n")
    );
    folder.assert_fails("count long.txt --exact", 1, "2^53");
    folder.assert_fails("count g.txt --exact --power 1000", 1, "2^53");
}

#[test]
fn a_launcher_without_the_engine_is_noted() {
    let done = Folder::with(&[])
        .command(crate::UST, "sample path:2")
        .env("OMPI_COMM_WORLD_SIZE", "4")
        .output();
    assert!(String::from_utf8_lossy(&done.unwrap().stderr).contains("--engine mpi"));
}

#[test]
fn the_loads_have_labels_and_add_up_to_the_ledger() {
    let folder = Folder::with(&[("g.txt", "a b 1\nb c 2\nc a 3\n")]);
    folder.output("sample g.txt --method bcc --loads loads.tsv --report r.json");
    let table = folder.read("loads.tsv");
    assert!(table.starts_with("vertex\tstage\tbits\na\tcensus\t"));
    let bits = table.lines().filter_map(|row| row.rsplit('\t').next()?.parse::<u64>().ok());
    assert_eq!(json(&folder.read("r.json"))["bits"], bits.sum::<u64>());
    folder.output("sample g.txt --method bcc --loads loads.tsv --include 0");
    assert!(folder.read("loads.tsv").contains("\nb\tcensus\t0\nc\tcensus\t"));
    folder.assert_fails("sample g.txt --loads loads.tsv", 2, "--method bcc");
}
