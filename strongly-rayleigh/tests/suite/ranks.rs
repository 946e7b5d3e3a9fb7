//! The rank of real matrices, error bars where one set holds nearly all the weight, and work that is refused.

use strongly_rayleigh::ndarray::{Array2, Axis, array, concatenate};
use strongly_rayleigh::{
    Dual, LaminarMatroid, LinearMatroid, Matroid, MatroidWalk, Sets, WeightedSubsets,
};

fn rank_of(matroid: &impl Matroid, elements: impl IntoIterator<Item = usize>) -> usize {
    let mut set = matroid.empty_set();
    elements.into_iter().filter(|&element| set.try_insert(element)).count()
}

fn rank(matrix: &Array2<f64>) -> usize {
    let matroid = LinearMatroid::real(matrix.view()).unwrap();
    let rank = rank_of(&matroid, 0..matrix.ncols());
    assert_eq!(rank_of(&Dual(matroid), 0..matrix.ncols()), matrix.ncols() - rank);
    rank
}

#[test]
fn smooth_rows_and_columns_have_their_true_rank() {
    let chebyshev = |(point, degree): (usize, usize)| {
        (degree as f64 * (point as f64 / 499.5 - 1.0).acos()).cos()
    };
    let tall = Array2::from_shape_fn((1000, 6), chebyshev);
    assert_eq!(rank(&tall), 6);
    let sum = (&tall.column(1) + &tall.column(2)).insert_axis(Axis(0));
    assert_eq!(rank(&concatenate![Axis(0), tall.t(), sum]), 6);
}

#[test]
fn no_scaling_of_rows_and_columns_changes_a_basis() {
    let whole =
        array![[1, 0, 0, 1, 2, 0], [0, 1, 0, 1, 2, 1], [0, 0, 1, 0, 3, 1], [1, 1, 0, 2, 4, 1]];
    let due = LinearMatroid::modulo(whole.view(), LinearMatroid::LARGE_PRIME).unwrap();
    for (by_row, by_column) in [(1e-11, 1.0), (1.0, 1e11), (1e-30, 1e-20), (1e40, 0.1), (0.1, 0.3)]
    {
        let scale = |row: usize, column: usize| {
            f64::powi(by_row, row as i32 % 3) * f64::powi(by_column, column as i32 % 4)
        };
        let scaled = Array2::from_shape_fn(whole.dim(), |(row, column)| {
            whole[(row, column)] as f64 * scale(row, column)
        });
        let found = LinearMatroid::real(scaled.view()).unwrap();
        for set in (2..=4).flat_map(|size| law_check::subsets(6, size)) {
            assert_eq!(
                rank_of(&found, set.clone()),
                rank_of(&due, set),
                "{by_row:e}, {by_column:e}"
            );
        }
    }
}

#[test]
fn on_one_scale_a_tiny_entry_is_a_rounded_zero() {
    let quarter_turn = std::f64::consts::FRAC_PI_2;
    let directions = array![[1.0, quarter_turn.cos(), 0.0], [0.0, quarter_turn.sin(), 1.0]];
    assert_eq!(rank_of(&LinearMatroid::real(directions.view()).unwrap(), [1, 2]), 1);
}

/// Of 400 runs, a normal law has one miss by three errors. With the bare spread of the chains it is over ten.
#[test]
fn error_bars_cover_where_one_set_holds_nearly_all_the_weight() {
    let free = LaminarMatroid::new(8, &[(Vec::from_iter(0..8), 8)]).unwrap();
    for weight in [1e-4, 1e-3] {
        let walk = MatroidWalk::with_weights(&free, Sets::Independent, &[weight; 8]).unwrap();
        let misses = (0..400).filter(|&seed| {
            let count = walk.ln_count(0.05, seed).unwrap();
            (count.value - 8.0 * f64::ln_1p(weight)).abs() > 3.0 * count.error
        });
        assert!(misses.count() <= 3);
    }
}

#[test]
fn an_accuracy_that_would_take_days_is_refused() {
    let pair = LaminarMatroid::new(2, &[(vec![0, 1], 1)]).unwrap();
    assert!(MatroidWalk::fitted(&pair, Sets::Bases, &[0.3, 0.7], 1e-9, 1).is_err());
    let many = LaminarMatroid::new(200, &[(Vec::from_iter(0..200), 50)]).unwrap();
    assert!(MatroidWalk::new(many, Sets::Bases).unwrap().ln_count(1e-300, 1).is_err());
}

#[test]
fn probabilities_near_one_keep_the_digits_of_those_near_zero() {
    for small in [1e-7, 1e-9, 1e-12, 1e-15] {
        for due in [vec![1.0 - small, small], vec![small, 1.0 - 3.0 * small, 2.0 * small, 1.0]] {
            let found = WeightedSubsets::with_probabilities(&due).unwrap().marginals();
            assert!(
                found.iter().zip(&due).all(|(found, due)| (found / due - 1.0).abs() < 2e-9),
                "{found:?}"
            );
        }
    }
}
