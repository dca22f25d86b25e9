//! Convex quadratic constraints.

use crate::conic::from_rows;
use crate::draft::{pick, power_of_ten};
use crate::planted::Random;
use crate::scratch::refused;
use crate::sweep::{DEFAULT, Judged, NO_PRESOLVE, Route, sweep};
use crate::verify::{close, dot, options, size, times};
use cerne::{Model, Options, Status};

const INFINITY: f64 = f64::INFINITY;

type Dense = Vec<Vec<f64>>;

/// minimize cᵀx with aᵢᵀx + ½xᵀQᵢx ≤ uᵢ, or with the negated row over a lower bound.
struct Planted {
    model: Model,
    squares: Vec<Dense>,
    objective: f64,
}

fn planted(random: &mut Random, spread: i32) -> Planted {
    let (n, mut model, mut squares, unit) =
        (1 + random.below(15), Model::new(), Vec::new(), power_of_ten(random, -spread, spread));
    let (x, mut costs): (Vec<f64>, _) = ((0..n).map(|_| unit * random.whole(-3, 3)).collect(), vec![0.0; n]);
    model.add_columns(&costs, &vec![-INFINITY; n], &vec![INFINITY; n], None).unwrap();
    for i in 0..1 + random.below(6) {
        let (rank, sign) =
            (1 + random.below(n + 1), pick(random, &[1.0, -1.0]) * power_of_ten(random, -spread, spread));
        let factor: Dense =
            (0..n).map(|_| (0..rank).map(|_| f64::from(random.chance(0.5)) * random.nonzero(3)).collect()).collect();
        let q: Dense = factor.iter().map(|a| factor.iter().map(|b| sign * dot(a, b)).collect()).collect();
        let (a, qx): (Vec<f64>, _) =
            ((0..n).map(|_| sign * unit * random.whole(-2, 2)).collect(), times(from_rows(&q, n).view(), &x));
        let is_tight = i == 0 || random.chance(0.6);
        let side = dot(&a, &x) + dot(&qx, &x) / 2.0 + f64::from(!is_tight) * sign * unit * unit;
        let (lower, upper) = if sign > 0.0 { (-INFINITY, side) } else { (side, INFINITY) };
        model.add_rows(&[lower], &[upper], Some(from_rows(std::slice::from_ref(&a), n).view())).unwrap();
        model.set_row_quadratic(i, from_rows(&q, n).view()).unwrap();
        let y = -f64::from(is_tight) * random.whole(1, 4) / sign;
        (0..n).for_each(|j| costs[j] += y * (a[j] + qx[j]));
        squares.push(q);
    }
    costs.iter().enumerate().for_each(|(j, &cost)| model.set_cost(j, cost).unwrap());
    Planted { model, squares, objective: dot(&costs, &x) }
}

impl Judged for Planted {
    fn model(&self) -> &Model {
        &self.model
    }

    /// By the KKT conditions, with the gradients of the rows as they were given.
    fn judge(&self, route: Route) -> Result<Option<bool>, String> {
        let (model, solution) =
            (&self.model, cerne::solve(&self.model, &options(route)).map_err(|error| error.to_string())?);
        let (x, (lower, upper), mut residual) = (&solution.x, model.row_bounds(), model.costs().to_vec());
        let (linear, mut errors) = (
            times(model.matrix().view(), x),
            vec![(solution.objective - self.objective) / (1.0 + self.objective.abs())],
        );
        let mut terms = 1.0 + size(model.costs());
        for (i, (q, &y)) in self.squares.iter().zip(&solution.row_duals).enumerate() {
            let qx = times(from_rows(q, x.len()).view(), x);
            let activity = linear[i] + dot(&qx, x) / 2.0;
            errors.extend(
                [(lower[i] - activity).max(activity - upper[i]).max(0.0), activity - solution.row_activities[i]]
                    .map(|miss| miss / (1.0 + activity.abs() + 1e-9 * size(&q.concat()) * dot(x, x))),
            );
            (0..x.len()).for_each(|j| residual[j] -= y * (model.coefficient(i, j).unwrap() + qx[j]));
            terms += y.abs() * size(&qx);
        }
        errors.push(size(&residual) / terms);
        match solution.status {
            Status::Optimal if size(&errors) <= 1e-6 => Ok(Some(true)),
            status if status.is_answer() => Err(format!("{status}, with the errors {errors:?}")),
            _ => Ok(Some(false)),
        }
    }
}

#[test]
fn planted_optima_come_with_the_duals_of_the_rows_as_given() {
    sweep("quadratic-rows", &[DEFAULT, NO_PRESOLVE], |random| planted(random, 0));
    sweep("quadratic-rows-scaled", &[DEFAULT], |random| planted(random, 2));
}

/// minimize −x − y with ½[x y]Q[x y]ᵀ within these bounds
fn one_row(q: [[f64; 2]; 2], (lower, upper): (f64, f64)) -> Model {
    let mut model = Model::new();
    model.add_columns(&[-1.0; 2], &[-INFINITY; 2], &[INFINITY; 2], None).unwrap();
    model.add_rows(&[lower], &[upper], None).unwrap();
    model.set_row_name(0, "risk").unwrap();
    model.set_row_quadratic(0, from_rows(&q.map(Vec::from), 2).view()).unwrap();
    model
}

#[test]
fn a_row_that_is_not_convex_is_refused_by_name() {
    let (disc, saddle) = ([[2.0, 0.0], [0.0, 2.0]], [[1.0, 2.0], [2.0, 1.0]]);
    for (q, bounds, why) in
        [(saddle, (-INFINITY, 1.0), "positive"), (disc, (1.0, INFINITY), "negative"), (disc, (1.0, 1.0), "both sides")]
    {
        let result = cerne::solve(&one_row(q, bounds), &Options::new());
        assert!(matches!(result, Err(cerne::Error::NotConvex(_))));
        refused(result, &["\"risk\"", why]);
    }
}

#[test]
fn rays_and_edits() {
    let solve = |model: &Model| cerne::solve(model, &Options::new()).unwrap();
    let mut disc = one_row([[2.0, 0.0], [0.0, 2.0]], (-INFINITY, 2.0));
    assert!(close(solve(&disc).objective, -2.0) && close(solve(&disc).row_duals[0], -0.5));
    disc.delete_columns(&[0], None).unwrap();
    assert!(close(solve(&disc).objective, -f64::sqrt(2.0)));
    disc.set_column_bounds(0, 3.0, INFINITY).unwrap();
    assert!(solve(&disc).dual_ray.is_some_and(|y| y.len() == 1 && y[0] < 0.0));
    let trough = solve(&one_row([[1.0, -1.0], [-1.0, 1.0]], (-INFINITY, 1.0)));
    assert!(trough.primal_ray.is_some_and(|d| d.len() == 2 && d[0] > 0.0 && (d[0] - d[1]).abs() < 1e-10));
}
