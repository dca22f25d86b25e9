//! From the evidence to the solution that the user gets, and what it says when there is no answer.

use super::accept::{Evidence, accept};
use super::attempt::{Attempt, End};
use super::context::Context;
use super::schedule::History;
use super::start::CallersStart;
use crate::check::{Candidate, Fault, KktReport};
use crate::linalg::{CompensatedSum, Halt};
use crate::model::options::{LinearSolver, Method};
use crate::model::{Error, Point, Result, Sense, Solution, Statistics, Status};

/// `None` unless a limit, or the caller, has stopped the solve.
pub fn cause_of_stop(status: Status) -> Option<&'static str> {
    match status {
        Status::TimeLimit => Some("time_limit was reached; raise it"),
        Status::IterationLimit => Some("iteration_limit was reached; raise it"),
        Status::Interrupted => Some("the caller stopped the solve; solve again"),
        _ => None,
    }
}

/// The solution of a solve that was halted before its first attempt.
pub fn stopped_early(context: Context, start: &CallersStart, halt: Halt) -> Result<Solution> {
    solution(context, start, Evidence::default(), &History(vec![(Attempt::Presolve, halt.into())]))
}

pub fn solution(
    mut context: Context,
    start: &CallersStart,
    mut evidence: Evidence,
    history: &History,
) -> Result<Solution> {
    let (criteria, options) = (context.criteria, context.options);
    let made = history.0.iter().filter(|entry| entry.1 != End::Passed);
    let names = made.map(|(attempt, end)| format!("{}:{}", attempt.name(options.method), end.name()));
    context.statistics.attempts = names.collect::<Vec<_>>().join(" ");
    let first = || criteria.candidate(start.point.clone().unwrap_or_else(|| criteria.problem.origin()), None, None);
    // A vertex has its whole miss in a few rows, so it may fail for a conflict that an interior point passes with.
    if options.wants_basis() && evidence.dual_ray.is_some() {
        evidence.best.take_if(|best| best.basis.is_none());
    }
    if let (Some(best), None) = (&evidence.best, accept(&evidence, criteria)) {
        evidence.add(Evidence { dual_bound: criteria.dual_bound(&best.point().y), ..Evidence::default() });
    }
    let accepted = accept(&evidence, criteria);
    let bound = match accepted {
        Some(Status::Infeasible) => f64::INFINITY,
        Some(Status::Unbounded) => f64::NEG_INFINITY,
        _ => evidence.bound(),
    };
    let mut solution = Solution { dual_bound: context.model.sense.sign() * bound + 0.0, ..Solution::default() };
    let candidate = match accepted {
        Some(status @ (Status::Infeasible | Status::Unbounded)) => {
            let witness =
                if status == Status::Infeasible { evidence.witness.as_deref() } else { evidence.feasible_point() };
            let (Point { x, y, z }, _, basis) = witness.cloned().unwrap_or_else(first).into_parts();
            (solution.status, solution.message) = (status, note_on_conflict(&context, &evidence, status));
            solution.dual_ray = evidence.dual_ray.filter(|_| status == Status::Infeasible).map(|ray| ray.y().to_vec());
            solution.primal_ray =
                evidence.primal_ray.filter(|_| status == Status::Unbounded).map(|ray| ray.d().to_vec());
            let (mut point, report, _) =
                criteria.candidate(Point { x, y: vec![0.0; y.len()], z }, None, None).into_parts();
            point.z.fill(0.0);
            (point, report, basis)
        }
        accepted => {
            let best = evidence.best.take().or(evidence.witness.take()).map_or_else(first, |best| *best);
            (solution.status, solution.message) = match (accepted, unfinished_work(&context, &best, &evidence)) {
                (Some(status), None) | (Some(status @ Status::Cutoff), _) => (status, String::new()),
                (_, Some(note)) => cut_short(history, note)?,
                (None, None) => failure(&context, best.report(), history)?,
            };
            best.into_parts()
        }
    };
    if let Some((mut costs, sides)) = evidence.ranges.filter(|_| solution.status == Status::Optimal) {
        if context.model.sense == Sense::Maximize {
            costs.iter_mut().for_each(|range| *range = (0.0 - range.1, 0.0 - range.0));
        }
        (solution.cost_ranges, solution.rhs_ranges) = (Some(costs), Some(sides));
    }
    let (point, report, basis) = candidate;
    if let Some(mut statuses) = basis.filter(|_| options.wants_basis()) {
        solution.row_basis = Some(statuses.split_off(point.x.len()));
        solution.column_basis = Some(statuses);
    }
    Ok(with_point(context, solution, point, &report))
}

fn note_on_conflict(Context { criteria, .. }: &Context, evidence: &Evidence, status: Status) -> String {
    match (&evidence.crossed_bounds, &evidence.dual_ray) {
        (Some(crossed), _) => crossed.clone(),
        (_, Some(ray)) if status == Status::Infeasible && ray.conflict() < 100.0 * criteria.tolerance => format!(
            "the ray proves only that some row must miss by {:.1e} or more. If that is the rounding of the data, \
             write them with more digits, or give its rows some slack",
            ray.conflict()
        ),
        _ => String::new(),
    }
}

/// What is still owed at a point that passes.
fn unfinished_work(Context { options, .. }: &Context, best: &Candidate, evidence: &Evidence) -> Option<&'static str> {
    match () {
        () if !best.passes() => None,
        () if options.wants_basis() && best.basis.is_none() => {
            Some("crossover did not finish; the point is the interior optimum, which crossover=off accepts")
        }
        () if !evidence.has_no_primal_ray => {
            Some("the point passes as optimal, but the search for a ray that its large duals could hide did not finish")
        }
        () if options.ranging && evidence.ranges.is_none() => {
            Some("ranging did not finish; the point is an optimal vertex")
        }
        () => None,
    }
}

