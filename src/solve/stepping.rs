//! A run of the first-order method: its log, its limits, and when the referee sees its point.

use super::method;
use super::referee::Referee;
use super::solver::Solver;
use crate::first_order::{ROUND, Steps};
use crate::linalg::Halt;
use crate::model::options::Method;
use crate::model::{Point, Progress};
use crate::run::End;
use std::ops::ControlFlow;
use std::time::Instant;

/// The referee costs about ten steps. After a refusal it sees the point again when the errors are this
/// share of what they were, or the steps have grown as they do between two lines of the log.
const BETTER: f64 = 0.5;
/// Errors below this are rounding. A run that stays there has no more to give.
const SPENT: f64 = 1e-14;

/// The steps, under the eye of a referee.
pub struct Stepping<'a, 'b> {
    pub steps: Steps,
    referee: &'b mut Referee<'a>,
    /// The errors and the steps at the last refusal, and the steps at the next line of the log. Rays are
    /// looked for at each line.
    refused: (f64, usize),
    next_line: usize,
    /// Whether the run ends when its steps seem to follow a ray.
    minds_rays: bool,
}

impl<'a, 'b> Stepping<'a, 'b> {
    pub fn new(referee: &'b mut Referee<'a>, start: Option<&Point>) -> Result<Self, Halt> {
        let steps = Steps::new(referee.problem(), start, referee.control)?;
        Ok(Self {
            steps,
            minds_rays: referee.purpose.seeks_optimum(),
            referee,
            refused: (f64::INFINITY, 0),
            next_line: 0,
        })
    }

    /// Takes steps, and fails when no more should follow. `report` hears of the point, and of whether the log should.
    pub fn advance(&mut self, count: usize, report: impl FnOnce(&Steps, bool) -> ControlFlow<()>) -> Result<(), End> {
        self.referee.control.check()?;
        self.steps.advance(count, &self.referee.control.pool);
        let (error, taken, seeks_optimum) =
            (self.steps.errors.largest(), self.steps.taken, self.referee.purpose.seeks_optimum());
        if !self.steps.errors.overall.is_finite() {
            return Err(End::NoProgress);
        }
        let is_overdue = taken >= crate::run::log::next_line(self.refused.1);
        let is_near = !seeks_optimum || error <= self.referee.contract.tolerance;
        let is_judged = is_near && (error < BETTER * self.refused.0 || is_overdue);
        let (is_accepted, is_line) = (is_judged && self.submit(), taken >= self.next_line);
        let stop_asked = report(&self.steps, is_line || is_accepted).is_break();
        if is_line {
            self.next_line = crate::run::log::next_line(taken);
        }
        let is_spent = is_judged && is_overdue && error.max(self.refused.0) < SPENT;
        if is_judged {
            self.refused = (error, taken);
        }
        match () {
            () if is_accepted => Err(End::Accepted),
            () if stop_asked => Err(Halt::Interrupted.into()),
            () if is_spent || (is_line && self.minds_rays && self.steps.suggests_ray()) => Err(End::NoProgress),
            () => Ok(()),
        }
    }

    /// Shows the point to the referee, which keeps it if it is the best.
    pub fn submit(&mut self) -> bool {
        let (problem, mut point) = (self.referee.problem(), self.steps.point());
        point.z = (0..problem.columns()).map(|j| problem.reduced_cost(j, &point.x, &point.y)).collect();
        for (j, z) in point.z.iter_mut().enumerate() {
            *z *= f64::from(if *z > 0.0 { problem.lower[j] } else { problem.upper[j] }.is_finite());
        }
        self.referee.consider(point, || problem.origin())
    }
}

impl Solver<'_> {
    pub fn run_first_order(&mut self, referee: &mut Referee, start: Option<Point>) -> Result<End, Halt> {
        let (began, before) = (Instant::now(), self.statistics.first_order_iterations);
        let limit =
            self.options.iterations_or(method::iteration_limit(Method::FirstOrder, self.model)).saturating_sub(before);
        let sign = if referee.purpose.seeks_optimum() { self.model.sense.sign() } else { 1.0 };
        let mut stepping = Stepping::new(referee, start.as_ref())?;
        stepping.minds_rays &= !self.has_optimum;
        let end = loop {
            let count = ROUND.min(limit - stepping.steps.taken);
            if count == 0 {
                break Halt::IterationLimit.into();
            }
            let report = |steps: &Steps, is_line: bool| {
                let progress = self.progress(steps, before, sign, is_line);
                self.options.hooks.progress.as_ref().map_or(ControlFlow::Continue(()), |watch| watch(&progress))
            };
            if let Err(end) = stepping.advance(count, report) {
                break end;
            }
        };
        let end = if end != End::Accepted && stepping.submit() { End::Accepted } else { end };
        self.statistics.first_order_iterations += stepping.steps.taken;
        self.statistics.timings.first_order += began.elapsed().as_secs_f64();
        Ok(end)
    }

    /// Where the steps stand, after `before` others. It goes to the log if `is_line`.
    pub fn progress(&self, Steps { errors, taken, .. }: &Steps, before: usize, sign: f64, is_line: bool) -> Progress {
        let progress = Progress {
            iteration: before + taken,
            objective: sign * errors.objective + 0.0,
            dual_objective: sign * errors.dual_objective + 0.0,
            primal_residual: errors.primal,
            dual_residual: errors.dual,
            gap: errors.gap,
            seconds: self.began.elapsed().as_secs_f64(),
            ..Progress::default()
        };
        if is_line {
            crate::run::log::line(self.options, &progress, (*taken <= ROUND).then_some("step"));
        }
        progress
    }
}
