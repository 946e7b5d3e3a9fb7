//! Files that invite a wrong guess, and the formats whose vertices have fields.

use ust_graph::io::{Format, Reader};
use ust_graph::{Incidence, Kernel};

use super::{assert_notes, assert_reads, assert_refuses, described};

#[test]
fn the_ends_are_not_times_or_citations() {
    let rides =
        "start_time,end_time,start_dock,end_dock\n07:05,07:20,quay,mill\n07:20,07:45,mill,ford\n";
    assert_reads(rides, "0:quay>mill=1 1:mill>ford=1");
    assert_notes(rides, "leaving out `start_time`, `end_time`");
    assert_reads("gene1,gene2,weight,start_year,end_year\np,q,2,1990,1995\n", "0:p>q=2");
    assert_reads("from_id,to_id,from_name,to_name\n1,2,a,b\n2,3,b,c\n", "0:1>2=1 1:2>3=1");
    assert_refuses(
        "p,q,start,end\na,b,1,5\nb,c,2,5\n",
        1,
        r#"for `p`, `q`, give Reader::columns(["1", "2"])"#,
    );
    assert_refuses("gene,target,source\na,b,web\nb,c,web\n", 1, "Reader::columns");
}

#[test]
fn an_index_neither_is_an_end_nor_hides_the_weight() {
    for file in [
        ",p,q,cost\n0,a,b,2\n1,b,c,3\n",
        ",Unnamed: 0,p,q,cost\n0,0,a,b,2\n1,1,b,c,3\n",
        "\"V1\" \"V2\" \"V3\"\n\"7\" \"a\" \"b\" 2\n\"9\" \"b\" \"c\" 3\n",
        "0,a,b,2\n1,b,c,3\n",
        "id,to,weight\na,b,2\nb,c,3\n",
        "from,to,share\na,b,200%\nb,c,300%\n",
    ] {
        assert_reads(file, "0:a>b=2 1:b>c=3");
    }
    assert_refuses("0,4,5,2\n1,5,6,2\n2,6,4,3\n", 1, r#"columns(["2", "3"])"#);
}

#[test]
fn missing_values_are_not_vertices_or_weights() {
    let file = "\"from\",\"to\",\"weight\"\n\"a\",\"NA\",NA\n";
    assert_refuses(file, 2, "Reader::default_weight");
    assert_eq!(described(&Reader::new().default_weight(4.0), "-", file).unwrap(), "0:a>NA=4");
    assert_refuses("\"from\",\"to\"\n\"a\",NA\n", 2, "NA");
    assert_notes("from,to\nZA,NA\n", "`NA` was read as a vertex");
    assert_refuses("{\"source\":1,\"target\":2}\n{\"source\":1,\"target\":null}", 2, "null");
}

#[test]
fn every_row_is_held_to_the_layout() {
    let plain = String::from_iter((0..1500).map(|v| format!("{v} {} {{}}\n", v + 1)));
    assert_refuses(plain + "0 9 {'weight': 2}\n", 1501, "has a weight");
    let row = |u: usize| {
        Vec::from_iter((0..400).map(|v| format!("{:.9e}", f64::from(u.abs_diff(v) == 1)))).join(" ")
            + "\n"
    };
    let matrix = |rows| String::from_iter((0..rows).map(row));
    assert_eq!(Reader::new().graph("-", matrix(400).as_bytes()).unwrap().content.edge_count(), 399);
    assert_refuses(matrix(399), 399, "is not one");
    assert_refuses(matrix(401), 401, "is not one");
}

#[test]
fn matrices_may_be_triangles_laplacians_or_in_another_order() {
    for file in [
        ",a,b,c\na,,2,NA\nb,,,3\nc,,,\n",
        "a b c\na 2 -2 0\nb -2 5 -3\nc 0 -3 3\n",
        "Links\n;a;b;c\na;1;2,0;0\nc;0;3;1\nb;2;1;3\n",
    ] {
        let loaded = Reader::new().graph("-", file.as_bytes()).unwrap();
        let mut at_b = Vec::new();
        loaded.content.for_each_edge_at(1, |edge| at_b.push((edge.target, edge.weight)));
        assert!(
            at_b == [(0, 2.0), (2, 3.0)]
                && loaded.content.edge_count() == 2
                && loaded.layout.contains("3×3 matrix"),
            "{file}"
        );
    }
    assert_refuses("0 2 1\n2 0 1\n1 1 0\n", 1, "Format::Matrix), or Reader::columns");
}

#[test]
fn lookalikes_are_refused_with_the_way_out() {
    for (file, naming) in [
        ("5 6 7 8\n6 7 8 5\n", "transpose"),
        ("3 2\n1 2 9\n2 3 8\n", "header(true)"),
        ("p q r s\nq r s\nr s\n", "Format::AdjacencyList"),
        ("1\tpd\t2\n2\tpd\t3\n", "SIF"),
        ("1 x\n2 y\n#\n1 2\n", "TGF"),
        ("# x\ny 2\n# y\nz 3\n", "LGL"),
        ("NCOLS 1\nNROWS 1\n5\n", "raster"),
        ("digraph {\na -> b\n}\n", "DOT"),
    ] {
        assert!(
            described(&Reader::new(), "-", file).unwrap_err().to_string().contains(naming),
            "{file}"
        );
    }
    assert_refuses(b"\x93NUMPY\x01\x00", None, "NumPy");
    assert_refuses(b"PK\x03\x04..", None, "Excel");
    assert_notes("1 2 1300000000\n2 3 1300000900\n", "times");
    assert_eq!(described(&Reader::new(), "g.csv", "p x 1 2\n").unwrap(), "0:p>x=1");
    assert_reads("source\ttarget\nDIMENSION: 4\tb\n", "0:DIMENSION: 4>b=1");
}

#[test]
fn points_leave_out_ids_and_totals() {
    let loaded = Reader::new()
        .points("-", "shop,shopId,x,y\nA,17,0,1\nB,40,2,3\nTOTAL,57,2,4\n".as_bytes())
        .unwrap();
    assert_eq!(loaded.content, ndarray::array![[0.0, 1.0], [2.0, 3.0]]);
    assert!(loaded.notes[0].contains("`shopId`") && loaded.notes[1].contains("`TOTAL`"));
}

#[test]
fn vertices_are_found_by_name_or_number_and_can_be_printed_by_a_field() {
    let file = r#"{"nodes":[{"id":1.0,"Name":"ash"},{"id":2,"Name":"elm"}],"links":[{"source":1,"target":2.0}]}"#;
    let labels = Reader::new().graph("-", file.as_bytes()).unwrap().labels;
    assert_eq!(
        ["1", "2e0", "elm", "oak"].map(|text| labels.search(text)),
        [Some(0), Some(1), Some(1), None]
    );
    assert_reads(file, "0:1.0>2=1");
    assert_eq!(described(&Reader::new().label("name"), "-", file).unwrap(), "0:ash>elm=1");
    assert!(
        described(&Reader::new().label("town"), "-", file)
            .unwrap_err()
            .to_string()
            .contains("`Name`")
    );
    assert!(described(&Reader::new().label("name"), "-", "a b").is_err());
    assert_notes("from,to\nJos\u{e9},a\na,Jose\u{301}\n", "Unicode");
    assert_notes("from,to\nLe\u{a0}Mans,a\na,Le Mans\n", "spaces");
}

#[test]
fn what_a_file_declares_is_heeded() {
    let gml = |flag| {
        format!(
            "graph [ {flag} 1 node [ id 1 label \"a&amp;b\" ] node [ id 2 label \"c\" graphics [ x 1 ] ]\n# a remark\nedge [ source 1 target 2 value 3 ] edge [ source 2 target 1 value 3 ] ]"
        )
    };
    assert_reads(gml("multigraph"), "0:a&b>c=3 1:a&b>c=3");
    assert_reads(gml("directed"), "0:a&b>c=3");
    assert_notes(&gml("directed"), "direction was ignored");
    assert_refuses(&gml("directed")[..140], 3, "truncated");
    let keys = r#"<graphml><graph><key id="w" for="edge" attr.name="weight"/><key id="w" for="node" attr.name="size"/><edge source="a" target="b"><data key="w">4</data></edge></graph></graphml>"#;
    assert_reads(keys, "0:a>b=4");
    assert_reads(
        r#"<gexf><graph><edges><edge source="a" target="b"/><edge source="b" target="c" weight="2"/></edges></graph></gexf>"#,
        "0:a>b=1 1:b>c=2",
    );
    assert_reads(
        "*Vertices 3\n*Arcslist\n1 2\n*Edges\n2 3 c Blue\n1 3 2.5 c Red\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        "0:1>2=1 1:2>3=1 2:1>3=2.5",
    );
    assert_reads("*Vertices 3 1\n*Matrix\n4 5\n", "0:1>2=4 1:1>3=5");
    assert_refuses("*Vertices 2\n*Matrix\n0 1\n", 3, "truncated");
    assert_reads(
        "%%MatrixMarket matrix coordinate real general\n2 2 3\n2 1 4\n1 2 9\n2 1 5\n",
        "0:2>1=9",
    );
    assert_eq!(
        described(&Reader::new().format(Format::AdjacencyList), "-", "a: b, c\nb: c\n").unwrap(),
        "0:a>b=1 1:a>c=1 2:b>c=1"
    );
}

#[test]
fn tsplib_distances_follow_the_files_metric() {
    let distance = |metric: &str, points: &str| {
        let file =
            format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{points}");
        let loaded = Reader::new().points("-", file.as_bytes()).unwrap();
        let centred = Kernel::InverseDistance
            .centred_graph(loaded.content.view(), loaded.metric, -1.0)
            .unwrap();
        (centred.graph.to_graph().unwrap().edge(0).unwrap().weight, loaded.coordinates.unwrap())
    };
    assert!((distance("ATT", "1 0 0\n2 60 20\n").0 - 20.0).abs() < 1e-12);
    let (along, map) = distance("GEO", "1 -45.30 7.00\n2 44.30 7.00\n");
    assert!(
        (along - 6378.388 * std::f64::consts::FRAC_PI_2).abs() < 1e-6 && map[(1, 1)] > map[(0, 1)]
    );
}
