//! Solves that work on the part of a model that is near their start.

use crate::planted::{Random, to_sparse};
use crate::verify::{close, options, proof, tried};
use cerne::{Model, Sense, Solution, Status};

const INF: f64 = f64::INFINITY;

/// A solve that has been checked against a cold one.
fn solve_checked(model: &Model, start: &Solution, settings: &[(&str, &str)]) -> Solution {
    let cold = cerne::solve(model, &options(settings)).unwrap();
    let warm = cerne::solve_from(model, &options(settings), start).unwrap();
    assert_eq!((warm.status, proof(model, &warm)), (cold.status, Ok(())));
    assert!(warm.status != Status::Optimal || close(warm.objective, cold.objective));
    warm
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
fn a_shallow_cut_and_a_deep_one_are_solved_on_a_working_set() {
    for height in [0.999, 0.9] {
        let mut model = polygon(200);
        let start = cerne::solve(&model, &options(&[])).unwrap();
        add_row(&mut model, &[0.01, 1.0], -INF, height);
        assert_eq!(solve_checked(&model, &start, &[]).statistics.attempts, "sifting:solved");
        assert!(!tried(&solve_checked(&model, &start, &[("presolve", "off")]), "sifting"));
        assert!(solve_checked(&model, &start, &[("crossover", "on")]).row_basis.is_some());
    }
}

#[test]
fn copies_of_a_binding_row_do_not_crowd_out_the_others() {
    let mut model = polygon(200);
    let start = cerne::solve(&model, &options(&[])).unwrap();
    (0..40).for_each(|_| add_row(&mut model, &[0.0, 1.0], -INF, start.x[1] - 1e-5));
    assert!(tried(&solve_checked(&model, &start, &[]), "sifting:solved"));
}

#[test]
fn after_a_failure_sifting_waits() {
    let mut model = polygon(60);
    let mut last = cerne::solve(&model, &options(&[])).unwrap();
    let sifted = [-0.5, -0.501, -0.502, -0.503].map(|height| {
        add_row(&mut model, &[0.01, 1.0], -INF, height);
        last = solve_checked(&model, &last, &[]);
        tried(&last, "sifting")
    });
    assert_eq!(sifted, [true, false, false, true]);
}

#[test]
fn a_cut_that_conflicts_with_idle_rows_is_proved_to() {
    let mut model = polygon(200);
    let start = cerne::solve(&model, &options(&[])).unwrap();
    add_row(&mut model, &[0.0, 1.0], -INF, -2.0);
    assert_eq!(solve_checked(&model, &start, &[]).status, Status::Infeasible);
}

/// The idle columns rest at lower and at upper bounds that are not zero.
#[test]
fn new_columns_among_many_idle_ones_give_the_optimum_of_the_whole() {
    let mut sifted = 0;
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
            last = solve_checked(&model, &last, &[]);
            sifted += usize::from(tried(&last, "sifting:solved"));
        }
    }
    assert!(sifted >= 50, "{sifted}");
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
