//! What every method shares: the Newton system, the log, the stopping test and the best point.

pub mod log;
mod measure;
mod watch;

pub use measure::Measure;

use crate::check::Criteria;
use crate::linalg::rounding::DATA_ERROR;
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
    /// The check accepted a point, or a ray.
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

/// What the termination check makes of an iterate.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Rejected,
    /// It passes but for something that another attempt can settle, and more iterations may not.
    Inconclusive,
    Accepted,
}

impl From<bool> for Verdict {
    fn from(is_accepted: bool) -> Self {
        if is_accepted { Self::Accepted } else { Self::Rejected }
    }
}

/// Decides, on the user's own model, whether an iterate answers the question.
pub trait TerminationCheck {
    fn test(&mut self, iterate: &Iterate) -> Verdict;

    /// Whether the iterate has run so far along a ray that the ray can be read from it.
    fn finds_ray(&mut self, _iterate: &Iterate) -> bool {
        false
    }
}

/// What a run looks for. The last two are sought on an auxiliary problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Optimum,
    /// Or a dual ray.
    FeasiblePoint,
    PrimalRay,
}

/// Where the predictor-corrector starts.
pub enum Start {
    /// At Mehrotra's point.
    Cold,
    /// The same, at the size of an optimum that pays the penalties; or if there are none, that reaches the large bounds.
    Large,
    /// Near the caller's point, which is from before a change of the model.
    Callers(Iterate),
    /// Near a rough point of this model.
    Rough(Iterate),
    /// At a point that lacks only its last digits.
    Accurate(Iterate),
}

/// A run whose best iterate has no relative residual or gap above this has converged, whatever the check says.
const CONVERGED: f64 = 1e-4;
/// After so many inconclusive iterates, the run ends.
const MOST_INCONCLUSIVE: usize = 2;
/// The search for a primal ray knows its slope once the two objectives agree to this fraction.
const SETTLED_SLOPE: f64 = 1e-2;
/// A solve may miss by this fraction of the residual that its step is to remove.
pub const OWED_OF_RESIDUAL: f64 = 1e-2;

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
    pub goal: Goal,
    pub is_self_dual: bool,
    pub criteria: &'a Criteria<'a>,
    /// The relative gap from which the check sees the iterates.
    pub tested_from: f64,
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
    /// Whether any iterate has [diverged](Measure::has_diverged).
    pub has_diverged: bool,
    /// Whether the start is [large](Start::Large).
    pub starts_large: bool,
    /// Whether the run ends when its iterates seem to follow a ray.
    pub minds_rays: bool,
    /// The iterate accepted last, or else the one with the least relative residuals and gap.
    pub best: Iterate,
    best_merit: f64,
    has_answer: bool,
    inconclusive: usize,
    /// Of the point observed before the last.
    pub mu_before: f64,
    cg_before: usize,
    check: &'a mut dyn TerminationCheck,
}

pub fn matrices(form: &StandardForm) -> Matrices<'_> {
    Matrices { a: &form.a, by_row: &form.by_row, q: &form.q }
}

