//! Changing a model, and solving it again from an earlier point.

use crate::draft::Draft;
use crate::planted::{Random, Recipe, plant, sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::{close, dot, options, proof, proved};
use cerne::{Model, Options, Sense, Solution, Status};

#[test]
fn a_warm_start_saves_iterations_and_reuses_the_analysis() {
    let (options, mut totals) = (options(&[("presolve", "off")]), [0, 0]);
    for seed in 0..10 {
        let (mut model, random) = (sparse_lp(seed, 80, 4), &mut Random::new(seed));
        let first = cerne::solve(&model, &options).unwrap();
        (0..model.columns()).for_each(|j| model.set_cost(j, model.costs()[j] * (0.99 + 0.02 * random.unit())).unwrap());
        let (warm, cold) =
            (cerne::solve_from(&model, &options, &first).unwrap(), cerne::solve(&model, &options).unwrap());
        assert!(close(warm.objective, cold.objective) && proof(&model, &warm).is_ok());
        assert!(warm.statistics.reused_analysis && !first.statistics.reused_analysis);
        totals = [totals[0] + warm.statistics.iterations, totals[1] + cold.statistics.iterations];
    }
    assert!(10 * totals[0] <= 7 * totals[1], "{totals:?}");
}

#[test]
fn a_start_from_before_rows_and_columns_were_added_still_serves() {
    let mut model = sparse_lp(1, 30, 3);
    let first = cerne::solve(&model, &Options::new()).unwrap();
    model.add_columns(&[0.5], &[0.0], &[2.0], Some(to_sparse(30, 1, |i, _| (i % 3) as f64).view())).unwrap();
    model.add_rows(&[f64::NEG_INFINITY], &[8.0], Some(to_sparse(1, 91, |_, j| f64::from(j % 9 == 0)).view())).unwrap();
    let warm = cerne::solve_from(&model, &Options::new(), &first).unwrap();
    assert_eq!((warm.status, proof(&model, &warm), warm.statistics.reused_analysis), (Status::Optimal, Ok(()), false));
}

#[test]
fn a_poor_start_never_costs_the_answer() {
    for seed in 0..300 {
        let (recipe, random) = (Recipe::mixed(seed), &mut Random::new(seed));
        let (planted, size) = (plant(seed, recipe), [0.0, 1.0, 1e6, 1e150][seed as usize % 4]);
        let mut noise = |length: usize| (0..length).map(|_| size * (random.unit() - 0.5)).collect();
        let start = Solution::from_point(noise(planted.model.columns()), noise(planted.model.rows()));
        let solution = cerne::solve_from(&planted.model, &Options::new(), &start).unwrap();
        assert_eq!((solution.status, proof(&planted.model, &solution)), (recipe.status, Ok(())), "seed {seed}");
    }
}

#[test]
fn a_start_that_does_not_fit_is_refused() {
    let model = sparse_lp(1, 2, 2);
    refused(
        cerne::solve_from(&model, &Options::new(), &Solution::from_point(vec![0.0; 7], Vec::new())),
        &["length 7", "6"],
    );
    refused(
        cerne::solve_from(&model, &Options::new(), &Solution::from_point(vec![0.0, f64::NAN], Vec::new())),
        &["entry 1", "NaN"],
    );
}

/// Iterations warm and cold, over rounds that each change the model by its last solution.
fn rounds(mut model: Model, count: usize, mut change: impl FnMut(&mut Model, &Solution)) -> [usize; 2] {
    let (mut warm, mut totals) = (cerne::solve(&model, &Options::new()).unwrap(), [0, 0]);
    for _ in 0..count {
        change(&mut model, &warm);
        let (start, cold) = (warm, cerne::solve(&model, &Options::new()).unwrap());
        warm = cerne::solve_from(&model, &Options::new(), &start).unwrap();
        assert!(
            warm.status == Status::Optimal && proof(&model, &warm).is_ok() && close(warm.objective, cold.objective)
        );
        let again = cerne::solve_from(&model, &Options::new(), &start).unwrap();
        assert_eq!((&again.x, &again.row_duals), (&warm.x, &warm.row_duals), "one start, two results");
        totals = [totals[0] + warm.statistics.iterations, totals[1] + cold.statistics.iterations];
    }
    totals
}

#[test]
fn a_warm_start_saves_iterations_after_each_new_column() {
    let random = &mut Random::new(5);
    let [warm, cold] = rounds(sparse_lp(5, 80, 4), 20, |model, last| {
        let column: Vec<f64> = (0..80).map(|_| f64::from(random.chance(0.05))).collect();
        let cost = dot(&column, &last.row_duals) - 0.05;
        model.add_columns(&[cost], &[0.0], &[9.0], Some(to_sparse(80, 1, |i, _| column[i]).view())).unwrap();
    });
    assert!(10 * warm <= 8 * cold, "{warm} against {cold}");
}

/// The tangent planes of a ball. The first twenty cut so deep that a cold start is nearly as near.
#[test]
fn a_warm_start_saves_iterations_after_each_cut() {
    let mut model = Model::new();
    model.add_columns(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], &[-1.0; 6], &[1.0; 6], None).unwrap();
    let [warm, cold] = rounds(model, 60, |model, last| {
        let (length, plane) = (dot(&last.x, &last.x).sqrt(), to_sparse(1, 6, |_, j| last.x[j]));
        model.add_rows(&[f64::NEG_INFINITY], &[length], Some(plane.view())).unwrap();
    });
    assert!(10 * warm <= 9 * cold, "{warm} against {cold}");
}

