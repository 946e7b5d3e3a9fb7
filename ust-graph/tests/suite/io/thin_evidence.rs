//! Files with little to tell their layout by. Each is read rightly, or says what else it may be.

use ust_graph::io::{Format, Reader};

use super::{assert_notes, assert_reads, assert_refuses, described};

#[track_caller]
fn assert_reads_with(reader: Reader, file: &str, expected: &str) {
    assert_eq!(described(&reader, "-", file).as_deref(), Ok(expected), "{file}");
}

#[test]
fn a_header_may_hold_numbers() {
    assert_reads("from,to,0\na,b,2\nb,c,3\n", "0:a>b=2 1:b>c=3");
    assert_reads("p,q,0\n1,2,5\n2,3,6\n", "0:1>2=5 1:2>3=6");
    assert_reads("source sink 5\nsink a 2\n", "0:source>sink=5 1:sink>a=2");
    assert_reads_with(
        Reader::new().weight("1999"),
        "p,q,1998,1999\na,b,2,4\nb,c,3,5\n",
        "0:a>b=4 1:b>c=5",
    );
    assert_refuses("p,q,0\na,b,2\nb,c,3\nc,a,4\n", 1, "Reader::header");
    assert_notes("0,1,2\n0,3,0.5\n3,1,1.5\n1,4,2.5\n", "header");
    let points = Reader::new().points("-", "0,1,2\n4,4,1\n7,0,3\n".as_bytes()).unwrap();
    assert!(points.notes[0].contains("header(true)"));
    let points = Reader::new().points("-", "# id x y\n7 0 1\n9 3 4\n".as_bytes()).unwrap();
    assert_eq!(points.content.ncols(), 2);
    assert_refuses("a b {'weight': Fraction(2, 3)}\n", 1, "Fraction");
}

#[test]
fn what_stands_around_a_matrix_is_left_out() {
    for file in [
        ",a,b,c,All\na,0,2,0,2\nb,2,0,3,5\nc,0,3,0,3\nAll,2,5,3,10\n",
        ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\nSum,2,5,3\n",
        ",,,,,\n,,,a,b,c\n,,a,0,2,0\n,,b,2,0,3\n,,c,0,3,0\n",
    ] {
        assert_reads(file, "0:a>b=2 2:b>c=3");
    }
    assert_reads(
        ",a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,TRUE\nc,FALSE,TRUE,FALSE\n",
        "0:a>b=1 2:b>c=1",
    );
    assert_reads(",a,b,Sum\na,0,2,0\nb,2,0,3\nSum,0,3,0\n", "0:a>b=2 2:b>Sum=3");
}

#[test]
fn a_table_that_is_nearly_a_matrix_lists_its_readings() {
    let pivot = "from,b,c\na,2,\nb,,3\n";
    let crosstab = "from,1,2\n0,2,0\n1,0,3\n";
    let two_mode = ",x,y,z\na,1,0,2\nb,0,3,0\n";
    for file in [pivot, crosstab, two_mode, ",a,b,k\na,0,1,1\nb,1,0,1\nc,1,1,0\n"] {
        assert_refuses(file, 1, "Format::TwoMode");
    }
    for file in ["a 1 0 2\nb 0 3 0\nc 1 1 0\n", "1,1,0\n0,0,1\n1,1,1\n1,0,1\n"] {
        assert_refuses(file, 1, "Format::TwoMode");
    }
    let [matrix, modes] =
        [Format::Matrix, Format::TwoMode].map(|format| Reader::new().format(format));
    assert_reads_with(matrix.clone(), pivot, "0:a>b=2 1:b>c=3");
    assert_reads_with(matrix, crosstab, "0:0>1=2 1:1>2=3");
    assert_reads_with(modes.clone(), two_mode, "0:a>x=1 1:a>z=2 2:b>y=3");
    assert_reads_with(modes.clone(), crosstab, "0:L0>R1=2 1:L1>R2=3");
    assert_reads_with(modes, "1 0 2\n0 3 0\n", "0:L0>R0=1 1:L0>R2=2 2:L1>R1=3");
    assert_reads("edge,p,q,cost\nfirst,1,2,5\nsecond,2,3,6\n", "0:1>2=5 1:2>3=6");
}

#[test]
fn following_the_advice_gives_no_wrong_graph() {
    let lists = Reader::new().format(Format::AdjacencyList);
    assert_reads_with(lists, "vertex,neighbors\na,b,c\nb,c\n", "0:a>b=1 1:a>c=1 2:b>c=1");
    let spaced = described(
        &Reader::new().unweighted(),
        "-",
        "Bath New York\nNew York Ely\nEly Bath\nEly New York\n",
    );
    assert!(spaced.unwrap_err().to_string().contains("spaces"));
}

#[test]
fn ids_times_and_truths_are_not_taken_for_ends_or_weights() {
    for file in [
        "source,target,link_id\n7,8,51\n8,9,52\n",
        "name,node1,node2\n7,7,8\n8,8,9\n",
        "date,who,whom\n3,7,8\n3,8,9\n",
        "line_id,p,q\n31,7,8\n32,8,9\n",
    ] {
        let edges = described(&Reader::new().unweighted(), "-", file).unwrap();
        assert_eq!(edges, "0:7>8=1 1:8>9=1", "{file}");
    }
    assert_reads("source,target,link_id\na,b,51\nb,c,52\n", "0:a>b=1 1:b>c=1");
    assert_reads("user_id,item_id,stars\n1,7,2\n2,2,4\n", "0:1>7=2");
    let truths = "from,to,open\na,b,true\nb,c,false\n";
    assert_notes(truths, "`open`");
    assert_reads_with(Reader::new().weight("open"), truths, "0:a>b=1");
}

#[test]
fn an_undirected_edge_among_arcs_goes_both_ways() {
    let graphml = r#"<graphml><graph edgedefault="directed"><edge source="1" target="2" directed="false"/><edge source="2" target="3"/></graph></graphml>"#;
    for file in [
        graphml,
        "*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n",
        "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n",
    ] {
        assert_reads_with(Reader::new().directed(), file, "0:1>2=1 1:2>3=1 2:2>1=1");
    }
    let half = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 4\n2 1 -4\n";
    assert_reads_with(Reader::new().directed(), half, "1:2>1=4 2:1>2=4");
    assert_reads_with(Reader::new().both_ways(), "a b 2\n", "0:a>b=2 1:b>a=2");
    for (file, naming) in
        [("*Vertices 2\n*Edges\n1 2\n", "Reader::both_ways"), (",a,b\na,9,1\nb,1,0\n", "diagonal")]
    {
        assert!(
            Reader::new().directed().graph("-", file.as_bytes()).unwrap().notes[0].contains(naming)
        );
    }
}

#[test]
fn pajek_projects_in_many_spellings() {
    let network = "*Vertices 2\n1 \"a&#34;b\"\n# a remark\n2 \"c\"\n*Links 1\n1 2 3\n";
    assert_reads(network, "0:a\"b>c=3");
    assert_reads(format!("*Vector v\n*Vertices 2\n5\n6\n*Network n\n{network}"), "0:a\"b>c=3");
    assert_notes("*Vertices 2\n*Edges :1 \"likes\"\n1 2\n*Edges :2 \"owes\"\n1 2\n", "owes");
}
