//! Proofs that a model has no optimum. No such status is given without one.

use super::Answer;
use super::attempt::{Attempt, Goal, Solver};
use crate::ipm::certificate;
use crate::linalg::Halt;
use crate::linalg::vector::max_abs;
use crate::model::{Model, Point, Problem, Residuals, Status};

/// The share of the tolerance within which a point counts as feasible here. A model that is
/// infeasible by a hair should get its ray rather than pass.
const FEASIBLE: f64 = 0.1;

/// A steepest slope that is known to be below this is no slope.
const FLAT: f64 = 1e-11;

/// Crossed bounds are their own proof.
pub fn crossed_bounds(model: &Model) -> Option<Answer> {
    let message = model.crossed_bounds()?;
    let mut answer = Answer::new(Status::Infeasible, model.problem.origin());
    answer.extras.message = message;
    Some(answer)
}

/// A dual ray; or else a feasible point and a primal ray; or nothing.
pub fn find(solver: &mut Solver, problem: &Problem) -> Result<Option<Answer>, Halt> {
    let (n, tolerance) = (problem.columns(), solver.options.tolerance);
    let _claim = solver.control.memory.claim(2 * problem.bytes() + 100 * problem.rows(), "the search for a ray")?;

    solver.options.log(format_args!("Looking for a feasible point, or a proof that there is none"));
    let dual_ray = |point: &Point| cleaned(&point.y, |y| problem.is_dual_ray(y, &point.x[..n]));
    let elastic = certificate::least_violation(problem);
    let relaxed = elastic.without_distant_bounds();
    let error = |point: &Point| {
        // A ray is trusted only once x shows how large a feasible point would have to be.
        let settled = || Residuals::of(&elastic, point).gap <= 1e-3;
        verdict(problem.violation(&point.x[..n]) <= FEASIBLE * tolerance || (settled() && dual_ray(point).is_some()))
    };
    let mut found = solve_auxiliary(solver, &elastic, &error)?;
    if let (None, Some(relaxed)) = (&found, &relaxed) {
        found = solve_auxiliary(solver, relaxed, &error)?;
    }
    let Some(found) = found else { return Ok(None) };
    let point = Point { x: found.x[..n].to_vec(), ..problem.origin() };
    if let Some(ray) = dual_ray(&found) {
        let mut answer = Answer::new(Status::Infeasible, point);
        answer.extras.dual_ray = Some(ray);
        return Ok(Some(answer));
    }

    solver.options.log(format_args!("The model is feasible; looking for a ray along which it is unbounded"));
    let primal_ray = |point: &Point| cleaned(&point.x, |d| problem.is_primal_ray(d));
    let cone = certificate::steepest_ray(problem);
    let error = |point: &Point| {
        let is_flat = -cone.objective(&point.x) <= FLAT;
        verdict(primal_ray(point).is_some() || (is_flat && Residuals::of(&cone, point).largest() <= FLAT))
    };
    let ray = solve_auxiliary(solver, &cone, &error)?.and_then(|found| primal_ray(&found));
    Ok(ray.map(|ray| {
        let mut answer = Answer::new(Status::Unbounded, point);
        answer.extras.primal_ray = Some(ray);
        answer
    }))
}

fn verdict(accepted: bool) -> f64 {
    if accepted { 0.0 } else { 1.0 }
}

fn solve_auxiliary(
    solver: &mut Solver,
    problem: &Problem,
    error: &dyn Fn(&Point) -> f64,
) -> Result<Option<Point>, Halt> {
    for cautious in [false, true] {
        if let Attempt::Solved(point) =
            solver.attempt(&Goal { problem, error, network: None, start: None, is_main: false, cautious })?
        {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// An interior point leaves dust where a ray has zeros. Returns the ray scaled to a largest entry
/// of one, with as much dust swept off as `holds` allows.
fn cleaned(ray: &[f64], holds: impl Fn(&[f64]) -> bool) -> Option<Vec<f64>> {
    let size = max_abs(ray);
    let swept = |dust: f64| {
        ray.iter().map(|entry| if entry.abs() > dust * size { entry / size } else { 0.0 }).collect::<Vec<f64>>()
    };
    [1e-6, 1e-9, 1e-12, 0.0].into_iter().map(swept).find(|ray| holds(ray))
}
