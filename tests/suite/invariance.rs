//! The answer depends neither on the route to it nor on the model's units.

use crate::draft::power_of_ten;
use crate::planted::{Planted, Random, Recipe, plant, to_sparse};
use crate::sweep::{Case, DEFAULT, EVERY_ROUTE, Judged, NO_PRESOLVE, Route, SIMPLEX, sweep};
use crate::verify::size;
use cerne::{Model, Status};

/// A planted model whose objective, rows, columns, and all its columns together, are each multiplied by ten to a power
/// of up to these, either way.
fn in_other_units(random: &mut Random, [of_objective, of_rows, of_columns, of_all]: [i32; 4]) -> Case {
    let seed = random.below(1 << 30) as u64;
    let recipe = Recipe { spread: 0, size: 15, ..Recipe::mixed(seed) };
    let Planted { model: plain, objective } = plant(seed, recipe);
    let (m, n) = (plain.rows(), plain.columns());
    let mut factors =
        |count: usize, most: i32| (0..count).map(|_| power_of_ten(random, -most, most)).collect::<Vec<_>>();
    let (unit, all, r, c) =
        (factors(1, of_objective)[0], factors(1, of_all)[0], factors(m, of_rows), factors(n, of_columns));
    let (mut model, a, q) = (Model::new(), plain.matrix(), plain.quadratic());
    let ((row_lower, row_upper), (lower, upper)) = (plain.row_bounds(), plain.column_bounds());
    (0..m).for_each(|i| model.add_rows(&[row_lower[i] * r[i] * all], &[row_upper[i] * r[i] * all], None).unwrap());
    for j in 0..n {
        model
            .add_columns(&[unit * plain.costs()[j] * c[j]], &[all * lower[j] / c[j]], &[all * upper[j] / c[j]], None)
            .unwrap();
    }
    model.set_matrix(to_sparse(m, n, |i, j| r[i] * c[j] * a.get(i, j).unwrap_or(&0.0)).view()).unwrap();
    let q = to_sparse(n, n, |i, j| c[i] * c[j] * unit / all * q.get(i, j).unwrap_or(&0.0));
    // From 1e20 on a number stands for infinity, so these units cannot hold the model.
    if size(q.data()) >= 1e20 {
        return in_other_units(random, [of_objective, of_rows, of_columns, of_all]);
    }
    model.set_quadratic(q.view()).unwrap();
    // Without any bound but zero, a model would not show the unit of its values.
    model.add_columns(&[0.0], &[0.0], &[all], None).unwrap();
    model.set_sense(plain.sense());
    Case { model, status: recipe.status, objective: unit * all * objective, unit: unit * all }
}

#[test]
fn the_unit_of_the_objective_does_not_matter() {
    sweep("objective", &EVERY_ROUTE, |random| in_other_units(random, [12, 0, 0, 0]));
}

#[test]
fn the_units_of_the_rows_do_not_matter() {
    sweep("rows", &EVERY_ROUTE, |random| in_other_units(random, [0, 7, 0, 0]));
}

#[test]
fn the_units_of_the_columns_do_not_matter() {
    sweep("columns", &EVERY_ROUTE, |random| in_other_units(random, [0, 0, 7, 0]));
}

#[test]
fn one_unit_for_all_values_does_not_matter() {
    sweep("values", &EVERY_ROUTE, |random| in_other_units(random, [0, 0, 0, 12]));
}

#[test]
fn all_units_may_change_at_once() {
    sweep("units", &EVERY_ROUTE, |random| in_other_units(random, [6, 5, 5, 0]));
}

/// Q has entries of 1e17, and is singular but for their last digits. In the last, duals of 1e15 hide the slope.
#[test]
fn a_ray_is_found_whatever_the_units_of_q() {
    for (seed, powers) in [(17102, [0, 0, 7, 0]), (11724, [6, 5, 5, 0]), (127_453, [6, 5, 5, 0])] {
        let case = in_other_units(&mut Random::new(seed), powers);
        assert_eq!(
            (case.status, [DEFAULT, NO_PRESOLVE].map(|route| case.judge(route))),
            (Status::Unbounded, [Ok(Some(true)), Ok(Some(true))])
        );
    }
}

/// The vertex of the search misses being a ray by its last digits.
#[test]
fn the_simplex_method_finds_a_ray_whatever_the_units() {
    let case = in_other_units(&mut Random::new(157_177), [6, 5, 5, 0]);
    assert_eq!((case.status, case.judge(SIMPLEX)), (Status::Unbounded, Ok(Some(true))));
}

/// The last digits of Q put a stationary point far out on the ray, and also defeat the search for it.
#[test]
fn a_far_point_is_no_optimum_if_the_search_for_a_ray_fails() {
    let case = in_other_units(&mut Random::new(115_824), [6, 5, 5, 0]);
    assert_eq!((case.status, case.judge(DEFAULT).err()), (Status::Unbounded, None));
}

#[test]
fn the_linear_solver_and_the_scaling_do_not_matter() {
    const ROUTES: [Route; 5] = [
        &[("scaling", "off")],
        &[("linear_solver", "augmented")],
        &[("linear_solver", "qr")],
        &[("linear_solver", "pcg")],
        &[("simplex_trial", "off"), ("feasibility_tolerance", "1e-7")],
    ];
    sweep("solvers", &ROUTES, |random| in_other_units(random, [1, 1, 1, 0]));
}
