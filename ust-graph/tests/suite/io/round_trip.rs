//! Writes each format, saves it in other ways or damages it, and reads it.

use std::io::Write;

use law_check::Triple;
use proptest::prelude::*;
use ust_graph::io::{Reader, Repeats, cell};
use ust_graph::{Edge, Incidence};

use super::writers::WRITERS;

const VERTICES: usize = 7;

fn simple_graph() -> impl Strategy<Value = Vec<Triple>> {
    let weight = prop_oneof![(2..99).prop_map(f64::from), 1e-9..1e9];
    let edges = prop::collection::btree_map(
        (0..VERTICES, 0..VERTICES).prop_filter("low to high", |(u, v)| u < v),
        weight,
        1..15,
    );
    edges.prop_map(|edges| edges.into_iter().map(|((u, v), w)| (u, v, w)).collect())
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        format!("{text}\n").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "  \n").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        gzip(marked.as_bytes()),
        marked.into(),
    ]
}

proptest! {
    #![proptest_config(law_check::seeded(100))]

    #[test]
    fn every_format_reads_back_however_it_is_saved(edges in simple_graph()) {
        for (name, keeps_vertices, write) in WRITERS {
            for (file, name) in savings(&write(VERTICES, &edges)).iter().flat_map(|file| [(file, name), (file, "-")]) {
                let loaded = Reader::new().graph(name, &file[..]);
                let loaded = loaded.unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file)));
                let vertex = |end| loaded.labels.get(end).parse::<usize>().unwrap() - 1;
                let triple = |e: Edge| (vertex(e.source).min(vertex(e.target)), vertex(e.source).max(vertex(e.target)), e.weight);
                prop_assert_eq!(&Vec::from_iter(loaded.content.edges().map(triple)), &edges, "{}", name);
                prop_assert!(!keeps_vertices || loaded.content.vertex_count() == VERTICES);
            }
        }
    }

    #[test]
    fn a_file_that_counts_its_edges_misses_a_last_line(edges in simple_graph()) {
        for (name, _, write) in WRITERS.into_iter().filter(|&(name, counted, _)| counted || name == "out.g") {
            let file = write(VERTICES, &edges);
            let whole = file.trim_end_matches("EOF").trim_end();
            let cut = &whole[..whole.rfind('\n').unwrap_or(whole.len() - 1)];
            prop_assert!(Reader::new().graph(name, cut.as_bytes()).is_err(), "{}", cut);
        }
    }

    #[test]
    fn damaged_files_give_a_valid_graph_or_an_error(
        edges in simple_graph(),
        damage in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, prop::sample::select(SPLINTERS)), 1..4),
    ) {
        for (name, _, write) in WRITERS {
            let mut file = write(VERTICES, &edges).into_bytes();
            for (place, length, splinter) in &damage {
                let at = place.index(file.len() + 1);
                file.splice(at..file.len().min(at + length), splinter.iter().copied());
                for name in [name, "-"] {
                    if let Ok(loaded) = Reader::new().graph(name, &file[..]) {
                        let n = loaded.labels.count();
                        prop_assert!(loaded.content.edges().all(|e| e.source.max(e.target) < n && e.weight.is_finite()));
                    }
                    if let Ok(points) = Reader::new().points(name, &file[..]) {
                        prop_assert!(points.content.iter().all(|value| value.is_finite()));
                    }
                }
            }
        }
    }

    #[test]
    fn any_label_survives_a_table(
        labels in prop::collection::btree_set("[-=+@'\"#%,;|{} \t\r\na1é]{0,5}", 2..6),
        delimiter in prop::sample::select(vec![",", "\t"]),
    ) {
        let labels = Vec::from_iter(labels);
        let rows = labels.windows(2).map(|pair| [&*cell(&pair[0]), &*cell(&pair[1]), "2\n"].join(delimiter));
        let file = ["source", "target", "weight\n"].join(delimiter) + &String::from_iter(rows);
        let loaded = Reader::new().graph("-", file.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{file:?}"));
        prop_assert_eq!(Vec::from_iter((0..loaded.labels.count()).map(|v| loaded.labels.get(v))), labels);
    }

    #[test]
    fn a_share_has_the_rows_of_the_whole(
        records in prop::collection::vec((0..5usize, 0..5usize, 0..3u8), 1..14),
        repeats in prop::option::of(prop::sample::select(vec![Repeats::Parallel, Repeats::Sum, Repeats::Max])),
    ) {
        let file = String::from_iter(records.iter().map(|(u, v, w)| format!("v{u} v{v} {w}\n")));
        let reader = repeats.into_iter().fold(Reader::new().power(-1.0), Reader::repeats);
        let shares = [0, 1].map(|rank| reader.share("-", file.as_bytes(), |vertex| vertex % 2 == rank));
        match reader.graph("-", file.as_bytes()) {
            Err(error) => prop_assert!(shares.iter().any(|share| share.as_ref().err() == Some(&error))),
            Ok(whole) => for vertex in 0..whole.labels.count() {
                let mut due = Vec::new();
                let mut found = Vec::new();
                whole.content.for_each_edge_at(vertex, |edge| due.push(edge));
                shares.iter().for_each(|share| share.as_ref().unwrap().content.for_each_edge_at(vertex, |edge| found.push(edge)));
                prop_assert_eq!(found, due);
            },
        }
    }
}

const SPLINTERS: &[&[u8]] = &[
    b"",
    b"\n",
    b"\r",
    b" ",
    b"\"",
    b",",
    b";",
    b"\t",
    b"-",
    b"0",
    b"-1",
    b"99999999999999999999",
    b"200000000",
    b"e999",
    b"NaN",
    b"\0",
    b"\xff",
    b"\xc3\xa9",
    b"[",
    b"{",
    b"}",
    b"<",
    b"</graph>",
    b"&#x0;",
    b"\\",
    b"%",
    b"#",
    b"\nEDGE_DATA_SECTION\n",
    b"\nNODE_COORD_SECTION\n",
];
