//! Bad models and options get an error that names the cause, and change nothing.

use crate::planted::{sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::options;
use cerne::{Model, Options, Sense, Status};

#[test]
fn bad_numbers_and_indices_leave_the_model_as_it_was() {
    let mut model = sparse_lp(1, 2, 2);
    let before = format!("{model:?}");
    refused(model.set_cost(6, 1.0), &["column 6", "out of range"]);
    refused(model.set_cost(1, f64::NAN), &["column 1", "NaN"]);
    refused(model.set_row_bounds(1, 1e20, 1e30), &["row 1", "+infinity"]);
    refused(model.add_columns(&[1.0, 1.0], &[0.0, f64::NAN], &[1.0, 1.0], None), &["column 7", "NaN"]);
    refused(model.add_columns(&[1.0, 1.0], &[0.0], &[1.0], None), &["length 1"]);
    refused(model.add_rows(&[0.0], &[1.0], Some(to_sparse(1, 5, |_, _| 1.0).view())), &["1 by 5", "1 by 6"]);
    refused(
        model.set_matrix(to_sparse(2, 6, |i, j| if i + j == 6 { f64::INFINITY } else { 1.0 }).view()),
        &["row 1 and column 5"],
    );
    refused(model.set_quadratic(to_sparse(6, 6, |i, j| (2 * i + j) as f64).view()), &["not symmetric"]);
    assert_eq!(format!("{model:?}"), before);
}

#[test]
fn a_q_that_curves_the_wrong_way_is_refused() {
    let solve = |sense, diagonal: f64, cross: f64| {
        let mut model = Model::new();
        model.add_columns(&[1.0; 3], &[0.0; 3], &[1.0; 3], None)?;
        model.set_quadratic(to_sparse(3, 3, |i, j| if i == j { diagonal } else { cross }).view())?;
        model.set_sense(sense);
        cerne::solve(&model, &Options::new()).map(|solution| solution.status)
    };
    refused(solve(Sense::Minimize, 1.0, -0.501), &["not convex", "positive semidefinite"]);
    refused(solve(Sense::Minimize, 0.0, 1.0), &["not convex"]);
    refused(solve(Sense::Maximize, 1.0, 0.0), &["not convex", "negative semidefinite"]);
    assert_eq!(
        [solve(Sense::Minimize, 1.0, 1.0), solve(Sense::Maximize, -1.0, 0.5)],
        [Ok(Status::Optimal), Ok(Status::Optimal)]
    );
}

#[test]
fn options_are_checked_by_name_and_value() {
    refused(Options::new().set("tolerence", 1), &["unknown option \"tolerence\"", "tolerance"]);
    refused(Options::new().set("tolerance", f64::NAN), &["tolerance", "1e-14"]);
    refused(Options::new().set("threads", 1.5), &["threads", "whole number"]);
    refused(Options::new().set("method", "ellipsoid"), &["\"ellipsoid\"", "predictor_corrector"]);
    for option in Options::list() {
        assert_eq!(Options::new().set(option.name, &option.default).unwrap().get(option.name).unwrap(), option.default);
    }
}

#[test]
fn what_is_named_but_cannot_run_is_refused_and_not_replaced() {
    let (lp, mut qp) = (sparse_lp(1, 2, 2), sparse_lp(1, 2, 2));
    qp.set_quadratic(to_sparse(6, 6, |_, _| 1.0).view()).unwrap();
    for setting in [
        ("method", "karmarkar"),
        ("crossover", "on"),
        ("linear_solver", "pcg"),
        ("linear_solver", "cholesky"),
        ("von_neumann", "all"),
    ] {
        refused(cerne::solve(&qp, &options(&[setting])), &[&format!("{}={}", setting.0, setting.1)]);
    }
    for setting in [("linear_solver", "custom"), ("preconditioner", "spanning_tree"), ("rank_one_updates", "on")] {
        refused(cerne::solve(&lp, &options(&[setting])), &[&format!("{}={}", setting.0, setting.1)]);
    }
}
