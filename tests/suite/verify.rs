//! Checks of an answer that share no code with the solver.

use cerne::{BasisStatus, Model, Options, Sense, Solution, Status};

const TOLERANCE: f64 = 1e-6;

pub fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::new();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * (1.0 + b.abs())
}

pub fn size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(most) })
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn times(matrix: cerne::sprs::CsMatView<f64>, x: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    matrix.iter().for_each(|(value, (i, j))| product[i] += value * x[j]);
    product
}

fn violation(values: &[f64], (lower, upper): (&[f64], &[f64])) -> f64 {
    (0..values.len()).map(|k| (lower[k] - values[k]).max(values[k] - upper[k])).fold(0.0, f64::max)
}

/// The most by which a row is missed, beyond what the rounding of the columns that are not at a bound explains.
pub fn row_violation(model: &Model, x: &[f64]) -> f64 {
    let ((lower, upper), mut sums) = (model.column_bounds(), vec![[0.0; 3]; model.rows()]);
    for (&entry, (i, j)) in model.matrix().iter() {
        let ([sum, errors, rounded], term) = (sums[i], entry * x[j]);
        let total = sum + term;
        let lost = if sum.abs() > term.abs() { sum - total + term } else { term - total + sum };
        let is_inside = lower[j] < x[j] && x[j] < upper[j];
        sums[i] = [total, errors + lost + entry.mul_add(x[j], -term), rounded + f64::from(is_inside) * term.abs()];
    }
    let (lower, upper) = model.row_bounds();
    let miss = |(i, [sum, errors, rounded]): (usize, [f64; 3])| {
        (lower[i] - sum - errors).max(sum - upper[i] + errors) - 1e-15 * rounded
    };
    sums.into_iter().enumerate().map(miss).fold(0.0, f64::max)
}

/// The least of multipliers·v over the finite bounds, and the largest multiplier that has none.
fn support(multipliers: &[f64], sign: f64, (lower, upper): (&[f64], &[f64])) -> (f64, f64) {
    multipliers.iter().map(|multiplier| sign * multiplier).enumerate().fold(
        (0.0, 0.0),
        |(sum, loose), (k, multiplier)| {
            let bound = if multiplier > 0.0 { lower[k] } else { upper[k] };
            if bound.is_finite() { (sum + multiplier * bound, loose) } else { (sum, multiplier.abs().max(loose)) }
        },
    )
}

fn within(errors: &[(&str, f64)]) -> Result<(), String> {
    errors
        .iter()
        .find(|error| error.1.is_nan() || error.1 > TOLERANCE)
        .map_or(Ok(()), |(name, value)| Err(format!("{name} is {value:e}")))
}

/// Whether the solution proves its status: the KKT conditions, or a ray.
pub fn proof(model: &Model, solution: &Solution) -> Result<(), String> {
    let (a, q, c, x) = (model.matrix(), model.quadratic(), model.costs(), &solution.x);
    let sign = if model.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let qx = times(q.view(), x);
    let primal = row_violation(model, x).max(violation(x, model.column_bounds()));
    match solution.status {
        Status::Optimal => {
            let (y, z) = (&solution.row_duals, &solution.reduced_costs);
            let aty = times(a.transpose_view(), y);
            let residual: Vec<f64> = (0..x.len()).map(|j| qx[j] + c[j] - aty[j] - z[j]).collect();
            let (rows, columns) = (support(y, sign, model.row_bounds()), support(z, sign, model.column_bounds()));
            let objective = dot(c, x) + dot(x, &qx) / 2.0 + model.constant();
            let dual_objective = sign * (rows.0 + columns.0) - dot(x, &qx) / 2.0 + model.constant();
            within(&[
                ("the primal residual", primal),
                (
                    "the dual residual",
                    size(&residual).max(rows.1).max(columns.1) / (1.0 + size(c).max(size(&qx)).max(size(&aty))),
                ),
                ("the gap", (objective - dual_objective).abs() / (1.0 + objective.abs())),
                ("the error of the objective", (objective - solution.objective).abs() / (1.0 + objective.abs())),
            ])
        }
        Status::Infeasible => {
            let y = solution.dual_ray.as_ref().ok_or("there is no dual ray")?;
            let (rows, columns) = (
                support(y, 1.0, model.row_bounds()),
                support(&times(a.transpose_view(), y), -1.0, model.column_bounds()),
            );
            within(&[("the dual ray's error", rows.1.max(columns.1) / (rows.0 + columns.0).max(0.0))])
        }
        Status::Unbounded => {
            let d = solution.primal_ray.as_ref().ok_or("there is no primal ray")?;
            let blocked = blocked(&times(a.view(), d), model.row_bounds()).max(blocked(d, model.column_bounds()));
            within(&[
                ("the primal residual", primal),
                ("the primal ray's error", blocked.max(size(&times(q.view(), d))) / (-sign * dot(c, d)).max(0.0)),
            ])
        }
        status => Err(format!("the status is {status}")),
    }
}

