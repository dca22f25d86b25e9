//! What every method shares: the Newton system, the log, the stopping test and the best point.

pub mod log;
mod measure;
mod purpose;
mod watch;

pub use measure::Measure;
pub use purpose::Purpose;

use crate::check::Contract;
use crate::linalg::vector::{max_abs, norm};
use crate::linalg::{Control, Halt, ThreadPool};
use crate::model::{Options, Progress, clamp};
use crate::newton::{Accuracy, Matrices, NewtonSystem};
use crate::prepare::{Iterate, StandardForm};
use std::convert::Infallible;
use std::time::Instant;
use watch::Watch;

/// Why a method's loop ended.
#[derive(Debug, PartialEq)]
pub enum End {
    /// The judge accepted a point, or a ray.
    Accepted,
    /// The iterates run off to infinity, or have stopped improving.
    NoProgress,
    Halt(Halt),
}

impl From<Halt> for End {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// A method loops until [`Run::observe`], or a failure, ends it.
pub type Ending = Result<Infallible, End>;

/// Decides, on the user's own model, whether an iterate answers the question.
pub trait Judge {
    /// Whether the iterate is the point sought.
    fn accepts(&mut self, iterate: &Iterate) -> bool;

    /// Whether rounding hides how good the point accepted last is.
    fn is_blurred(&self) -> bool {
        false
    }

    /// Whether it has run so far along a ray that the ray can be read from it.
    fn finds_ray(&mut self, _iterate: &Iterate) -> bool {
        false
    }
}

/// The merit of an iterate that is nearly an optimum.
const NEARLY_DONE: f64 = 1e-4;

/// The surroundings of a run, which the pipeline provides.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub options: &'a Options,
    pub control: &'a Control,
    pub began: Instant,
    /// −1 if the user maximizes, for the objectives in the log.
    pub sign: f64,
    /// Iterations spent by earlier runs of this solve, and the limit on all of them.
    pub iterations_before: usize,
    pub iteration_limit: usize,
    pub purpose: Purpose,
    /// Whether a start is the caller's, and so from another model, rather than a rough point of this one.
    pub is_callers_start: bool,
    pub contract: Contract<'a>,
    /// The relative gap from which the judge sees the iterates.
    pub judged_from: f64,
}

pub struct Run<'a> {
    pub form: &'a StandardForm,
    pub setting: Setting<'a>,
    pub system: Box<dyn NewtonSystem>,
    /// Of the point observed last.
    pub measure: Measure,
    /// Steps taken; `None` before the first point is observed.
    steps: Option<usize>,
    pub watch: Watch,
    pub von_neumann_iterations: usize,
    /// Whether any iterate has [overshot](Measure::has_overshot); and whether the start takes penalties as ordinary costs.
    pub has_overshot: bool,
    pub pays_penalties: bool,
    /// Whether one has [plunged](Measure::has_plunged) after the run was nearly done, as along a slight ray.
    pub has_plunged: bool,
    /// The iterate accepted last, or else the one with the least relative residuals and gap.
    pub best: Iterate,
    best_merit: f64,
    has_answer: bool,
    /// Of the point observed before the last.
    pub mu_before: f64,
    cg_before: usize,
    judge: &'a mut dyn Judge,
}

pub fn matrices(form: &StandardForm) -> Matrices<'_> {
    Matrices { a: &form.a, by_row: &form.by_row, q: &form.q }
}

impl<'a> Run<'a> {
    pub fn new(
        form: &'a StandardForm,
        setting: Setting<'a>,
        system: Box<dyn NewtonSystem>,
        judge: &'a mut dyn Judge,
    ) -> Self {
        Self {
            form,
            setting,
            system,
            measure: Measure::new(form, &setting.contract),
            steps: None,
            watch: Watch::new(setting.purpose),
            von_neumann_iterations: 0,
            has_overshot: false,
            pays_penalties: false,
            has_plunged: false,
            best: Iterate::zero(form),
            best_merit: f64::INFINITY,
            has_answer: false,
            mu_before: 0.0,
            cg_before: 0,
            judge,
        }
    }

    pub fn iterations(&self) -> usize {
        self.steps.unwrap_or(0)
    }

