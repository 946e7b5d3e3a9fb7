//! Edge lists, feature tables and pairs as people save them.

use ust_graph::io::{Decimal, Delimiter, Labels, Reader, Repeats};

use super::{assert_reads, assert_refuses, described};

#[test]
fn one_graph_in_many_spellings() {
    for file in [
        "a b 0.5\nb c 2\n",
        "# a note\n\n  a\tb\t.5\n% another\nb\tc\t2e0",
        "a b 0.5 # first\nb c 2\n",
        "source,target,weight\na,b,0.5\n,,\nb,c,2,\n",
        " WEIGHT , Target , Source \n0.5, b, a\n2, c, b\n",
        "Source;Target;Weight\na;b;0,5\nb;c;2\n",
        "sep=;\nfrom;to;count\na;b;0,5\nb;c;2\n",
        "\"source\",\"target\",\"weight\"\n\"a\",\"b\",\"0,5\"\n\"b\",\"c\",\"2\"\n",
        "Roads of 2024\n\nsource,target,weight\na,b,0.5\nb,c,2\n",
        "Roads, all kinds,,\nexported today,,\nsource,target,weight\na,b,0.5\nb,c,2\n",
        "All our roads\nsource target weight\na b 0.5\nb c 2\n",
        "# weight source target\n0.5 a b\n2 b c\n",
        "#weight,source,target\n0.5,a,b\n2,b,c\n",
        ",town_a,town_b,weight\n0,a,b,0.5\n1,b,c,2\n",
        "Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,0.5\nb,c,Undirected,1,,2\n",
        "tree\tsource\ttarget\tweight\n0\ta\tb\t0.5\n0\tb\tc\t2\n",
        "count|to_town|from_town\n0.5|b|a\n2|c|b\n\x1a",
    ] {
        assert_reads(file, "0:a>b=0.5 1:b>c=2");
    }
    assert_reads("1 2 3\n2 3 0,5\n1 3 1,5\n", "0:1>2=3 1:2>3=0.5 2:1>3=1.5");
    assert_reads("a;b;1.234,5\nb;c;1.000\n", "0:a>b=1234.5 1:b>c=1000");
}

#[test]
fn a_stray_space_among_tabs_parts_fields() {
    for place in [0, 5, 1999] {
        let file = String::from_iter(
            (0..2000).map(|v| format!("{v}{}{}\r\n", if v == place { ' ' } else { '\t' }, v + 1)),
        );
        assert_reads(
            file,
            &Vec::from_iter((0..2000).map(|v| format!("{v}:{v}>{}=1", v + 1))).join(" "),
        );
    }
}

#[test]
fn labels_stay_as_they_are() {
    assert_reads("\"New York\" 7\n007 7\n", "0:New York>7=1 1:007>7=1");
    assert_reads("u v\nv w\n", "0:u>v=1 1:v>w=1");
    assert_reads("ash elm\nelm fir\noak yew\n", "0:ash>elm=1 1:elm>fir=1 2:oak>yew=1");
    assert_reads("source\ttarget\n\"Red\" Tom\tAnn Lee\n", "0:\"Red\" Tom>Ann Lee=1");
    assert_reads(b"source,target\nJos\xe9,\x80\n", "0:José>€=1");
    assert_eq!(
        described(&Reader::new().encoding("windows-1251"), "-", b"\xe4\xe0 b").unwrap(),
        "0:да>b=1"
    );
    assert_reads(b"\xcc\xee\xf1\xea\xe2\xe0 \xca\xe0\xe7\xe0\xed\xfc", "0:Москва>Казань=1");
    assert_reads("% bip unweighted\n% 2 2 1\n1 1\n2 1\n", "0:L1>R1=1 1:L2>R1=1");
}

#[test]
fn a_character_may_straddle_two_chunks() {
    for padding in 0..3 {
        let file = " ".repeat(padding) + &"€€€€ éééé\r\n".repeat(20_000) + "a b c d";
        assert_refuses(file, 20_001, "4 fields");
    }
}