/// Benders's method, with a cut in each round for each of a hundred scenarios of thirty demands.
#[test]
fn many_deep_cuts_at_once_do_not_jam_a_warm_start() {
    let (random, mut model) = (&mut Random::new(1), Model::new());
    let demands: Vec<([f64; 10], f64)> =
        (0..3000).map(|_| ([(); 10].map(|()| random.unit()), 10.0 + 70.0 * random.unit())).collect();
    model.add_columns(&[1.5; 10], &[0.0; 10], &[100.0; 10], None).unwrap();
    model.add_columns(&[0.01; 100], &[0.0; 100], &[f64::INFINITY; 100], None).unwrap();
    let [warm, cold] = rounds(model, 7, |model, last| {
        let unmet =
            |i: usize| demands[30 * i..][..30].iter().filter(|(yields, demand)| dot(yields, &last.x[..10]) < *demand);
        let cuts =
            to_sparse(100, 110, |i, j| if j < 10 { unmet(i).map(|it| it.0[j]).sum() } else { f64::from(j == i + 10) });
        let sides: Vec<f64> = (0..100).map(|i| unmet(i).map(|it| it.1).sum()).collect();
        model.add_rows(&sides, &[f64::INFINITY; 100], Some(cuts.view())).unwrap();
    });
    assert!(10 * warm <= 13 * cold, "{warm} against {cold}");
}

#[test]
fn a_solve_that_is_stopped_at_once_keeps_its_start() {
    let model = sparse_lp(1, 30, 3);
    let first = cerne::solve(&model, &Options::new()).unwrap();
    let stopped = cerne::solve_from(&model, &options(&[("time_limit", "0")]), &first).unwrap();
    assert_eq!((stopped.status, stopped.x), (Status::TimeLimit, first.x));
}

#[test]
fn a_start_whose_face_still_holds_needs_no_iterations() {
    let mut model = sparse_lp(6, 20, 3);
    model.set_quadratic(to_sparse(60, 60, |i, j| f64::from(i == j)).view()).unwrap();
    let [warm, _] = rounds(model, 20, |model, _| {
        let side = model.row_bounds().0[3] + 1e-3;
        model.set_row_bounds(3, side, side).unwrap();
    });
    assert_eq!(warm, 0);
}

