//! Solves that work on the part of a model that is near their start.

use crate::planted::{Random, to_sparse};
use crate::verify::{close, options, proof};
use cerne::{Model, Sense, Solution, Status};
use std::sync::{Arc, Mutex};

const INF: f64 = f64::INFINITY;

/// A solve that has been checked against a cold one, and the number of parts that it took.
fn solve_checked(model: &Model, start: &Solution, settings: &[(&str, &str)]) -> (Solution, usize) {
    let (mut options, parts) = (options(settings), Arc::new(Mutex::new(0)));
    let (cold, count) = (cerne::solve(model, &options).unwrap(), parts.clone());
    options.on_log(move |line| *count.lock().unwrap() += usize::from(line.starts_with("Near the start")));
    let warm = cerne::solve_from(model, &options, start).unwrap();
    assert_eq!((warm.status, proof(model, &warm)), (cold.status, Ok(())));
    assert!(warm.status != Status::Optimal || close(warm.objective, cold.objective));
    (warm, *parts.lock().unwrap())
}

fn add_row(model: &mut Model, row: &[f64], lower: f64, upper: f64) {
    model.add_rows(&[lower], &[upper], Some(to_sparse(1, row.len(), |_, j| row[j]).view())).unwrap();
}

/// The highest point of a polygon about the unit circle.
fn polygon(sides: usize) -> Model {
    let mut model = Model::new();
    model.add_columns(&[0.0, -1.0], &[-INF; 2], &[INF; 2], None).unwrap();
    for angle in (0..sides).map(|k| k as f64 * std::f64::consts::TAU / sides as f64 + 0.01) {
        add_row(&mut model, &[angle.cos(), angle.sin()], -INF, 1.0);
    }
    model
}

#[test]
fn a_shallow_cut_takes_one_part_and_a_deep_one_more() {
    for (height, is_shallow) in [(0.999, true), (0.9, false)] {
        let mut model = polygon(200);
        let start = cerne::solve(&model, &options(&[])).unwrap();
        add_row(&mut model, &[0.01, 1.0], -INF, height);
        let parts = solve_checked(&model, &start, &[]).1;
        assert!(if is_shallow { parts == 1 } else { parts > 1 }, "{parts}");
        assert_eq!(solve_checked(&model, &start, &[("presolve", "off")]).1, 0);
        assert!(solve_checked(&model, &start, &[("crossover", "on")]).0.row_basis.is_some());
    }
}

#[test]
fn copies_of_a_binding_row_do_not_crowd_out_the_others() {
    let mut model = polygon(200);
    let start = cerne::solve(&model, &options(&[])).unwrap();
    (0..40).for_each(|_| add_row(&mut model, &[0.0, 1.0], -INF, start.x[1] - 1e-5));
    assert_eq!(solve_checked(&model, &start, &[]).1, 1);
}

#[test]
fn after_a_failure_sifting_waits() {
    let mut model = polygon(60);
    let mut last = cerne::solve(&model, &options(&[])).unwrap();
    let parts = [-0.5, -0.501, -0.502, -0.503].map(|height| {
        add_row(&mut model, &[0.01, 1.0], -INF, height);
        let solved = solve_checked(&model, &last, &[]);
        last = solved.0;
        solved.1.min(1)
    });
    assert_eq!(parts, [1, 0, 0, 1]);
}

#[test]
fn a_cut_that_conflicts_with_idle_rows_is_proved_to() {
    let mut model = polygon(200);
    let start = cerne::solve(&model, &options(&[])).unwrap();
    add_row(&mut model, &[0.0, 1.0], -INF, -2.0);
    assert_eq!(solve_checked(&model, &start, &[]).0.status, Status::Infeasible);
}

/// The idle columns rest at lower and at upper bounds that are not zero.
#[test]
fn new_columns_among_many_idle_ones_give_the_optimum_of_the_whole() {
    let mut parts = 0;
    for seed in 0..20 {
        let (mut model, random) = (Model::new(), &mut Random::new(seed));
        model.add_rows(&[-5.0; 4], &[5.0; 4], None).unwrap();
        model.set_sense([Sense::Minimize, Sense::Maximize][seed as usize % 2]);
        let mut last = Solution::default();
        for count in [150, 1, 1, 30] {
            for _ in 0..count {
                let (column, upper) = ([(); 4].map(|()| random.unit() - 0.5), 1.0 + random.unit());
                let entries = to_sparse(4, 1, |i, _| column[i]);
                model.add_columns(&[random.unit() - 0.5], &[-1.0], &[upper], Some(entries.view())).unwrap();
            }
            let solved = solve_checked(&model, &last, &[]);
            (last, parts) = (solved.0, parts + solved.1);
        }
    }
    assert!((60..120).contains(&parts), "{parts}");
}

#[test]
fn a_limit_within_a_part_leaves_a_point_of_the_whole() {
    let mut model = polygon(200);
    let start = cerne::solve(&model, &options(&[])).unwrap();
    add_row(&mut model, &[0.01, 1.0], -INF, 0.999);
    let stopped = cerne::solve_from(&model, &options(&[("iteration_limit", "2")]), &start).unwrap();
    assert_eq!((stopped.status, stopped.statistics.iterations), (Status::IterationLimit, 2));
    assert!(stopped.row_duals.len() == 201 && (stopped.x[1] - 1.0).abs() < 0.1, "{:?}", stopped.x);
}