#[test]
fn the_weight_is_chosen_by_the_rules() {
    let file = "source,target,length,year\na,b,4,1999\n";
    let loaded = Reader::new().graph("-", file.as_bytes()).unwrap();
    assert!(
        loaded.content.edge(0).unwrap().weight == 1.0
            && loaded.notes[0].contains("`length`, `year`")
    );
    assert_eq!(
        described(&Reader::new().weight("Length").power(-1.0), "-", file).unwrap(),
        "0:a>b=0.25"
    );
    assert_eq!(
        described(&Reader::new().weight("4").columns(["2", "source"]), "-", file).unwrap(),
        "0:b>a=1999"
    );
    assert!(
        described(&Reader::new().weight("cost"), "-", file)
            .unwrap_err()
            .to_string()
            .contains("`length`")
    );
    assert_eq!(described(&Reader::new().unweighted(), "-", "a b -3").unwrap(), "0:a>b=1");
    assert_reads("Source,Target,Type\na,b,Directed\n", "0:a>b=1");
    assert_reads(",source,target\n0,a,b\n1,b,c\n", "0:a>b=1 1:b>c=1");
}

#[test]
fn repeats_pair_up_or_need_a_rule() {
    assert_reads(
        "a b 1\nb b 5\na c 0\nb a 1.0000000001\na b 2\nb c 1\nb c 1\n",
        "0:a>b=1 4:a>b=2 5:b>c=1 6:b>c=1",
    );
    let file = "x y 1\n\na b 1\nb a 2\nb a 4\n";
    assert_refuses(
        file,
        3,
        "`a` → `b` has an opposite record of another weight, on line 4; give Reader::repeats",
    );
    let under = |rule| described(&Reader::new().repeats(rule).power(2.0), "-", file).unwrap();
    assert_eq!(under(Repeats::Sum), "0:x>y=1 1:a>b=49");
    assert_eq!(under(Repeats::Max), "0:x>y=1 1:a>b=16");
    assert_eq!(under(Repeats::Parallel), "0:x>y=1 1:a>b=1 2:a>b=4 3:a>b=16");
    assert_eq!(
        described(&Reader::new().power(2.0), "-", "a b 1\nb c 1e200").unwrap_err().line(),
        Some(2)
    );
}

#[test]
fn bad_rows_are_named() {
    assert_refuses("0 1 1\n1 2 1\n0 2 -7\n", 3, "-7 is negative");
    for weight in ["nan", "inf", "1e999", "1e-999", "seven"] {
        assert_refuses(format!("0 1 {weight}\n1 2 1\n0 2 1\n"), 1, weight);
    }
    assert_refuses("a b 1\nb c 1\nc\n", 3, "lacks an end");
    assert_refuses("source,target,weight\na,b,1\nb,c,0,5\n", 3, "4 fields");
    assert_refuses("source,target\na,b\nb,\"c\nd,e\n", 3, "never closes");
    assert_refuses("# Nodes: 3 Edges: 3\n1 2\n2 3\n", 1, "truncated");
    assert_refuses(b"a \xc3\xa9\nb \xe9\n", 2, "Reader::encoding");
    assert_refuses(b"a \xe9\nb \xc3\xa9\n", 1, "Reader::encoding");
}

#[test]
fn each_ambiguity_names_the_option_that_settles_it() {
    let new = Reader::new;
    for (file, flag, reader, expected) in [
        ("a\tb\t1,234\n", "Reader::decimal", new().decimal(Decimal::Point), "0:a>b=1234"),
        ("a b\t3\n", "Reader::delimiter", new().delimiter(Delimiter::Space), "0:a>b=3"),
        (
            "a b 2\nb c 3\nc d\n",
            "Reader::default_weight",
            new().default_weight(1.0),
            "0:a>b=2 1:b>c=3 2:c>d=1",
        ),
        (
            "a b\nb c\nc d 2\n",
            "Reader::default_weight",
            new().default_weight(1.0),
            "0:a>b=1 1:b>c=1 2:c>d=2",
        ),
        (
            "who,whom\na,b\nb,c\na,c\n",
            "Reader::header",
            new().header(true),
            "0:a>b=1 1:b>c=1 2:a>c=1",
        ),
        (
            "3 4\n1 2\n1 2\n2 3\n2 3\n",
            "Reader::header",
            new().header(true),
            "0:1>2=1 1:1>2=1 2:2>3=1 3:2>3=1",
        ),
        ("from,to\n#a,b\nb,#a\n", "Reader::comments", new().comments(""), "0:#a>b=1"),
        ("1.5,2\n2,3\n", "Kernel", new().columns(["1", "2"]), "0:1.5>2=1 1:2>3=1"),
        ("a b red\nb c blue\n", "Reader::unweighted", new().unweighted(), "0:a>b=1 1:b>c=1"),
    ] {
        let error = described(&new(), "-", file).unwrap_err();
        assert!(error.to_string().contains(flag), "{file}: {error}");
        assert_eq!(described(&reader, "-", file).as_deref(), Ok(expected));
    }
    assert_refuses("0,1,1,0,0\n".repeat(5), 1, "matrix");
}