    pub fn pool(&self) -> &'a ThreadPool {
        &self.setting.control.pool
    }

    pub fn log(&self, line: std::fmt::Arguments<'_>) {
        self.setting.options.log(line);
    }

    pub fn update_system(&mut self, h: &[f64]) -> Result<(), Halt> {
        self.system.update(matrices(self.form), h, self.setting.control)
    }

    pub fn solve(&mut self, f: &[f64], g: &[f64], accuracy: Accuracy, step: &mut [f64]) -> Result<(), Halt> {
        self.setting.control.check()?;
        self.system.solve(matrices(self.form), f, g, accuracy, step, self.setting.control)
    }

    pub fn remeasure(&mut self, point: &Iterate) {
        self.measure.update(self.form, &self.setting.contract, point, self.system.report().is_extended, self.pool());
    }

    /// Takes note of an iterate, and fails when the method should stop.
    pub fn observe(&mut self, point: &Iterate) -> Result<(), End> {
        self.steps = Some(self.steps.map_or(0, |steps| steps + 1));
        self.mu_before = self.measure.mu;
        self.remeasure(point);
        if !self.measure.is_finite() {
            return Err(End::NoProgress);
        }
        self.has_overshot |= self.measure.has_overshot();
        self.has_plunged |= self.measure.has_plunged() && self.best_merit <= NEARLY_DONE;
        let stop_asked = self.announce();
        if self.is_settled(point) {
            return Err(End::Accepted);
        } else if stop_asked {
            return Err(Halt::Interrupted.into());
        } else if self.setting.iterations_before + self.iterations() >= self.setting.iteration_limit {
            return Err(Halt::IterationLimit.into());
        }
        self.setting.control.check()?;
        let runs_away = !self.setting.purpose.is_self_dual() && self.measure.suggests_ray(self.form, point);
        if !self.watch.gives_up(&self.measure) && !runs_away && !self.is_level() {
            return Ok(());
        }
        Err(if self.ends_on_a_ray(point) { End::Accepted } else { End::NoProgress })
    }

    /// Whether the search for a hidden ray has shown that there is none: both objectives have come to zero.
    pub fn is_level(&self) -> bool {
        const LEVEL: f64 = 1e-12;
        let Measure { objective, dual_objective, complementarity, .. } = self.measure;
        self.setting.purpose == Purpose::HiddenRay && max_abs(&[objective, dual_objective, complementarity]) <= LEVEL
    }

    /// A first run that runs away has often gone far enough to show the ray, which saves a run of the self-dual method.
    fn ends_on_a_ray(&mut self, point: &Iterate) -> bool {
        let has_crossed = self.measure.lead() > 0.0;
        self.setting.purpose.is_as_named() && !self.has_answer && has_crossed && self.judge.finds_ray(point)
    }

    /// Ends the run at a point that is no iterate, if the judge accepts it.
    pub fn offer(&mut self, point: &Iterate, news: std::fmt::Arguments<'_>) -> Result<(), End> {
        if !self.judge.accepts(point) {
            return Ok(());
        }
        self.log(news);
        self.best.copy_from(point, self.pool());
        Err(End::Accepted)
    }

    /// Shows the point to the judge, and keeps it if it is the best so far.
    fn is_settled(&mut self, point: &Iterate) -> bool {
        if self.is_worth_judging() && self.judge.accepts(point) {
            self.has_answer = true;
            self.best.copy_from(point, self.pool());
            return !self.has_unresolved_pairs();
        } else if self.has_answer {
            return true;
        }
        let merit = self.measure.primal.max(self.measure.dual).max(self.closure());
        if merit < self.best_merit {
            self.best_merit = merit;
            self.best.copy_from(point, self.pool());
        }
        self.setting.purpose == Purpose::OptimumOrRay && self.watch.is_diverging() && self.judge.finds_ray(point)
    }

    /// A few huge terms can close the relative gap while ordinary variables, whose products are
    /// about one in these units, are still anywhere; and rounding can excuse a gap that is
    /// real. The run then goes on while it gains.
    fn has_unresolved_pairs(&self) -> bool {
        const RESOLVED: f64 = 1e-4;
        let Measure { mu, gap_error, .. } = self.measure;
        let is_open = (self.setting.options.scaling && mu > RESOLVED) || (gap_error > 1.0 && self.judge.is_blurred());
        self.setting.purpose.seeks_optimum() && is_open && mu < 0.5 * self.mu_before
    }

    /// Offers the judge the best point's projection on the optimal face, where the last digits decide:
    /// if rounding hides how near an accepted point is, or the pairs have closed and yet it is refused.
    pub fn sharpen(&mut self, end: End, project: fn(&mut Self) -> Result<Iterate, Halt>) -> End {
        let is_worthwhile = match end {
            End::Accepted => self.judge.is_blurred(),
            End::NoProgress => self.measure.gap_error <= 1.0,
            End::Halt(_) => false,
        };
        if is_worthwhile && project(self).is_ok_and(|point| self.judge.accepts(&point)) {
            self.log(format_args!("Projected the point on the optimal face"));
            return End::Accepted;
        }
        end
    }

    /// The relative gap. Rounding can keep the objectives apart when the pairs have long closed.
    fn closure(&self) -> f64 {
        let measure = &self.measure;
        measure
            .gap(self.form)
            .min(measure.complementarity / (1.0 / self.form.objective_scale + measure.objective.abs()))
    }

    /// The judge costs about an iteration, so it sees only the iterates that might pass.
    fn is_worth_judging(&self) -> bool {
        let (measure, near) = (&self.measure, self.setting.judged_from);
        let is_closed = self.closure() <= if self.watch.idle > 0 { 1e3 * near } else { near };
        !self.setting.purpose.seeks_optimum() || (is_closed && measure.primal.max(measure.dual) <= 1e4 * near)
    }

    /// Logs the iterate and shows it to the caller. True if the caller asks to stop.
    fn announce(&mut self) -> bool {
        let (measure, report, setting) = (&self.measure, self.system.report(), &self.setting);
        let unscaled = |objective: f64| setting.sign * objective * self.form.objective_scale + 0.0;
        let progress = Progress {
            iteration: setting.iterations_before + self.iterations(),
            objective: unscaled(measure.objective),
            dual_objective: unscaled(measure.dual_objective),
            primal_residual: measure.primal,
            dual_residual: measure.dual,
            gap: measure.gap(self.form),
            seconds: setting.began.elapsed().as_secs_f64(),
            phase: report.phase,
            eta: report.eta,
            cg_iterations: report.cg_iterations - self.cg_before,
        };
        self.cg_before = report.cg_iterations;
        log::iteration(setting.options, &progress, self.iterations());
        setting.options.hooks.progress.as_ref().is_some_and(|watch| watch(&progress).is_break())
    }

    /// What a Newton step from the point observed last owes. An error may be a small share of the
    /// infeasibility that the step removes, or else too small to show in the gap: an error e in
    /// the rows moves the objective by yᵀe.
    pub fn accuracy(&self, point: &Iterate) -> Accuracy {
        const OF_RESIDUAL: f64 = 1e-2;
        const OF_GAP: f64 = 1e-3;
        // √(μh) is about z, so this is the share of a dual by which its step may be off.
        const OF_DUAL: f64 = 0.1;
        let (measure, tolerance) = (&self.measure, self.setting.contract.tolerance);
        // A point that has closed its pairs and is still refused lacks digits, so each idle step asks for more.
        let finest = tolerance * OF_RESIDUAL.powi(self.watch.idle.min(3) as i32);
        let gap = clamp(measure.complementarity, finest * measure.gap_unit, measure.gap_unit);
        let allowed = |residual: f64, relative: f64, multipliers: &[f64]| {
            // The size at which this residual would be as far from done as the gap is.
            let on_par =
                if relative > 0.0 { residual / relative * gap / measure.gap_unit } else { gap / measure.gap_unit };
            let harmless = on_par.min(gap / (1.0 + norm(multipliers)));
            (OF_RESIDUAL * residual).max(OF_GAP * harmless).max(f64::MIN_POSITIVE.sqrt())
        };
        Accuracy {
            primal: allowed(measure.primal_norm, tolerance * measure.primal_error, &point.y),
            dual: allowed(measure.dual_norm, tolerance * measure.dual_error, &point.x[..self.form.columns()]),
            scaled: OF_DUAL * if measure.mu > 0.0 { measure.mu } else { gap * tolerance }.sqrt(),
        }
    }
}
