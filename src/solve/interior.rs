//! A run of an interior-point method: its standard form, its Newton system and its iterations.

use super::ahead::Outcome;
use super::cache::Workspace;
use super::method;
use super::referee::{FACE_GAP, Interpreter, Referee};
use super::solver::Solver;
use crate::ipm;
use crate::linalg::{AnalysisCache, Halt};
use crate::model::options::Method;
use crate::model::{Point, Statistics};
use crate::newton::plan::{self, Draft};
use crate::newton::{self, NewtonSystem, Report};
use crate::prepare::{Iterate, LargeBounds, StandardForm};
use crate::run::{End, Judge, Purpose, Run, Setting};
use std::sync::Arc;
use std::time::Instant;

impl Solver<'_> {
    pub fn run_interior(&mut self, referee: &mut Referee, start: Option<Point>, is_network: bool) -> Result<End, Halt> {
        let (problem, purpose, control) = (referee.problem(), referee.purpose, referee.control);
        let _claim = control
            .memory
            .claim(3 * problem.bytes() + 320 * (problem.rows() + problem.columns()), "the interior-point method")?;
        let is_as_given = purpose == Purpose::Optimum && referee.presolved.is_none() && !is_network;
        let form = &self.standard_form(referee, is_network, is_as_given);
        if form.columns() == 0 {
            // Nothing can move. A row that is not met is its own proof.
            let (mut judge, stuck) =
                (Interpreter { referee, form }, Iterate { y: form.b.clone(), ..Iterate::zero(form) });
            let is_settled =
                judge.accepts(&Iterate::zero(form)) || (purpose == Purpose::OptimumOrRay && judge.finds_ray(&stuck));
            return Ok(if is_settled { End::Accepted } else { End::NoProgress });
        }
        let (cache, is_warm) = (self.analysis_cache(purpose), start.is_some());
        let (start, mut draft) = match self.step_ahead(referee, form, &cache, start)? {
            Outcome::Optimum => return Ok(End::Accepted),
            Outcome::GoOn { start, draft } => (start.map(|start| form.adopt(problem, &start)), draft),
        };
        if self.may_try_pivots(referee) {
            draft = self.improved_draft(form, &cache, draft)?;
            if self.try_pivots(referee, draft.as_ref().map_or(0.0, Draft::cost))? {
                return Ok(End::Accepted);
            }
        }
        let system = self.newton_system(form, purpose, &cache, draft)?;
        // A warm start on a pattern that has stood since then is the sign of a loop.
        if is_as_given && is_warm && system.report().reused_analysis && self.cache.workspace.is_none() {
            let entries = system.report().factor_nonzeros;
            self.cache.workspace = Workspace::new(problem, self.options, form, entries).map(Arc::new);
        }
        let end = self.iterate(&mut Interpreter { referee, form }, system, start);
        self.suspects_outliers = form.is_provisional && is_network;
        Ok(end)
    }

    /// That of the workspace if it still serves; else the workspace goes.
    fn standard_form(&mut self, referee: &Referee, is_network: bool, is_as_given: bool) -> StandardForm {
        let (began, problem) = (Instant::now(), referee.problem());
        let workspace = self.cache.workspace.take().filter(|_| is_as_given);
        let kept = workspace.as_ref().and_then(|workspace| workspace.form_for(problem, self.options));
        self.cache.workspace = workspace.filter(|_| kept.is_some());
        let distant = match referee.purpose {
            Purpose::Polish if !is_network => LargeBounds::AllFenced,
            _ if !is_network => LargeBounds::AsRows,
            Purpose::OptimumAmongOutliers => LargeBounds::Ordinary,
            Purpose::Optimum => LargeBounds::Freed,
            _ => LargeBounds::Anchored,
        };
        let shifted = referee.presolved.map_or(&[][..], |presolved| &presolved.shifted);
        let form = kept.unwrap_or_else(|| StandardForm::new(problem, shifted, self.options.scaling, distant));
        self.statistics.timings.presolve += began.elapsed().as_secs_f64();
        form
    }

    /// The first run builds on the analysis that came with its start, or else on the model's last.
    fn analysis_cache(&self, purpose: Purpose) -> AnalysisCache {
        match &self.cache.analysis {
            _ if purpose != Purpose::Optimum => AnalysisCache::default(),
            Some(earlier) => AnalysisCache::holding(Some(earlier.clone()), true),
            None => self.model.analysis.clone(),
        }
    }

    /// `None` if it does not fit: the choice of the Newton system knows what to do about that.
    fn improved_draft(
        &mut self,
        form: &StandardForm,
        cache: &AnalysisCache,
        draft: Option<Draft>,
    ) -> Result<Option<Draft>, Halt> {
        let (began, matrices, options, control) =
            (Instant::now(), crate::run::matrices(form), self.options, &self.control);
        let draft = draft.map_or_else(|| plan::draft(matrices, options, None, cache, control, &mut |_| Ok(())), Ok);
        let draft = draft.and_then(|draft| draft.improve(matrices, options, control));
        self.statistics.timings.ordering += began.elapsed().as_secs_f64();
        match draft {
            Err(Halt::Resources(_)) => Ok(None),
            draft => draft.map(Some),
        }
    }

    fn newton_system(
        &mut self,
        form: &StandardForm,
        purpose: Purpose,
        cache: &AnalysisCache,
        draft: Option<Draft>,
    ) -> Result<Box<dyn NewtonSystem>, Halt> {
        if let Some(kept) = self.cache.workspace.as_ref().and_then(|workspace| workspace.borrow_system()) {
            return Ok(kept);
        }
        let (began, priority) = (Instant::now(), method::priority(self.method, purpose));
        let system = newton::choose(crate::run::matrices(form), self.options, cache, draft, priority, &self.control)?;
        if purpose == Purpose::Optimum {
            self.cache.analysis = cache.get().filter(|_| system.report().flops_each > 0.0);
            if !cache.may_adapt {
                self.model.analysis.set(cache.get());
            }
        }
        self.statistics.timings.ordering += began.elapsed().as_secs_f64();
        Ok(system)
    }

    /// Runs the method, and returns how it ended.
    fn iterate(&mut self, judge: &mut Interpreter, system: Box<dyn NewtonSystem>, start: Option<Iterate>) -> End {
        let (purpose, near) = (judge.referee.purpose, 1.5 * self.options.tolerance);
        self.options.log(format_args!("{}", system.report()));
        let setting = Setting {
            options: self.options,
            control: &self.control,
            began: self.began,
            sign: if purpose.seeks_optimum() { self.model.sense.sign() } else { 1.0 },
            iterations_before: self.statistics.iterations,
            iteration_limit: self.options.iterations_or(method::iteration_limit(self.method, self.model)),
            purpose,
            is_callers_start: self.start.is_some()
                && purpose == Purpose::Optimum
                && self.statistics.first_order_iterations == 0,
            contract: judge.referee.contract,
            judged_from: if judge.referee.finishes_early { FACE_GAP.max(near) } else { near },
        };
        let mut run = Run::new(judge.form, setting, system, judge);
        let Err(end) = method::run(&mut run, start);
        self.has_run_away = run.measure.has_overshot();
        self.has_plunged |= run.has_plunged && purpose.seeks_optimum();
        let end = if self.method == Method::PredictorCorrector && purpose.seeks_optimum() {
            run.sharpen(end, ipm::face::project)
        } else {
            end
        };
        let report = run.system.report();
        if report.solves > 0 {
            run.log(format_args!(
                "{} solves with the factor, and {} more to refine them",
                report.solves, report.refinements
            ));
        }
        self.statistics.iterations += run.iterations();
        self.statistics.von_neumann_iterations += run.von_neumann_iterations;
        self.cg_fell_short |= end == End::Halt(Halt::Stalled) || (report.phase > 0 && report.shortfall > 1.0);
        add_report(&mut self.statistics, report);
        let (is_level, best, system) = (run.is_level(), run.best, run.system);
        if let Some(workspace) = &self.cache.workspace {
            workspace.keep_system(system);
        }
        // No better point will come, so a flow that has converged is finished whatever that takes.
        judge.referee.finishes_early = false;
        let end = if end != End::Accepted && judge.accepts(&best) { End::Accepted } else { end };
        judge.referee.auxiliary_point.take_if(|_| is_level);
        end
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
