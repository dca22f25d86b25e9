//! One run, through presolve, a method and postsolve; and the accounts that the runs of a solve share.

use super::experience::{Experience, Workspace};
use super::referee::{Candidate, FACE_GAP, Finding, Referee};
use super::{auxiliary, method};
use crate::ipm::{self, End, Judge, Purpose, Run, Setting};
use crate::linalg::{AnalysisCache, Control, Halt};
use crate::model::options::{Method, Preconditioner};
use crate::model::{Contract, Model, Options, Point, Problem, Statistics};
use crate::newton::{self, NewtonSystem, Report};
use crate::prepare::{self, Distant, Iterate, Presolved, StandardForm};
use crate::vertex::IntegerNetwork;
use std::sync::Arc;
use std::time::Instant;

/// Entries of A from which the threads repay their start.
const THREADED_ENTRIES: usize = 30_000;

/// The state of one solve.
pub struct Solver<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    /// Its problem is the model as a minimization.
    pub contract: Contract<'a>,
    pub control: Control,
    pub statistics: Statistics,
    pub began: Instant,
    /// The best point of the model so far.
    pub best: Option<Candidate>,
    pub cg_fell_short: bool,
    /// That of the start, and then of this solve.
    pub experience: Experience,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, problem: &'a Problem, options: &'a Options, control: Control, began: Instant) -> Self {
        let statistics =
            Statistics { linear_solver: "none".into(), preconditioner: "none".into(), ..Statistics::default() };
        let contract = Contract::new(problem, options);
        Self {
            model,
            options,
            contract,
            control,
            statistics,
            began,
            best: None,
            cg_fell_short: false,
            experience: Experience::default(),
        }
    }

    pub fn run(&mut self, purpose: Purpose, start: Option<Point>) -> Result<Finding, Halt> {
        let (began, model, control) = (Instant::now(), self.contract.problem, self.control.clone());
        control.check()?;
        if model.a.entries() + model.q.entries() >= THREADED_ENTRIES {
            control.team.start()?;
        }
        let _claim =
            control.memory.claim(if purpose.is_self_dual() { 4 * model.bytes() } else { 0 }, "the search for a ray")?;
        let auxiliary = match purpose {
            Purpose::FeasiblePoint => Some(auxiliary::least_violation(model)),
            Purpose::PrimalRay => Some(auxiliary::steepest_ray(model)),
            _ => None,
        };
        let contract = auxiliary.as_ref().map_or(self.contract, Contract::exact);
        let network = purpose.seeks_optimum().then(|| IntegerNetwork::of(model)).flatten();

        // Presolve finds little in a network, and could leave something that is not one.
        let is_network = network.is_some() || self.options.preconditioner == Preconditioner::SpanningTree;
        let mut presolved = None;
        if self.options.presolve && purpose == Purpose::Optimum && !is_network && self.presolve_may_pay() {
            let Some(smaller) = prepare::presolve(model, &control)? else {
                self.options.log(format_args!("Presolve sees no optimum"));
                return Ok(Finding::Nothing);
            };
            self.experience.note_presolve(model, &smaller.problem);
            self.log_size("Presolved", &presolved.insert(smaller).problem);
        }
        let reduced = presolved.as_ref().map_or(contract.problem, |presolved| &presolved.problem);
        let _claim =
            control.memory.claim(3 * reduced.bytes() + 320 * (reduced.rows() + reduced.columns()), "the iterates")?;
        let shifted = presolved.as_ref().map_or(&[][..], |presolved| &presolved.shifted);
        let distant = match purpose {
            _ if !is_network => Distant::Fenced,
            Purpose::Optimum => Distant::Freed,
            _ => Distant::Anchored,
        };
        let is_as_given = purpose == Purpose::Optimum && presolved.is_none() && !is_network;
        let workspace = self.experience.workspace.take().filter(|_| is_as_given);
        let kept = workspace.as_ref().and_then(|workspace| workspace.form_for(model, self.options));
        self.experience.workspace = workspace.filter(|_| kept.is_some());
        let form = kept.unwrap_or_else(|| StandardForm::new(reduced, shifted, self.options.scaling, distant));
        let start = start.map(|start| form.adopt(reduced, &reduce(presolved.as_ref(), start)));
        self.statistics.timings.presolve += began.elapsed().as_secs_f64();

        let mut referee = Referee {
            purpose,
            model: self.contract,
            contract,
            presolved: presolved.as_ref(),
            form: &form,
            network: network.as_ref(),
            finishes_early: network.is_some() && self.options.method == Method::PredictorCorrector,
            control: &control,
            best: None,
            is_blurred: false,
            finding: Finding::Nothing,
        };
        let end = self.iterate(&mut referee, start, is_as_given)?;
        if let Some(candidate) = referee.best.filter(|_| purpose.seeks_optimum()) {
            candidate.challenge(&mut self.best);
        }
        match (referee.finding, end) {
            (Finding::Nothing, End::Halt(halt)) if !matches!(halt, Halt::Stalled | Halt::Breakdown) => Err(halt),
            (finding, _) => Ok(finding),
        }
    }

    fn presolve_may_pay(&self) -> bool {
        let is_idle = self.experience.spares_presolve(self.contract.problem);
        if is_idle {
            self.options.log(format_args!("Presolve found little in the start's solve, and is left out"));
        }
        !is_idle
    }

    /// The first run builds on the analysis that came with its start, or else on the model's last.
    fn newton_system(&mut self, form: &StandardForm, purpose: Purpose) -> Result<Box<dyn NewtonSystem>, Halt> {
        let (began, is_first) = (Instant::now(), purpose == Purpose::Optimum);
        let cache = match self.experience.analysis.take_if(|_| is_first) {
            Some(earlier) => AnalysisCache::holding(Some(earlier), true),
            None => AnalysisCache::holding(self.model.analysis.get().filter(|_| is_first), false),
        };
        let priority = method::priority(self.options.method, purpose);
        let system = newton::choose(ipm::matrices(form), self.options, &cache, None, priority, &self.control)?;
        if is_first && !cache.may_adapt {
            self.model.analysis.set(cache.get());
        }
        if is_first && system.report().flops_each > 0.0 {
            self.experience.analysis = cache.get();
        }
        self.statistics.timings.ordering += began.elapsed().as_secs_f64();
        Ok(system)
    }

    /// Runs the method on the referee's form, and returns how it ended.
    fn iterate(&mut self, referee: &mut Referee, start: Option<Iterate>, is_as_given: bool) -> Result<End, Halt> {
        let (form, purpose, method) = (referee.form, referee.purpose, self.options.method);
        if form.columns() == 0 {
            // Nothing can move. A row that is not met is its own proof.
            let stuck = Iterate { y: form.b.clone(), ..Iterate::zero(form) };
            let is_settled = referee.accepts(&Iterate::zero(form))
                || (purpose == Purpose::OptimumOrRay && referee.finds_ray(&stuck));
            return Ok(if is_settled { End::Accepted } else { End::NoProgress });
        }
        let borrowed = self.experience.workspace.as_ref().and_then(|workspace| workspace.borrow_system());
        let system = borrowed.map_or_else(|| self.newton_system(form, purpose), Ok)?;
        // A warm start on a pattern that has stood since then is the sign of a loop.
        if is_as_given && start.is_some() && system.report().reused_analysis && self.experience.workspace.is_none() {
            let entries = system.report().factor_nonzeros;
            self.experience.workspace =
                Workspace::new(self.contract.problem, self.options, form, entries).map(Arc::new);
        }
        self.options.log(format_args!("{}", system.report()));
        let near = 1.5 * self.options.tolerance;
        let setting = Setting {
            options: self.options,
            control: &self.control,
            began: self.began,
            sign: if purpose.seeks_optimum() { self.model.sense.sign() } else { 1.0 },
            iterations_before: self.statistics.iterations,
            iteration_limit: self.options.iterations_or(method::iteration_limit(method)),
            purpose,
            contract: referee.contract,
            judged_from: if referee.finishes_early { FACE_GAP.max(near) } else { near },
        };
        let mut run = Run::new(form, setting, system, referee);
        let Err(end) = method::run(&mut run, start);
        let end = if method == Method::PredictorCorrector && purpose.seeks_optimum() { run.sharpen(end) } else { end };
        let report = run.system.report();
        self.statistics.iterations += run.iterations();
        self.statistics.von_neumann_iterations += run.von_neumann_iterations;
        self.cg_fell_short |= end == End::Halt(Halt::Stalled) || (report.phase > 0 && report.shortfall > 1.0);
        add_report(&mut self.statistics, report);
        let (best, system) = (run.best, run.system);
        if let Some(workspace) = &self.experience.workspace {
            workspace.keep_system(system);
        }
        Ok(if end != End::Accepted && referee.accepts(&best) { End::Accepted } else { end })
    }

    pub fn log_size(&self, what: &str, problem: &Problem) {
        let (rows, columns, entries) = (problem.rows(), problem.columns(), problem.a.entries());
        let size = format_args!("{what}: {rows} rows, {columns} columns, {entries} nonzeros");
        match problem.q.entries() {
            0 => self.options.log(size),
            in_q => self.options.log(format_args!("{size}, {in_q} in Q")),
        }
    }
}

fn reduce(presolved: Option<&Presolved>, point: Point) -> Point {
    match presolved {
        Some(presolved) => presolved.reduce(point),
        None => point,
    }
}

fn add_report(statistics: &mut Statistics, report: &Report) {
    statistics.cg_iterations += report.cg_iterations;
    statistics.factor_nonzeros = statistics.factor_nonzeros.max(report.factor_nonzeros);
    statistics.factor_flops += report.factor_flops;
    statistics.timings.assembly += report.timings.assembly;
    statistics.timings.factor += report.timings.factor;
    statistics.timings.solves += report.timings.solves;
    statistics.linear_solver = report.solver.name().into();
    statistics.preconditioner = report.preconditioner.name().into();
    statistics.reused_analysis |= report.reused_analysis;
}
