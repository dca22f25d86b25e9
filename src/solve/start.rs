//! The caller's start, as the attempts can use it.

use crate::model::{BasisStatus, Error, Model, Options, Point, Problem, Result, Solution};

#[derive(Default)]
pub struct CallersStart {
    /// Of the minimization.
    pub point: Option<Point>,
    /// The rows and the columns that the point had.
    pub shape: (usize, usize),
    /// The statuses of the columns and then the rows, if the options allow the simplex method to go on from them.
    pub basis: Option<Vec<BasisStatus>>,
}

impl CallersStart {
    /// `problem` is the model as a minimization.
    pub fn of(start: &Solution, model: &Model, problem: &Problem, options: &Options) -> Self {
        let point = start.has_point().then(|| starting_point(model, start));
        Self {
            point: point.filter(|point| !has_drifted(problem, &point.x, options.tolerance)),
            shape: (start.row_duals.len(), start.x.len()),
            basis: options.may_start_from_basis().then(|| starting_basis(model, start)).flatten(),
        }
    }
}

/// The start as a point of the minimization. Newer columns begin at rest and newer rows at zero.
fn starting_point(model: &Model, start: &Solution) -> Point {
    let mut point = model.problem().origin();
    point.x[..start.x.len()].copy_from_slice(&start.x);
    point.y[..start.row_duals.len()].copy_from_slice(&start.row_duals);
    crate::linalg::vector::scale(model.sense.sign(), &mut point.y);
    point
}

/// A basis that the solve would use must not be larger than the model, and one that is all of the start must be used.
pub fn check_basis(model: &Model, options: &Options, start: &Solution) -> Result<()> {
    let Some((columns, rows)) = start.column_basis.as_ref().zip(start.row_basis.as_ref()) else { return Ok(()) };
    if options.may_start_from_basis() && (columns.len() > model.columns() || rows.len() > model.rows()) {
        return Err(Error::Argument(format!(
            "the start's basis has {} columns and {} rows, but the model has only {} and {}",
            columns.len(),
            rows.len(),
            model.columns(),
            model.rows()
        )));
    } else if !options.may_start_from_basis() && !start.has_point() && !columns.is_empty() {
        let needs = "the start is only a basis, which takes method=simplex, or crossover=on with method=auto";
        return Err(Error::Option(needs.into()));
    }
    Ok(())
}

/// The start's statuses of the columns and then the rows. Newer columns are at rest, and newer rows are basic.
fn starting_basis(model: &Model, start: &Solution) -> Option<Vec<BasisStatus>> {
    let (mut statuses, of_rows) = (start.column_basis.clone()?, start.row_basis.as_ref()?);
    statuses.resize(model.columns(), BasisStatus::Zero);
    statuses.extend(of_rows);
    statuses.resize(model.columns() + model.rows(), BasisStatus::Basic);
    Some(statuses)
}

/// Whether x is so far out along a flat direction of Q that the last digits of Q decide the objective.
/// Nothing would bring a run back from there.
fn has_drifted(problem: &Problem, x: &[f64], tolerance: f64) -> bool {
    let squares = (0..if problem.is_linear() { 0 } else { x.len() }).map(|j| problem.q.diagonal(j) * x[j] * x[j]);
    let rounding = f64::EPSILON * squares.sum::<f64>();
    let curvature = || x.iter().enumerate().map(|(j, xj)| xj * problem.q.dot_column(j, x)).sum::<f64>();
    rounding > tolerance && rounding > tolerance * curvature()
}
