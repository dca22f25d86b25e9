//! One pass through presolve, a method and postsolve, and the accounts that the passes share.

use super::Answer;
use crate::classic;
use crate::ipm::{self, End, Run, Setting};
use crate::linalg::{AnalysisCache, Control, Halt};
use crate::model::options::{Method, Preconditioner};
use crate::model::{Model, Options, Point, Problem, Solution, Statistics, Status};
use crate::newton::{self, Report};
use crate::prepare::{self, Iterate, Presolved, StandardForm};
use crate::vertex::IntegerNetwork;
use std::time::Instant;

/// Entries of A from which the threads repay their start.
const THREADED_ENTRIES: usize = 30_000;

/// A ray must hold almost to rounding, so its search aims far lower than the user's tolerance. It
/// ends as soon as one holds, which can be at a wide gap.
const RAY_TOLERANCE: f64 = 1e-13;
const RAY_GAP: f64 = 1e-3;

/// From this gap on, a flow is tested for being near enough to the optimal face to finish. Until
/// it meets the tolerance too, the finish may search the network only so many times.
const FACE_GAP: f64 = 1e-4;
const EARLY_ROUNDS: usize = 16;

/// A problem to solve, and the test that its answer must pass.
pub struct Goal<'a> {
    pub problem: &'a Problem,
    /// A point is accepted when this is within the tolerance.
    pub error: &'a dyn Fn(&Point) -> f64,
    /// If the problem is one, its points are finished to exact integers.
    pub network: Option<&'a IntegerNetwork>,
    pub start: Option<Point>,
    /// False for the auxiliary problems that look for rays.
    pub is_main: bool,
    /// Without presolve, and with the method's safer settings.
    pub cautious: bool,
}

#[derive(PartialEq)]
pub enum Attempt {
    Solved(Point),
    Failed,
}

