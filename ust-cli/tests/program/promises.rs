//! What later releases must keep, and that the program gives what the library does.

use ust::{AnyGraph, Sampler};

use crate::{Folder, json};

#[test]
fn the_program_gives_the_librarys_trees_method_and_notes() {
    let folder = Folder::with(&[]);
    for (family, method, epsilon) in [
        ("grid:9x9,weights=integer", "auto", 1e-6),
        ("barbell:30,bridge=1e-12,weights=integer", "auto", 1e-6),
        ("complete:300,weights=integer", "auto", 1e-6),
        ("complete:2100,weights=integer", "auto", 1e-6),
        ("wheel:9", "link-cut", 1e-300),
        ("complete:40", "down-up", 1e-6),
        ("complete:40", "bcc", 1e-6),
    ] {
        let graph = AnyGraph::generate(&family.parse().unwrap()).unwrap();
        let builder = Sampler::builder(graph).method(method.parse().unwrap()).epsilon(epsilon);
        let (trees, summary) = builder.build().unwrap().sample(7, 3).unwrap();

        let options = format!("--method {method} --epsilon {epsilon:e} --seed 7 --count 3");
        let done = folder.run(&format!("sample {family} {options} --to ids --report r.json"));
        let ids = |line: &str| Vec::from_iter(line.split(' ').map(|id| id.parse().unwrap()));
        let printed: Vec<Vec<usize>> =
            str::from_utf8(&done.stdout).unwrap().lines().map(ids).collect();
        let messages = str::from_utf8(&done.stderr).unwrap().lines();
        let notes = Vec::from_iter(messages.filter_map(|line| line.strip_prefix("note: ")));

        assert_eq!(printed, trees, "{family}");
        assert_eq!(json(&folder.read("r.json"))["method"], summary.method.to_string());
        assert_eq!(notes, Vec::from_iter(summary.notes.iter().map(ToString::to_string)));
    }
}

#[test]
fn the_columns_are_the_released_ones() {
    let folder = Folder::with(&[("arcs.csv", "a,b\nb,c\nc,a\n")]);
    for (command, columns) in [
        ("sample cycle:3", "tree source target weight"),
        ("marginals cycle:3", "edge source target weight resistance probability"),
        ("marginals arcs.csv --directed away", "edge source target weight probability"),
        ("resistance cycle:3 --all", "source target resistance"),
        ("resistance cycle:3 --sums", "vertex sum"),
        ("generate cycle:3", "source target weight"),
        ("sparsify cycle:3 --epsilon 0.5", "source target weight"),
        ("fit path:3", "source target weight"),
    ] {
        let header =
            |to| folder.output(&format!("{command} --to {to}")).lines().next().unwrap().to_owned();
        assert_eq!(header("tsv"), columns.replace(' ', "\t"));
        assert_eq!(header("csv"), columns.replace(' ', ","));
        assert_has_keys(&header("jsonl"), columns);
    }
}

#[test]
fn the_json_keys_are_the_released_ones() {
    let folder = Folder::with(&[("rows.csv", "x,y\n1,0\n0,1\n1,1\n")]);
    assert_has_keys(&folder.output("count cycle:3 --json"), "count ln_count");
    assert_has_keys(
        &folder.output("info cycle:3 --json"),
        "vertices edges components largest_component smallest_weight largest_weight layout",
    );
    for (command, keys) in [
        ("sample cycle:3", "trees_by_method"),
        ("sample cycle:3 --method link-cut", "steps"),
        ("sample cycle:3 --method down-up", "steps rate proved"),
        ("sample cycle:3 --method bcc", "steps rate proved schedule rounds bits"),
        ("sample cycle:3 --method bcc", "bandwidth_bits stages gather_all_rounds"),
        ("dpp rows.csv -k 1 --method down-up", "steps rate"),
    ] {
        folder.output(&format!("{command} --report r.json"));
        assert_has_keys(&folder.read("r.json"), "method exact seed prepare_seconds sample_seconds");
        assert_has_keys(&folder.read("r.json"), keys);
    }
}

#[track_caller]
fn assert_has_keys(text: &str, keys: &str) {
    let object = json(text);
    for key in keys.split(' ') {
        assert!(object.get(key).is_some(), "no {key} in {text}");
    }
}