#[test]
fn feature_tables_in_many_spellings() {
    for file in [
        "1.5,2\n-3,4\n",
        "1.5 2\r-3 4",
        "x;y;kind\n1,5;2;oak\n\n-3;4;elm\n",
        "Our trees in 2024\nname,x,y\noak,1.5,2\nelm,-3,4\n",
        "Our trees,,\n,,\nid,x,y\n1,1.5,2\n2,−3,4\n",
        "x,y\n,(cm)\n1.5,2\n-3,4\n",
        ",0,1\n0,1.5,2\n1,-3,4\n",
        "# x,y\n1.5,2\n-3,4\n",
        "\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" -3 4\n",
        "DIMENSION: 2\nNODE_COORD_SECTION\n1 1.5 2\n2 -3 4\n",
    ] {
        let points = Reader::new().points("-", file.as_bytes()).map(|loaded| loaded.content);
        assert_eq!(points, Ok(ndarray::array![[1.5, 2.0], [-3.0, 4.0]]), "{file}");
    }
    for (file, line) in [
        ("1,2\n3\n4,5\n", 2),
        ("1,x\n2,3\n4,5\n", 1),
        ("1,2\n3,NaN\n", 2),
        ("1,2\n#N/A,4\n5,6\n", 2),
        ("1,2\n3,4\n5,6,7\n", 3),
    ] {
        assert_eq!(
            Reader::new().points("-", file.as_bytes()).unwrap_err().line(),
            Some(line),
            "{file}"
        );
    }
}

#[test]
fn pair_lists_in_many_spellings() {
    let pairs = |file: &str| {
        Reader::new()
            .pairs("-", file.as_bytes(), &Labels::numbered(1, 3))
            .map(|loaded| loaded.content)
    };
    for file in [
        "1 2\n3 1",
        "\u{feff}first;second\r\n1;2\r\n3;1\r\n",
        "Pairs\nto,why,from\n2,near,1\n1,far,3\n",
    ] {
        assert_eq!(pairs(file), Ok(vec![(0, 1), (2, 0)]), "{file}");
    }
    assert_eq!(pairs("1 2\n1 4\n").unwrap_err().to_string(), "line 2: the graph has no vertex `4`");
}

#[test]
fn prose_in_a_comment_is_no_header() {
    for comment in
        ["source -> target", "format: source target", "the weight matters", "list source target"]
    {
        assert_reads(format!("# {comment}\n1 2 5\n2 3 6\n"), "0:1>2=5 1:2>3=6");
    }
    assert_reads("# Columns: weight source target\n5 1 2\n6 2 3\n", "0:1>2=5 1:2>3=6");
}

#[test]
fn what_python_and_r_write() {
    for file in [
        "1, 2\n2, 3\n",
        "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n",
        ",0,1\n0,1,2\n1,2,3\n",
        "source,target\n1,2\nsource,target\n2,3\n",
    ] {
        assert_reads(file, "0:1>2=1 1:2>3=1");
    }
    assert_refuses("0,1,2\na,b,2\nb,c,3\n", 1, "Reader::header");
    for file in ["1 -> 2\n2 -> 3\n", "(1, 2)\n(2, 3)\n", "e 1 2\ne 2 3\n", "1: 2 3\n2: 1 3\n"] {
        assert_refuses(file, 1, "Reader::columns");
    }
    let years = Reader::new().points("-", "name,2019,2020\na,1.5,0.2\nb,0.1,1.5\n".as_bytes());
    assert!(years.unwrap_err().to_string().contains("Reader::header"));
}

#[test]
fn more_names_than_a_cache_holds_keep_their_order_and_lines() {
    let name = |vertex: usize| format!("v{vertex:0width$}", width = vertex % 20);
    let path = String::from_iter((0..70_000).map(|v| format!("{} {} 2\n", name(v), name(v + 1))));
    let loaded = Reader::new().graph("-", path.as_bytes()).unwrap();
    assert_eq!(loaded.labels.count(), 70_001);
    assert!(
        loaded.content.edges().all(|edge| (edge.source, edge.target) == (edge.id, edge.id + 1))
    );
    assert!((0..=70_000).all(|vertex| loaded.labels.get(vertex) == name(vertex)));
    assert_refuses(path + "a b -1\nb c 1\n", 70_001, "negative");
}