/// A regulator near its set point. No bound is active, so the optimum is proportional to the state.
#[test]
fn a_loop_needs_no_iterations_while_its_solution_shrinks() {
    for coupling in [0.0, 0.3] {
        let mut draft = Draft { columns: vec![[0.0, -2.0, 3.0]; 3], ..Draft::default() };
        draft.squares = vec![(0, 0, 1.0), (1, 1, 2.0), (2, 2, 0.7), (1, 0, coupling)];
        draft.row(1.0, [(0, 1.0), (1, 0.1), (2, -0.3)], 1.0);
        let (mut model, options) = (draft.model(), options(&[("presolve", "off")]));
        let first = proved(&model, Status::Optimal, &[("tolerance", "1e-11")]);
        let mut solution = first.clone();
        for state in (1..130).map(|step| 0.8f64.powi(step)) {
            model.set_row_bounds(0, state, state).unwrap();
            solution = cerne::solve_from(&model, &options, &solution).unwrap();
            assert_eq!((solution.status, solution.statistics.iterations), (Status::Optimal, 0), "at {state:e}");
            assert!(close(solution.objective / (state * state), first.objective), "at {state:e}");
        }
    }
}

/// Each of these changes leaves a kept workspace out of date in another way.
#[test]
fn a_kept_workspace_never_hides_a_change() {
    for seed in 0..40 {
        let (mut model, random) = (sparse_lp(seed, 6, 3), &mut Random::new(seed));
        let (options, mut last) = (options(&[("presolve", "off")]), Solution::default());
        for _ in 0..40 {
            let (i, j, size) = (random.below(6), random.below(18), [1.0, 1.0, 1e-4, 1e7][random.below(4)]);
            match random.below(12) {
                0 => model.set_coefficient(i, j, random.nonzero(3)).unwrap(),
                1 => model.set_column_bounds(j, -size * random.whole(0, 2), size * random.whole(0, 2)).unwrap(),
                2 => model.set_row_bounds(i, -size, [f64::INFINITY, -size, 1.0][random.below(3)]).unwrap(),
                3 => model.set_sense([Sense::Minimize, Sense::Maximize][random.below(2)]),
                4 => model.set_constant(size).unwrap(),
                _ => model.set_cost(j, size * random.unit()).unwrap(),
            }
            let cold = cerne::solve(&model, &options).unwrap();
            last = cerne::solve_from(&model, &options, &last).unwrap();
            assert_eq!((last.status, proof(&model, &last)), (cold.status, Ok(())), "seed {seed}");
        }
    }
}

#[test]
fn a_start_from_before_a_drastic_change_costs_no_iterations() {
    let mut model = sparse_lp(7, 20, 3);
    (0..model.columns()).for_each(|j| model.set_column_bounds(j, 0.0, f64::INFINITY).unwrap());
    let (before, sides) = (cerne::solve(&model, &Options::new()).unwrap(), model.row_bounds().0.to_vec());
    let first_column: Vec<f64> = (0..20).map(|i| sides[i] + 1e6 * model.coefficient(i, 0).unwrap()).collect();
    (0..20).for_each(|i| model.set_row_bounds(i, first_column[i], first_column[i]).unwrap());
    let (warm, cold) =
        (cerne::solve_from(&model, &Options::new(), &before).unwrap(), cerne::solve(&model, &Options::new()).unwrap());
    assert!(warm.status == Status::Optimal && warm.statistics.iterations <= cold.statistics.iterations + 2);
}

/// The least of (bᵀx)²/2 − bᵀx is −1/2, all along a plane that reaches the bounds.
#[test]
fn a_start_far_out_on_a_flat_optimum_is_not_followed() {
    let (b, mut model) = ([0.3, -0.7, 0.11], Model::new());
    model.add_columns(&b.map(|b| -b), &[-1e7; 3], &[1e7; 3], None).unwrap();
    model.set_quadratic(to_sparse(3, 3, |i, j| b[i] * b[j]).view()).unwrap();
    let far = Solution::from_point(vec![7e6, 3e6, 0.0], Vec::new());
    let solution = cerne::solve_from(&model, &Options::new(), &far).unwrap();
    assert!(solution.status == Status::Optimal && (solution.objective + 0.5).abs() < 1e-7, "{solution:?}");
}
