//! A graph in any layout and spelling reads back as itself or is refused, and never as another.

use std::collections::BTreeMap;

use proptest::prelude::*;
use serde_json::json;
use ust_graph::io::{ErrorKind, Format, Reader};

/// A simple graph with no lone vertices, and how its file is spelt.
#[derive(Clone, Debug)]
struct Saved {
    labels: Vec<String>,
    edges: BTreeMap<(usize, usize), f64>,
    is_weighted: bool,
    separator: &'static str,
    case: fn(&str) -> String,
    quotes_text: bool,
    encoding: u8,
}

/// A file's text, the option that settles its layout, and whether it keeps the labels.
struct File(String, Reader, bool);

fn saved() -> impl Strategy<Value = Saved> {
    let pairs = prop::collection::vec((0..8usize, 0..8usize, 1..10u32), 1..16);
    let cases = prop::sample::select(vec![str::to_owned as fn(&str) -> String, str::to_uppercase]);
    let spelling =
        (prop::sample::select(vec![",", ";", "\t", " ", "|"]), cases, any::<bool>(), 0..4u8);
    (pairs, 0..5, 0..3, spelling).prop_filter_map(
        "no edge",
        |(pairs, naming, weighing, spelling)| {
            let pairs = Vec::from_iter(pairs.into_iter().filter(|(u, v, _)| u != v));
            let mut used = Vec::from_iter(pairs.iter().flat_map(|&(u, v, _)| [u, v]));
            used.sort_unstable();
            used.dedup();
            let number = |vertex| used.binary_search(&vertex).unwrap();
            let weight =
                |draw: u32| [1.0, f64::from(draw), f64::from(draw) / 4.0][weighing as usize];
            let edges = pairs
                .iter()
                .map(|&(u, v, draw)| ((number(u.min(v)), number(u.max(v))), weight(draw)));
            let name = |vertex: usize| match naming {
                0 => vertex.to_string(),
                1 => (vertex + 1).to_string(),
                2 => (100 + 7 * vertex).to_string(),
                3 => format!("n{vertex}"),
                _ => ["Zoë", "New York", "ash", "Køge", "b", "a", "elm", "東京"][vertex].to_owned(),
            };
            let (separator, case, quotes_text, encoding) = spelling;
            let labels = (0..used.len()).map(name).collect();
            let edges = edges.collect();
            (!used.is_empty()).then_some(Saved {
                labels,
                edges,
                is_weighted: weighing > 0,
                separator,
                case,
                quotes_text,
                encoding,
            })
        },
    )
}

impl Saved {
    fn table(&self, rows: impl IntoIterator<Item = Vec<String>>) -> String {
        let cell = |text: &String| match text.parse::<f64>() {
            Ok(_) if self.separator == ";" => text.replace('.', ","),
            Err(_)
                if self.quotes_text
                    || self.separator == " " && (text.is_empty() || text.contains(' ')) =>
            {
                format!("\"{text}\"")
            }
            _ => text.clone(),
        };
        rows.into_iter()
            .map(|row| Vec::from_iter(row.iter().map(cell)).join(self.separator) + "\n")
            .collect()
    }

    fn header(&self, names: &[&str]) -> Vec<String> {
        names.iter().map(|name| (self.case)(name)).collect()
    }

    fn weight(&self, u: usize, v: usize) -> f64 {
        self.edges.get(&(u.min(v), u.max(v))).copied().unwrap_or(0.0)
    }

    fn triples(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        self.edges.iter().map(|(&(u, v), &weight)| (&*self.labels[u], &*self.labels[v], weight))
    }

    /// `names` are those of the two ends and the weight. `corner` heads an index, if there is one.
    fn edge_list(&self, names: Option<[&str; 3]>, corner: Option<&[&str]>) -> File {
        let width = 2 + usize::from(self.is_weighted);
        let header =
            names.map(|names| self.header(&[corner.unwrap_or_default(), &names[..width]].concat()));
        let rows = self.triples().enumerate().map(|(index, (u, v, weight))| {
            let first = usize::from(corner.is_some_and(<[_]>::is_empty));
            let index = corner.map(|_| (index + first).to_string());
            Vec::from_iter(
                index
                    .into_iter()
                    .chain([u.into(), v.into(), weight.to_string()].into_iter().take(width)),
            )
        });
        let columns = if corner.is_some() { ["2", "3"] } else { ["1", "2"] };
        let settled = Reader::new().format(Format::Table).header(names.is_some()).columns(columns);
        File(self.table(header.into_iter().chain(rows)), settled, true)
    }

    fn matrix(&self, above: bool, left: bool, corner: &[&str]) -> File {
        let size = self.labels.len();
        let header = above.then(|| [self.header(corner), self.labels.clone()].concat());
        let rows = (0..size).map(|u| {
            let label = left.then(|| self.labels[u].clone());
            Vec::from_iter(
                label.into_iter().chain((0..size).map(|v| self.weight(u, v).to_string())),
            )
        });
        File(
            self.table(header.into_iter().chain(rows)),
            Reader::new().format(Format::Matrix).header(above),
            above || left,
        )
    }

    fn melted(&self, names: &[&str]) -> File {
        let size = self.labels.len();
        let cell = |(u, v): (usize, usize)| {
            vec![self.labels[u].clone(), self.labels[v].clone(), self.weight(u, v).to_string()]
        };
        let cells = (0..size).flat_map(|v| (0..size).map(move |u| (u, v))).map(cell);
        File(
            self.table([self.header(names)].into_iter().chain(cells)),
            Reader::new().header(true).columns(["1", "2"]),
            true,
        )
    }