/// The fastest rate at which a direction moves toward a finite bound.
fn blocked(changes: &[f64], (lower, upper): (&[f64], &[f64])) -> f64 {
    let toward_bound = |k: &usize| if changes[*k] > 0.0 { upper[*k] } else { lower[*k] }.is_finite();
    (0..changes.len()).filter(toward_bound).map(|k| changes[k].abs()).fold(0.0, f64::max)
}

/// Whether the basis is square and regular, with nonbasic values at their bounds and no basic duals.
pub fn vertex(model: &Model, solution: &Solution) -> Result<(), String> {
    let (a, m, n) = (model.matrix(), model.rows(), model.columns());
    let statuses = [
        solution.column_basis.clone().ok_or("there is no basis")?,
        solution.row_basis.clone().ok_or("there is no basis")?,
    ]
    .concat();
    let values = [solution.x.clone(), times(a.view(), &solution.x)].concat();
    let duals = [&solution.reduced_costs[..], &solution.row_duals].concat();
    let (lower, upper) = (
        [model.column_bounds().0, model.row_bounds().0].concat(),
        [model.column_bounds().1, model.row_bounds().1].concat(),
    );
    let mut basis = Vec::new();
    for (k, status) in statuses.into_iter().enumerate() {
        let error = match status {
            BasisStatus::Basic => {
                basis.push(
                    (0..m)
                        .map(|i| if k < n { a.get(i, k).copied().unwrap_or(0.0) } else { f64::from(k - n == i) })
                        .collect(),
                );
                duals[k].abs() / (1.0 + size(&duals))
            }
            BasisStatus::Lower => (values[k] - lower[k]).abs() / (1.0 + size(&values)),
            BasisStatus::Upper => (values[k] - upper[k]).abs() / (1.0 + size(&values)),
            BasisStatus::Zero => values[k].abs() + f64::from(lower[k].is_finite() || upper[k].is_finite()),
        };
        within(&[(&format!("the error of {status:?} variable {k}"), error)])?;
    }
    if basis.len() == m && solve_dense(basis, vec![1.0; m]).is_some() {
        Ok(())
    } else {
        Err("the basis is not square and regular".into())
    }
}

/// Gaussian elimination with partial pivoting; `None` if a pivot is zero.
pub fn solve_dense(mut rows: Vec<Vec<f64>>, rhs: Vec<f64>) -> Option<Vec<f64>> {
    let n = rhs.len();
    rows.iter_mut().zip(rhs).for_each(|(row, value)| row.push(value));
    for k in 0..n {
        let best =
            (k..n).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs())).filter(|&i| rows[i][k] != 0.0)?;
        rows.swap(k, best);
        let pivot = rows[k].clone();
        for row in rows.iter_mut().enumerate().filter(|(i, _)| *i != k).map(|pair| pair.1) {
            let multiple = row[k] / pivot[k];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= multiple * pivot);
        }
    }
    Some((0..n).map(|k| rows[k][n] / rows[k][k]).collect())
}

/// Whether the solve made this attempt, given as `name` or as `name:outcome`.
pub fn tried(solution: &Solution, attempt: &str) -> bool {
    solution.statistics.attempts.split(' ').any(|made| made == attempt || made.split(':').next() == Some(attempt))
}

/// The solution, which must have this status and its proof.
#[track_caller]
pub fn proved(model: &Model, status: Status, settings: &[(&str, &str)]) -> Solution {
    let solution = cerne::solve(model, &options(settings)).unwrap();
    assert_eq!((solution.status, proof(model, &solution)), (status, Ok(())));
    solution
}
