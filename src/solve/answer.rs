//! From what the runs found to the solution that the user gets, and what it says when there is no answer.

use super::referee::Candidate;
use super::solver::Solver;
use super::starting_point;
use crate::check::{DualRay, Fault, Verdict};
use crate::linalg::vector::max_abs;
use crate::linalg::{CompensatedSum, Halt};
use crate::model::options::{LinearSolver, Method};
use crate::model::{BasisStatus, Error, Point, Sense, Solution, Statistics, Status};
use crate::simplex::NOISE;

/// A status, with the point and the proof that go with it.
pub struct Answer {
    point: Point,
    /// Of the point, if it has been judged.
    verdict: Option<Verdict>,
    /// Holds the status, and whatever else is not measured from the point. Boxed, as every phase has answers in its frame
    /// and a caller's stack may be small.
    extras: Box<Solution>,
    /// True also if a limit has then stopped the ranging.
    pub is_optimal_vertex: bool,
    /// Whether the ray proves so little that the rounding of the data could be the cause.
    is_slight: bool,
}

impl Answer {
    pub fn new(status: Status, point: Point) -> Self {
        let extras = Box::new(Solution { status, ..Solution::default() });
        Self { point, verdict: None, extras, is_optimal_vertex: false, is_slight: false }
    }

    pub fn optimal(Candidate { point, verdict }: Candidate) -> Self {
        Self { verdict: Some(verdict), ..Self::new(Status::Optimal, point) }
    }

    /// False if the method has failed, and no limit has stopped it.
    pub fn is_final(&self) -> bool {
        !matches!(self.extras.status, Status::Imprecise | Status::NumericalFailure | Status::CgStalled)
    }

    /// This answer, or that of a later try if it is as good.
    pub fn or_better(self, later: Result<Self, Halt>) -> Self {
        let rank = |answer: &Self| match answer.status() {
            Status::Optimal if answer.is_swamped() => 3,
            Status::Optimal | Status::Unbounded => 4,
            _ if answer.is_final() => 2,
            Status::Imprecise => 1,
            _ => 0,
        };
        later.ok().filter(|later| rank(later) >= rank(&self)).unwrap_or(self)
    }

    /// An entry that is only the rounding of a zero can put the exact optimum that far out. Users want the other one.
    pub fn is_swamped(&self) -> bool {
        self.verdict.as_ref().is_some_and(|verdict| verdict.is_swamped)
    }

    /// Users of a basis count on slopes below the tolerance too, and pivots cannot see those beside large duals.
    pub fn may_hide_a_ray(&self, tolerance: f64) -> bool {
        let is_loose = self.verdict.as_ref().is_some_and(|verdict| verdict.may_hide_a_ray);
        let is_blind = || self.extras.row_basis.is_some() && NOISE * max_abs(&self.point.y) > tolerance;
        self.status() == Status::Optimal && (is_loose || is_blind())
    }

    pub fn with_message(mut self, message: String) -> Self {
        self.extras.message = message;
        self
    }

    /// For an optimum at which more was asked for, and not finished.
    pub fn cut_short(mut self, status: Status, note: &str) -> Self {
        self.extras.status = status;
        self.with_message(note.into())
    }

    pub fn unbounded(ray: Vec<f64>, feasible: Point) -> Self {
        let mut answer = Self::new(Status::Unbounded, without_duals(feasible));
        answer.extras.primal_ray = Some(ray);
        answer
    }

    /// For an optimum that has proved to be none. Its point and any basis stay.
    pub fn with_ray(self, ray: Vec<f64>) -> Self {
        let mut answer = Self::unbounded(ray, self.point);
        (answer.extras.row_basis, answer.extras.column_basis) = (self.extras.row_basis, self.extras.column_basis);
        answer
    }

    /// `statuses` are of the columns, and then of the rows.
    pub fn with_basis(mut self, mut statuses: Vec<BasisStatus>) -> Self {
        self.extras.row_basis = Some(statuses.split_off(self.point.x.len()));
        self.extras.column_basis = Some(statuses);
        self
    }

    pub fn statuses(&self) -> Vec<BasisStatus> {
        self.extras.column_basis.iter().chain(&self.extras.row_basis).flatten().copied().collect()
    }

    pub fn without_basis(mut self) -> Self {
        (self.extras.row_basis, self.extras.column_basis) = (None, None);
        self
    }