    fn adjacency(&self, from_both_ends: bool) -> File {
        let size = self.labels.len();
        let rows = (0..size).map(|u| {
            let neighbours =
                (if from_both_ends { 0 } else { u }..size).filter(|&v| self.weight(u, v) > 0.0);
            Vec::from_iter([u].into_iter().chain(neighbours).map(|v| self.labels[v].clone()))
        });
        File(self.table(rows), Reader::new().format(Format::AdjacencyList), true)
    }

    fn documents(&self) -> Vec<String> {
        let word = self.case;
        let nodes = |write: &dyn Fn(usize, &str) -> String| {
            String::from_iter(self.labels.iter().enumerate().map(|(v, label)| write(v, label)))
        };
        let edges = |write: &dyn Fn(usize, usize, f64) -> String| {
            String::from_iter(self.edges.iter().map(|(&(u, v), &w)| write(u, v, w)))
        };
        let record = |(u, v, w)| json!({word("source"): u, word("target"): v, word("weight"): w});
        let nested =
            |(u, v, w)| json!({"source": u, "target": v, "attributes": {word("weight"): w}});
        let in_data = |value| json!({"data": value});
        vec![
            format!("{} [\n{}{}]\n", word("graph"), nodes(&|v, label| format!("node [ id {v} label \"{label}\" ]\n")), edges(&|u, v, w| format!("edge [ source {u} target {v} {} {w} ]\n", word("weight")))),
            format!("{} {}\n{}{}\n{}", word("*Vertices"), self.labels.len(), nodes(&|v, label| format!("{} \"{label}\"\n", v + 1)), word("*Edges"), edges(&|u, v, w| format!("{} {} {w}\n", u + 1, v + 1))),
            format!("<gexf><graph><nodes>{}</nodes><edges>{}</edges></graph></gexf>", nodes(&|_, label| format!("<node id=\"{label}\"/>")), edges(&|u, v, w| format!("<edge source=\"{}\" target=\"{}\" weight=\"{w}\"/>", self.labels[u], self.labels[v]))),
            json!(Vec::from_iter(self.triples().map(record))).to_string(),
            json!({word("elements"): {"nodes": Vec::from_iter(self.labels.iter().map(|id| in_data(json!({"id": id})))), "edges": Vec::from_iter(self.triples().map(record).map(in_data))}}).to_string(),
            json!({"nodes": Vec::from_iter(self.labels.iter().map(|key| json!({"key": key}))), "edges": Vec::from_iter(self.triples().map(nested))}).to_string(),
        ]
    }

    fn files(&self) -> Vec<File> {
        let has_names = self.labels[0].parse::<u32>().is_err();
        let mut files = vec![
            self.edge_list(None, None),
            self.edge_list(Some(["source", "target", "weight"]), None),
            self.edge_list(Some(["from_id", "to_id", "score"]), Some(&[""])),
            self.edge_list(Some(["p", "q", "score"]), Some(&[""])),
            self.edge_list(Some(["from", "to", "score"]), Some(&[])),
            self.matrix(false, false, &[]),
            self.matrix(true, true, &[""]),
            self.matrix(true, true, &["name"]),
            self.melted(&["index", "variable", "value"]),
            self.melted(&["Var1", "Var2", "Freq"]),
            self.melted(&["", "", "0"]),
        ];
        if has_names {
            files.extend([
                self.matrix(true, true, &[]),
                self.matrix(true, false, &[]),
                self.matrix(false, true, &[]),
            ]);
        }
        if !self.is_weighted {
            files.extend([self.adjacency(false), self.adjacency(true)]);
        }
        files.extend(self.documents().into_iter().map(|text| File(text, Reader::new(), true)));
        files
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            0 => text.into(),
            1 => text.replace('\n', "\r\n").into(),
            2 => format!("\u{feff}{text}").into(),
            _ => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }

    /// Whether the reader finds this graph, or else the kind of its refusal.
    fn is_read_by(
        &self,
        reader: &Reader,
        text: &str,
        keeps_labels: bool,
    ) -> Result<bool, ErrorKind> {
        let loaded = reader.graph("-", &self.encoded(text)[..]).map_err(|error| error.kind())?;
        let vertex = |found: usize| match keeps_labels {
            true => self.labels.iter().position(|label| *label == loaded.labels.get(found)),
            false => loaded.labels.get(found).parse().ok(),
        };
        let edges = loaded.content.edges().map(|edge| {
            let u = vertex(edge.source)?;
            let v = vertex(edge.target)?;
            Some(((u.min(v), u.max(v)), edge.weight))
        });
        let counts = (loaded.content.vertex_count(), loaded.content.edge_count());
        Ok(edges.collect::<Option<BTreeMap<_, _>>>().as_ref() == Some(&self.edges)
            && counts == (self.labels.len(), self.edges.len()))
    }
}

proptest! {
    #![proptest_config(law_check::seeded(600))]

    #[test]
    fn a_saved_graph_is_never_read_as_another(saved in saved()) {
        for File(text, settled, keeps_labels) in saved.files() {
            match saved.is_read_by(&Reader::new(), &text, keeps_labels) {
                Ok(is_same) => prop_assert!(is_same, "misread:\n{text}"),
                Err(kind) => {
                    prop_assert_eq!(kind, ErrorKind::Ambiguous, "refused:\n{}", text);
                    let settled = settled.delimiter(match saved.separator {
                        "," => ust_graph::io::Delimiter::Comma,
                        ";" => ust_graph::io::Delimiter::Semicolon,
                        "\t" => ust_graph::io::Delimiter::Tab,
                        "|" => ust_graph::io::Delimiter::Pipe,
                        _ => ust_graph::io::Delimiter::Space,
                    });
                    prop_assert_eq!(saved.is_read_by(&settled, &text, keeps_labels), Ok(true), "with options:\n{}", text);
                }
            }
        }
    }
}
