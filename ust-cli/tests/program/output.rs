use std::io::{BufRead, BufReader};
use std::process::Stdio;

use quick_xml::events::Event;

use crate::{Folder, UST, json};

const LABELS: [&str; 5] = ["=SUM(A1)", "<b>&\"x\"", "tab\there\\", "#7, two\nlines", "-3"];

fn with_awkward_labels() -> Folder {
    let nodes = LABELS.map(|label| serde_json::json!({"id": label}));
    let links = Vec::from_iter(
        LABELS
            .windows(2)
            .map(|ends| serde_json::json!({"source": ends[0], "target": ends[1], "weight": 0.1})),
    );
    Folder::with(&[("g.json", &serde_json::json!({"nodes": nodes, "links": links}).to_string())])
}

#[test]
fn tables_read_back_unchanged_and_hold_no_formula() {
    let folder = with_awkward_labels();
    let original = folder.output("sample g.json --to jsonl");
    assert_eq!(
        Vec::from_iter(original.lines().map(|line| json(line)["source"].clone())),
        LABELS[..4]
    );
    for command in ["sample", "marginals", "sparsify --epsilon 0.5"] {
        for to in ["tsv", "csv", "jsonl"] {
            folder.output(&format!("{command} g.json --to {to} --output table"));
            assert!(to == "jsonl" || folder.read("table").contains("'=SUM"));
            assert_eq!(folder.output("sample table --to jsonl"), original);
        }
    }
    folder.output("generate gnp:30,p=0.03 --output table");
    let [read, made] = ["info table", "info gnp:30,p=0.03"].map(|command| folder.output(command));
    assert_eq!(read.split("layout").next(), made.split("layout").next());
}

#[test]
fn labels_are_text_in_svg_and_dot() {
    let folder = with_awkward_labels();
    assert!(folder.output("sample g.json --to dot").contains(r#""<b>&amp;\"x\"" -- "tab	here\\""#));
    for command in ["sample", "marginals"] {
        let picture = folder.output(&format!("{command} g.json --to svg"));
        let mut xml = quick_xml::Reader::from_str(&picture);
        let mut circles = 0;
        loop {
            match xml.read_event().unwrap() {
                Event::Start(element) if element.name().into_inner() == "circle" => circles += 1,
                Event::Start(element) => assert_ne!(element.name().into_inner(), "b"),
                Event::Eof => break,
                _ => {}
            }
        }
        assert!(circles == LABELS.len() && !picture.contains("NaN"));
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let mut command =
        Folder::with(&[]).command(UST, "sample cycle:9 --seed 1 --count 1000000000000");
    let mut child =
        command.current_dir(".").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
        "tree\tsource\ttarget\tweight"
    );
    let done = child.wait_with_output().unwrap();
    assert!(done.status.success() && done.stderr.is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_or_a_failed_write_leaves_the_old_file() {
    let folder = Folder::with(&[("trees.tsv", "old")]);
    let endless = "sample cycle:9 --count 1000000000000 --output trees.tsv";
    for (name, signal) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        // A test runner in the background may have these signals ignored, and would pass that on.
        let mut command = folder.command("env", "--default-signal");
        let mut child =
            command.arg(UST).args(endless.split(' ')).stderr(Stdio::piped()).spawn().unwrap();
        // The seed is reported once the draft is open.
        BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        folder.command("sh", "-c").arg(format!("kill -{name} {}", child.id())).status().unwrap();
        assert_eq!(
            std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()),
            Some(signal)
        );
    }

    let limited = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {endless}");
    let done = folder.command("sh", "-c").args([&limited, UST]).output().unwrap();
    assert!(
        done.status.code() == Some(1)
            && String::from_utf8_lossy(&done.stderr).contains("cannot write trees.tsv"),
        "{done:?}"
    );
    assert!(folder.read("trees.tsv") == "old" && folder.names() == ["trees.tsv"]);
}

#[cfg(target_os = "linux")]
fn shell(folder: &Folder, script: &str) -> std::process::Output {
    folder.command("bash", "-c").args([script, UST]).output().unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_written_through_itself() {
    let folder = Folder::with(&[]);
    for path in ["/dev/stdout", "/proc/self/fd/1", "/dev/fd/5", "link"] {
        let tree = format!("$0 sample path:2 --to ids -o {path} 5>&1");
        shell(
            &folder,
            &format!("ln -sf /dev/stdout link; {{ echo a; {tree}; echo b; }} >log; {tree} >>log"),
        );
        assert!(folder.read("log").starts_with("a\n0\nb\n"), "{path}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hopeless_output_is_found_first_and_a_file_keeps_its_owner_and_its_names() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::with(&[("old", "")]);
    for path in ["/dev/stdin <old", "missing/", &"n".repeat(300), "/dev/fd/77"] {
        let done =
            shell(&folder, &format!("$0 sample cycle:9 -n 1000000000000 --to none -o {path}"));
        assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write"), "{path}");
    }
    // Only root can give the file away.
    shell(&folder, "chown 1:1 old");
    let owner =
        || folder.0.path().join("old").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    shell(
        &folder,
        "$0 sample path:2 --to ids -o old; ln old twin; $0 sample path:3 --to ids -o old",
    );
    assert!(
        owner() == before && folder.read("twin") == "0 1\n" && folder.names() == ["old", "twin"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_is_an_error_and_no_abort() {
    let folder = Folder::with(&[]);
    for job in [
        "sample path:300000000",
        "info gnp:2000000000,p=1e-12",
        "sample complete:20000 --method elimination",
        "marginals gnp:30000,p=0.0003",
        "sample grid:1500 --to svg",
    ] {
        let done = shell(&folder, &format!("ulimit -v 400000; $0 {job} --threads 1 -o out"));
        let message = String::from_utf8_lossy(&done.stderr);
        assert!(done.status.code() == Some(1) && message.contains("memory"), "{job}: {done:?}");
        assert!(folder.names().is_empty());
    }
}
