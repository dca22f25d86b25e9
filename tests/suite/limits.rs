//! Limits on iterations, time and memory, and interrupts.

use crate::planted::sparse_lp;
use crate::scratch::refused;
use crate::verify::{options, proof};
use cerne::{Options, Status};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn a_limit_returns_the_best_point_so_far() {
    let model = sparse_lp(1, 50, 4);
    let [early, late] = ["1", "5"].map(|limit| cerne::solve(&model, &options(&[("iteration_limit", limit)])).unwrap());
    assert_eq!(
        (early.status, late.status, late.statistics.iterations),
        (Status::IterationLimit, Status::IterationLimit, 5)
    );
    assert!(late.residuals.gap < early.residuals.gap / 10.0 && late.x.len() == model.columns());

    let stopped = cerne::solve(&model, &options(&[("time_limit", "0")])).unwrap();
    assert_eq!((stopped.status, stopped.x.len()), (Status::TimeLimit, model.columns()));
}

#[test]
fn the_progress_callback_stops_the_solve() {
    let mut options = Options::new();
    options.on_progress(
        |progress| if progress.iteration == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
    );
    let solution = cerne::solve(&sparse_lp(1, 50, 4), &options).unwrap();
    assert_eq!((solution.status, solution.statistics.iterations), (Status::Interrupted, 3));
}

/// The flag is raised at its first poll, then its second, and so on through every phase.
#[test]
fn an_interrupt_at_any_moment_is_reported_as_one() {
    let model = sparse_lp(2, 500, 5);
    for solver in ["cholesky", "pcg"] {
        let mut moment = 0;
        loop {
            let (mut options, polls) = (
                options(&[("linear_solver", solver), ("crossover", "on"), ("threads", "2")]),
                Arc::new(AtomicUsize::new(0)),
            );
            options.interrupt_when(move || polls.fetch_add(1, Ordering::Relaxed) >= moment);
            match cerne::solve(&model, &options).unwrap().status {
                Status::Optimal => break,
                status => assert_eq!(status, Status::Interrupted, "{solver} at poll {moment}"),
            }
            moment += 1 + moment / 2;
        }
        assert!(moment > 30);
    }
}

#[test]
fn past_the_memory_limit_a_named_solver_fails_and_auto_turns_to_pcg() {
    let model = sparse_lp(3, 2500, 5);
    refused(
        cerne::solve(&model, &options(&[("linear_solver", "cholesky"), ("memory_limit", "20")])),
        &["Cholesky factor needs", "memory_limit is 20 MiB"],
    );
    refused(cerne::solve(&model, &options(&[("memory_limit", "1")])), &["MiB"]);
    let solution = cerne::solve(&model, &options(&[("memory_limit", "20"), ("iteration_limit", "3")])).unwrap();
    assert_eq!((solution.statistics.linear_solver.as_str(), solution.statistics.factor_flops), ("pcg", 0.0));
}

#[test]
fn what_fits_in_the_memory_limit_does_not_depend_on_the_threads() {
    let model = sparse_lp(3, 1500, 12);
    for limit in (50..110).step_by(4).map(|tenths| (f64::from(tenths) / 5.0).to_string()) {
        let [one, four] = ["1", "4"].map(|threads| {
            let settings = [("ordering", "nested_dissection"), ("linear_solver", "cholesky"), ("iteration_limit", "0")];
            let mut options = options(&settings);
            options.set("memory_limit", &limit).unwrap().set("threads", threads).unwrap();
            cerne::solve(&model.clone(), &options).map(|solution| solution.x)
        });
        assert_eq!(one, four, "{limit} MiB");
    }
}

#[test]
fn a_tolerance_is_met_or_the_status_says_otherwise() {
    let model = sparse_lp(4, 80, 4);
    for tolerance in [1e-3, 1e-8, 1e-11, 1e-14] {
        let solution = cerne::solve(&model, Options::new().set("tolerance", tolerance).unwrap()).unwrap();
        let cerne::Residuals { primal, dual, gap, .. } = solution.residuals;
        assert_eq!(solution.status == Status::Optimal, primal.max(dual).max(gap) <= tolerance);
        assert!(!(1e-11..=1e-8).contains(&tolerance) || proof(&model, &solution).is_ok());
    }
}
