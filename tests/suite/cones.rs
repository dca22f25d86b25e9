//! Second-order, exponential and power cones.

use crate::conic::{Choice, Conic, any_cone, from_rows};
use crate::planted::Random;
use crate::scratch::refused;
use crate::sweep::{CHOLESKY, DEFAULT, NO_PRESOLVE, PREDICTOR_CORRECTOR, Route, sweep};
use crate::verify::{close, options, tried};
use cerne::{Cone, Model, Options, Status};

const INFINITY: f64 = f64::INFINITY;
const ROUTES: [Route; 5] = [DEFAULT, CHOLESKY, NO_PRESOLVE, PREDICTOR_CORRECTOR, &[("linear_solver", "augmented")]];

#[test]
fn each_cone_reaches_its_planted_optimum() {
    let cones: [(&str, Choice); 4] = [
        ("second-order", |_| Cone::SecondOrder),
        ("rotated", |_| Cone::Rotated),
        ("exponential", |_| Cone::Exponential),
        ("power", |random| Cone::Power(0.02 + 0.96 * random.unit())),
    ];
    for (name, cone) in cones {
        sweep(name, &[DEFAULT], |random| Conic::planted(random, cone, Status::Optimal, 0));
    }
}

#[test]
fn mixtures_reach_their_planted_optimum_on_every_route() {
    sweep("mixed", &ROUTES, |random| Conic::planted(random, any_cone, Status::Optimal, 0));
}

#[test]
fn badly_scaled_mixtures_do_too() {
    sweep("mixed-scaled", &[DEFAULT, NO_PRESOLVE], |random| Conic::planted(random, any_cone, Status::Optimal, 3));
}

#[test]
fn infeasible_and_unbounded_mixtures_get_their_rays() {
    for (status, spread) in
        [(Status::Infeasible, 0), (Status::Infeasible, 2), (Status::Unbounded, 0), (Status::Unbounded, 2)]
    {
        let name = format!("mixed-{status}-{spread}");
        sweep(&name, &[DEFAULT, NO_PRESOLVE], |random| Conic::planted(random, any_cone, status, spread));
    }
}

/// Columns with these costs and bounds, whose first three lie in the cone.
fn small(cone: Cone, costs: [f64; 3], bounds: [(f64, f64); 3]) -> Model {
    let mut model = Model::new();
    model.add_columns(&costs, &bounds.map(|pair| pair.0), &bounds.map(|pair| pair.1), None).unwrap();
    model.add_column_cones(cone, 3, &[0, 1, 2]).unwrap();
    model
}

const FREE: (f64, f64) = (-INFINITY, INFINITY);

/// Points come as near to feasible as one likes, but only far out.
#[test]
fn a_weakly_infeasible_model_is_never_optimal() {
    for costs in [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 1.0], [-1.0, 0.0, 0.0]] {
        let mut tangent = small(Cone::SecondOrder, costs, [FREE, FREE, (1.0, 1.0)]);
        tangent.add_rows(&[0.0], &[0.0], Some(from_rows(&[vec![1.0, -1.0, 0.0]], 3).view())).unwrap();
        let flat = |cone| small(cone, costs, [FREE, (-INFINITY, 0.0), (1.0, 1.0)]);
        for (k, model) in
            [tangent, flat(Cone::Rotated), flat(Cone::Power(0.3)), flat(Cone::Exponential)].iter().enumerate()
        {
            let status = cerne::solve(model, &Options::new()).unwrap().status;
            assert!(!matches!(status, Status::Optimal | Status::Unbounded), "model {k} with {costs:?} is {status}");
        }
    }
}

/// The second entry is y + 3 with y ≤ −3, whose last digit alone could hold the cone.
#[test]
fn nor_is_one_whose_cone_is_shifted() {
    for (cone, shift) in [Cone::Rotated, Cone::Power(0.4)].into_iter().flat_map(|cone| [(cone, 3.0), (cone, 0.7)]) {
        let mut model = Model::new();
        model.add_columns(&[0.0, -1.0], &[-INFINITY; 2], &[INFINITY, -shift], None).unwrap();
        let rows = from_rows(&[vec![1.0, 0.0], vec![0.0, 1.0], vec![0.0, 0.0]], 2);
        model.add_cones(cone, 3, rows.view(), &[0.0, shift, 1.0]).unwrap();
        let status = cerne::solve(&model, &Options::new()).unwrap().status;
        assert!(!matches!(status, Status::Optimal | Status::Unbounded), "{cone:?} at {shift} is {status}");
    }
}

/// Modelling tools write t ≥ x² as the second-order cone (t + 1, t − 1, 2x), where the ones are soon lost in t.
#[test]
fn a_large_square_is_found_with_its_duals() {
    for least in [0.5, 1e3, 1e6] {
        let mut model = Model::new();
        model.add_columns(&[1.0, 0.0], &[-INFINITY, least], &[INFINITY; 2], None).unwrap();
        let rows = from_rows(&[vec![1.0, 0.0], vec![1.0, 0.0], vec![0.0, 2.0]], 2);
        model.add_cones(Cone::SecondOrder, 3, rows.view(), &[1.0, -1.0, 0.0]).unwrap();
        let solution = cerne::solve(&model, &Options::new()).unwrap();
        let square = least * least;
        assert!(solution.status == Status::Optimal && close(solution.objective, square), "{least}");
        let duals = [(1.0 + square) / 2.0, (1.0 - square) / 2.0, -least];
        let errors = solution.row_duals.iter().zip(duals).map(|(found, exact)| (found / exact - 1.0).abs());
        assert!(errors.fold(0.0, f64::max) < 1e-3, "{least}: {:?}", solution.row_duals);
    }
}

