//! The pipeline: prepare, iterate, recover, check.
//!
//! [`phases`] says which runs a solve makes, [`solver`] makes one, and [`referee`] judges its iterates.

mod ahead;
mod answer;
mod auxiliary;
mod cache;
mod conflict;
mod doubts;
mod finish;
mod flow;
mod interior;
mod last_ray;
mod magnitudes;
mod method;
mod options;
mod phases;
mod pivoting;
mod referee;
mod sifting;
mod solver;
mod stepping;
mod trial;

use crate::check::Contract;
use crate::model::{BasisStatus, Error, Model, Options, Point, Problem, Result, Sense, Solution, Status};
use crate::prepare::{self, Curvature};
use answer::Answer;
pub use conflict::find_conflict;
use solver::Solver;
use std::time::Instant;

/// Solves a model. Infeasible, unbounded and the limits are statuses of the solution, not errors.
pub fn solve(model: &Model, options: &Options) -> Result<Solution> {
    solve_with(model, options, None)
}

/// Solves a model, starting near an earlier solution or [the caller's point](Solution::from_point).
///
/// The start may be from before rows and columns were added. A poor one costs time, never the
/// answer, and an empty one is a cold start. With `crossover=on` or `method=simplex`, the solve goes on
/// from the start's basis if it has one.
pub fn solve_from(model: &Model, options: &Options, start: &Solution) -> Result<Solution> {
    model.check_start(start)?;
    check_basis(model, options, start)?;
    solve_with(model, options, Some(start))
}

fn solve_with(model: &Model, options: &Options, start: Option<&Solution>) -> Result<Solution> {
    let (began, control) = (Instant::now(), options.control());
    options::refuse_conflicts(model.problem(), options)?;
    let _claim = control.memory.claim(model.problem().bytes(), "the solution").map_err(Error::from_halt)?;
    let problem = model.minimization();
    let mut solver = Solver::new(model, Contract::new(&problem, options), options, control, began);
    solver.start = start.filter(|start| start.has_point());
    solver.log_size("Model", &problem);
    magnitudes::log(&problem, options);
    options::warn_of_idle(model, options);
    let answer = match (prepare::curvature(&problem.q, &solver.control), model.crossed_bounds()) {
        (Ok(Curvature::Concave { column, sigma }), _) => return Err(not_convex(model, column, sigma)),
        (Ok(_), Some(crossed)) => Ok(Answer::new(Status::Infeasible, problem.origin()).with_message(crossed)),
        (Ok(Curvature::Convex(sigma)), None) => {
            if sigma > prepare::NOTICEABLE {
                options.warn(format_args!(
                    "Q is not quite semidefinite: {}. The rounding of its entries explains that, so it is taken as convex",
                    wrong_curvature(model, sigma)
                ));
            }
            solver.contract.concavity = sigma;
            solver.cache = start.and_then(|start| start.attachment.get()).cloned().unwrap_or_default();
            let basis = start.and_then(|start| starting_basis(model, start));
            let start = solver.start.map(|start| starting_point(model, start));
            solver.settle(start.filter(|start| !has_drifted(&problem, &start.x, options.tolerance)), basis)
        }
        (Err(halt), _) => Err(halt),
    };
    solver.conclude(answer)
}

fn wrong_curvature(model: &Model, sigma: f64) -> String {
    format!("scaled to a unit diagonal it has an eigenvalue of about {:.1e}", -model.sense.sign() * sigma)
}

fn not_convex(model: &Model, column: usize, sigma: Option<f64>) -> Error {
    let needed = if model.sense == Sense::Minimize {
        "positive semidefinite to minimize"
    } else {
        "negative semidefinite to maximize"
    };
    let how = match sigma {
        Some(sigma) => format!("{}, more than the rounding of its entries explains", wrong_curvature(model, sigma)),
        None => format!("its diagonal entry there is {}", model.problem().q.diagonal(column)),
    };
    Error::NotConvex(format!(
        "the problem is not convex: Q must be {needed}, and fails at column {:?}; {how}",
        model.variable_name(column)
    ))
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
fn check_basis(model: &Model, options: &Options, start: &Solution) -> Result<()> {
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
        let needs = "the start is only a basis, which takes method=simplex, or crossover=on with the default method";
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

/// Whether x is so far out along a flat direction of Q that the last places of Q decide the objective.
/// Nothing would bring a run back from there.
fn has_drifted(problem: &Problem, x: &[f64], tolerance: f64) -> bool {
    let squares = (0..if problem.is_linear() { 0 } else { x.len() }).map(|j| problem.q.diagonal(j) * x[j] * x[j]);
    let rounding = f64::EPSILON * squares.sum::<f64>();
    let curvature = || x.iter().enumerate().map(|(j, xj)| xj * problem.q.dot_column(j, x)).sum::<f64>();
    rounding > tolerance && rounding > tolerance * curvature()
}
