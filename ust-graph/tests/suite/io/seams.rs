//! What each format declares, what is left out with a note, and what only looks like a table.

use ust_graph::io::{Labels, Reader, cell};

use super::{assert_notes, assert_reads, assert_refuses, described};

fn arcs(file: &str) -> String {
    described(&Reader::new().directed(), "-", file).unwrap()
}

#[test]
fn edges_have_the_directions_that_their_formats_declare() {
    let nested = r#"<graphml><graph edgedefault="directed"><node id="a"><graph edgedefault="undirected">
        <edge source="b" target="c"/></graph></node><edge source="a" target="b"/></graph></graphml>"#;
    assert_eq!(arcs(nested), "0:b>c=1 1:a>b=1 2:c>b=1");
    let gexf = |graph: &str, edges: &str| {
        format!("<gexf><graph {graph}><edges>{edges}</edges></graph></gexf>")
    };
    assert_eq!(
        arcs(&gexf(r#"defaultedgetype="mutual""#, r#"<edge source="a" target="b"/>"#)),
        "0:a>b=1 1:b>a=1"
    );
    let mixed = r#"<edge source="a" target="b" type="mutual"/><edge source="b" target="c"/>"#;
    assert_eq!(arcs(&gexf(r#"defaultedgetype="directed""#, mixed)), "0:a>b=1 1:b>c=1 2:b>a=1");
    let kinds =
        r#"<edge source="a" target="b" kind="kin"/><edge source="b" target="a" kind="trade"/>"#;
    assert_reads(gexf("", kinds), "0:a>b=1 1:a>b=1");
    let edges =
        r#""edges":[{"source":"a","target":"b"},{"source":"b","target":"c","undirected":true}]"#;
    for options in [r#""options":{"type":"mixed"},"#, ""] {
        assert_eq!(arcs(&format!("{{{options}{edges}}}")), "0:a>b=1 1:b>c=1 2:c>b=1");
    }
}

#[test]
fn the_oddities_of_real_files_are_read() {
    assert_reads("*Vertices 3\n*Arcslist\n1 -2 3\n", "0:1>2=1 1:1>3=1");
    let fixed = "DIMENSION : 2\nEDGE_WEIGHT_FORMAT : UPPER_ROW\nFIXED_EDGES :\n1 2\n-1\nEDGE_WEIGHT_SECTION\n5\nEOF\n";
    assert_reads(fixed, "0:1>2=5");
    let geometry = "bus0,bus1,weight,shape\nA,B,1,\"SRID=4326;LINE(0 0,1 0)\"\nB,C,1,\"SRID=4326;LINE(1 0,1 1)\"\n";
    assert_reads("D|A\nD|B\n", "0:D>A=1 1:D>B=1");
    assert_reads(geometry, "0:A>B=1 1:B>C=1");
    assert_reads("branch,fBus,tBus\n1,10,20\n2,20,30\n", "0:10>20=1 1:20>30=1");
    assert_reads("a b 0.30000001\nb a 0.29999998\n", "0:a>b=0.30000001");
    assert_reads(format!("source\ttarget\n{}\tb\n", cell("a\0")), "0:a\0>b=1");
}

#[test]
fn a_length_of_zero_needs_its_ends_shorted() {
    let shorting = |group: [&str; 2]| {
        Reader::new().power(-1.0).shorted(vec![group.map(String::from).to_vec()])
    };
    assert_eq!(described(&shorting(["a", "b"]), "-", "a b 0\nb c 2\n").unwrap(), "1:b>c=0.5");
    assert_eq!(
        described(&shorting(["a", "c"]), "-", "a b 0\nb c 2\n").unwrap_err().line(),
        Some(1)
    );
}

#[test]
fn what_is_dropped_gets_a_note() {
    assert_notes(",a,b\na,2,1\nb,1,0\n", "diagonal were left out: 1");
    assert_notes(",a,b\na,3,-1\nb,-1,1\n", "`a` does not sum to 0");
    assert_notes("Ash elm\nelm ash\n", "only in case");
    let notes =
        |reader: Reader, file: &str| reader.graph("-", file.as_bytes()).unwrap().notes.concat();
    assert!(
        notes(Reader::new().power(-1.0), ",a,b,c\na,0,0,1\nb,0,0,2\nc,1,2,0\n").contains("zeros")
    );
    let triangle = "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 1\n2 1 -1\n2 2 3\n3 2 -2\n3 3 2\n";
    assert!(!notes(Reader::new(), triangle).contains("sum to 0"));
    let degrees = Reader::new().points("-", &b"lon,lat\n179,0\n-179,5\n"[..]).unwrap();
    assert!(degrees.notes.concat().contains("degrees"));
}

#[test]
fn foreign_formats_are_refused_by_name() {
    for (file, name) in [
        ("D|s\n", "graph6"),
        (":Fa@x^\n", "sparse6"),
        ("3\n1 1\n2\n2 2\n1 3\n3 1\n2\n", "GAL"),
        ("0 3 towns ID\n1 2 0.5\n2 1 0.5\n2 3 1.5\n", "GWT"),
        ("3\nAa 0 1 2\nBb 1 0 4\nCc 2 4 0\n", "PHYLIP"),
        ("3\nAa\nBb 1\nCc 2 4\n", "PHYLIP"),
        ("<NUMBER OF ZONES> 3\n<END OF METADATA>\n\t1\t2\t900\t;\n", "TNTP"),
        ("33D32945 STP File, STP Format Version 1.0\nSECTION Graph\nE 1 2 3\n", "SteinLib"),
        ("function mpc = case9\nmpc.branch = [\n1 4 0;\n];\n", "MATPOWER"),
    ] {
        assert_refuses(file, None, name);
    }
    assert_refuses("1,2,5\n0,.1,.2\n.1,0,.4\n.2,.4,0\n", 1, "labels that are numbers");
    assert_refuses(",a,b,c\na,,X,X\nb,X,,\nc,X,,\n", 2, "matrix");
    assert_refuses("site,east,north\nmill,100.5,200.5\nford,130.5,240.5\n", 2, "points");
}

#[test]
fn values_are_found_under_a_title_in_any_order_and_beside_other_columns() {
    let read = |file: &str| Reader::new().values("-", file.as_bytes(), &Labels::numbered(1, 3));
    for file in [
        "1 2\n3 -2\n",
        "Loads in May\nbus,mw\n1,2\n3,-2\n",
        "current,node\n2,1\n-2,3\n",
        ",bus,mw\n0,1,2\n1,3,-2\n",
        "bus,town,mw\n1,Ash,2\n3,Elm,-2\n",
        "vertex,kv,current\n1,110,2\n3,110,-2\n",
    ] {
        assert_eq!(read(file).unwrap().content, [2.0, 0.0, -2.0], "{file}");
    }
    assert!(read("bus,mw,mvar\n1,2,5\n3,-2,-5\n").is_err());
    assert!(read("").unwrap().notes.concat().contains("empty"));
}

#[test]
fn advice_is_data_and_leads_to_a_graph() {
    use ust_graph::io::{Repeats, Setting};
    let file = "a b 1\nb a 2\n";
    let error = described(&Reader::new().repeats(Repeats::Pair), "-", file).unwrap_err();
    assert!(error.message().cause().ends_with("on line 2"));
    assert!(error.worded(|_| "X".into()).ends_with("; give X, or X, or X"));
    for remedy in error.message().remedies() {
        let [Setting::Repeats(rule)] = remedy.settings[..] else { panic!("{remedy:?}") };
        assert!(described(&Reader::new().repeats(rule), "-", file).is_ok());
    }
}

#[test]
fn a_table_of_numbers_needs_one_column_of_vertices() {
    let read = |graph: &str, table: &str| {
        let labels = Reader::new().graph("-", graph.as_bytes()).unwrap().labels;
        Reader::new().values("-", table.as_bytes(), &labels).map(|loaded| loaded.content)
    };
    assert_eq!(read("a b\n", "node,b\na,1\nb,-1\n").unwrap(), [1.0, -1.0]);
    for header in ["id,junction,current", "name,bus,p", "node,potential,flow"] {
        let error = read("0 1\n1 2\n2 3\n", &format!("{header}\n0,1,1\n1,3,-1\n")).unwrap_err();
        assert_eq!(error.kind(), ust_graph::io::ErrorKind::Ambiguous, "{header}");
    }
}
