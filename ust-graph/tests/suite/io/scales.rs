//! Weights at any scale.

use ust_graph::io::{Reader, Repeats};
use ust_graph::{Incidence, Kernel, Metric};

use super::described;

/// The logarithm of each edge's true weight.
fn logs(reader: &Reader, file: &str) -> Vec<f64> {
    let loaded = reader.graph("-", file.as_bytes()).unwrap();
    let share = reader.share("-", file.as_bytes(), |vertex| vertex == 0).unwrap();
    assert_eq!(share.ln_unit, loaded.ln_unit);
    share.content.for_each_edge_at(0, |edge| {
        assert_eq!(edge.weight, loaded.content.edge(edge.id).unwrap().weight)
    });
    loaded.content.edges().map(|edge| edge.weight.ln() + loaded.ln_unit).collect()
}

#[track_caller]
fn assert_near(found: &[f64], due: &[f64]) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs().max(1.0);
    assert!(
        found.len() == due.len() && found.iter().zip(due).all(is_near),
        "{found:?} for {due:?}"
    );
}

fn refusal(reader: &Reader, file: &str) -> String {
    described(reader, "-", file).unwrap_err().to_string()
}

#[test]
fn only_the_span_of_computed_weights_matters() {
    let centred = Reader::new().centred();
    let in_logs = Reader::new().log_weights();
    assert_near(
        &logs(&centred.clone().power(1000.0), "a b 1\nb c 3\n"),
        &[0.0, 1000.0 * 3f64.ln()],
    );
    assert_near(&logs(&centred.clone().power(-1.0), "a b 5e-324\n"), &[-5e-324f64.ln()]);
    let sum = centred.clone().repeats(Repeats::Sum);
    assert_near(&logs(&sum, "a b 1e308\nb a 1e308\n"), &[1e308f64.ln() + 2f64.ln()]);
    assert_near(
        &logs(&in_logs, "a b -5000\nb c -5100.5\nc a -inf\nb a -5000\n"),
        &[-5000.0, -5100.5],
    );
    assert_near(&logs(&in_logs.clone().power(-2.0), "a b 0\nb c -1.5\nc a inf\n"), &[0.0, 3.0]);
    assert_near(
        &logs(&in_logs.clone().repeats(Repeats::Sum), "a b -900\nb a -900\n"),
        &[2f64.ln() - 900.0],
    );
    assert_near(&logs(&in_logs.clone().repeats(Repeats::Max), "a b -2\nb a -1\n"), &[-1.0]);
    assert_near(&logs(&in_logs, "a b\n"), &[0.0]);
    assert!(refusal(&in_logs, "a b 0\nb c -1e9\n").contains("powers of ten"));
    assert!(refusal(&in_logs, "a b inf\n").contains("not finite"));
    // A reader that has not asked for another unit never gets one.
    assert!(refusal(&Reader::new().power(1000.0), "a b 3\n").contains("beyond the range"));
}

#[test]
fn a_length_of_zero_is_refused_and_an_infinite_one_is_no_edge() {
    let lengths = Reader::new().power(-1.0);
    assert!(refusal(&lengths, "a b 2\nb c 0\n").starts_with("line 2: a length of zero"));
    assert_eq!(
        described(&lengths, "-", "a b 2\nb c inf\nc c 0\nc a Infinity").unwrap(),
        "0:a>b=0.5"
    );
    assert!(refusal(&lengths, "a b 1e999\n").contains("not finite"));
    let cities = "DIMENSION: 2\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n0\n";
    assert!(refusal(&lengths, cities).contains("short circuit"));
}

#[test]
fn an_exact_reader_keeps_every_digit_or_refuses() {
    let exact = Reader::new().exact_integers();
    for rounded in ["9007199254740993", "9.007199254740993e15", "1.00000000000000000001"] {
        assert!(refusal(&exact, &format!("a b {rounded}")).contains("2^53"), "{rounded}");
    }
    assert_eq!(
        described(&exact, "-", "a b 9007199254740992\nb c 1.20e2").unwrap(),
        "0:a>b=9007199254740992 1:b>c=120"
    );
    assert!(refusal(&exact.repeats(Repeats::Sum), "a b 9007199254740992\na b 1").contains("2^53"));
}

#[test]
fn a_laplacian_may_have_rounding_of_the_wrong_sign() {
    let file = |stray| {
        format!("%%MatrixMarket matrix array real symmetric\n3 3\n1\n-1\n{stray}\n2\n-1\n1\n")
    };
    assert_eq!(logs(&Reader::new(), &file("1e-17")), [0.0, 0.0]);
    assert!(refusal(&Reader::new(), &file("1e-3")).contains("negative"));
}

#[test]
fn a_kernel_is_centred_or_says_that_it_is_cut() {
    let logs = |kernel: Kernel, power, places: &[f64]| {
        let points = ndarray::Array2::from_shape_vec((places.len(), 1), places.to_vec()).unwrap();
        let centred = kernel.centred_graph(points.view(), Metric::Euclidean, power).unwrap();
        let graph = centred.graph.to_graph().unwrap();
        (
            Vec::from_iter(graph.edges().map(|edge| edge.weight.ln() + centred.ln_unit)),
            centred.is_cut,
        )
    };
    let gaussian = Kernel::Gaussian(1.0);
    assert_near(&logs(gaussian, 1.0, &[0.0, 100.0, 201.0]).0, &[-5000.0, -5100.5]);
    assert_near(&logs(gaussian, 0.01, &[0.0, 100.0]).0, &[-50.0]);
    assert_near(&logs(gaussian, -1.0, &[0.0, 1.0, 100.0]).0, &[5000.0, 4900.5]);
    assert_near(&logs(Kernel::InverseDistance, 400.0, &[0.0, 1e-3]).0, &[400.0 * 1e3f64.ln()]);
    assert_eq!(logs(gaussian, 1.0, &[0.0, 1.0, 1000.0]), (vec![-0.5], true));
}
