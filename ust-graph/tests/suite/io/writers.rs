//! A writer for each format. Vertices are labelled from 1, and edges ascend by `(low, high)`.

use law_check::Triple;

pub type Writer = fn(usize, &[Triple]) -> String;

/// A name that fits each file, and whether the format keeps isolated vertices.
pub const WRITERS: [(&str, bool, Writer); 12] = [
    ("g.txt", false, |_, edges| each(edges, "\n", |u, v, w| format!("{u} {v} {w}"))),
    ("g.csv", false, |_, edges| {
        format!("Target,Weight,Source\n{}", each(edges, "\n", |u, v, w| format!("{v},{w},\"{u}\"")))
    }),
    ("out.g", false, |n, edges| {
        format!(
            "% sym posweighted\n% {} {n} {n}\n{}",
            edges.len(),
            each(edges, "\n", |u, v, w| format!("{u} {v}\t{w} 99"))
        )
    }),
    ("g.edgelist", false, |_, edges| {
        each(edges, "\n", |u, v, w| format!("{u} {v} {{'kind': 'a', 'weight': {w}}}"))
    }),
    ("g.mtx", true, |n, edges| {
        format!(
            "%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {}\n{}",
            edges.len(),
            each(edges, "\n", |u, v, w| format!("{v} {u} {w:e}"))
        )
    }),
    ("array.mtx", true, |n, edges| {
        format!(
            "%%MatrixMarket matrix array real general\n{n} {n}\n{}",
            matrix(n, edges).replace(' ', "\n")
        )
    }),
    ("g.graph", true, |n, edges| {
        format!(
            "{n} {} 111 2\n{}\n",
            edges.len(),
            lists(n, edges, "\n", |row| format!(
                "1 2 3 {}",
                each(row, " ", |_, v, w| format!("{v} {w}"))
            ))
        )
    }),
    ("g.gr", true, |n, edges| {
        format!(
            "c roads\np sp {n} {}\n{}",
            edges.len(),
            each(edges, "\n", |u, v, w| format!("a {u} {v} {w}"))
        )
    }),
    ("g.tsp", true, |n, edges| {
        format!(
            "NAME: g\nDIMENSION : {n}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{}\nEOF",
            matrix(n, edges)
        )
    }),
    ("g.graphml", true, |n, edges| {
        let nodes = String::from_iter((1..=n).map(|v| format!("<node id='{v}'/>\n")));
        let edges = each(edges, "\n", |u, v, w| {
            format!("<edge source='{u}' target='{v}'><data key='d0'>{w}</data></edge>")
        });
        format!(
            "<graphml><key id='d0' for='edge' attr.name='Weight'/><graph>{nodes}{edges}</graph></graphml>"
        )
    }),
    ("links.json", true, |n, edges| {
        let links = each(edges, ",\n", |u, v, w| {
            format!(r#"{{"source": {u}, "target": {v}, "weight": {w}}}"#)
        });
        format!(r#"{{"links": [{links}], "nodes": [{}]}}"#, json_nodes(n))
    }),
    ("adjacency.json", true, |n, edges| {
        let lists = lists(n, edges, ",\n", |row| {
            format!("[{}]", each(row, ",", |_, v, w| format!(r#"{{"id": {v}, "weight": {w}}}"#)))
        });
        format!(r#"{{"nodes": [{}], "adjacency": [{lists}]}}"#, json_nodes(n))
    }),
];

fn each(edges: &[Triple], between: &str, write: impl Fn(usize, usize, f64) -> String) -> String {
    Vec::from_iter(edges.iter().map(|&(u, v, w)| write(u + 1, v + 1, w))).join(between)
}

fn row(vertex: usize, edges: &[Triple]) -> Vec<Triple> {
    edges
        .iter()
        .filter(|edge| edge.0 == vertex || edge.1 == vertex)
        .map(|&(u, v, w)| (vertex, u + v - vertex, w))
        .collect()
}

fn lists(n: usize, edges: &[Triple], between: &str, write: impl Fn(&[Triple]) -> String) -> String {
    Vec::from_iter((0..n).map(|vertex| write(&row(vertex, edges)))).join(between)
}

fn matrix(n: usize, edges: &[Triple]) -> String {
    let entry = |row: &[Triple], column| {
        row.iter().find(|edge| edge.1 == column).map_or(0.0, |edge| edge.2).to_string()
    };
    lists(n, edges, "\n", |row| Vec::from_iter((0..n).map(|column| entry(row, column))).join(" "))
}

fn json_nodes(n: usize) -> String {
    Vec::from_iter((1..=n).map(|v| format!(r#"{{"id": {v}}}"#))).join(",")
}