fn cut_short(history: &History, note: &str) -> Result<(Status, String)> {
    Ok(match history.0.iter().map(|entry| &entry.1).rfind(|end| **end != End::Passed) {
        Some(End::Stopped(halt)) => (Status::of(halt.clone()).map_err(Error::from_halt)?, note.into()),
        Some(End::OutOfMemory(shortage)) => (Status::Imprecise, format!("{note}: {shortage}")),
        _ => (Status::NumericalFailure, note.into()),
    })
}

/// The status and the message of a solve without an answer; or the error, if memory or a callback is the cause.
fn failure(context: &Context, report: &KktReport, history: &History) -> Result<(Status, String)> {
    let shortages = history.0.iter().filter(|entry| entry.0 != Attempt::Presolve || history.0.len() == 1);
    let shortage = shortages
        .filter_map(|entry| if let End::OutOfMemory(shortage) = &entry.1 { Some(shortage) } else { None })
        .next_back();
    let remedy = |remedy: String| shortage.map_or(remedy, |shortage| format!("more memory: {shortage}"));
    let (status, cause) = match (history.0.last(), shortage) {
        (Some((_, End::Stopped(halt))), _) => {
            let status = Status::of(halt.clone()).map_err(Error::from_halt)?;
            let cause = cause_of_stop(status).unwrap_or_default();
            return Ok((status, format!("{cause}, or try {}", remedy("going on from this point as a start".into()))));
        }
        // A weakly infeasible model has points that miss only by rounding, far out.
        _ if report.is_near() && !(context.conic.is_some() && report.is_far_out && !report.is_feasible) => {
            (Status::Imprecise, "the residuals are small, but the point could not be made to pass".into())
        }
        (Some((_, End::OutOfMemory(_))), Some(shortage)) => return Err(Error::Resources(shortage.clone())),
        _ if history.has_end(&End::CgStalled) => {
            (Status::CgStalled, "conjugate gradients could not solve the Newton systems well enough".into())
        }
        _ => (
            Status::NumericalFailure,
            format!("method={} did not converge, and no ray was found", context.options.method.name()),
        ),
    };
    let name = |k: usize| context.name(k);
    let fault = match report.fault {
        Fault::Row(i, miss) => {
            format!("Row {:?} misses its bound by {miss:.1e}", name(context.criteria.problem.columns() + i))
        }
        Fault::Column(j, miss) => format!("The reduced cost of column {:?} is off by {miss:.1e}", name(j)),
        Fault::Cone(j) => {
            format!("The cone of {:?} holds only by rounding, so the model may be weakly infeasible", name(j))
        }
        Fault::Gap(width) => format!("The objective may be off by {width:.1e}"),
    };
    Ok((status, format!("{cause}. {fault}. Try {}", remedy(advice(context, report, status)))))
}

fn advice(Context { options, .. }: &Context, report: &KktReport, status: Status) -> String {
    let accepting = 10f64.powf((options.tolerance * report.error).log10().ceil());
    let advice = match report.fault {
        _ if options.method != Method::Auto => "method=auto",
        _ if options.named_solver() != LinearSolver::Auto => "linear_solver=auto",
        _ if status == Status::CgStalled => "a higher memory_limit, so that a factor fits",
        Fault::Row(..) if report.is_near() => "a larger feasibility_tolerance, or smaller units for that row",
        _ if accepting <= 1e-3 => return format!("tolerance={accepting:e}, if that is accurate enough"),
        _ => "units that bring the model's numbers closer together, and smaller big-M values and penalties",
    };
    advice.into()
}

/// Completes the solution with the point, in the model's own sense.
fn with_point(context: Context, mut solution: Solution, point: Point, report: &KktReport) -> Solution {
    let (problem, sign) = (context.criteria.problem, context.model.sense.sign());
    let signed = |duals: &[f64]| duals.iter().map(|dual| sign * dual + 0.0).collect();
    let name = |(i, _)| context.name(problem.columns() + i).into_owned();
    let miss = report.violation.map_or(0.0, |(_, miss)| miss);
    if matches!(solution.status, Status::Optimal | Status::Unbounded) && miss > 1e3 * context.criteria.feasibility(1.0)
    {
        solution.message = format!(
            "x is so large that rounding it to doubles makes a row miss by {miss:.1e}. \
             Look for a missing bound, a big M, or tiny entries that should be zeros"
        );
    }
    let violated_row = report.violation.map(name).unwrap_or_default();
    solution.attachment.put(context.cache);
    let mut solution = Solution {
        objective: sign * problem.objective(&point.x) + 0.0,
        dual_objective: sign * report.dual_objective + 0.0,
        residuals: report.residuals,
        largest_violation: miss,
        violated_row,
        row_activities: problem.a.compensated_times(&point.x).into_iter().map(CompensatedSum::value).collect(),
        row_duals: signed(&point.y),
        reduced_costs: signed(&point.z),
        x: point.x,
        statistics: Statistics { seconds: context.began.elapsed().as_secs_f64(), ..context.statistics },
        ..solution
    };
    context.conic.inspect(|conic| conic.restore(context.model, &mut solution));
    let Solution { status, objective, statistics: Statistics { iterations, seconds, .. }, .. } = &solution;
    let work = format_args!("{iterations} iterations, {seconds:.3} seconds");
    match status {
        Status::Infeasible | Status::Unbounded | Status::Cutoff => {
            context.options.log(format_args!("Status {status}, {work}"))
        }
        _ => context.options.log(format_args!("Status {status}, objective {objective:.10e}, {work}")),
    }
    solution
}