/// The state of one solve.
pub struct Solver<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub control: Control,
    pub statistics: Statistics,
    began: Instant,
    /// The best point of the main problem so far, and its error.
    best: Option<(Point, f64)>,
    cg_fell_short: bool,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, options: &'a Options) -> Self {
        let statistics =
            Statistics { linear_solver: "none".into(), preconditioner: "none".into(), ..Statistics::default() };
        Self {
            model,
            options,
            control: options.control(),
            statistics,
            began: Instant::now(),
            best: None,
            cg_fell_short: false,
        }
    }

    pub fn attempt(&mut self, goal: &Goal) -> Result<Attempt, Halt> {
        let began = Instant::now();
        self.control.check()?;
        if goal.problem.a.entries() + goal.problem.q.entries() >= THREADED_ENTRIES {
            self.control.team.start()?;
        }
        let mut presolved = None;
        // Presolve finds little in a network, and could leave something that is not one.
        let keeps_structure = goal.network.is_some() || self.options.preconditioner == Preconditioner::SpanningTree;
        if self.options.presolve && !goal.cautious && !keeps_structure {
            presolved = prepare::presolve(goal.problem, &self.control)?;
            match &presolved {
                Some(presolved) => self.log_size("Presolved", &presolved.problem),
                None => {
                    self.options.log(format_args!("Presolve sees no optimum"));
                    return Ok(Attempt::Failed);
                }
            }
        }
        let reduced = presolved.as_ref().map_or(goal.problem, |presolved| &presolved.problem);
        let _claim = self
            .control
            .memory
            .claim(3 * reduced.bytes() + 320 * (reduced.rows() + reduced.columns()), "the iterates")?;
        let form = StandardForm::new(reduced, self.options.scaling);
        self.statistics.timings.presolve += began.elapsed().as_secs_f64();

        let (tolerance, control) = (self.tolerance(goal), self.control.clone());
        let recover = |iterate: &Iterate| {
            let point = form.recover(reduced, iterate);
            let mut point = presolved.as_ref().map(|presolved| presolved.postsolve(&point)).unwrap_or(point);
            goal.problem.tidy(&mut point);
            let error = (goal.error)(&point);
            let Some(network) = goal.network else { return (error, point) };
            let rounds = if error <= tolerance { usize::MAX / 2 } else { EARLY_ROUNDS };
            // A halt here is met again at the method's next check.
            let exact =
                network.finish(&point, rounds, &control).ok().flatten().map(|exact| ((goal.error)(&exact), exact));
            exact.filter(|exact| exact.0 <= tolerance).unwrap_or((error.max(2.0 * tolerance), point))
        };
        let warm = goal.start.clone().map(|start| form.adopt(reduced, &reduce(presolved.as_ref(), start)));
        let mut judged = None;
        let (end, best) = self.iterate(&form, goal, warm, &mut |iterate| judged.insert(recover(iterate)).0)?;
        let (error, point) = judged.filter(|_| end == End::Accepted).unwrap_or_else(|| recover(&best));
        if error <= tolerance {
            return Ok(Attempt::Solved(point));
        } else if goal.is_main && self.best.as_ref().is_none_or(|best| error < best.1) {
            self.best = Some((point, error));
        }
        match end {
            End::Halt(Halt::Stalled) => self.cg_fell_short = true,
            End::Accepted | End::NoProgress | End::Halt(Halt::Breakdown) => {}
            End::Halt(halt) => return Err(halt),
        }
        Ok(Attempt::Failed)
    }

    /// Runs the method, and returns how it ended and its best iterate.
    fn iterate(
        &mut self,
        form: &StandardForm,
        goal: &Goal,
        warm: Option<Iterate>,
        judge: &mut dyn FnMut(&Iterate) -> f64,
    ) -> Result<(End, Iterate), Halt> {
        if form.columns() == 0 {
            return Ok((End::NoProgress, Iterate::zero(form)));
        }
        let (began, private) = (Instant::now(), AnalysisCache::default());
        let cache = if goal.is_main && !goal.cautious { &self.model.analysis } else { &private };
        let system = newton::choose(ipm::matrices(form), self.options, cache, goal.cautious, &self.control)?;
        self.statistics.timings.ordering += began.elapsed().as_secs_f64();
        self.options.log(format_args!("{}", system.report()));
        let tolerance = self.tolerance(goal);
        let setting = Setting {
            options: self.options,
            control: &self.control,
            began: self.began,
            sign: if goal.is_main { self.model.sense.sign() } else { 1.0 },
            iterations_before: self.statistics.iterations,
            iteration_limit: self.options.iterations_or(classic::iteration_limit(self.options.method)),
            tolerance,
            judged_from: match goal.network {
                _ if !goal.is_main => RAY_GAP,
                Some(_) if self.options.method == Method::PredictorCorrector => FACE_GAP.max(tolerance),
                _ => 1.5 * tolerance,
            },
            cautious: goal.cautious,
        };
        let mut judge = |iterate: &Iterate| judge(iterate);
        let mut run = Run::new(form, setting, system, &mut judge);
        let Err(end) = classic::run(self.options.method, &mut run, warm);
        self.statistics.iterations += run.iterations();
        self.statistics.von_neumann_iterations += run.von_neumann_iterations;
        self.cg_fell_short |= goal.is_main && run.system.report().phase > 0 && run.system.report().shortfall > 1.0;
        add_report(&mut self.statistics, run.system.report(), goal.is_main);
        Ok((end, run.best))
    }

    fn tolerance(&self, goal: &Goal) -> f64 {
        if goal.is_main { self.options.tolerance } else { RAY_TOLERANCE }
    }

    /// The status of a solve that neither converged nor found a ray.
    pub fn failure(&self) -> Status {
        if self.cg_fell_short { Status::CgStalled } else { Status::NumericalFailure }
    }

    pub fn best_point(&mut self, problem: &Problem) -> Point {
        self.best.take().map_or_else(|| problem.origin(), |best| best.0)
    }

    pub fn log_size(&self, what: &str, problem: &Problem) {
        let (rows, columns, entries) = (problem.rows(), problem.columns(), problem.a.entries());
        let quadratic = if problem.is_linear() { String::new() } else { format!(", {} in Q", problem.q.entries()) };
        self.options.log(format_args!("{what}: {rows} rows, {columns} columns, {entries} nonzeros{quadratic}"));
    }

    pub fn conclude(self, problem: &Problem, Answer { point, extras }: Answer) -> Solution {
        let mut solution = extras.at(problem, self.model.sense.sign(), point);
        solution.statistics = Statistics { seconds: self.began.elapsed().as_secs_f64(), ..self.statistics };
        let Solution { status, objective, statistics: Statistics { iterations, seconds, .. }, .. } = &solution;
        self.options.log(format_args!(
            "Status {status}, objective {objective:.10e}, {iterations} iterations, {seconds:.3} seconds"
        ));
        solution
    }
}

fn reduce(presolved: Option<&Presolved>, point: Point) -> Point {
    match presolved {
        Some(presolved) => presolved.reduce(point),
        None => point,
    }
}

fn add_report(statistics: &mut Statistics, report: &Report, is_main: bool) {
    statistics.cg_iterations += report.cg_iterations;
    statistics.factor_nonzeros = statistics.factor_nonzeros.max(report.factor_nonzeros);
    statistics.factor_flops += report.factor_flops;
    statistics.timings.assembly += report.timings.assembly;
    statistics.timings.factor += report.timings.factor;
    statistics.timings.solves += report.timings.solves;
    statistics.linear_solver = report.solver.name().into();
    statistics.preconditioner = report.preconditioner.name().into();
    statistics.reused_analysis |= is_main && report.reused_analysis;
}
