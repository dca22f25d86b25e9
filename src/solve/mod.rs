//! A solve: a sequence of attempts, and one gate for its answer.
//!
//! [`pipeline`] has the loop. [`schedule`] picks each [`attempt`], and [`accept`] alone can give an answer.

mod accept;
mod attempt;
mod budget;
mod cache;
mod certificate;
mod cleanup;
mod conflict;
mod context;
mod first_order;
mod first_order_trial;
mod flow;
mod interior;
mod magnitudes;
mod method;
mod options;
mod pipeline;
mod presolve;
mod relax;
mod report;
mod schedule;
mod sifting;
mod simplex_trial;
mod start;
mod termination;

use crate::check::Criteria;
use crate::model::{Error, Model, Options, Problem, Result, Sense, Solution, validate};
use crate::prepare::{self, ConicForm, Curvature, Refusal};
pub use conflict::find_conflict;
use context::Context;
pub use relax::{Relaxation, Weights, relax};
use start::{CallersStart, check_basis};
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
    model.check_options(options)?;
    options::refuse_for_cones(model, options)?;
    options::refuse_conflicts(model.problem(), options)?;
    let _claim = control.memory.claim(model.problem().bytes(), "the solution").map_err(Error::from_halt)?;
    let (minimization, mut conic, mut lowered) = (model.minimization(), None, Ok(()));
    if !model.nonlinear.is_empty() {
        let claim = control.memory.claim(4 * minimization.bytes(), "the conic form").map_err(Error::from_halt)?;
        let (form, _) = conic.insert((ConicForm::with_cones(model, Problem::clone(&minimization)), claim));
        lowered = match form.add_quadratic_rows(model, &control) {
            Err(Refusal::Error(error)) => return Err(error),
            Err(Refusal::Halt(halt)) => Err(halt),
            Ok(()) => Ok(()),
        };
    }
    let conic = conic.as_ref().map(|(form, _)| form);
    let problem = conic.map_or(&*minimization, |conic| &conic.problem);
    let mut criteria = Criteria::new(problem, options);
    criteria.cutoff = options.cutoff.map_or(f64::INFINITY, |cutoff| validate::widen(model.sense.sign() * cutoff));
    criteria.epigraphs = conic.map_or(&[], |conic| &conic.epigraphs);
    let convexity = match lowered.and_then(|()| prepare::curvature(&minimization.q, &control)) {
        Ok(Curvature::Concave { column, sigma }) => return Err(not_convex(model, column, sigma)),
        Ok(Curvature::Convex(sigma)) => Ok(sigma),
        Err(halt) => Err(halt),
    };
    criteria.concavity = convexity.clone().unwrap_or(0.0);
    let mut context = Context { conic, ..Context::new(model, options, &criteria, &control, began) };
    context.log_size("Model", &minimization);
    conic.inspect(|_| context.log_size("Conic form", problem));
    magnitudes::log(&minimization, options);
    options::warn_of_idle(model, options);
    if !crate::linalg::capacity::is_known() && !control.memory.is_limited() {
        options
            .warn(format_args!("this system does not tell how much memory it has; set memory_limit to stay within it"));
    }
    if criteria.concavity > prepare::NOTICEABLE {
        options.warn(format_args!(
            "Q is not quite semidefinite: {}. The rounding of its entries explains that, so it is taken as convex",
            wrong_curvature(model, criteria.concavity)
        ));
    }
    if let Some((row, sigma)) = conic.and_then(|conic| conic.least_convex).filter(|worst| worst.1 > prepare::NOTICEABLE)
    {
        options.warn(format_args!(
            "the quadratic constraint {:?} is not quite convex. The rounding of its entries explains that, so its diagonal \
             is taken as larger by a fraction of {sigma:.1e}",
            model.variable_name(row)
        ));
    }
    context.cache = start.and_then(|start| start.attachment.get()).cloned().unwrap_or_default();
    let mut start = start.map(|start| CallersStart::of(start, model, &minimization, options)).unwrap_or_default();
    start.point = start.point.map(|point| conic.iter().fold(point, |point, conic| conic.lift(point)));
    match convexity {
        Ok(_) => pipeline::run(context, &start),
        Err(halt) => report::stopped_early(context, &start, halt),
    }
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
