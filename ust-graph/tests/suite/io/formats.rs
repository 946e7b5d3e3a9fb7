//! What each format allows, and how it can be wrong.

use ust_graph::io::{Format, Reader};

use super::{assert_reads, assert_refuses, described};

#[test]
fn matrix_market() {
    let file =
        |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n% a comment\n{body}");
    assert_reads(file("coordinate pattern general", "3 3 3\n1 2\n2 1\n3 2\n"), "0:1>2=1 2:3>2=1");
    assert_reads(
        file("Coordinate Real Symmetric", "2 2 3\n1 1 .5\n2 1 -5D-1\n2 2 .5\n"),
        "1:2>1=0.5",
    );
    assert_reads(file("array integer symmetric", "3 3\n0\n4\n0\n0\n5\n0\n"), "1:2>1=4 4:3>2=5");
    assert_refuses(file("coordinate real general", "3 3 2\n1 2 -1\n2 3 1\n"), 4, "-1 is negative");
    assert_refuses(file("coordinate real general", "3 3 1\n1 4 1\n"), 4, "between 1 and 3");
    assert_refuses(file("coordinate pattern general", "3 3 1\n1 2 7\n"), 4, "`7`");
    assert_refuses(file("coordinate real general", "3 3 1\n1 2 1\n2 3 1\n"), 3, "declares 1");
    assert_refuses(file("coordinate real general", "2 3 0\n"), 3, "square");
    assert_refuses(file("coordinate complex hermitian", "2 2 0\n"), 1, "banner");
}

#[test]
fn metis() {
    assert_reads("% a path, and a vertex alone\n4 2\n3\n\n% between\n1 4\n3\n", "0:1>3=1 2:3>4=1");
    assert_reads("3 2 1\n2 7\n1 7 3 8\n2 8\n", "0:1>2=7 2:2>3=8");
    assert_reads("3 2 010\n9 2\n9 1 3\n9 2\n", "0:1>2=1 2:2>3=1");
    assert_reads("3 2 100\n9 2\n9 1 3\n9 2\n", "0:1>2=1 2:2>3=1");
    assert_refuses("3 3\n2 3\n1 3\n1 2\n", 1, "Format::Metis");
    let named =
        |file| described(&Reader::new(), "G.GRAPH.gz", file).map_err(|error| error.to_string());
    assert_eq!(named("3 3\n2 3\n1 3\n1 2\n").unwrap(), "0:1>2=1 1:1>3=1 3:2>3=1");
    assert!(
        named("3 2\n2 3\n1 3\n\n")
            .unwrap_err()
            .contains("line 2: `1` lists `3`, which does not list it back")
    );
    assert!(named("3 2\n2\n1\n\n").unwrap_err().contains("declares 4"));
    assert_eq!(
        described(&Reader::new().format(Format::Table), "g.graph", "1 2\n").unwrap(),
        "0:1>2=1"
    );
}

#[test]
fn dimacs() {
    assert_reads("c\np edge 3 2\nn 1 5\ne 1 2\nc between\ne 3 2\n", "0:1>2=1 1:3>2=1");
    assert_reads("p col 2 1\ne 1 2\ne 2 1\n", "0:1>2=1");
    assert_reads("p tw 2 1\n1 2\n", "0:1>2=1");
    assert_refuses("p sp 3 2\na 1 2 4\na 2 3\n", 3, "no weight");
    assert_refuses("p min 2 1\na 1 2 0 4 9\n", 2, "Reader::unweighted");
}

#[test]
fn tsplib() {
    let matrix = |layout: &str, entries: &str| {
        format!("DIMENSION: 3\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{entries}\n")
    };
    assert_reads(matrix("UPPER_ROW", "4 5\n6"), "0:1>2=4 1:1>3=5 2:2>3=6");
    assert_reads(matrix("LOWER_DIAG_ROW", "0 4 0 5 6 0"), "1:2>1=4 3:3>1=5 4:3>2=6");
    assert_reads(
        "DIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n-1\n",
        "0:1>2=1 1:1>3=1",
    );
    assert_reads("DIMENSION: 3\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\nEOF\n", "0:1>2=1 1:2>3=1");
    assert_refuses("DIMENSION: 1\nNODE_COORD_SECTION\n1 0 0\n", None, "Kernel");
    assert_refuses("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 0 1\n", 1, "truncated");
}