#[test]
fn an_optimum_that_is_far_out_is_not_taken_for_a_ray() {
    for power in [10.0, 20.0, 30.0] {
        let solution = cerne::solve(
            &small(Cone::Exponential, [1.0, 0.0, 0.0], [FREE, (1.0, 1.0), (power, power)]),
            &Options::new(),
        )
        .unwrap();
        let is_right = solution.status == Status::Optimal && close(solution.objective, f64::exp(power));
        assert!(
            is_right || (power > 20.0 && !solution.status.is_answer()),
            "e^{power}: {} {}",
            solution.status,
            solution.objective
        );
    }
}

#[test]
fn a_column_keeps_its_bounds_and_may_be_in_two_cones() {
    let mut model = small(Cone::SecondOrder, [1.0, -1.0, -1.0], [(0.0, 5.0), (-INFINITY, 3.0), FREE]);
    model.add_column_cones(Cone::SecondOrder, 1, &[2]).unwrap();
    model.add_column_cones(Cone::Rotated, 3, &[0, 0, 2]).unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert!(close(solution.objective, -2.0), "{}", solution.objective);
    assert!(solution.reduced_costs.iter().zip(model.costs()).all(|(&z, &c)| close(z, c)));
}

#[test]
fn a_start_survives_edits_and_saves_iterations() {
    let (mut cold, mut warm) = (0, 0);
    for seed in 0..60 {
        let mut conic = Conic::planted(&mut Random::new(seed), any_cone, Status::Optimal, 0);
        let mut start = cerne::solve(&conic.model, &Options::new()).unwrap();
        let (rows, n) = (conic.model.rows(), conic.model.columns());
        let ball = from_rows(&[vec![0.0; n], vec![1.0; n]], n);
        conic.model.add_cones(Cone::SecondOrder, 2, ball.view(), &[1.0, 0.0]).unwrap();
        refused(conic.model.delete_rows(&[rows], None), &["second-order cone"]);
        refused(conic.model.set_row_bounds(rows, 0.0, 1.0), &["is in a cone"]);
        conic.model.delete_rows(&[rows + 1, rows], Some(&mut start)).unwrap();
        let again = cerne::solve_from(&conic.model, &Options::new(), &start).unwrap();
        assert_eq!(conic.proof(&again), Ok(()), "seed {seed}");
        warm += again.statistics.iterations;
        cold += cerne::solve(&conic.model, &Options::new()).unwrap().statistics.iterations;
    }
    assert!(3 * warm < 2 * cold, "{warm} iterations against {cold}");
}

#[test]
fn the_lower_bound_of_a_cones_row_is_minus_its_constant() {
    let mut model = Model::new();
    model.add_columns(&[-3.0, -4.0], &[-INFINITY; 2], &[INFINITY; 2], None).unwrap();
    let rows = from_rows(&[vec![0.0, 0.0], vec![1.0, 0.0], vec![0.0, 1.0]], 2);
    model.add_cones(Cone::SecondOrder, 3, rows.view(), &[1.0, 0.0, 0.0]).unwrap();
    model.set_row_bounds(0, -2.0, INFINITY).unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert!(
        close(solution.objective, -10.0) && close(solution.row_duals[0], 5.0) && close(solution.row_duals[2], -4.0)
    );
}

#[test]
fn limits_stop_it_and_the_bits_do_not_depend_on_the_threads() {
    const CONES: usize = 700;
    let (mut model, mut random) = (Model::new(), Random::new(1));
    let costs: Vec<f64> = (0..CONES).flat_map(|_| [1.0, 0.0, -0.5 - random.unit()]).collect();
    model.add_columns(&costs, &vec![-INFINITY; 3 * CONES], &vec![INFINITY; 3 * CONES], None).unwrap();
    model.add_column_cones(Cone::Exponential, 3, &Vec::from_iter(0..3 * CONES)).unwrap();
    (0..CONES).for_each(|k| model.set_column_bounds(3 * k + 1, 1.0, 1.0).unwrap());
    let [alone, together] = ["1", "3"].map(|threads| cerne::solve(&model, &options(&[("threads", threads)])).unwrap());
    assert!(
        close(alone.objective, costs.chunks(3).map(|c| -c[2] * (1.0 - (-c[2]).ln())).sum()) && alone.x == together.x
    );
    assert!(tried(&alone, "predictor_corrector:solved"));
    for (limit, status) in
        [(("iteration_limit", "2"), Status::IterationLimit), (("time_limit", "1e-9"), Status::TimeLimit)]
    {
        let stopped = cerne::solve(&model, &options(&[limit])).unwrap();
        assert_eq!((stopped.status, stopped.x.len(), stopped.row_duals.len()), (status, 3 * CONES, 0));
    }
}

#[test]
fn what_cannot_take_cones_says_so() {
    let mut model = small(Cone::SecondOrder, [1.0; 3], [FREE; 3]);
    let settings = [
        ("method", "simplex"),
        ("method", "first_order"),
        ("crossover", "on"),
        ("ranging", "on"),
        ("linear_solver", "pcg"),
    ];
    for (name, value) in settings {
        refused(cerne::solve(&model, &options(&[(name, value)])), &[&format!("{name}={value}"), "has cones"]);
    }
    refused(cerne::find_conflict(&model, &Options::new()), &["has cones"]);
    refused(cerne::von_neumann(&model, &Options::new()), &["has cones"]);
    refused(model.add_column_cones(Cone::Power(1.0), 3, &[0, 1, 2]), &["between 0 and 1"]);
    refused(model.add_column_cones(Cone::Exponential, 2, &[0, 1]), &["3 entries"]);
    refused(model.add_column_cones(Cone::Rotated, 2, &[0, 1, 2]), &["whole number"]);
    refused(model.delete_columns(&[1], None), &["delete all"]);
}
