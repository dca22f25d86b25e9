//! A run of the first-order method: its log, its limits, and when the termination check sees its point.

use super::attempt::{Attempt, End, Outcome};
use super::context::{Context, Reduced};
use super::method;
use super::termination::Termination;
use crate::first_order::{ROUND, Steps};
use crate::linalg::Halt;
use crate::linalg::rounding::SUM_ROUNDING;
use crate::model::options::Method;
use crate::model::{Point, Progress};
use crate::run::{Goal, Verdict, log};
use std::ops::ControlFlow;
use std::time::Instant;

/// The check costs about ten steps. After a rejection it sees the point again when the errors are this
/// fraction of what they were, or the steps have grown as they do between two lines of the log.
const BETTER: f64 = 0.5;
/// The most steps that `auto` takes in place of a factorization. A model that suits them seldom needs more, and one
/// that does not needs millions.
const FALLBACK_STEPS: usize = 30_000;

/// The steps, with their termination check.
pub struct Stepping<'a, 'b> {
    pub steps: Steps,
    termination: &'b mut Termination<'a>,
    /// The errors and the steps at the last rejection, and the steps at the next line of the log. Rays are
    /// looked for at each line.
    rejected: (f64, usize),
    next_line: usize,
    /// Whether the run ends when its steps seem to follow a ray.
    minds_rays: bool,
}

impl<'a, 'b> Stepping<'a, 'b> {
    pub fn new(termination: &'b mut Termination<'a>, start: Option<&Point>) -> Result<Self, Halt> {
        let steps = Steps::new(termination.problem, start, termination.control)?;
        Ok(Self {
            steps,
            minds_rays: termination.goal == Goal::Optimum,
            termination,
            rejected: (f64::INFINITY, 0),
            next_line: 0,
        })
    }

    /// Takes steps, and fails when no more should follow. `report` hears of the point, and of whether the log should.
    pub fn advance(&mut self, count: usize, report: impl FnOnce(&Steps, bool) -> ControlFlow<()>) -> Result<(), End> {
        let Termination { control, criteria, goal, .. } = *self.termination;
        control.check()?;
        self.steps.advance(count, &control.pool);
        let (error, taken) = (self.steps.errors.largest(), self.steps.taken);
        if !self.steps.errors.overall.is_finite() {
            return Err(End::Stalled);
        }
        let is_overdue = taken >= log::next_line(self.rejected.1);
        let is_near = goal != Goal::Optimum || error <= criteria.tolerance;
        let is_tested = is_near && (error < BETTER * self.rejected.0 || is_overdue);
        let (is_accepted, is_line) = (is_tested && self.submit(), taken >= self.next_line);
        let stop_asked = report(&self.steps, is_line || is_accepted).is_break();
        if is_line {
            self.next_line = log::next_line(taken);
        }
        let is_at_rounding = is_tested && is_overdue && error.max(self.rejected.0) < SUM_ROUNDING;
        if is_tested {
            self.rejected = (error, taken);
        }
        match () {
            () if is_accepted => Err(End::Solved),
            () if stop_asked => Err(Halt::Interrupted.into()),
            () if is_at_rounding => Err(End::Stalled),
            () if is_line && self.minds_rays && self.steps.suggests_ray() => Err(End::Diverged),
            () => Ok(()),
        }
    }

    /// Shows the point to the termination check, which keeps it if it is the best.
    pub fn submit(&mut self) -> bool {
        let (problem, mut point) = (self.termination.problem, self.steps.point());
        point.z = (0..problem.columns()).map(|j| problem.reduced_cost(j, &point.x, &point.y)).collect();
        for (j, z) in point.z.iter_mut().enumerate() {
            *z *= f64::from(if *z > 0.0 { problem.lower[j] } else { problem.upper[j] }.is_finite());
        }
        self.termination.test(point, None, || problem.origin()) == Verdict::Accepted
    }
}

/// `Main`, `FirstOrder` or `Resume`. `start` is the caller's.
#[inline(never)]
pub fn attempt(context: &mut Context, attempt: Attempt, start: Option<&Point>) -> Result<Outcome, Halt> {
    let reduced = if attempt == Attempt::Resume { Reduced::default().into() } else { context.reduced.clone() };
    let mut termination = Termination::new(context.criteria, &reduced, context.control);
    let start = start.map(|start| reduced.reduce(start));
    let end = run(context, &mut termination, start.as_deref(), attempt != Attempt::Resume)?;
    Ok(Outcome { end, found: termination.found, work: 0.0 })
}

pub fn run(
    context: &mut Context,
    termination: &mut Termination,
    start: Option<&Point>,
    minds_rays: bool,
) -> Result<End, Halt> {
    let (began, options, before) = (Instant::now(), context.options, context.statistics.first_order_iterations);
    let most = if options.method == Method::Auto {
        FALLBACK_STEPS
    } else {
        method::iteration_limit(options.method, context.model)
    };
    let limit = options.iterations_or(most).saturating_sub(before);
    let sign = if termination.goal == Goal::Optimum { context.model.sense.sign() } else { 1.0 };
    let mut stepping = Stepping::new(termination, start)?;
    stepping.minds_rays &= minds_rays;
    let end = loop {
        let count = ROUND.min(limit - stepping.steps.taken);
        if count == 0 {
            break Halt::IterationLimit.into();
        }
        let report = |steps: &Steps, is_line: bool| {
            let progress = progress(context, steps, before, sign, is_line);
            options.hooks.progress.as_ref().map_or(ControlFlow::Continue(()), |watch| watch(&progress))
        };
        if let Err(end) = stepping.advance(count, report) {
            break end;
        }
    };
    let end = if end != End::Solved && stepping.submit() { End::Solved } else { end };
    context.statistics.first_order_iterations += stepping.steps.taken;
    context.statistics.timings.first_order += began.elapsed().as_secs_f64();
    Ok(end)
}

/// Where the steps stand, after `before` others. It goes to the log if `is_line`.
pub fn progress(
    context: &Context,
    Steps { errors, taken, .. }: &Steps,
    before: usize,
    sign: f64,
    is_line: bool,
) -> Progress {
    let progress = Progress {
        iteration: before + taken,
        objective: sign * errors.objective + 0.0,
        dual_objective: sign * errors.dual_objective + 0.0,
        primal_residual: errors.primal,
        dual_residual: errors.dual,
        gap: errors.gap,
        seconds: context.began.elapsed().as_secs_f64(),
        ..Progress::default()
    };
    if is_line {
        log::line(context.options, &progress, (*taken <= ROUND).then_some("step"));
    }
    progress
}