    /// Whether no other answer could be better. An optimum whose dual equations use the tolerance may hide a slight
    /// slope, and a model with a slight conflict may still have a point that passes.
    pub fn is_sharp(&self) -> bool {
        self.status().is_answer()
            && !self.is_slight
            && self.verdict.as_ref().is_none_or(|verdict| verdict.residuals.dual == 0.0)
    }

    /// Whether a row misses by more than this, and by more than rounding.
    pub fn is_outside_by(&self, allowed: f64) -> bool {
        let misses = |verdict: &Verdict| verdict.violation.is_some_and(|(_, miss)| miss > allowed);
        self.verdict.as_ref().is_some_and(|verdict| verdict.residuals.primal > 0.0 && misses(verdict))
    }

    /// The ranges are of the minimization.
    pub fn with_ranges(mut self, mut costs: Vec<(f64, f64)>, sides: Vec<(f64, f64)>, sense: Sense) -> Self {
        if sense == Sense::Maximize {
            costs.iter_mut().for_each(|range| *range = (0.0 - range.1, 0.0 - range.0));
        }
        (self.extras.cost_ranges, self.extras.rhs_ranges) = (Some(costs), Some(sides));
        self
    }

    pub fn dual_ray(&self) -> Option<&[f64]> {
        self.extras.dual_ray.as_deref()
    }

    pub fn status(&self) -> Status {
        self.extras.status
    }
}

/// `None` unless a limit, or the caller, has stopped the solve.
pub fn cause_of_stop(status: Status) -> Option<&'static str> {
    match status {
        Status::TimeLimit => Some("time_limit was reached; raise it"),
        Status::IterationLimit => Some("iteration_limit was reached; raise it"),
        Status::Interrupted => Some("the caller stopped the solve; solve again"),
        _ => None,
    }
}

fn without_duals(Point { x, y, z }: Point) -> Point {
    Point { x, y: vec![0.0; y.len()], z: vec![0.0; z.len()] }
}