#[test]
fn graphml() {
    let file = |body: &str| {
        format!(
            "<?xml version='1.0'?>\n<graphml><key id='w' for='edge' attr.name='weight'><default>3</default></key>\
             <key id='x' for='node'/><key id='y' for='node'/>\n<graph>{body}</graph></graphml>"
        )
    };
    let node = |id: &str, x: u8| {
        format!("<node id='{id}'><data key='x'>{x}</data><data key='y'>1</data></node>")
    };
    let edges = "<edge source='a&amp;b' target='c'/><edge source='a&#38;b' target='c'><data key='w'> <![CDATA[2]]>&#53; </data></edge>";
    let whole = file(&format!("{edges}{}{}", node("c", 5), node("a&amp;b", 4)));
    assert_reads(&whole, "0:a&b>c=3 1:a&b>c=25");
    assert_eq!(
        Reader::new().graph("-", whole.as_bytes()).unwrap().coordinates,
        Some(ndarray::array![[4.0, 1.0], [5.0, 1.0]])
    );
    assert_reads(b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><edge source='\xb3' target='b'/></graph></graphml>", "0:ł>b=1");
    assert_refuses(
        file("\n<edge source='a' target='b'><data key='w'>-1</data></edge>"),
        4,
        "negative",
    );
    assert_refuses(file("<node id='a'/><node id='a'/>"), 3, "twice");
    assert_refuses(file("<hyperedge/>"), 3, "hyperedge");
    assert_refuses(file("</graph><graph>"), 3, "second graph");
}

#[test]
fn json() {
    assert_reads(
        r#"{"nodes": ["a", "b"], "edges": [{"source": "a", "target": "b", "data": {"weight": 5}}]}"#,
        "0:a>b=5",
    );
    assert_reads(
        "{\"source\":1,\"target\":0,\"weight\":2}\n{\"source\":0,\"target\":7,\"weight\":3}\n",
        "0:1>0=2 1:0>7=3",
    );
    assert_reads(
        r#"{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0, "value": 4}]}"#,
        "0:y>x=1",
    );
    assert_reads(
        r#"{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": "x", "target": "y"}]}"#,
        "0:x>y=1",
    );
    assert_reads(
        r#"{"nodes": [{"id": 1}, {"id": 0, "area": NaN}], "edges": [{"source": 0, "target": 1, "Weight": "2"}]}"#,
        "0:0>1=2",
    );
    assert_reads(
        r#"{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "adjacency": [[{"id": [0,1]}], [{"id": [0,0]}]]}"#,
        "0:[0,0]>[0,1]=1",
    );
    assert_refuses(
        "{\"nodes\": [{\"id\": 1}],\n\"links\": [\n{\"source\": 1, \"target\": 5}]}",
        3,
        "`5`",
    );
    assert_refuses(
        r#"{"nodes": [0, 1], "links": [{"source": 0, "target": 1, "weight": Infinity}]}"#,
        1,
        "not finite",
    );
    assert_refuses(r#"{"nodes": [{"id": 1}, {"id": 1}], "links": []}"#, 1, "two nodes");
}

#[test]
fn other_formats_are_named_and_not_misread() {
    for (file, name) in [("digraph g {\na -> b\n}", "DOT"), ("PK\x03\x04", "zip")] {
        assert_refuses(file, None, name);
    }
}

#[test]
fn a_directed_reader_keeps_each_arc_as_it_is_written() {
    let reader = Reader::new().directed();
    let arcs = |name, file| described(&reader, name, file).unwrap();
    assert_eq!(arcs("-", "a b 2\nb a 2\nb c 1\n"), "0:a>b=2 1:b>a=2 2:b>c=1");
    assert_eq!(arcs("-", ",a,b,c\na,0,2,0\nb,3,0,1\nc,0,0,0\n"), "0:a>b=2 1:b>a=3 2:b>c=1");
    let general = "%%MatrixMarket matrix coordinate real general\n2 2 2\n2 1 3\n1 2 5\n";
    assert_eq!(arcs("g.mtx", general), "0:2>1=3 1:1>2=5");
}
