//! Real processes under Open MPI's launcher, on loopback.

use std::process::Output;

use crate::{Folder, TWO_PARTS, UST, json, succeeded};

const BCC: &str = "sample --method bcc --engine mpi";

/// Starts groups of ranks, each from its count, its wrapper and its arguments.
fn launch(folder: &Folder, groups: &[(usize, &str, &str)]) -> Output {
    let mut command = folder.command("mpirun", law_check::MPI_FLAGS);
    for (index, (ranks, wrapper, arguments)) in groups.iter().enumerate() {
        command
            .args((index > 0).then_some(":"))
            .args(["-n", &ranks.to_string()])
            .args(wrapper.split_whitespace());
        command.arg(UST).args(BCC.split(' ')).args(arguments.split_whitespace());
    }
    command.output().unwrap()
}

#[test]
fn any_number_of_ranks_gives_the_trees_and_ledger_of_threads() {
    let folder = Folder::with(&[
        ("parts.csv", TWO_PARTS),
        ("pair.txt", "a b 1\nb a 1\na b 2\n"),
        ("points.csv", "0,0\n1,0\n0,2\n3,3\n1,1\n"),
    ]);
    folder.output("generate gnp:450,p=0.05,weights=heavy-tailed --output large.tsv");
    for arguments in [
        "large.tsv --count 2",
        "grid:18,weights=log-uniform:60",
        "clustered:300 --guarantee measured",
        "large.tsv --count 3 --schedule wilson",
        "nested:300,depth=3,weights=integer --schedule auto",
        "parts.csv --components all --schedule wilson",
        "pair.txt --count 5 --schedule paper",
        "parts.csv --components all --schedule gather-all",
        "parts.csv --components largest --include 1",
        "points.csv --kernel inverse-distance --estimator spanner",
    ] {
        let arguments = format!("{arguments} --seed 5 --report r.json");
        let cost = || {
            ["stages", "gather_all_rounds"].map(|field| json(&folder.read("r.json"))[field].clone())
        };
        let on_threads = (folder.output(&format!("sample --method bcc {arguments}")), cost());
        for ranks in 1..=3 {
            assert_eq!(
                (succeeded(launch(&folder, &[(ranks, "", &arguments)])), cost()),
                on_threads,
                "{ranks} ranks, {arguments}"
            );
        }
    }
}

#[test]
fn a_drawn_seed_is_shared() {
    let folder = Folder::with(&[]);
    let trees = succeeded(launch(&folder, &[(2, "", "complete:20 --report r.json")]));
    assert_eq!(
        folder.output(&format!(
            "sample complete:20 --method bcc --seed {}",
            json(&folder.read("r.json"))["seed"]
        )),
        trees
    );
}

#[test]
fn a_fault_on_one_rank_ends_the_job_with_no_output() {
    let files = [
        ("clash.txt", "a b 1\na c 1\nb d 1\nd b 2\n"),
        ("g.txt", "a b 1\nb c 1\n"),
        ("other.txt", "a b 1\nb c 2\n"),
        ("out.tsv", "old"),
    ];
    let folder = Folder::with(&files);
    let endless = "cycle:9 --count 1000000000000";
    for (first, wrapper, second, naming) in [
        ("clash.txt", "", "clash.txt", "rank 1: clash.txt: line 3"),
        ("g.txt", "", "missing.txt", "rank 1: missing.txt"),
        ("g.txt", "", "other.txt", "disagree on the input graph"),
        ("g.txt --seed 1", "", "g.txt --seed 2", "disagree on the seed"),
        ("g.txt", "", "g.txt --epsilon 0.5", "disagree on the options"),
        ("g.txt", "", "g.txt --power -1", "disagree on the options"),
        ("g.txt --repeats sum", "", "g.txt", "disagree on the options"),
        (endless, "timeout -s KILL 2", endless, ""),
    ] {
        for output in ["", "--output out.tsv"] {
            let done =
                launch(&folder, &[(1, "", &format!("{first} {output}")), (1, wrapper, second)]);
            let message = String::from_utf8_lossy(&done.stderr);
            // The launcher's own time limit has this code.
            assert!(
                !matches!(done.status.code(), Some(0 | 110))
                    && done.stdout.is_empty()
                    && message.contains(naming),
                "{second}: {done:?}"
            );
            assert!(folder.read("out.tsv") == "old" && folder.names() == files.map(|file| file.0));
        }
    }
}