impl Solver<'_> {
    fn best_point(&self) -> Point {
        self.best.as_ref().map(|best| best.point.clone()).unwrap_or_else(|| {
            let mut first =
                self.start.map_or_else(|| self.contract.problem.origin(), |start| starting_point(self.model, start));
            self.contract.tidy(&mut first);
            first
        })
    }

    pub fn infeasible(&self, DualRay { y, conflict }: DualRay, point: Point) -> Answer {
        let mut answer = Answer::new(Status::Infeasible, without_duals(point));
        answer.extras.dual_ray = Some(y);
        answer.is_slight = conflict < self.contract.feasibility.min(100.0 * self.options.tolerance);
        if answer.is_slight {
            answer.extras.message = format!(
                "the ray proves a conflict of only {conflict:.1e} a row. If that is the rounding of the data, \
                 write them with more digits, or give its rows some slack"
            );
        }
        answer
    }

    /// The answer of a solve that a limit, or the caller, has stopped.
    pub fn stopped_at(&self, status: Status, point: Point) -> Answer {
        match cause_of_stop(status) {
            Some(cause) => {
                Answer::new(status, point).with_message(format!("{cause}, or go on from this point as a start"))
            }
            None => self.failure_at(point, false),
        }
    }

    /// The answer of a solve that neither converged nor found a ray.
    pub fn failure(&self, is_feasible: bool) -> Answer {
        self.failure_at(self.best_point(), is_feasible)
    }

    pub fn failure_at(&self, point: Point, is_feasible: bool) -> Answer {
        let verdict = self.contract.judge(&point);
        let status = self.status_of_failure(&verdict);
        let cause = match status {
            Status::Imprecise => "the relative residuals are small, but the point could not be made to pass".into(),
            Status::CgStalled => "conjugate gradients could not solve the Newton systems well enough".into(),
            _ => format!("method={} did not converge, and no ray was found", self.method.name()),
        };
        let feasible = if is_feasible && !verdict.is_feasible {
            ", though another point meets the rows within the tolerances"
        } else {
            ""
        };
        let message = format!("{cause}. {}{feasible}. Try {}", self.describe(&verdict), self.remedy(&verdict));
        Answer::new(status, point).with_message(message)
    }

    /// At an optimal basis whose terms cancel too much.
    pub fn failure_of_rounding(&self, Candidate { point, verdict }: Candidate) -> Answer {
        let message = format!(
            "no pivot is left to take, but the vertex does not pass once it is rounded to doubles. {}. \
             Try a larger tolerance, or centre the data so that the terms of a row cancel less",
            self.describe(&verdict)
        );
        Answer::new(self.status_of_failure(&verdict), point).with_message(message)
    }

    fn status_of_failure(&self, verdict: &Verdict) -> Status {
        match self.cg_fell_short {
            _ if verdict.is_near() => Status::Imprecise,
            true => Status::CgStalled,
            false => Status::NumericalFailure,
        }
    }

    fn describe(&self, verdict: &Verdict) -> String {
        let name = |k: usize| self.model.variable_name(k);
        match verdict.fault {
            Fault::Row(i, miss) => format!("Row {:?} misses its bound by {miss:.1e}", name(self.model.columns() + i)),
            Fault::Column(j, miss) => format!("The reduced cost of column {:?} is off by {miss:.1e}", name(j)),
            Fault::Gap(width) => format!("The objective may be off by {width:.1e}"),
        }
    }

    fn remedy(&self, verdict: &Verdict) -> String {
        let accepting = 10f64.powf((self.options.tolerance * verdict.error).log10().ceil());
        let remedy = match verdict.fault {
            _ if self.method != self.options.method => "more memory, so that the predictor-corrector fits",
            _ if self.options.method != Method::PredictorCorrector => "method=predictor_corrector",
            _ if self.cg_fell_short && self.options.named_solver() == LinearSolver::Auto => {
                "a higher memory_limit, so that a factor fits"
            }
            _ if !matches!(self.options.named_solver(), LinearSolver::Auto) => "linear_solver=auto",
            Fault::Row(..) if verdict.residuals.largest() <= self.options.tolerance => {
                "a larger feasibility_tolerance, or smaller units for that row"
            }
            _ if accepting <= 1e-3 => return format!("tolerance={accepting:e}, if that is accurate enough"),
            _ => "units that bring the model's numbers closer together, and smaller big-M values and penalties",
        };
        remedy.into()
    }

    /// The solution, which after a halt has the best point so far.
    pub fn conclude(self, answer: Result<Answer, Halt>) -> Result<Solution, Error> {
        let answer = answer.or_else(|halt| Ok(self.stopped_at(Status::of(halt)?, self.best_point())));
        Ok(self.measured(answer.map_err(Error::from_halt)?))
    }

    /// Measures the answer's point on the model, in the model's own sense.
    fn measured(self, Answer { point, verdict, mut extras, .. }: Answer) -> Solution {
        let (problem, sign) = (self.contract.problem, self.model.sense.sign());
        let verdict = verdict.unwrap_or_else(|| self.contract.judge(&point));
        let signed = |duals: &[f64]| duals.iter().map(|dual| sign * dual + 0.0).collect();
        let name = |(i, _)| self.model.variable_name(problem.columns() + i).into_owned();
        let objective = sign * problem.objective(&point.x) + 0.0;
        let claims_feasibility = matches!(extras.status, Status::Optimal | Status::Unbounded);
        if let Some((_, miss)) = verdict.violation.filter(|_| claims_feasibility && verdict.is_swamped) {
            extras.message = format!(
                "x is so large that a row holds only to {miss:.1e}, the rounding of its terms; the model may be \
                 infeasible by that much. Look for a missing bound, a big M, or tiny entries that should be zeros"
            );
        } else if extras.status == Status::Optimal
            && verdict.rounding > 100.0 * self.options.tolerance * (1.0 + objective.abs())
        {
            extras.message = format!(
                "the objective's terms cancel so much that rounding may hide {:.1e} of the gap",
                verdict.rounding
            );
        }
        extras.attachment.put(self.cache);
        let solution = Solution {
            objective,
            dual_objective: sign * verdict.dual_objective + 0.0,
            residuals: verdict.residuals,
            largest_violation: verdict.violation.map_or(0.0, |(_, miss)| miss),
            violated_row: verdict.violation.map(name).unwrap_or_default(),
            row_activities: problem.a.compensated_times(&point.x).into_iter().map(CompensatedSum::value).collect(),
            row_duals: signed(&point.y),
            reduced_costs: signed(&point.z),
            x: point.x,
            statistics: Statistics { seconds: self.began.elapsed().as_secs_f64(), ..self.statistics },
            ..*extras
        };
        let Solution { status, objective, statistics: Statistics { iterations, seconds, .. }, .. } = &solution;
        let work = format_args!("{iterations} iterations, {seconds:.3} seconds");
        match status {
            Status::Infeasible | Status::Unbounded => self.options.log(format_args!("Status {status}, {work}")),
            _ => self.options.log(format_args!("Status {status}, objective {objective:.10e}, {work}")),
        }
        solution
    }
}
