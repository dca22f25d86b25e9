//! The first-order method, by itself and ahead of the predictor-corrector.

use crate::planted::{Random, Recipe, judge, solves_all, sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::{close, options, proof};
use cerne::{Model, Options, Solution, Status};
use std::ops::ControlFlow;

const ALONE: (&str, &str) = ("method", "first_order");

fn solve(model: &Model, settings: &[(&str, &str)]) -> Solution {
    cerne::solve(model, &options(settings)).unwrap()
}

/// Covers each row with columns that have `per_column` random entries. Its factor is dense, and its steps converge
/// fast.
fn covering(rows: usize, per_column: usize) -> Model {
    let (random, mut model) = (&mut Random::new(5), Model::new());
    let mut entries = cerne::sprs::TriMat::new((rows, rows / 2));
    for k in 0..per_column * rows / 2 {
        entries.add_triplet(if k < rows { k } else { random.below(rows) }, k % (rows / 2), 1.0 + random.unit());
    }
    let costs: Vec<f64> = (0..rows / 2).map(|_| 1.0 + random.unit()).collect();
    model.add_rows(&vec![1.0; rows], &vec![f64::INFINITY; rows], None).unwrap();
    model
        .add_columns(&costs, &vec![0.0; rows / 2], &vec![f64::INFINITY; rows / 2], Some(entries.to_csc().view()))
        .unwrap();
    model
}

#[test]
fn planted_optima_and_rays_are_found_without_an_interior_point_iteration() {
    for presolve in ["on", "off"] {
        let recipe = |seed| Recipe { quadratic: false, spread: 2, ..Recipe::mixed(seed) };
        let is_solved = |&seed: &u64| {
            judge(seed, recipe(seed), &[ALONE, ("presolve", presolve)])
                .unwrap_or_else(|fault| panic!("seed {seed}: {fault}"))
        };
        let solved = (0..200).filter(is_solved).count();
        assert!(solved >= 196, "{solved} of 200 with presolve={presolve}");
    }
    let statistics = solve(&sparse_lp(1, 50, 4), &[ALONE]).statistics;
    assert!(statistics.first_order_iterations > 0 && statistics.iterations == 0 && statistics.factor_flops == 0.0);
}

/// Two copies of an equation differ by a thousandth, so the duals run off only slowly.
#[test]
fn a_slight_contradiction_is_proved() {
    let mut model = sparse_lp(6, 5, 3);
    let (side, row) = (model.row_bounds().0[0] + 1e-3, model.row(0).unwrap());
    let copy = to_sparse(1, 15, |_, j| row.iter().find(|entry| entry.0 == j).map_or(0.0, |entry| entry.1));
    model.add_rows(&[side], &[side], Some(copy.view())).unwrap();
    let solution = solve(&model, &[ALONE, ("presolve", "off")]);
    assert_eq!((solution.status, proof(&model, &solution)), (Status::Infeasible, Ok(())));
}

/// One row and one column are full, and all the others short.
#[test]
fn lines_of_very_different_lengths_are_summed_rightly() {
    let (count, mut model) = (300, Model::new());
    let entry = |i: usize, j: usize| f64::from(i == 0 || j == 0 || i == j) * (1 + (i + 2 * j) % 5) as f64;
    let costs: Vec<f64> = (0..count).map(|j| if j == 0 { 400.0 } else { (1 + j % 7) as f64 }).collect();
    model.add_rows(&vec![3.0; count], &vec![f64::INFINITY; count], None).unwrap();
    let entries = to_sparse(count, count, entry);
    model.add_columns(&costs, &vec![0.0; count], &vec![f64::INFINITY; count], Some(entries.view())).unwrap();
    assert_eq!(proof(&model, &solve(&model, &[ALONE, ("presolve", "off")])), Ok(()));
}

#[test]
fn the_threads_change_no_bit() {
    let model = sparse_lp(2, 2000, 5);
    let [one, two, five] = ["1", "2", "5"].map(|threads| {
        let Solution { x, row_duals, .. } = solve(&model, &[ALONE, ("iteration_limit", "500"), ("threads", threads)]);
        (x, row_duals)
    });
    assert!(one == two && one == five && one.0.iter().any(|&x| x > 0.0));
}

#[test]
fn limits_and_the_callback_count_steps() {
    let model = sparse_lp(1, 200, 4);
    let [early, late] = ["45", "1001"].map(|limit| solve(&model, &[ALONE, ("iteration_limit", limit)]));
    assert_eq!((early.status, early.statistics.first_order_iterations), (Status::IterationLimit, 45));
    assert!(late.residuals.primal < early.residuals.primal / 5.0);
    assert_eq!(solve(&model, &[ALONE, ("time_limit", "0")]).status, Status::TimeLimit);

    let mut watched = options(&[ALONE]);
    watched.on_progress(|now| if now.iteration >= 100 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    let stopped = cerne::solve(&model, &watched).unwrap();
    assert_eq!((stopped.status, stopped.statistics.first_order_iterations), (Status::Interrupted, 120));
}

#[test]
fn steps_ahead_keep_every_answer_and_save_iterations() {
    solves_all(0..200, |seed| Recipe { quadratic: false, ..Recipe::mixed(seed) }, &[("first_order", "on")]);
    let model = sparse_lp(3, 300, 5);
    let [off, on] = ["off", "on"].map(|steps| solve(&model, &[("first_order", steps)]));
    assert_eq!((proof(&model, &on), off.statistics.first_order_iterations), (Ok(()), 0));
    assert!(on.statistics.first_order_iterations > 0 && 3 * on.statistics.iterations < 2 * off.statistics.iterations);
}

#[test]
fn a_solve_that_is_stopped_during_the_steps_ahead_returns_their_point() {
    let (model, mut settings) = (sparse_lp(3, 300, 5), options(&[("first_order", "on"), ("presolve", "off")]));
    let polls = std::sync::atomic::AtomicUsize::new(0);
    settings.interrupt_when(move || polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 12);
    let stopped = cerne::solve(&model, &settings).unwrap();
    assert_eq!((stopped.status, stopped.statistics.iterations), (Status::Interrupted, 0));
    assert!(stopped.statistics.first_order_iterations > 0 && stopped.residuals.primal < 0.01);
}

#[test]
fn auto_takes_steps_only_where_factors_are_expensive_and_nothing_else_is_named() {
    let (cheap, expensive) = (sparse_lp(1, 50, 4), sparse_lp(3, 1500, 5));
    let steps = |model, settings| solve(model, settings).statistics.first_order_iterations;
    assert_eq!(steps(&cheap, &[]), 0);
    assert_eq!(steps(&expensive, &[("linear_solver", "cholesky"), ("iteration_limit", "1")]), 0);
    let [first, second] = [(); 2].map(|()| solve(&expensive, &[]));
    assert!(first.statistics.first_order_iterations > 0 && proof(&expensive, &first).is_ok());
    assert_eq!(first.x, second.x, "the second solve finds the analysis made, and must not differ for that");
}

#[test]
fn it_is_the_last_resort_when_nothing_else_fits() {
    let model = covering(3000, 8);
    let (free, tight) = (solve(&model, &[]), solve(&model, &[("memory_limit", "2.5")]));
    assert_eq!((proof(&model, &tight), tight.statistics.iterations), (Ok(()), 0));
    assert!(close(free.objective, tight.objective));
    refused(cerne::solve(&model, &options(&[("memory_limit", "2.5"), ("first_order", "off")])), &["MiB"]);
}

#[test]
fn a_quadratic_objective_or_another_method_is_refused() {
    let mut model = sparse_lp(1, 4, 2);
    refused(cerne::solve(&model, &options(&[("first_order", "on"), ("method", "long_step")])), &["first_order=on"]);
    model.set_quadratic(to_sparse(12, 12, |i, j| f64::from(i == j)).view()).unwrap();
    refused(cerne::solve(&model, &options(&[ALONE])), &["first_order", "linear"]);
    refused(cerne::solve(&model, Options::new().set("first_order", "on").unwrap()), &["linear program"]);
}