impl<'a> Run<'a> {
    pub fn new(
        form: &'a StandardForm,
        setting: Setting<'a>,
        system: Box<dyn NewtonSystem>,
        check: &'a mut dyn TerminationCheck,
    ) -> Self {
        Self {
            form,
            setting,
            system,
            measure: Measure::new(form, setting.criteria),
            steps: None,
            watch: Watch::default(),
            von_neumann_iterations: 0,
            has_diverged: false,
            starts_large: false,
            minds_rays: !setting.is_self_dual,
            best: Iterate::zero(form),
            best_merit: f64::INFINITY,
            has_answer: false,
            inconclusive: 0,
            mu_before: 0.0,
            cg_before: 0,
            check,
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
        self.measure.update(self.form, self.setting.criteria, point, self.system.report().is_extended, self.pool());
    }

    /// Takes note of an iterate, and fails when the method should stop.
    pub fn observe(&mut self, point: &Iterate) -> Result<(), End> {
        self.steps = Some(self.steps.map_or(0, |steps| steps + 1));
        self.mu_before = self.measure.mu;
        self.remeasure(point);
        if !self.measure.is_finite() {
            return Err(End::NoProgress);
        }
        self.has_diverged |= self.measure.has_diverged();
        let stop_asked = self.announce();
        if self.is_settled(point) {
            return Err(End::Accepted);
        } else if stop_asked {
            return Err(Halt::Interrupted.into());
        } else if self.setting.iterations_before + self.iterations() >= self.setting.iteration_limit {
            return Err(Halt::IterationLimit.into());
        }
        self.setting.control.check()?;
        let follows_a_ray = self.minds_rays && self.measure.suggests_ray(self.form, point);
        let is_over = self.inconclusive >= MOST_INCONCLUSIVE || self.has_ruled_out_a_ray();
        if !self.watch.gives_up(&self.measure) && !follows_a_ray && !is_over {
            return Ok(());
        }
        Err(if self.ends_on_a_ray(point) { End::Accepted } else { End::NoProgress })
    }

    pub fn is_inconclusive(&self) -> bool {
        self.inconclusive > 0
    }

    pub fn has_converged(&self) -> bool {
        self.best_merit <= CONVERGED
    }

    /// Whether the search for a primal ray has shown that there is none: its optimum is zero.
    pub fn has_ruled_out_a_ray(&self) -> bool {
        let Measure { objective, dual_norm, complementarity, .. } = self.measure;
        self.setting.goal == Goal::PrimalRay && max_abs(&[objective, dual_norm, complementarity]) <= DATA_ERROR
    }

    /// A run that diverges has often gone far enough to show the ray, which saves another attempt.
    fn ends_on_a_ray(&mut self, point: &Iterate) -> bool {
        !self.setting.is_self_dual && !self.has_answer && self.measure.has_crossed() && self.check.finds_ray(point)
    }

    /// Ends the run at a point that is no iterate, if the check accepts it.
    pub fn offer(&mut self, point: &Iterate, news: std::fmt::Arguments<'_>) -> Result<(), End> {
        if self.check.test(point) != Verdict::Accepted {
            return Ok(());
        }
        self.log(news);
        self.best.copy_from(point, self.pool());
        Err(End::Accepted)
    }

    /// The same for a point that is far out along a ray.
    pub fn offer_ray(&mut self, ray: &Iterate) -> Result<(), End> {
        if self.setting.goal == Goal::Optimum && self.check.finds_ray(ray) { Err(End::Accepted) } else { Ok(()) }
    }

    /// Shows the point to the check, and keeps it if it is the best so far.
    fn is_settled(&mut self, point: &Iterate) -> bool {
        let verdict = if self.is_worth_testing() { self.check.test(point) } else { Verdict::Rejected };
        self.inconclusive += usize::from(verdict == Verdict::Inconclusive);
        if verdict == Verdict::Accepted {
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
        // While weak duality holds, x is only drifting along a direction that costs nothing.
        self.setting.goal == Goal::Optimum
            && self.watch.is_diverging()
            && self.measure.has_crossed()
            && self.check.finds_ray(point)
    }

    /// A few huge terms can close the relative gap while ordinary variables, whose products are
    /// about one in these units, are still anywhere. And a point on a cone is right only to about the root of the gap, so
    /// one that barely passes is worth another step. The run then goes on while it gains.
    fn has_unresolved_pairs(&self) -> bool {
        const RESOLVED: f64 = 1e-4;
        const BARELY: f64 = 0.2;
        let is_open = (self.setting.options.scaling && self.measure.mu > RESOLVED)
            || (self.form.is_conic() && self.measure.gap_error > BARELY);
        self.setting.goal == Goal::Optimum && is_open && self.measure.mu < 0.5 * self.mu_before
    }

    /// The relative gap. Rounding can keep the objectives apart when the pairs have long closed.
    fn closure(&self) -> f64 {
        self.measure.lead().abs().min(self.measure.complementarity) / self.measure.objective_size
    }

    /// The check costs about an iteration, so it sees only the iterates that might pass.
    fn is_worth_testing(&self) -> bool {
        let (measure, near) = (&self.measure, self.setting.tested_from);
        let (gap, residual) = if self.watch.idle > 0 { (1e3 * near, 1e4 * near) } else { (near, 1e1 * near) };
        // If the tiniest data are noise, only the iterates on the way to their scale can pass.
        let units = &self.setting.criteria.units;
        let noise = (units.coarse.objective - units.fine.objective) / self.form.objective_scale;
        match self.setting.goal {
            Goal::Optimum => {
                self.closure() <= gap * (1.0 + noise.max(0.0) / measure.objective_size)
                    && measure.primal.max(measure.dual) <= residual
            }
            Goal::FeasiblePoint => true,
            // On its way to a slope of zero, an iterate can be a ray of a nearby problem.
            Goal::PrimalRay => measure.lead().abs() <= SETTLED_SLOPE * measure.objective.abs(),
        }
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

    /// What a Newton step from the point observed last owes. An error may be a small fraction of the
    /// infeasibility that the step removes, or else too small to show in the gap: an error e in
    /// the rows moves the objective by yᵀe.
    pub fn accuracy(&self, point: &Iterate) -> Accuracy {
        const OF_GAP: f64 = 1e-3;
        // √(μh) is about z, so this is the fraction of a dual by which its step may be off.
        const OF_DUAL: f64 = 0.1;
        let (measure, tolerance) = (&self.measure, self.setting.criteria.tolerance);
        // A point that has closed its pairs and is still refused lacks digits, so each idle step asks for more.
        let finest = tolerance * OWED_OF_RESIDUAL.powi(self.watch.idle.min(3) as i32);
        let gap = clamp(measure.complementarity, finest * measure.objective_size, measure.objective_size);
        let allowed = |residual: f64, relative: f64, multipliers: &[f64]| {
            // The size at which this residual would be as far from done as the gap is.
            let on_par = if relative > 0.0 {
                residual / relative * gap / measure.objective_size
            } else {
                gap / measure.objective_size
            };
            let harmless = on_par.min(gap / (1.0 + norm(multipliers)));
            (OWED_OF_RESIDUAL * residual).max(OF_GAP * harmless).max(f64::MIN_POSITIVE.sqrt())
        };
        Accuracy {
            primal: allowed(measure.primal_norm, tolerance * measure.primal_error, &point.y),
            dual: allowed(measure.dual_norm, tolerance * measure.dual_error, &point.x[..self.form.columns()]),
            scaled: OF_DUAL * if measure.mu > 0.0 { measure.mu } else { gap * tolerance }.sqrt(),
        }
    }
}
